package lifecycle

import (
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
	r.Account, r.Intent, r.Hold, r.Crossed, r.NotBefore = nil, nil, nil, nil, time.Time{}
	return r
}

// Vanished returns r after someone else was found to have deleted its account.
func (r Record) Vanished(now time.Time) Record {
	r.Lost = &Removal{User: r.Account.User, At: now}
	return r.Unlinked()
}

// Erased returns a record with only what stops a replay.
func (r Record) Erased(now time.Time) Record {
	erased := Record{ID: r.ID, Forgotten: later(r.Forgotten, r.Moved)}
	if r.Start != nil {
		erased.Forgotten = later(erased.Forgotten, r.Start.Cause.OccurredAt)
	}
	if r.MovedTo() != "" {
		erased.Disowned = r.Disowned
	}
	if r.End != nil {
		end := *r.End
		end.Cause.ID = ""
		erased.End, erased.Dismissed, erased.Removed = &end, r.Dismissed, &Removal{At: now, Leave: end.Cause.OccurredAt}
		erased.Forgotten = later(erased.Forgotten, end.Cause.OccurredAt)
	}
	return erased
}

// Gone returns r after a leave, which occurred at leave, has ended r.Account. An
// approval, and the end of the delay, hold for the person's other accounts too.
func (r Record) Gone(leave, at time.Time) Record {
	if !r.Account.Further {
		r.Removed = &Removal{User: r.Account.User, At: at, Leave: leave}
	}
	gone := r.Unlinked()
	if len(r.Also) > 0 {
		if gone.NotBefore = r.NotBefore; r.Hold.Is(Approved) {
			gone.Hold = &Review{Kind: RemovalLimit, State: Approved, At: r.Hold.At, Leave: leave}
		}
	}
	return gone
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
