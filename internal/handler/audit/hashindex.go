package audit

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"
)

var hashSeed = maphash.MakeSeed()

// hashOf stands in for a text, to save memory. With 64 bits and a random seed,
// the chance that any two of a million texts collide is 3 in 100 million.
func hashOf(parts ...string) uint64 { return maphash.String(hashSeed, strings.Join(parts, "\x00")) }

// hashIndex finds positions by a text, ignoring letter case, once it is sorted.
type hashIndex []hashed

// hashed has its hash in halves, and so takes 12 bytes and not 16.
type hashed struct{ high, low, position uint32 }

func (h hashed) hash() uint64 { return uint64(h.high)<<32 | uint64(h.low) }

func (x hashIndex) with(text string, position int) hashIndex {
	if text == "" {
		return x
	}
	hash := hashOf(strings.ToLower(text))
	return append(x, hashed{uint32(hash >> 32), uint32(hash), uint32(position)}) //nolint:gosec // no tenant has that many
}

func (x hashIndex) sort() {
	slices.SortFunc(x, func(a, b hashed) int {
		return cmp.Or(cmp.Compare(a.hash(), b.hash()), cmp.Compare(a.position, b.position))
	})
}

func (x hashIndex) find(text string) []int {
	hash := hashOf(strings.ToLower(text))
	i, _ := slices.BinarySearchFunc(x, hash, func(h hashed, hash uint64) int { return cmp.Compare(h.hash(), hash) })
	var positions []int
	for ; i < len(x) && x[i].hash() == hash; i++ {
		positions = append(positions, int(x[i].position))
	}
	return positions
}

// shared returns each set of positions that have one text.
func (x hashIndex) shared() [][]int {
	var sets [][]int
	for from, to := 0, 0; from < len(x); from = to {
		var set []int
		for ; to < len(x) && x[to].hash() == x[from].hash(); to++ {
			set = append(set, int(x[to].position))
		}
		if len(set) > 1 {
			sets = append(sets, set)
		}
	}
	slices.SortFunc(sets, func(a, b []int) int { return a[0] - b[0] })
	return sets
}
