package ledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// A review lives in its person's record, so that one of any size is many small
// items and transactions. A marker beside the gate says that it is open.
const (
	heldPrefix   = "held#"
	reviewPrefix = "review#"
)

// Marker says that a person has an open review.
type Marker struct {
	PersonID string
	Kind     lifecycle.ReviewKind
	BulkID   string
}

func (m Marker) key() key {
	if m.Kind == lifecycle.RemovalLimit {
		return key{gateKey.pk, heldPrefix + keyText("person", m.PersonID)}
	}
	return key{gateKey.pk, reviewPrefix + string(m.Kind) + "#" + keyText("person", m.PersonID)}
}

func markersOf(r lifecycle.Record) (markers []Marker) {
	for _, v := range r.Reviews() {
		markers = append(markers, Marker{r.ID, v.Kind, v.BulkID})
	}
	return slices.Compact(markers) // two reviews of one kind share one
}

func (l *Ledger) markerWrites(before, after lifecycle.Record) (writes []write) {
	from, to := markersOf(before), markersOf(after)
	for _, m := range from {
		if !slices.ContainsFunc(to, func(kept Marker) bool { return kept.Kind == m.Kind }) {
			writes = append(writes, l.remove(m.key()))
		}
	}
	for _, m := range to {
		if slices.Contains(from, m) && !reopened(m, before, after) {
			continue
		}
		marker := l.stamped(m, after)
		if marker[attrPerson] = text(m.PersonID); m.Kind != lifecycle.RemovalLimit {
			marker[attrFormat], marker[attrReviewKind], marker[attrBulk] = number(secondFormat), text(string(m.Kind)), text(m.BulkID)
		}
		writes = append(writes, l.put(marker, "", nil, nil))
	}
	return writes
}

// Markers lists the open reviews, the held removals first.
func (l *Ledger) Markers(ctx context.Context) ([]Marker, error) {
	held, err := l.markers(ctx, heldPrefix)
	if err != nil {
		return nil, err
	}
	others, err := l.markers(ctx, reviewPrefix)
	return append(held, others...), err
}

func (l *Ledger) markers(ctx context.Context, prefix string) (markers []Marker, err error) {
	err = l.query(ctx, prefixQuery(gateKey.pk, prefix), func(i item) error {
		kind := cmp.Or(lifecycle.ReviewKind(i.text(attrReviewKind)), lifecycle.RemovalLimit)
		markers = append(markers, Marker{i.text(attrPerson), kind, i.text(attrBulk)})
		return i.checkFormat()
	})
	if err != nil {
		return nil, fmt.Errorf("list the open reviews: %w", err)
	}
	return markers, nil
}

// HeldPeople returns the ids of those whose removal the removal limit holds.
func (l *Ledger) HeldPeople(ctx context.Context) (ids []string, err error) {
	markers, err := l.markers(ctx, heldPrefix)
	for _, m := range markers {
		ids = append(ids, m.PersonID)
	}
	return ids, err
}

// maxCounted keeps the count of every minute cheap.
const maxCounted = 1000

// ReviewCount returns how many reviews other than the removal limit's are open,
// a bulk one counting for each of its people, up to 1,000.
func (l *Ledger) ReviewCount(ctx context.Context) (int, error) {
	in := prefixQuery(gateKey.pk, reviewPrefix)
	in.TableName, in.Limit = l.table, aws.Int32(maxCounted)
	out, err := l.db.Query(ctx, in)
	if err != nil {
		return 0, fmt.Errorf("count the open reviews: %w", err)
	}
	return len(out.Items), nil
}

// Decide approves or rejects, in the name of by and with their note, the person's open review
// whose proposal has the given id. It fails with [ErrNoReview] if there is none, so a
// decision covers exactly what was shown. An approved step follows within a minute.
func (l *Ledger) Decide(ctx context.Context, personID, proposalID string, state lifecycle.ReviewState, by, note string) error {
	err := l.amend(ctx, personID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, history.Entry, error) {
		r = r.Tidy(now)
		for _, v := range r.Reviews() {
			if r.Proposal(v, now).ID != proposalID {
				continue
			}
			if v.From != nil && v.Account != nil && state == lifecycle.Approved {
				return r, history.Entry{}, handsOver{v.From.PersonID}
			}
			entry := reviewEntry(history.Rejected, r, v, now)
			if entry.By, entry.Note = by, note; state == lifecycle.Approved {
				entry.Action = history.Approved
			}
			return r.Decided(v, state, now), entry, nil
		}
		return r, history.Entry{}, ErrNoReview
	})
	if handing, ok := errors.AsType[handsOver](err); ok {
		return l.takeOver(ctx, handing.from, personID, proposalID, by, note)
	}
	return err
}

// handsOver stops the change of one record, where a decision takes two.
type handsOver struct{ from string }

func (handsOver) Error() string { return "the account is to be handed over" }

func reviewEntry(action history.Action, r lifecycle.Record, v lifecycle.Review, now time.Time) history.Entry {
	p := r.Proposal(v, now)
	entry := history.Entry{At: now, Action: action, Event: p.Cause, Left: p.Left}
	if p.Account.ID != "" {
		entry.Before = &p.Account
	}
	if v.Kind == lifecycle.RemovalLimit {
		return entry
	}
	entry.Reason, entry.Detail = string(v.Kind), v.Doubt+" Proposed: "+history.Describe(p)+"."
	if v.BulkID != "" {
		entry.Detail = v.BulkID + ": " + entry.Detail
	}
	return entry
}

// withReviewEntries adds to a change's history each review that it ends without
// a decision, and each that it opens, so that no way to either is off the record.
func withReviewEntries(before, after lifecycle.Record, entries []history.Entry, now time.Time) []history.Entry {
	lacks := func(r lifecycle.Record, v lifecycle.Review) bool {
		return !slices.ContainsFunc(r.Reviews(), func(other lifecycle.Review) bool { return other.Kind == v.Kind && other.At.Equal(v.At) })
	}
	var ended, opened []history.Entry
	for _, v := range before.Reviews() {
		decided := slices.ContainsFunc(entries, func(e history.Entry) bool {
			return (e.Action == history.Approved || e.Action == history.Rejected) && cmp.Or(e.Reason, string(lifecycle.RemovalLimit)) == string(v.Kind)
		})
		if lacks(after, v) && !decided {
			entry := reviewEntry(history.ReviewEnded, before, v, now)
			entry.Reason, entry.Detail = string(v.Kind), "newer facts ended or changed it"
			if slices.ContainsFunc(entries, func(e history.Entry) bool { return e.Action == history.Restored }) {
				entry.Detail = "an operator restored the person"
			}
			ended = append(ended, entry)
		}
	}
	for _, v := range after.Reviews() {
		if action := history.Review; lacks(before, v) {
			if v.Kind == lifecycle.RemovalLimit {
				action = history.Held
			}
			opened = append(opened, reviewEntry(action, after, v, now))
		}
	}
	return slices.Concat(ended, entries, opened)
}
