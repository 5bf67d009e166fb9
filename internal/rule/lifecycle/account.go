package lifecycle

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// Links are a person's accounts, past and present.
type Links struct {
	// Account is the linked account that the next step is about, and Also are the others.
	Account *Account
	Also    []Account

	// Intent is a write to Helix that was begun, and whose result is not known.
	Intent *Intent

	// Removed is the account that the person's latest leave ended.
	Removed *Removal

	// Lost is an account that someone else deleted, or a certification, until there is a new one.
	Lost *Removal

	Signs
}

// Account is a linked Helix account.
type Account struct {
	// User is the account as it was last read or written.
	User helix.User `json:"user"`

	// Further says that it is beside the person's ordinary one, and is never updated.
	Further bool `json:"further,omitempty"`

	// Adopted says that the account was found, not created.
	Adopted bool `json:"adopted,omitempty"`

	// Blind says that an operator linked it to an id of which nothing was known, and which may be mistyped.
	Blind bool `json:"blind,omitempty"`

	// Granted says that it was created because the person was in the scope.
	Granted bool `json:"granted,omitempty"`

	// Claimed says that it was created with the address that it still has, which
	// the ledger reserves for that long.
	Claimed bool `json:"claimed,omitempty"`

	// Onboard is when the newest onboard occurred for which the account was
	// seen to exist.
	Onboard time.Time `json:"onboard,omitzero"`

	// Position is the one that its holder's next move is from.
	Position Position `json:"position,omitzero"`
}

// Intent is stored before each write to Helix, so that the write is traced
// even if its reply is lost or the worker dies.
type Intent struct {
	Action Action    `json:"action"` // Create, Update or Delete
	At     time.Time `json:"at"`
	Cause  Cause     `json:"cause"`

	// User is the account as it is to be, or for Delete as it was.
	User helix.User `json:"user"`

	// Whole is, for Delete, Helix's entire record of the account.
	Whole json.RawMessage `json:"whole,omitempty"`

	// Left is, for Delete, when the employment ended.
	Left time.Time `json:"left,omitzero"`

	// Remake is set if a Create makes a deleted account again.
	Remake *Remake `json:"remake,omitempty"`
}

// Creating reports whether an account may have been made for the person that is not linked yet.
func (l Links) Creating() bool { return l.Intent != nil && l.Intent.Action == Create }

// Claiming reports whether that account has its address reserved. A further one may share it.
func (l Links) Claiming() bool {
	return l.Creating() && (l.Intent.Remake == nil || !l.Intent.Remake.Further)
}

// Removal is an account that is gone.
type Removal struct {
	User  helix.User `json:"user"`
	At    time.Time  `json:"at"`
	Leave time.Time  `json:"leave"` // when the offboard occurred, if there was one

	Granted bool `json:"granted,omitempty"` // as the [Account] was

	// Certification names the one that had it deleted. See [Record.Barred].
	Certification string `json:"certification,omitempty"`
}

// Adopted returns r with user, an account that was found at now.
func (r Record) Adopted(user helix.User, now time.Time) Record {
	return r.linked(Account{User: user, Adopted: true}, now)
}

// Created returns r with user, the account that its intent has made.
func (r Record) Created(user helix.User, now time.Time) Record {
	if r.Intent != nil && r.Intent.Remake != nil {
		return r.Remade(*r.Intent.Remake, user, true, now)
	}
	return r.withMade(user.ID).linked(Account{User: user, Claimed: true, Granted: r.Start.Cause.FromIntake()}, now)
}

func (r Record) linked(account Account, now time.Time) Record {
	account.Position = r.positionAtLink(account.User, now)
	r.Account, r.Lost, r.Signs = &account, nil, dropAll[Double](dropAll[Clash](dropAll[Searched](dropAll[Stopped](r.Signs))))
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
	r.Account, r.Intent, r.Signs, r.Waits.Delay = nil, nil, dropAll[Crossing](r.Signs), time.Time{}
	return r.withHold(nil)
}

// Vanished returns r after someone else was found to have deleted its account.
func (r Record) Vanished(now time.Time) Record {
	r.Lost = &Removal{User: r.Account.User, At: now, Granted: r.Account.Granted}
	return r.Unlinked()
}

// Erased returns a record with only what stops a replay.
func (r Record) Erased(now time.Time) Record {
	erased := Record{ID: r.ID, Facts: Facts{Forgotten: later(r.Forgotten, later(r.Moved, r.Placements.newest()))}}
	if r.Start != nil {
		erased.Forgotten = later(erased.Forgotten, r.Start.Cause.OccurredAt)
	}
	if r.MovedTo() != "" {
		erased.Rulings = Rulings{*r.Disowned()}
	}
	if r.End != nil {
		end := *r.End
		end.Cause.ID, end.Replaced = "", nil
		erased.End, erased.Dismissed, erased.Removed = &end, r.Dismissed, &Removal{At: now, Leave: end.Cause.OccurredAt}
		erased.Forgotten = later(erased.Forgotten, end.Cause.OccurredAt)
	}
	if r.Misspells() != "" { // its leave was never anyone's
		erased.End, erased.Removed = nil, nil
	}
	return erased
}

// Gone returns r after a leave, which occurred at leave, has ended r.Account. An
// approval, and the end of the delay, hold for the person's other accounts too.
func (r Record) Gone(leave, at time.Time) Record {
	if !r.Account.Further {
		r.Removed = &Removal{User: r.Account.User, At: at, Leave: leave, Granted: r.Account.Granted}
	}
	gone := r.Unlinked()
	if len(r.Also) == 0 {
		return gone
	}
	switch gone.Waits.Delay = r.Waits.Delay; {
	case !r.Approved():
		return gone
	case r.judgedByLast() && r.hold(at) != nil: // each is judged anew, so the approval must keep its kind
		return gone.arranged(at).holding(*r.Verdict(), at)
	}
	return gone.withHold(&Review{Kind: RemovalLimit, State: Approved, At: r.Verdict().At, Leave: leave})
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
