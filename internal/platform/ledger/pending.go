package ledger

import (
	"cmp"
	"context"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// Pending is a step that has not been taken yet.
type Pending struct {
	PersonID string     `json:"person_id"`
	Step     event.Type `json:"step"`
	DueAt    time.Time  `json:"due_at,omitzero"`
	Held     bool       `json:"held,omitempty"`
}

// When says what the step waits for.
func (p Pending) When() string {
	if p.Held {
		return "held by the removal limit"
	}
	return "due " + p.DueAt.UTC().Format(time.RFC3339)
}

// Pending lists the held removals, and then each person's next step if it is
// due by the given time. The zero time means any time.
func (l *Ledger) Pending(ctx context.Context, by time.Time) ([]Pending, error) {
	held, err := l.HeldPeople(ctx)
	if err != nil {
		return nil, err
	}
	var pending []Pending
	for _, id := range held {
		pending = append(pending, Pending{PersonID: id, Step: event.Offboard, Held: true})
	}
	endOfTime := time.Date(9999, time.December, 31, 23, 59, 59, 0, time.UTC)
	err = l.EachDue(ctx, cmp.Or(by, endOfTime), func(due DueRecord) error {
		pending = append(pending, Pending{PersonID: due.PersonID, Step: due.Queue, DueAt: due.At})
		return nil
	})
	return pending, err
}
