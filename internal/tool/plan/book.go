package plan

import (
	"context"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
)

// book is the copy of the ledger. A record takes 2 KB as it is, so each stays packed
// until it is asked for. The zero book can be read, and is empty.
type book struct {
	now      time.Time
	records  *packed.List[lifecycle.Stored]
	entries  map[string]entry         // by person id
	owners   map[string]string        // people's ids, by user id
	leads    map[lifecycle.Key]string // people's ids
	removals ledger.Removals
}

// entry is what is known of a record without unpacking it.
type entry struct {
	position int32
	eventful bool // it has a leave, a notice or a date to come, as few do
}

func newBook(now time.Time) book {
	return book{
		now: now, records: packed.NewList[lifecycle.Stored](new(packed.Arena)),
		entries: map[string]entry{}, owners: map[string]string{}, leads: map[lifecycle.Key]string{},
	}
}

func (b *book) load(ctx context.Context, from *ledger.Ledger) (err error) {
	if b.removals, err = from.Removals(ctx); err != nil {
		return err
	}
	return from.Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		if r.Account != nil {
			r.Account.User.Raw = nil
		}
		for _, u := range r.Accounts() {
			b.owners[u.ID] = r.ID
		}
		b.put(r)
		return nil
	}})
}

func (b *book) put(r lifecycle.Record) {
	e, known := b.entries[r.ID]
	if known {
		b.records.Set(int(e.position), r.Stored())
	} else {
		e.position = int32(b.records.Len()) //nolint:gosec // memory would end long before
		b.records.Append(r.Stored())
	}
	e.eventful = r.Leaving() || r.Waits.Statement.IsNotice() || !r.NextDate(b.now).At.IsZero()
	b.entries[r.ID] = e
	for _, k := range r.Keys() {
		b.leads[k] = r.ID
	}
}

// get returns an empty record for someone who has none.
func (b *book) get(personID string) lifecycle.Record {
	if e, known := b.entries[personID]; known {
		return b.records.At(int(e.position)).Record()
	}
	return lifecycle.Record{ID: personID}
}

func (b *book) eventful(personID string) bool { return b.entries[personID].eventful }

func (b *book) each(visit func(lifecycle.Record) error) (err error) {
	for i := 0; i < len(b.entries) && err == nil; i++ {
		err = visit(b.records.At(i).Record())
	}
	return err
}

// others returns the records that leads point to. That of own is the one given, since a turn's is put only at its end.
func (b *book) others(leads lifecycle.Leads, own *lifecycle.Record) (records []lifecycle.Record) {
	add := func(personID string) {
		if personID == own.ID {
			records = append(records, *own)
		} else {
			records = append(records, b.get(personID))
		}
	}
	for _, id := range leads.IDs {
		add(id)
	}
	for _, k := range leads.Keys {
		if id, found := b.leads[k]; found {
			add(id)
		}
	}
	return records
}
