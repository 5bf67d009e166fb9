package ledger

import (
	"context"
	"errors"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// amendTime is how long an operator's change may hold a lease.
const amendTime = 30 * time.Second

// Why an operator's change does not apply to a record.
var (
	ErrNotHeld    = errors.New("no such review is open for this person")
	ErrNoReview   = errors.New("the review has ended or changed since it was shown")
	ErrNoAccount  = errors.New("no account is linked to this person")
	ErrHasAccount = errors.New("another account is linked to this person; unlink it first")
	ErrUnsettled  = errors.New("a change to this person's account is under way; try again when it is done")
	ErrNotFormer  = errors.New("only someone who has left, is not coming back, and has no account and no open review can be forgotten")
)

// CanLink says why user cannot be linked to r, if so.
func CanLink(r lifecycle.Record, user helix.User) error {
	switch {
	case r.Intent != nil:
		return ErrUnsettled
	case r.Account != nil && r.Account.User.ID != user.ID:
		return ErrHasAccount
	}
	return nil
}

// Link makes user a person's account in the name of by. It fails with
// [ErrLinked] if the account is another's.
func (l *Ledger) Link(ctx context.Context, personID string, user helix.User, by string) error {
	return l.amend(ctx, personID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, Entry, error) {
		linked := r.Assigned(user, now)
		return linked, Entry{Action: Linked, After: &linked.Account.User, By: by}, CanLink(r, user)
	})
}

// Unlink takes the account userID from a person in the name of by, and leaves
// it in Helix. The detail goes in the history.
func (l *Ledger) Unlink(ctx context.Context, personID, userID, by, detail string) error {
	return l.amend(ctx, personID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, Entry, error) {
		switch {
		case linkedUser(r) != userID:
			return r, Entry{}, ErrNoAccount
		case r.Intent != nil:
			return r, Entry{}, ErrUnsettled
		}
		return r.Disown(now), Entry{Action: Unlinked, Before: &r.Account.User, By: by, Detail: detail}, nil
	})
}

// CanForget says why r cannot be forgotten at now, if so.
func CanForget(r lifecycle.Record, now time.Time) error {
	step := r.Plan(now).Action
	if r.Want(now) != lifecycle.Absent || !r.Leaving() || r.Account != nil || len(r.Reviews()) > 0 || step != lifecycle.None && step != lifecycle.Unmatched {
		return ErrNotFormer
	}
	return nil
}

// Forget erases a former employee's details and history in the name of by.
func (l *Ledger) Forget(ctx context.Context, personID, by string) error {
	return l.amend(ctx, personID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, Entry, error) {
		if err := CanForget(r, now); err != nil {
			return r, Entry{}, err
		}
		return r.Erased(now), Entry{Action: Forgotten, By: by}, nil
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

	// Once begun, it is seen through, or the lease would stay until its time is up.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), amendTime)
	defer cancel()
	lease, err := l.Lease(ctx, personID, now.Add(amendTime))
	if err != nil {
		return err
	}
	change := func(r lifecycle.Record, history ...Entry) Change {
		r = r.Tidy(now)
		due := r.Next(now)
		if step := r.Plan(now); step.Action != lifecycle.None {
			due = lifecycle.DueFor(step.Action, now)
		}
		return Change{r, due, history}
	}
	record, entry, err := edit(lease.Record(), now)
	if err == nil && entry.Action == Forgotten {
		// The history goes first, so that after a failure the person can still be found.
		err = l.eraseHistory(ctx, personID)
	}
	if err == nil {
		entry.At = now
		if err = lease.End(ctx, change(record, entry)); err == nil {
			return nil
		}
	}
	_ = lease.End(ctx, change(lease.Record())) // else it ends by itself
	return err
}
