package ledger

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Remains are what a ledger has before it is restored. Any of its items may be lost, so those
// that follow from a record are not trusted: see [Ledger.Sweep] and [Ledger.Restore].
type Remains struct {
	// People has each id that an item names, and is true for those that have a record.
	People map[string]bool

	// Forgotten is when each person's details were erased.
	Forgotten map[string]time.Time

	orphans map[string][]key // by the person whose record is gone
}

// Remains reads the whole ledger.
func (l *Ledger) Remains(ctx context.Context, progress func(items int)) (Remains, error) {
	r, items := Remains{People: map[string]bool{}, Forgotten: map[string]time.Time{}, orphans: map[string][]key{}}, 0
	err := l.scanAll(ctx, func(page []item) error {
		for _, i := range page {
			if err := r.add(i); err != nil {
				return err
			}
		}
		items += len(page)
		progress(items)
		return nil
	})
	if err != nil {
		return r, fmt.Errorf("read what is left of the ledger: %w", err)
	}
	return r, nil
}

func (r Remains) add(i item) error {
	id := i.text(attrPerson)
	if listed, ok := strings.CutPrefix(i.text("pk"), indexPrefix+"#"); ok && i.key() == entriesKey(listed) {
		id = listed
	}
	switch {
	case isRecord(i):
		stored, err := decode[lifecycle.Stored](i)
		r.People[stored.ID] = true
		delete(r.orphans, stored.ID)
		r.NoteForgotten(stored.ID, stored.Record().ErasedAt())
		return err
	case isEntry(i):
		entry, err := decode[history.Entry](i)
		if entry.Action == history.Forgotten {
			r.NoteForgotten(entry.PersonID, entry.At)
		}
		return err
	case isScimUser(i):
		user, err := decodeScimUser(i)
		r.Name(user.ID)
		return err
	case id != "" && !r.People[id] && !strings.HasPrefix(i.text("pk"), "scim"):
		r.Name(id)
		r.orphans[id] = append(r.orphans[id], i.key())
	}
	return nil
}

// Name adds someone to r.People.
func (r Remains) Name(personID string) {
	if !r.People[personID] {
		r.People[personID] = false
	}
}

// NoteForgotten adds an erasure to r.Forgotten.
func (r Remains) NoteForgotten(personID string, at time.Time) {
	if at.After(r.Forgotten[personID]) {
		r.Forgotten[personID] = at
	}
}

// Sweep deletes the links, claims, markers and entries of the index whose record is gone, since nothing else ever would.
// All of r.People must be restored afterwards: a worker may have saved one of them during the scan.
func (l *Ledger) Sweep(ctx context.Context, r Remains) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(parallelCalls)
	for personID, keys := range r.orphans {
		group.Go(func() error { return l.sweep(running, personID, keys) })
	}
	if err := group.Wait(); err != nil {
		return fmt.Errorf("delete what is left of a lost record: %w", err)
	}
	return nil
}

func (l *Ledger) sweep(ctx context.Context, personID string, keys []key) error {
	listed, err := l.listedEntries(ctx, personID)
	// A lead may be another's by now, and is among keys if it is not. The list goes after what it lists.
	for _, k := range append(slices.DeleteFunc(listed, func(k key) bool { return k.sk == sortLead }), keys...) {
		if err == nil {
			_, err = l.db.DeleteItem(ctx, &dynamodb.DeleteItemInput{TableName: l.table, Key: k.item()})
		}
	}
	return err
}

// withAllOf adds to a save's writes the items of r's that it takes to be there already.
func (l *Ledger) withAllOf(r lifecycle.Record, writes []write) ([]write, error) {
	var none lifecycle.Record
	index, err := l.indexWrites(r.ID, nil, entriesOf(r))
	for _, w := range slices.Concat(l.linkWrites(none, r), l.claimWrites(none, r), l.markerWrites(none, r), index) {
		if w.Put != nil && !slices.ContainsFunc(writes, func(other write) bool { return other.key() == w.key() }) {
			writes = append(writes, w)
		}
	}
	return l.fitting(writes), err
}

// recountHeld returns the write, if one is needed, that makes the count of held removals that of their markers.
func (l *Ledger) recountHeld(ctx context.Context) ([]write, error) {
	for excess := 0; ; {
		held, err := l.HeldPeople(ctx)
		if err != nil {
			return nil, err
		}
		count, err := l.HeldCount(ctx)
		switch {
		case err != nil || count == len(held):
			return nil, err
		case count-len(held) == excess: // twice alike, so no worker came between the reads
			return []write{l.addHeld(int64(-excess))}, nil
		}
		excess = count - len(held)
	}
}
