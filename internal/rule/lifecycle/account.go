package lifecycle

import (
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// Held reports whether a removal waits for an operator.
func (r Record) Held() bool { return r.Hold != nil && r.Hold.State == Undecided }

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
	r.Disowned = nil
	return r.linked(Account{User: user}, now)
}

func (r Record) linked(account Account, now time.Time) Record {
	r.Account, r.Clash, r.Searched = &account, nil, ""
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
	r.Account, r.Intent, r.Hold = nil, nil, nil
	return r
}

// Disown returns r after an operator has unlinked its account.
func (r Record) Disown(now time.Time) Record {
	r.Disowned = &Disowning{UserID: r.Account.User.ID, At: now}
	return r.Unlinked()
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
