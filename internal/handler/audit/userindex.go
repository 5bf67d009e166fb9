package audit

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/pkg/helix"
)

// userIndex is the users of one export. They are on disk, and are known by their
// position; memory holds only the indexes.
type userIndex struct {
	*spool[helix.User]
	byID      map[string]int
	byAddress hashIndex
	byLogin   hashIndex
}

func newUserIndex(dir string) (*userIndex, error) {
	users, err := newSpool[helix.User](dir)
	return &userIndex{spool: users, byID: map[string]int{}}, err
}

func (r *userIndex) add(u helix.User, record []byte) error {
	position := r.len()
	r.byID[u.ID] = position
	r.byAddress = r.byAddress.with(u.Email, position)
	r.byLogin = r.byLogin.with(u.PrincipalID, position)
	return r.addJSON(record, 0)
}

// seal makes the indexes ready for use, after the last add.
func (r *userIndex) seal() {
	r.byAddress.sort()
	r.byLogin.sort()
}

var hashSeed = maphash.MakeSeed()

// hashOf stands in for a text, to save memory. With 64 bits and a random seed,
// the chance that any two of a million texts collide is 3 in 100 million.
func hashOf(parts ...string) uint64 { return maphash.String(hashSeed, strings.Join(parts, "\x00")) }

// hashIndex finds positions by a text, ignoring letter case.
type hashIndex []hashed

type hashed struct {
	hash     uint64
	position int
}

func (x hashIndex) with(text string, position int) hashIndex {
	if text == "" {
		return x
	}
	return append(x, hashed{hashOf(strings.ToLower(text)), position})
}

func (x hashIndex) sort() {
	slices.SortFunc(x, func(a, b hashed) int { return cmp.Or(cmp.Compare(a.hash, b.hash), a.position-b.position) })
}

func (x hashIndex) find(text string) []int {
	hash := hashOf(strings.ToLower(text))
	i, _ := slices.BinarySearchFunc(x, hash, func(h hashed, hash uint64) int { return cmp.Compare(h.hash, hash) })
	var positions []int
	for ; i < len(x) && x[i].hash == hash; i++ {
		positions = append(positions, x[i].position)
	}
	return positions
}

// shared returns each set of positions that have one text.
func (x hashIndex) shared() [][]int {
	var sets [][]int
	for from, to := 0, 0; from < len(x); from = to {
		var set []int
		for ; to < len(x) && x[to].hash == x[from].hash; to++ {
			set = append(set, x[to].position)
		}
		if len(set) > 1 {
			sets = append(sets, set)
		}
	}
	slices.SortFunc(sets, func(a, b []int) int { return a[0] - b[0] })
	return sets
}
