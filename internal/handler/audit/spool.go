package audit

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"slices"
)

// spool is a list that keeps its items on disk, and only their places in memory.
type spool[T any] struct {
	file   *os.File
	out    *bufio.Writer
	size   int64
	places []place
}

type place struct {
	offset int64
	length int
	rank   int64
}

func newSpool[T any](dir string) (*spool[T], error) {
	file, err := os.CreateTemp(dir, "spool-")
	if err != nil {
		return nil, fmt.Errorf("make a scratch file: %w", err)
	}
	return &spool[T]{file: file, out: bufio.NewWriterSize(file, 64<<10)}, nil
}

func (s *spool[T]) close()   { _ = s.file.Close() }
func (s *spool[T]) len() int { return len(s.places) }

// add appends an item, whose rank orders it in sorted.
func (s *spool[T]) add(item T, rank int64) error {
	data, err := json.Marshal(item)
	if err != nil {
		return err
	}
	return s.addJSON(data, rank)
}

func (s *spool[T]) addJSON(data []byte, rank int64) error {
	s.places = append(s.places, place{s.size, len(data), rank})
	s.size += int64(len(data))
	_, err := s.out.Write(data)
	return err
}

// get returns the ith item.
func (s *spool[T]) get(i int) (T, error) {
	var item T
	if err := s.out.Flush(); err != nil {
		return item, err
	}
	data := make([]byte, s.places[i].length)
	if _, err := s.file.ReadAt(data, s.places[i].offset); err != nil {
		return item, fmt.Errorf("read a scratch file: %w", err)
	}
	err := json.Unmarshal(data, &item)
	return item, err
}

// sorted visits the items by rank, and renumbers them in that order.
func (s *spool[T]) sorted(visit func(T)) error {
	slices.SortStableFunc(s.places, func(a, b place) int { return cmp.Compare(a.rank, b.rank) })
	for i := range s.places {
		item, err := s.get(i)
		if err != nil {
			return err
		}
		visit(item)
	}
	return nil
}
