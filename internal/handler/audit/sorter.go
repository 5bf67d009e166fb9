package audit

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
)

// sorter is a [spool] that gives its items back in order: by their rank, then by a text
// that each has, and then as they were added. Only the ranks are in memory.
type sorter[T any] struct {
	items *spool[T]
	ranks []int64
	tie   func(T) string
}

func newSorter[T any](dir string, tie func(T) string) (*sorter[T], error) {
	items, err := newSpool[T](dir)
	return &sorter[T]{items: items, tie: tie}, err
}

func (s *sorter[T]) close()   { s.items.close() }
func (s *sorter[T]) len() int { return s.items.len() }

func (s *sorter[T]) add(item T, rank int64) error {
	s.ranks = append(s.ranks, rank)
	return s.items.add(item)
}

// rankOf orders texts by their first bytes.
func rankOf(text string) int64 {
	var first [8]byte
	copy(first[1:], text)
	return int64(binary.BigEndian.Uint64(first[:])) //nolint:gosec // the first byte is zero
}

// each visits the items in order.
func (s *sorter[T]) each(visit func(T)) error {
	order := make([]int, s.len())
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(s.ranks[a], s.ranks[b]), a-b) })
	for len(order) > 0 {
		n := 1
		for n < len(order) && s.ranks[order[n]] == s.ranks[order[0]] {
			n++
		}
		if err := s.eachTied(order[:n], visit); err != nil {
			return err
		}
		order = order[n:]
	}
	return nil
}

// heldAtOnce is how many items of one rank are kept in memory while they are ordered. Any more are read twice.
const heldAtOnce = 4096

// eachTied visits the items at the given positions, which have one rank.
func (s *sorter[T]) eachTied(positions []int, visit func(T)) error {
	type tied struct {
		text     string
		position int
		held     *T
	}
	all := make([]tied, len(positions))
	for i, position := range positions {
		item, err := s.items.get(position)
		if err != nil {
			return err
		}
		if all[i] = (tied{s.tie(item), position, nil}); i < heldAtOnce {
			all[i].held = &item
		}
	}
	slices.SortFunc(all, func(a, b tied) int { return cmp.Or(strings.Compare(a.text, b.text), a.position-b.position) })
	for _, t := range all {
		if t.held == nil {
			item, err := s.items.get(t.position)
			if err != nil {
				return err
			}
			t.held = &item
		}
		visit(*t.held)
	}
	return nil
}
