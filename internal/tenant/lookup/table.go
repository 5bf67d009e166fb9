package lookup

import (
	"cmp"
	"hash/maphash"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/helixprov/helixprov/pkg/helix"
)

// table holds what finds an account in some 55 bytes, and without pointers, so
// that a worker has room for a million. It has hashes in the place of logins and
// addresses: a look-up among a million meets a stranger's once in 10^13 times.
type table struct {
	seed   maphash.Seed
	chunks []*[chunkSize]row // so that growing copies nothing
	rows   place             // how many are in use, the dropped ones included
	size   int               // how many accounts there are
	puts   uint64
	heads  [keyKinds][]place // the first row of each hash bucket

	// Ids that are not plain numbers are given numbers from firstOddID on.
	oddIDs     []string
	oddNumbers map[string]uint64
}

const (
	chunkSize  = 1024
	firstOddID = 1 << 63
)

// place is a row's position, from 1.
type place uint32

type keyKind int

const (
	byID keyKind = iota
	byLogin
	byMailbox // the part of the address before the @
	keyKinds
)

type row struct {
	keys   [keyKinds]uint64 // 0 if the account has none
	put    uint64           // orders the rows by when they were last put
	domain uint32
	next   [keyKinds]place // in the same bucket
}

func newTable() *table {
	t := &table{seed: maphash.MakeSeed(), oddNumbers: map[string]uint64{}}
	t.relink()
	return t
}

func (t *table) put(u helix.User) {
	t.puts++
	r := row{put: t.puts}
	r.keys[byID], r.keys[byLogin] = t.number(u.ID), t.hash(u.PrincipalID)
	r.keys[byMailbox], r.domain = t.hashAddress(u.Email)
	for known := range t.find(byID, r.keys[byID]) {
		if known.keys == r.keys && known.domain == r.domain {
			known.put = r.put
			return
		}
		t.drop(known)
	}
	for former := range t.find(byLogin, r.keys[byLogin]) {
		former.keys[byLogin] = 0
	}

	if int(t.rows) == len(t.chunks)*chunkSize {
		t.chunks = append(t.chunks, new([chunkSize]row))
	}
	t.rows, t.size = t.rows+1, t.size+1
	*t.at(t.rows) = r
	if t.link(t.rows); int(t.rows) > 2*len(t.heads[byID]) {
		t.relink()
	}
}

func (t *table) remove(id string) {
	for r := range t.find(byID, t.number(id)) {
		t.drop(r)
	}
}

// drop leaves the row in its buckets, since thousands can share a mailbox's.
func (t *table) drop(r *row) {
	*r = row{next: r.next}
	t.size--
}

// keepSince removes the accounts that were last put when t.puts was at most puts.
func (t *table) keepSince(puts uint64) {
	var kept place
	for p := place(1); p <= t.rows; p++ {
		if r := t.at(p); r.put > puts {
			kept++
			*t.at(kept) = *r
		}
	}
	t.rows, t.size = kept, int(kept)
	t.relink()
}

func (t *table) at(p place) *row { return &t.chunks[(p-1)/chunkSize][(p-1)%chunkSize] }

func (t *table) head(kind keyKind, key uint64) *place {
	return &t.heads[kind][maphash.Comparable(t.seed, key)%uint64(len(t.heads[kind]))]
}

func (t *table) link(p place) {
	r := t.at(p)
	for kind := range keyKinds {
		if r.keys[kind] != 0 {
			head := t.head(kind, r.keys[kind])
			r.next[kind], *head = *head, p
		}
	}
}

func (t *table) relink() {
	for kind := range keyKinds {
		t.heads[kind] = make([]place, t.rows+1)
	}
	for p := range t.rows {
		t.link(p + 1)
	}
}

func (t *table) find(kind keyKind, key uint64) iter.Seq[*row] {
	return func(yield func(*row) bool) {
		for p := *t.head(kind, key); p != 0 && key != 0; p = t.at(p).next[kind] {
			if r := t.at(p); r.keys[kind] == key && !yield(r) {
				return
			}
		}
	}
}

// ids returns the ids of rows, in the order in which they were put.
func (t *table) ids(rows []*row) (ids []string) {
	slices.SortFunc(rows, func(a, b *row) int { return cmp.Compare(a.put, b.put) })
	for _, r := range rows {
		if n := r.keys[byID]; n < firstOddID {
			ids = append(ids, strconv.FormatUint(n, 10))
		} else {
			ids = append(ids, t.oddIDs[n-firstOddID])
		}
	}
	return ids
}

func (t *table) number(id string) uint64 {
	if n, err := strconv.ParseUint(id, 10, 63); err == nil && id[0] != '0' {
		return n
	}
	if t.oddNumbers[id] == 0 {
		t.oddNumbers[id], t.oddIDs = firstOddID+uint64(len(t.oddIDs)), append(t.oddIDs, id)
	}
	return t.oddNumbers[id]
}

// hash is 0 for the empty text alone.
func (t *table) hash(text string) uint64 {
	if text == "" {
		return 0
	}
	return max(maphash.String(t.seed, strings.ToLower(text)), 1)
}

func (t *table) hashAddress(address string) (mailbox uint64, domain uint32) {
	if address == "" {
		return 0, 0
	}
	box, _, _ := strings.Cut(address, "@")
	return max(t.hash(box), 1), uint32(t.hash(address[len(box):]) >> 32)
}
