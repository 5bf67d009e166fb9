package ledger

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// Pending is a step that has not been taken yet.
type Pending struct {
	PersonID string     `json:"person_id"`
	Step     event.Type `json:"step"`
	DueAt    time.Time  `json:"due_at,omitzero"`
	Held     bool       `json:"held,omitempty"`

	// Review is the kind of the review that it waits for, if that is not the removal limit.
	Review lifecycle.ReviewKind `json:"review,omitempty"`
	Bulk   string               `json:"bulk_id,omitempty"`
}

// When says what the step waits for.
func (p Pending) When() string {
	switch {
	case p.Held:
		return "held by the removal limit"
	case p.Review != "":
		return "under review: " + string(p.Review)
	}
	return "due " + p.DueAt.UTC().Format(time.RFC3339)
}

// Pending lists the open reviews, and then each person's next step if it is
// due by the given time. The zero time means any time.
func (l *Ledger) Pending(ctx context.Context, by time.Time) ([]Pending, error) {
	markers, err := l.Markers(ctx)
	if err != nil {
		return nil, err
	}
	var pending []Pending
	for _, m := range markers {
		p := Pending{PersonID: m.PersonID, Review: m.Kind, Bulk: m.BulkID}
		if m.Kind == lifecycle.RemovalLimit {
			p = Pending{PersonID: m.PersonID, Step: event.Offboard, Held: true}
		}
		pending = append(pending, p)
	}
	by = cmp.Or(by, time.Date(9999, time.December, 31, 23, 59, 59, 0, time.UTC))
	var coming []Pending
	var rechecked []string
	err = l.EachDue(ctx, by, func(due DueRecord) error {
		switch {
		case due.isAlert(): // the record has its own due time too
		case due.Recheck:
			rechecked = append(rechecked, due.PersonID)
		default:
			coming = append(coming, Pending{PersonID: due.PersonID, Step: due.Queue, DueAt: due.At})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	// A review's next look hides the record's own date from the index.
	err = l.Each(ctx, rechecked, func(r lifecycle.Record) {
		if due := r.NextDate(l.now()); !due.At.IsZero() && !due.At.After(by) {
			coming = append(coming, Pending{PersonID: r.ID, Step: due.Queue, DueAt: due.At})
		}
	})
	slices.SortStableFunc(coming, func(a, b Pending) int { return a.DueAt.Compare(b.DueAt) })
	return append(pending, coming...), err
}
