package lifecycle

import (
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// Adopted returns r with user, an account that was found at now.
func (r Record) Adopted(user helix.User, now time.Time) Record {
	return r.linked(Account{User: user, Adopted: true}, now)
}

// Created returns r with user, the account that its intent has made.
func (r Record) Created(user helix.User, now time.Time) Record {
	return r.linked(Account{User: user, Claimed: true, Granted: r.Start.Cause.FromIntake()}, now)
}

// Assigned returns r with user, an account that an operator vouches for.
func (r Record) Assigned(user helix.User, now time.Time) Record {
	r = r.rememberDisowned()
	r.PassedOver = slices.DeleteFunc(slices.Clone(r.PassedOver), func(id string) bool { return id == user.ID })
	return r.linked(Account{User: user}, now)
}

func (r Record) linked(account Account, now time.Time) Record {
	r.Account, r.Clash, r.Searched, r.Lost, r.Stopped = &account, nil, "", nil, false
	return r.Verified(account.User, now)
}

// Verified returns r after its account was seen to exist at now.
func (r Record) Verified(user helix.User, now time.Time) Record {
	if r = r.Seen(user); r.Want(now) == Present {
		r.Account.Onboard = r.Start.Cause.OccurredAt
	}
	return r
}

// Seen returns r with newer knowledge of its account.
func (r Record) Seen(user helix.User) Record {
	account := *r.Account
	account.Claimed = account.Claimed && strings.EqualFold(user.Email, account.User.Email)
	account.User, account.User.Raw = user, nil
	r.Account, r.Intent = &account, nil
	return r
}

// Unlinked returns r without an account.
func (r Record) Unlinked() Record {
	r.Account, r.Intent, r.Hold, r.NotBefore = nil, nil, nil, time.Time{}
	return r
}

// Vanished returns r after someone else was found to have deleted its account.
func (r Record) Vanished(now time.Time) Record {
	r.Lost = &Removal{User: r.Account.User, At: now}
	return r.Unlinked()
}

// Disown returns r after an operator has unlinked its account.
func (r Record) Disown(now time.Time) Record {
	r = r.rememberDisowned()
	r.Disowned = &Disowning{UserID: r.Account.User.ID, At: now}
	return r.Unlinked()
}

// rememberDisowned empties Disowned, and keeps its account from being theirs.
func (r Record) rememberDisowned() Record {
	if r.Disowned != nil {
		r = r.passOver(r.Disowned.UserID)
		r.Disowned = nil
	}
	return r
}

func (r Record) passOver(userID string) Record {
	r.PassedOver = slices.Concat(r.PassedOver, []string{userID})
	return r
}

// Disowns reports whether an operator has said that an account is not the person's.
func (r Record) Disowns(userID string) bool {
	return r.Disowned != nil && r.Disowned.UserID == userID || slices.Contains(r.PassedOver, userID)
}

// Erased returns a leaver's record with only what stops a replay.
func (r Record) Erased(now time.Time) Record {
	end := *r.End
	end.Cause.ID = ""
	newest := later(later(r.Forgotten, r.Moved), end.Cause.OccurredAt)
	if r.Start != nil {
		newest = later(newest, r.Start.Cause.OccurredAt)
	}
	return Record{ID: r.ID, Facts: Facts{End: &end}, Removed: &Removal{At: now, Leave: end.Cause.OccurredAt}, Forgotten: newest}
}

// Gone returns r after a leave, which occurred at leave, has ended its account.
func (r Record) Gone(leave, at time.Time) Record {
	r.Removed = &Removal{User: r.Account.User, At: at, Leave: leave}
	return r.Unlinked()
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
