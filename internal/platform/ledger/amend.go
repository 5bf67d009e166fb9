package ledger

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// amendTime is how long an operator's change may hold a lease.
const amendTime = 30 * time.Second

// Why an operator's change does not apply to a record.
var (
	ErrNotHeld    = errors.New("no such review is open for this person")
	ErrNoReview   = errors.New("the review has ended or changed since it was shown")
	ErrChanged    = errors.New("the person's departure or accounts have changed since they were shown; try again")
	ErrNoAccount  = errors.New("no account is linked to this person")
	ErrHasAccount = errors.New("another account is linked to this person; unlink it first, or add this one with --also")
	ErrOtherRole  = errors.New("the account is linked to this person in the other way; unlink it first")
	ErrTooMany    = errors.New("a person can have at most 20 further accounts")
	ErrUnsettled  = errors.New("a change to this person's account is under way; try again when it is done")
	ErrNotFormer  = errors.New("only someone who has left, is not coming back, and has no account and no open review can be forgotten; if their account was deleted by hand, drop their dead letter first")
)

const maxFurther = 20

// Link is an account that an operator gives a person.
type Link struct {
	User    helix.User
	Further bool
}

// CanLink says why the link cannot be made, if so.
func CanLink(r lifecycle.Record, link Link) error {
	ordinary := r.Ordinary()
	switch isOrdinary := ordinary != nil && ordinary.User.ID == link.User.ID; {
	case r.Intent != nil:
		return ErrUnsettled
	case r.Has(link.User.ID) && isOrdinary == link.Further:
		return ErrOtherRole
	case !link.Further && ordinary != nil && !isOrdinary:
		return ErrHasAccount
	case link.Further && len(r.Also) >= maxFurther:
		return ErrTooMany
	}
	return nil
}

// Link makes an account a person's in the name of by. It fails with
// [ErrLinked] if the account is another's.
func (l *Ledger) Link(ctx context.Context, personID string, link Link, by string) error {
	link.User.Raw = nil
	return l.amend(ctx, personID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, history.Entry, error) {
		entry := history.Entry{Action: history.Linked, After: &link.User, By: by}
		if err := CanLink(r, link); err != nil || link.Further && r.Has(link.User.ID) {
			return r, entry, err
		}
		if link.Further {
			return r.WithFurther(link.User), entry, nil
		}
		return r.Turning(link.User.ID).Assigned(link.User, now), entry, nil
	})
}

// Unlink takes the account userID from a person in the name of by, and leaves
// it in Helix.
func (l *Ledger) Unlink(ctx context.Context, personID, userID, by string) error {
	return l.amend(ctx, personID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, history.Entry, error) {
		switch {
		case !r.Has(userID):
			return r, history.Entry{}, ErrNoAccount
		case r.Intent != nil:
			return r, history.Entry{}, ErrUnsettled
		}
		return r.Disown(userID, "", now), history.Entry{Action: history.Unlinked, Before: &r.Turning(userID).Account.User, By: by}, nil
	})
}

// CanRuleOut says why an operator cannot say that u is not r's, if so.
func CanRuleOut(r lifecycle.Record, u helix.User, now time.Time) error {
	switch {
	case !r.Leaving() && r.Want(now) != lifecycle.Absent:
		return errors.New("the ledger has no leaver with this id")
	case r.Has(u.ID):
		return errors.New("the account is linked to this person; 'helixprov unlink' undoes that")
	case r.Intent != nil:
		return ErrUnsettled
	case r.Waits.Step != nil && r.Waits.Step.Account != nil && r.Waits.Step.Account.ID == u.ID:
		return errors.New("a review asks whether the account is theirs; answer it with 'helixprov review reject'")
	}
	return nil
}

// RuleOut records, in the name of by, that an unlinked account is not a leaver's.
func (l *Ledger) RuleOut(ctx context.Context, personID string, u helix.User, by string) error {
	u.Raw = nil
	return l.amend(ctx, personID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, history.Entry, error) {
		entry := history.Entry{Action: history.Unlinked, Before: &u, By: by, Detail: "it was never linked, and is not this leaver's"}
		return r.PassOver(u.ID), entry, CanRuleOut(r, u, now)
	})
}

// sameAccounts reports whether two records have the same accounts.
func sameAccounts(a, b lifecycle.Record) bool {
	return len(a.Accounts()) == len(b.Accounts()) && !slices.ContainsFunc(a.Accounts(), func(u helix.User) bool { return !b.Has(u.ID) })
}

// Dismiss has the accounts of shown, a record as the operator saw it, removed at
// once in the name of by, who may give a reason. If adopt is not nil, that account is linked first.
func (l *Ledger) Dismiss(ctx context.Context, shown lifecycle.Record, adopt *helix.User, by, reason string) error {
	return l.amend(ctx, shown.ID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, history.Entry, error) {
		if !sameAccounts(r, shown) || r.Urgent() && !shown.Urgent() { // someone else has just done it
			return r, history.Entry{}, ErrChanged
		}
		if r = r.Dismiss(now); adopt != nil {
			r = r.Turning("").Assigned(*adopt, now)
		}
		entry := history.Entry{Action: history.Dismissed, Event: r.End.Cause, Left: r.End.Effective, By: by, Note: reason}
		if accounts := r.Accounts(); len(accounts) > 0 {
			entry.Before = &accounts[0]
		}
		return r, entry, nil
	})
}

// Undo restores the person of shown, a record as the operator saw it, in the name of by. entries are their history.
func (l *Ledger) Undo(ctx context.Context, shown lifecycle.Record, entries []history.Entry, by, reason string) error {
	return l.amend(ctx, shown.ID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, history.Entry, error) {
		if !sameAccounts(r, shown) || r.LastAccount().ID != shown.LastAccount().ID || (r.End == nil) != (shown.End == nil) || r.End != nil && !r.End.Cause.Same(shown.End.Cause) {
			return r, history.Entry{}, ErrChanged
		}
		undoing, err := history.PlanUndoing(r, entries, now)
		if err != nil {
			return r, history.Entry{}, err
		}
		r, entry := undoing.Apply(r, by, reason, now)
		return r, entry, nil
	})
}

// CanApproveAhead reports whether r has accounts whose removal is yet to come, and no review in its way.
// A taken account always has one.
func CanApproveAhead(r lifecycle.Record, now time.Time) bool {
	r = r.Tidy(now)
	return r.Leaving() && len(r.Accounts()) > 0 && !r.Taken() && r.StepReview() == nil && (r.Waits.Delay.After(now) || !r.Ended(now))
}

// ApproveAhead puts the coming removal of shown, a record as the operator saw
// it, outside the limit in the name of by, who may give a note.
func (l *Ledger) ApproveAhead(ctx context.Context, shown lifecycle.Record, by, note string) error {
	return l.amend(ctx, shown.ID, func(r lifecycle.Record, now time.Time) (lifecycle.Record, history.Entry, error) {
		if !CanApproveAhead(r, now) || !sameAccounts(r, shown) || !r.End.Effective.Equal(shown.End.Effective) {
			return r, history.Entry{}, ErrChanged
		}
		return r.ApproveRemoval(now), history.Entry{Action: history.Approved, Event: r.End.Cause, Left: r.End.Effective, Before: &r.Accounts()[0], By: by, Note: note, Detail: history.AheadOfTheLeave}, nil
	})
}

// amend changes a record by an operator's hand, and makes it due if that calls
// for a step.
func (l *Ledger) amend(ctx context.Context, personID string, edit func(lifecycle.Record, time.Time) (lifecycle.Record, history.Entry, error)) error {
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
	record, entry, err := edit(lease.Record(), now)
	if err == nil && entry.Action == history.Forgotten {
		// The record goes last, so that after a failure the person can still be found.
		if err = l.eraseScimUser(ctx, personID); err == nil {
			err = l.eraseHistory(ctx, personID)
		}
	}
	if err == nil {
		entry.At = cmp.Or(entry.At, now)
		if err = lease.End(ctx, engine.Amended(record, now, entry)); err == nil {
			return nil
		}
	}
	_ = lease.End(ctx, engine.Amended(lease.Record(), now)) // else it ends by itself
	return err
}
