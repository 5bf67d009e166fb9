package ledger

import (
	"context"
	"errors"
	"time"

	"github.com/helixprov/helixprov/internal/lifecycle"
)

// amendTime is how long an operator's change may hold a lease.
const amendTime = 30 * time.Second

// ErrNotHeld means that a person has no removal that waits for a decision.
var ErrNotHeld = errors.New("no removal is held for this person")

// Decide approves or rejects a held removal in the name of by. An approved one
// goes ahead within a minute, outside the limit. A rejected one keeps the
// account until a newer offboard.
func (l *Ledger) Decide(ctx context.Context, personID string, state lifecycle.HoldState, by string) error {
	return l.amend(ctx, personID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, Entry, error) {
		if !r.Held() {
			return r, Entry{}, ErrNotHeld
		}
		r.Hold = &lifecycle.Hold{State: state, At: now, Leave: r.End.Cause.OccurredAt}
		entry := Entry{Action: Rejected, Event: r.End.Cause, Before: &r.Account.User, By: by}
		if state == lifecycle.Approved {
			entry.Action = Approved
		}
		return r, entry, nil
	})
}

// amend changes a record by an operator's hand, and makes it due if that calls
// for a step.
func (l *Ledger) amend(ctx context.Context, personID string, edit func(lifecycle.Record, time.Time) (lifecycle.Record, Entry, error)) error {
	now := l.now()
	// A first look spares an unknown or unsuitable record the lease.
	record, err := l.Get(ctx, personID)
	if err != nil {
		return err
	}
	if _, _, err := edit(record, now); err != nil {
		return err
	}

	lease, err := l.Lease(ctx, personID, now.Add(amendTime))
	if err != nil {
		return err
	}
	change := func(r lifecycle.Record, history ...Entry) Change {
		due := r.Next(now)
		if step := r.Plan(now); step.Action != lifecycle.None {
			due = lifecycle.DueFor(step.Action, now)
		}
		return Change{r, due, history}
	}
	record, entry, err := edit(lease.Record(), now)
	if err == nil {
		entry.At = now
		if err = lease.Release(ctx, change(record, entry)); err == nil {
			return nil
		}
	}
	_ = lease.Release(ctx, change(lease.Record())) // else it ends by itself
	return err
}
