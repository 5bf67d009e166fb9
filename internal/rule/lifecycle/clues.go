package lifecycle

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/names"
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

	// UserName is an identity provider's. Unlike Login, it is only a resemblance.
	UserName Clue

	// Former addresses count, because a rename can overtake the event that
	// would have linked the account under its old address.
	Former []Clue
}

// Empty reports whether there is nothing to look for.
func (c Clues) Empty() bool {
	return c.Address.Value == "" && c.Login.Value == "" && c.UserName.Value == ""
}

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
	c.UserName = clue(Version{Value: r.UserName, Cause: Cause{OccurredAt: now}}, time.Time{})
	var replacedAt time.Time
	for _, v := range slices.Backward(r.Email.Distinct()) {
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

// Names returns each name that HR has given the person, with any first name
// beside any last name, since the two can change at different times.
func (f Facts) Names() []names.Name {
	newest := func(field Field) Field {
		if field = field.Distinct(); len(field) == 0 {
			return Field{{}}
		}
		return field[max(len(field)-maxFormerNames, 0):]
	}
	var all []names.Name
	for _, first := range newest(f.FirstName) {
		for _, last := range newest(f.LastName) {
			all = append(all, names.Name{First: first.Value, Last: last.Value})
		}
	}
	for _, full := range newest(f.FullName) {
		all = append(all, names.Name{Full: full.Value})
	}
	return slices.DeleteFunc(all, func(n names.Name) bool { return n == names.Name{} })
}

// maxFormerNames bounds the pairs that are compared.
const maxFormerNames = 10

// clueTexts is all that an account is looked for by.
func (r Record) clueTexts(now time.Time) []string {
	clues := r.Clues(now)
	texts := []string{clues.Address.Value, clues.Login.Value}
	for _, former := range clues.Former {
		texts = append(texts, former.Value)
	}
	for _, name := range r.Names() {
		texts = append(texts, name.String())
	}
	if r.UserName != "" {
		texts = append(texts, clues.UserName.Value)
	}
	return texts
}

// Fingerprint changes when there is a reason to look for the account again.
func (r Record) Fingerprint(now time.Time) Searched {
	return Searched(digest(append(r.clueTexts(now), r.question(now))...))
}

// question is what the newest event wants of a search.
func (r Record) question(now time.Time) string {
	asked := r.Moved
	if r.Want(now) == Absent {
		asked = r.End.Cause.OccurredAt
	}
	return fmt.Sprintf("%d %s", r.Want(now), asked.UTC().Format(time.RFC3339Nano))
}

// searched reports whether the last search found nothing, and nothing is new since.
func (r Record) searched(now time.Time) bool {
	last, ever := find[Searched](r.Signs)
	if !ever || last == r.Fingerprint(now) {
		return ever
	}
	// Format 1 has fingerprints without the names.
	clues := r.Clues(now)
	text := fmt.Appendf(nil, "%s %q %q", r.question(now), clues.Address.Value, clues.Login.Value)
	for _, former := range clues.Former {
		text = fmt.Appendf(text, " %q", former.Value)
	}
	return string(last) == fmt.Sprintf("%.12x", sha256.Sum256(text))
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

// Near is how an account that no clue points to resembles the person's.
type Near struct {
	Login, FormerLogin bool // its login is their address, or a former one
	UserName           bool // its login is their userName
	Mailbox            bool // its address is one of theirs but for the domain
}

// Near compares user with the addresses, unless it is too new to be theirs.
func (c Clues) Near(user helix.User) Near {
	created, dated := user.Created()
	applies := func(clue Clue) bool {
		return clue.Value != "" && (!dated || clue.Until.IsZero() || !created.After(clue.Until.Add(reuseGrace)))
	}
	near := Near{UserName: applies(c.UserName) && strings.EqualFold(c.UserName.Value, user.PrincipalID)}
	for i, clue := range append([]Clue{c.Address}, c.Former...) {
		if !applies(clue) {
			continue
		}
		if strings.EqualFold(clue.Value, user.PrincipalID) {
			near.Login, near.FormerLogin = near.Login || i == 0, near.FormerLogin || i > 0
		}
		near.Mailbox = near.Mailbox || Mailbox(clue.Value) == Mailbox(user.Email)
	}
	return near
}

// Mailbox returns the part of an address before the @, in lower case.
func Mailbox(address string) string {
	mailbox, _, _ := strings.Cut(address, "@")
	return strings.ToLower(mailbox)
}
