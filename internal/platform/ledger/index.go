package ledger

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
)

// The index is items that lead to a record, and follow from it alone. They are written
// with the record, which carries their digest. An earlier version drops that digest and
// leaves the items as they were, so a further item lists them, and [Ledger.Reindex] mends them.

const (
	attrIndexed = "index_digest"

	// indexPrefix begins every key of the index but a lead's. The release function's role names it.
	indexPrefix = "index"

	// crowdedPartition lists the records with too many names and handles, which every search reads.
	crowdedPartition = indexPrefix + "-crowded"

	// maxEntries lets one transaction replace all of a record's entries.
	maxEntries = 36

	maxTransactionItems = 100
)

func entriesKey(personID string) key { return key{keyText(indexPrefix, personID), "entries"} }

// namePartition spreads the writes of many joiners, and keeps together what a prefix finds.
func namePartition(term string) string { return indexPrefix + "-name#" + names.Shelf(term) }

func handlePartition(handle string) string {
	sum := sha256.Sum256([]byte(strings.ToLower(strings.ToUpper(handle)))) // the same for what EqualFold calls equal
	return fmt.Sprintf("%s-handle#%x", indexPrefix, sum[:16])
}

// entries are a record's items in the index, in order. Each sort key but a lead's is a
// term, which may be empty, then # and the record's key: an id can be too long to repeat.
type entries []key

func entriesOf(r lifecycle.Record) (all entries) {
	owner := "#" + recordKey(r.ID).pk
	for _, n := range r.SoughtAs() {
		for _, term := range n.Terms() {
			all = append(all, key{namePartition(string(term)), string(term) + owner})
		}
	}
	for _, handle := range r.Handles() {
		all = append(all, key{handlePartition(handle), owner})
	}
	if all = all.ordered(); len(all) > maxEntries {
		all = entries{{crowdedPartition, owner}}
	}
	for _, k := range r.Keys() {
		all = append(all, leadKey(k))
	}
	return all.ordered()
}

// readEntry undoes what [entriesOf] makes of a sort key.
func readEntry(i item) (names.Term, key) {
	term, owner, _ := strings.Cut(i.text("sk"), "#")
	return names.Term(term), key{owner, sortRecord}
}

func (e entries) ordered() entries {
	slices.SortFunc(e, func(a, b key) int { return cmp.Or(strings.Compare(a.pk, b.pk), strings.Compare(a.sk, b.sk)) })
	return slices.Compact(e)
}

func (e entries) digest() string {
	sum := sha256.New()
	for _, k := range e {
		sum.Write([]byte(k.pk + "\n" + k.sk + "\n"))
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:8])
}

type storedEntry struct {
	PK string `json:"pk"`
	SK string `json:"sk"`
}

// indexed returns the entries that the index has for r, whose item is found.
func (l *Ledger) indexed(ctx context.Context, found item, r lifecycle.Record) (entries, error) {
	if due := entriesOf(r); found[attrData] == nil || found.text(attrIndexed) == due.digest() {
		return due, nil
	}
	return l.listedEntries(ctx, r.ID)
}

func (l *Ledger) listedEntries(ctx context.Context, personID string) (entries, error) {
	list, err := l.get(ctx, entriesKey(personID))
	if err != nil {
		return nil, fmt.Errorf("read a person's entries in the index: %w", err)
	}
	stored, err := decode[[]storedEntry](list)
	var had entries
	for _, e := range stored {
		had = append(had, key{e.PK, e.SK})
	}
	return had, err
}

// indexWrites turn a person's entries from one set into another.
func (l *Ledger) indexWrites(personID string, from, to entries) (writes []write, err error) {
	for _, k := range from {
		if !slices.Contains(to, k) {
			writes = append(writes, l.remove(k))
		}
	}
	var stored []storedEntry
	for _, k := range to {
		if stored = append(stored, storedEntry{k.pk, k.sk}); slices.Contains(from, k) {
			continue
		}
		entry := k.stored()
		if k.sk == sortLead {
			entry[attrPerson] = text(personID)
		}
		writes = append(writes, l.put(entry, "", nil, nil))
	}
	switch {
	case len(writes) == 0:
		return nil, nil
	case len(to) == 0:
		return append(writes, l.remove(entriesKey(personID))), nil
	}
	list, err := encode(entriesKey(personID), stored)
	return append(writes, l.put(list, "", nil, nil)), err
}

// fitting returns writes that fit in one transaction. If two records' do not, the index
// is left behind and marked so, and searches scan until [Ledger.Reindex] has caught up.
func (l *Ledger) fitting(writes []write) []write {
	if len(writes) <= maxTransactionItems {
		return writes
	}
	writes = slices.DeleteFunc(writes, func(w write) bool { return strings.HasPrefix(w.key().pk, indexPrefix) })
	for _, w := range writes {
		if w.Put != nil {
			delete(w.Put.Item, attrIndexed)
		}
	}
	return append(writes, l.distrustIndex())
}
