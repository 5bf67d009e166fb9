package listing

import (
	"slices"
	"strconv"
)

// idSet is an exact set of user ids. Portal's ids are numbers, which take a
// fifth of the room here that they would in a map. The zero value is empty.
type idSet struct {
	size    int
	numbers [4093][]uint64 // by remainder, and sorted
	others  map[string]bool
}

// add reports whether id is new.
func (s *idSet) add(id string) bool {
	if n, err := strconv.ParseUint(id, 10, 64); err == nil && id[0] != '0' {
		bucket := &s.numbers[n%uint64(len(s.numbers))]
		i, found := slices.BinarySearch(*bucket, n)
		if found {
			return false
		}
		*bucket = slices.Insert(*bucket, i, n)
	} else {
		if s.others[id] {
			return false
		}
		if s.others == nil {
			s.others = map[string]bool{}
		}
		s.others[id] = true
	}
	s.size++
	return true
}
