package packed

import (
	"hash/maphash"
	"iter"
	"slices"
)

// Index finds positions by a key, in eight bytes each. It keeps only a hash of
// the key, so the caller must check what it finds. The zero Index is empty.
type Index struct {
	entries []uint64 // a hash above a position
	sorted  bool
}

const (
	positionBits = 26
	positionMask = 1<<positionBits - 1
)

var seed = maphash.MakeSeed()

func hash(key string) uint64 { return maphash.String(seed, key) &^ positionMask }

// Add notes that a position, which is under 67 million, has the key.
func (x *Index) Add(key string, position int) {
	x.entries, x.sorted = append(x.entries, hash(key)|uint64(position)), false //nolint:gosec // it is not negative
}

// Find yields the positions that may have the key, the lowest first.
func (x *Index) Find(key string) iter.Seq[int] {
	return func(yield func(int) bool) {
		x.sort()
		wanted := hash(key)
		i, _ := slices.BinarySearch(x.entries, wanted)
		for ; i < len(x.entries) && x.entries[i]&^positionMask == wanted; i++ {
			if !yield(int(x.entries[i] & positionMask)) {
				return
			}
		}
	}
}

// Repeats yields each set of several positions that may have one key, the lowest first.
func (x *Index) Repeats() iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		x.sort()
		for from, to := 0, 0; from < len(x.entries); from = to {
			for to < len(x.entries) && x.entries[to]&^positionMask == x.entries[from]&^positionMask {
				to++
			}
			if to-from == 1 {
				continue
			}
			positions := make([]int, to-from)
			for i, entry := range x.entries[from:to] {
				positions[i] = int(entry & positionMask)
			}
			if !yield(positions) {
				return
			}
		}
	}
}

func (x *Index) sort() {
	if !x.sorted {
		slices.Sort(x.entries)
		x.sorted = true
	}
}
