package ledger

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"slices"

	"github.com/helixprov/helixprov/internal/rule/engine"
)

// Save writes a link or an intent, and keeps the lease. Unless the record is
// urgent, it fails with [engine.ErrPaused] while the stack is paused.
func (l *Lease) Save(ctx context.Context, c engine.Change) error { return l.begin(ctx, c) }

func (l *Lease) begin(ctx context.Context, c engine.Change, more ...write) error {
	if !c.Record.Urgent() {
		more = append(more, l.ledger.unlessPaused())
	}
	return l.save(ctx, c, rand.Text(), more...)
}

// End writes a change and ends the lease.
func (l *Lease) End(ctx context.Context, c engine.Change) error { return l.save(ctx, c, "") }

// save hands the lease to nextOwner, or ends it if that is empty.
func (l *Lease) save(ctx context.Context, c engine.Change, nextOwner string, more ...write) error {
	writes, err := l.writes(c, nextOwner)
	if err != nil {
		return err
	}
	if err := l.ledger.commit(ctx, append(writes, more...)); err != nil {
		return fmt.Errorf("save a person's record: %w", err)
	}
	l.owner, l.stored, l.indexed = nextOwner, c.Record, entriesOf(c.Record)
	return nil
}

// writes are a record, and all that must change with it.
func (l *Lease) writes(c engine.Change, nextOwner string) ([]write, error) {
	stored := c.Record.Stored()
	record, err := encode(recordKey(c.Record.ID), stored)
	if err != nil {
		return nil, err
	}
	record[attrFormat] = number(formatOf(stored))
	record[attrRevision], record[attrSavedAt] = text(l.owner), number(l.ledger.now().UnixMilli())
	if nextOwner != "" {
		record[attrLeaseOwner], record[attrLeaseUntil] = text(nextOwner), number(l.until.UnixMilli())
	}
	setDue(record, c.Record.ID, c.Due)
	indexed := entriesOf(c.Record)
	record[attrIndexed] = text(indexed.digest())
	index, err := l.ledger.indexWrites(c.Record.ID, l.indexed, indexed)
	if err != nil {
		return nil, err
	}

	writes := []write{l.ledger.put(record, ownLease, item{":owner": text(l.owner)}, ErrLeaseLost)}
	writes = append(writes, l.ledger.linkWrites(l.stored, c.Record)...)
	writes = append(writes, l.ledger.claimWrites(l.stored, c.Record)...)
	writes = append(writes, l.ledger.holdWrites(l.stored, c.Record)...)
	writes = append(writes, l.ledger.markerWrites(l.stored, c.Record)...)
	alert, errAlert := l.alertWrites(c.Record)
	entries, err := l.ledger.historyWrites(c.Record.ID, withReviewEntries(*cmp.Or(l.announced, &l.stored), c.Record, c.History, l.ledger.now()))
	return slices.Concat(writes, index, alert, entries), cmp.Or(errAlert, err)
}

const (
	ownLease     = "lease_owner = :owner"
	unlessOthers = "attribute_not_exists(pk) OR person_id = :person"
)

// own takes k for a person, unless another has it.
func (l *Ledger) own(k key, personID string, ifTaken error) write {
	owned := k.stored()
	owned[attrPerson] = text(personID)
	return l.put(owned, unlessOthers, item{":person": text(personID)}, ifTaken)
}
