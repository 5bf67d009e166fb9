package lifecycle

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// reuseGrace is how long after a person gave up an address an account with it
// can still be theirs. It also absorbs Helix's times having no zone.
const reuseGrace = 24 * time.Hour

// Clue is an address or a login by which a person's account may be known.
type Clue struct {
	Value string    // in lower case
	Until time.Time // when it stopped being theirs; zero if it still is
}

// Clues are the ways to recognise an unlinked person's account.
type Clues struct {
	Address Clue
	Login   Clue

	// Former addresses count, because a rename can overtake the event that
	// would have linked the account under its old address.
	Former []Clue
}

// Empty reports whether there is nothing to look for.
func (c Clues) Empty() bool { return c.Address.Value == "" && c.Login.Value == "" }

// Clues returns what is known at now to find the person's account by.
func (r Record) Clues(now time.Time) Clues {
	absent := r.Want(now) == Absent
	// An earlier employment's login and addresses went with its account.
	spent := func(v Version) bool { return r.Removed != nil && !v.Cause.OccurredAt.After(r.Removed.Leave) }
	clue := func(v Version, until time.Time) Clue {
		beforeEnd := r.Ended(now) && (absent || !v.Cause.OccurredAt.After(r.End.Cause.OccurredAt))
		if beforeEnd && (until.IsZero() || r.End.Effective.Before(until)) {
			until = r.End.Effective
		}
		return Clue{strings.ToLower(v.Value), until}
	}

	var c Clues
	if v := r.Login.At(now); v.Value != "" && !spent(v) {
		c.Login = clue(v, time.Time{})
	}
	var replacedAt time.Time
	for _, v := range slices.Backward(r.Email) {
		switch {
		case v.From.After(now):
			continue
		case c.Address.Value == "":
			c.Address = clue(v, time.Time{})
		case !spent(v):
			c.Former = append(c.Former, clue(v, replacedAt))
		}
		replacedAt = v.Cause.OccurredAt
	}
	return c
}

// Fingerprint changes when there is a reason to look for the account again.
func (r Record) Fingerprint(now time.Time) string {
	clues, asked := r.Clues(now), r.Moved
	if r.Want(now) == Absent {
		asked = r.End.Cause.OccurredAt
	}
	text := fmt.Appendf(nil, "%d %s %q %q", r.Want(now), asked.UTC().Format(time.RFC3339Nano), clues.Address.Value, clues.Login.Value)
	for _, former := range clues.Former {
		text = fmt.Appendf(text, " %q", former.Value)
	}
	return fmt.Sprintf("%.12x", sha256.Sum256(text))
}

// Match is how an account relates to a person's clues.
type Match struct {
	Address, Login, Former bool

	// Reused says that a clue fits, but the account is too new to be theirs.
	Reused bool

	// Undated says that a clue fits, and the account's age, which would decide,
	// cannot be read.
	Undated bool
}

// Any reports whether some clue points to the account.
func (m Match) Any() bool { return m.Address || m.Login || m.Former }

// Match compares user with the clues.
func (c Clues) Match(user helix.User) Match {
	var m Match
	created, dated := user.Created()
	fits := func(clue Clue, value string) bool {
		switch {
		case clue.Value == "" || clue.Value != strings.ToLower(value):
			return false
		case clue.Until.IsZero():
		case !dated:
			m.Undated = true
		case created.After(clue.Until.Add(reuseGrace)):
			m.Reused = true
			return false
		}
		return true
	}
	m.Address = fits(c.Address, user.Email)
	m.Login = fits(c.Login, user.PrincipalID)
	m.Former = slices.ContainsFunc(c.Former, func(clue Clue) bool { return fits(clue, user.Email) })
	return m
}

// Doubts reports whether user, the adopted account of a leaver, may be that of
// someone who was given the address later. That is so if it was made after the
// leave was recorded, which an event that arrived late could not know, or after
// the leaver's own account was removed and with no onboard since.
func (r Record) Doubts(user helix.User) bool {
	until := r.End.TakesEffect()
	if r.Removed != nil && (r.Start == nil || !r.Start.TakesEffect().After(r.Removed.Leave)) && r.Removed.At.Before(until) {
		until = r.Removed.At
	}
	created, dated := user.Created()
	return dated && created.After(until.Add(reuseGrace))
}
