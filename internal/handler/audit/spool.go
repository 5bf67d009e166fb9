package audit

import (
	"bufio"
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"slices"
)

// spool is a list that keeps its items on disk, and eight bytes for each in memory.
//
// They are in gob, which is smaller than JSON and several times faster to read. Gob describes
// a type once, so an item can be read alone by a decoder that has had that description.
// It turns a pointer to false or 0 into nil, so T must have none.
type spool[T any] struct {
	file *os.File
	out  *bufio.Writer
	ends []int64 // of each item in file

	buffer  bytes.Buffer // one item, on its way in or out
	encoder *gob.Encoder
	decoder *gob.Decoder
}

func newSpool[T any](dir string) (*spool[T], error) {
	s := &spool[T]{}
	s.encoder, s.decoder = gob.NewEncoder(&s.buffer), gob.NewDecoder(&s.buffer)
	err := errors.Join(s.encoder.Encode(new(T)), s.decoder.Decode(new(T))) // which passes the description on
	if err == nil {
		s.file, err = os.CreateTemp(dir, "spool-")
	}
	if err != nil {
		return nil, fmt.Errorf("make a scratch file: %w", err)
	}
	s.out = bufio.NewWriterSize(s.file, 64<<10)
	return s, nil
}

// close frees the disk too, which the files that follow may need.
func (s *spool[T]) close() { _, _ = s.file.Close(), os.Remove(s.file.Name()) }

func (s *spool[T]) len() int { return len(s.ends) }

// start is where the ith item begins.
func (s *spool[T]) start(i int) int64 {
	if i == 0 {
		return 0
	}
	return s.ends[i-1]
}

func (s *spool[T]) add(item T) error {
	s.buffer.Reset()
	if err := s.encoder.Encode(&item); err != nil {
		return err
	}
	s.ends = append(s.ends, s.start(s.len())+int64(s.buffer.Len()))
	_, err := s.out.Write(s.buffer.Bytes())
	return err
}

// get returns the ith item.
func (s *spool[T]) get(i int) (item T, err error) {
	if err := s.out.Flush(); err != nil {
		return item, err
	}
	s.buffer.Reset()
	length := int(s.ends[i] - s.start(i))
	data := slices.Grow(s.buffer.AvailableBuffer(), length)[:length]
	if _, err := s.file.ReadAt(data, s.start(i)); err != nil {
		return item, fmt.Errorf("read a scratch file: %w", err)
	}
	s.buffer.Write(data)
	err = s.decoder.Decode(&item)
	return item, err
}
