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
		// It must outrank all that HR has said, even by a clock that is ahead.
		at := now
		if r.Start != nil {
			at = later(at, r.Start.Cause.OccurredAt)
		}
		if r.End != nil {
			at = later(at, r.End.Cause.OccurredAt.Add(time.Nanosecond))
		}
		end := Dated{Cause: Cause{Type: event.Offboard, Source: DismissSource, OccurredAt: at.UTC()}, Effective: now.UTC()}
		if r.Want(now) == Absent && !r.LeftScope() {
			end.Effective = r.End.Effective // they left earlier, which auditors must still see
		}
		r.End, r.Dismissed = &End{Dated: end}, time.Time{}
	}
	r.Urgent, r.Hold, r.Withheld, r.NotBefore = true, nil, nil, time.Time{}
	return r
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
	if r.Disowned != nil && r.Disowned.To == "" {
		r = r.passOver(r.Disowned.UserID)
	}
	r.Disowned, r.PassedOver = nil, slices.DeleteFunc(slices.Clone(r.PassedOver), func(id string) bool { return id == user.ID })
	return r.linked(account, now)
}

// Disown returns r after an operator has unlinked one of its accounts. If to is
// not empty, the person goes on under that id, and this one needs no account.
func (r Record) Disown(userID, to string, now time.Time) Record {
	if ordinary := r.Ordinary(); ordinary == nil || ordinary.User.ID != userID {
		r = r.Turning(userID)
		if r.Account = nil; len(r.Also) == 0 || r.Hold.Is(Undecided) {
			r.Hold = nil
		}
		if to == "" {
			r = r.passOver(userID)
		}
		return r.arranged(now)
	}
	if r.Disowned != nil && r.Disowned.To == "" {
		r = r.passOver(r.Disowned.UserID)
	}
	r.Disowned = &Disowning{UserID: userID, At: now, To: to}
	return r.Turning(userID).Unlinked().arranged(now)
}

func (r Record) passOver(userID string) Record {
	r.PassedOver = slices.Concat(r.PassedOver, []string{userID})
	return r
}

// Disowns reports whether an operator has said that an account is not the person's.
func (r Record) Disowns(userID string) bool {
	return r.Disowned != nil && r.Disowned.To == "" && r.Disowned.UserID == userID || slices.Contains(r.PassedOver, userID)
}

// MovedTo returns the id under which the person goes on, or "" if it is still this one.
func (r Record) MovedTo() string {
	if r.Disowned == nil || r.Account != nil || r.Start != nil && r.Start.Cause.OccurredAt.After(r.Disowned.At) {
		return ""
	}
	return r.Disowned.To
}

// Unmentioned reports whether no event has ever named the person's id.
func (f Facts) Unmentioned() bool { return f.Start == nil && f.End == nil && f.Moved.IsZero() }
