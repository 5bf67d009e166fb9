package match

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/pkg/helix"
)

// LeaverIndex finds the few leavers whom [Leaver.MayHave] need be asked about an
// account. It holds only hashes, and numbers the leavers from 0 as they are
// added. The zero LeaverIndex is empty.
type LeaverIndex struct {
	entries []leaverEntry
	leavers int32
	sorted  bool
}

// A hash can be short, since a collision costs only one more question.
type leaverEntry struct {
	hash   uint32
	number int32
}

var leaverSeed = maphash.MakeSeed()

func shortHash(key string) uint32 { return uint32(maphash.String(leaverSeed, key) >> 32) }

// Add gives l the next number.
func (x *LeaverIndex) Add(l Leaver) {
	keys := slices.Clone(l.Handles)
	for _, name := range l.Names {
		keys = append(keys, nameKeys(name)...)
	}
	slices.Sort(keys)
	for _, key := range slices.Compact(keys) {
		x.entries = append(x.entries, leaverEntry{shortHash(key), x.leavers})
	}
	x.leavers, x.sorted = x.leavers+1, false
}

// Candidates returns, in order, the numbers of the leavers whose account u might be.
func (x *LeaverIndex) Candidates(u helix.User) (numbers []int) {
	if len(x.entries) == 0 {
		return nil
	}
	if !x.sorted {
		slices.SortFunc(x.entries, func(a, b leaverEntry) int { return cmp.Compare(a.hash, b.hash) })
		x.sorted = true
	}
	keys := []string{strings.ToLower(u.Email), strings.ToLower(u.PrincipalID)}
	for _, name := range namesOn(u) {
		keys = append(keys, nameKeys(name)...)
	}
	for _, key := range keys {
		hash := shortHash(key)
		i, _ := slices.BinarySearchFunc(x.entries, hash, func(e leaverEntry, hash uint32) int { return cmp.Compare(e.hash, hash) })
		for ; i < len(x.entries) && x.entries[i].hash == hash; i++ {
			numbers = append(numbers, int(x.entries[i].number))
		}
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// Leavers is a [LeaverIndex] with the leavers in memory. The zero Leavers is empty.
type Leavers struct {
	index LeaverIndex
	all   []Leaver
}

// Add adds l.
func (ls *Leavers) Add(l Leaver) {
	ls.index.Add(l)
	ls.all = append(ls.all, l)
}

// Lookalike is an account that may be a leaver's.
type Lookalike struct {
	PersonID string
	User     helix.User
	Sign     Sign
}

// Lookalikes returns an entry for each leaver who may have u.
func (ls *Leavers) Lookalikes(u helix.User, standing Standing) (found []Lookalike) {
	if !standing.Open() {
		return nil
	}
	for _, number := range ls.index.Candidates(u) {
		if sign := ls.all[number].MayHave(u, standing); sign != NoSign {
			found = append(found, Lookalike{ls.all[number].PersonID, u, sign})
		}
	}
	return found
}
