package lifecycle

import (
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// DismissSource is the source of the leave that [Record.Dismiss] records.
const DismissSource = "helixprov:dismiss"

// Dismiss returns r after an operator has ordered the person's accounts removed now.
func (r Record) Dismiss(now time.Time) Record {
	if r.Want(now) != Absent || r.End.Cause.Source != DismissSource {
		end := End{Dated: Dated{Cause: Cause{Type: event.Offboard, Source: DismissSource, OccurredAt: r.afterAll(now)}, Effective: now.UTC()}}
		if r.Leaving() && !r.LeftScope() && r.End.Cause.Source != DismissSource {
			end.Replaced = &r.End.Dated
		}
		if r.Want(now) == Absent && !r.LeftScope() {
			end.Effective = r.End.Effective // they left earlier, which auditors must still see
		}
		r.End, r.Dismissed = &end, time.Time{}
	}
	r.Rulings, r.Waits = add(dropAll[urgent](r.Rulings), Ruling(urgent{})), Waits{HR: r.Waits.HR}
	return r.withHold(nil)
}

// afterAll is when a leave must occur to outrank all that HR has said, even by a clock that is ahead.
func (f Facts) afterAll(now time.Time) time.Time {
	if f.Start != nil {
		now = later(now, f.Start.Cause.OccurredAt)
	}
	if f.End != nil {
		now = later(now, f.End.Cause.OccurredAt.Add(time.Nanosecond))
	}
	return now.UTC()
}

// WasDismissed reports whether a dismissal is in force, whatever End says.
func (f Facts) WasDismissed() bool {
	return f.End != nil && f.End.Cause.Source == DismissSource && !f.End.Cancelled || !f.Dismissed.IsZero()
}

// keepDismissal notes what e, which is about to be merged, means for a dismissal.
// HR's own offboard, for the end of a notice period, must not undo one.
func (f Facts) keepDismissal(e event.Event) Facts {
	switch ends := e.Type == event.Onboard || e.Cancel; {
	case ends && e.OccurredAt.After(f.Dismissed):
		f.Dismissed = time.Time{}
	case !ends && e.Type == event.Offboard && f.Leaving() && f.End.Cause.Source == DismissSource && e.OccurredAt.After(f.End.Cause.OccurredAt):
		f.Dismissed = f.End.Cause.OccurredAt
	}
	return f
}

// Assigned returns r with user, an account that an operator vouches for.
func (r Record) Assigned(user helix.User, now time.Time) Record {
	account := Account{User: user, Blind: r.Unmentioned()}
	if r.Account != nil {
		account.Granted, account.Claimed = r.Account.Granted, r.Account.Claimed
	}
	r.Rulings = slices.DeleteFunc(slices.Clone(r.withoutDisowning().Rulings), func(ruling Ruling) bool { return ruling == notTheirs(user.ID) })
	return r.linked(account, now)
}

// Disown returns r after an operator has unlinked one of its accounts. If to is
// not empty, the person goes on under that id, and this one needs no account.
func (r Record) Disown(userID, to string, now time.Time) Record {
	if ordinary := r.Ordinary(); ordinary == nil || ordinary.User.ID != userID {
		r = r.Turning(userID)
		if r.Account = nil; len(r.Also) == 0 || r.Waits.Step != nil {
			r = r.withHold(nil)
		}
		if to == "" {
			r = r.PassOver(userID)
		}
		return r.arranged(now)
	}
	r.Rulings = add(r.withoutDisowning().Rulings, Ruling(Disowning{UserID: userID, At: now, To: to}))
	return r.Turning(userID).Unlinked().arranged(now)
}

// withoutDisowning keeps of the last unlinking only that the account is not theirs.
func (r Record) withoutDisowning() Record {
	if d := r.Disowned(); d != nil && d.To == "" {
		r = r.PassOver(d.UserID)
	}
	r.Rulings = dropAll[Disowning](r.Rulings)
	return r
}

// PassOver returns r after an operator has said that an unlinked account is not theirs.
func (r Record) PassOver(userID string) Record {
	if !slices.Contains(r.PassedOver(), userID) {
		r.Rulings = add(r.Rulings, Ruling(notTheirs(userID)))
	}
	return r
}

// MovedTo returns the id under which the person goes on, or "" if it is still this one.
func (r Record) MovedTo() string {
	d, _ := find[Disowning](r.Rulings)
	if r.Account != nil || r.Start != nil && r.Start.Cause.OccurredAt.After(d.At) {
		return ""
	}
	return d.To
}

// Unmentioned reports whether no event has ever named the person's id.
func (f Facts) Unmentioned() bool { return f.Start == nil && f.End == nil && f.Moved.IsZero() }
