package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// ScimSource is the source of the events that are made from SCIM requests.
const ScimSource = "helixprov:scim"

// Push is what an identity provider has said of one user over SCIM, as events. It
// keeps the newest of each sort, so a record can receive it at any time, and again.
type Push struct {
	At     time.Time `json:"at"` // of the last change
	Active bool      `json:"active"`
	Since  time.Time `json:"since"` // when Active last changed

	// Person has the details that the events give. Doubt is set while an active
	// user's are incomplete.
	Person event.Person `json:"person"`
	Doubt  string       `json:"doubt,omitempty"`

	// Aliases are the user's externalId and employeeNumber, and Twins the users who had that externalId at their creation.
	Aliases []string `json:"aliases,omitempty"`
	Twins   []string `json:"twins,omitempty"`

	Start event.Event   `json:"start,omitzero"`
	Moves []event.Event `json:"moves,omitempty"` // one for each detail, so that each keeps its time
	End   event.Event   `json:"end,omitzero"`
	Grace time.Duration `json:"grace,omitempty"` // of End

	Placements Placements `json:"placements,omitempty"`
}

// Pushed is how one request leaves a user.
type Pushed struct {
	RequestID       string
	Active, Deleted bool
	Person          event.Person
	Position        Position
	Aliases         []string
	Doubt           string        // why Person is incomplete, if it is
	Grace           time.Duration // from a deactivation to the deletion
}

// Next returns p after a request, and the queue of the worker that must hear of
// it, which is empty if nothing is new. The zero Push is that of a new user.
func (p Push) Next(user Pushed, now time.Time) (Push, event.Type) {
	before, isNew := p, p.At.IsZero()
	// Two requests may be served by functions whose clocks differ.
	p.At = later(now, p.At.Add(time.Microsecond)).UTC()
	if p.Active = user.Active && !user.Deleted; isNew || p.Active != before.Active {
		p.Since = p.At
	}
	if isNew {
		p.Person, p.Aliases = user.Person, user.Aliases
	}
	switch {
	case p.Active:
		if !before.Active && !isNew {
			p.End, p.Grace = user.event(event.Offboard, p.At, event.Person{}), 0
			p.End.Cancel = true
		}
		return p.described(user, before)
	case isNew || before.Active || user.Deleted:
		return p.ended(user), event.Offboard
	}
	return before, ""
}

func (user Pushed) event(t event.Type, at time.Time, p event.Person) event.Event {
	return event.Event{ID: user.RequestID, Type: t, Source: ScimSource, OccurredAt: at, Person: p}
}

// ended takes no detail from the request, since Entra mangles those of a user whom it deletes.
func (p Push) ended(user Pushed) Push {
	var known event.Person
	if p.Start.Type == "" {
		known, known.PrincipalID = p.Person, ""
	}
	p.End, p.Grace, p.Doubt = user.event(event.Offboard, p.At, known), user.Grace, ""
	if user.Deleted {
		p.End.EffectiveAt, p.Grace = p.Since.Format(time.RFC3339Nano), 0
	}
	return p
}

// described returns p, whose user is active, with the details that they have. Only complete ones make a start.
func (p Push) described(user Pushed, before Push) (Push, event.Type) {
	started := p.Start.Type != ""
	p.Doubt, p.Person, p.Aliases = user.Doubt, user.Person, user.Aliases
	if had, was := before.Person, oneByOne(before.Person); started {
		p.Person.Email, p.Person.FirstName, p.Person.LastName = cmp.Or(p.Person.Email, had.Email), cmp.Or(p.Person.FirstName, had.FirstName), cmp.Or(p.Person.LastName, had.LastName)
		for i, detail := range oneByOne(p.Person) {
			if detail != was[i] {
				p.Moves = slices.DeleteFunc(slices.Clone(p.Moves), func(e event.Event) bool { return oneByOne(e.Person)[i] == e.Person })
				p.Moves = append(p.Moves, user.event(event.Update, p.At, detail))
			}
		}
	}
	placed := Placement{Position: user.Position.Beyond(p.Placements.At(p.At)), Cause: CauseOf(user.event(event.Update, p.At, event.Person{}))}
	p.Placements = p.Placements.with(placed, p.At)
	// It dates from the activation, so that no change of details outranks a dismissal.
	starts := p.Doubt == "" && p.Start.OccurredAt.Before(p.Since)
	if starts {
		p.Start = user.event(event.Onboard, p.Since, p.Person)
	}
	switch {
	case starts || !before.Active || p.Person.PrincipalID != before.Person.PrincipalID:
		return p, event.Onboard
	case p.Person != before.Person || p.Doubt != before.Doubt || !slices.Equal(p.Aliases, before.Aliases) || placed.Position != Position{}:
		return p, event.Update
	}
	return before, ""
}

// oneByOne has each of the details that an update can change by itself.
func oneByOne(p event.Person) [3]event.Person {
	return [...]event.Person{{Email: p.Email}, {FirstName: p.FirstName}, {LastName: p.LastName}}
}

// Receive returns r with what p says. The zero Push says nothing.
func (r Record) Receive(p Push, now time.Time) Record {
	if !p.At.After(r.Forgotten) {
		return r
	}
	earlier := r.End
	r = r.withEvents(slices.DeleteFunc(slices.Concat(p.Moves, []event.Event{p.Start}), func(e event.Event) bool { return e.Type == "" }), now)
	for _, placed := range p.Placements {
		r = r.Place(placed, now)
	}
	// Entra's DELETE comes a month after the leave, and is no reason to look for an account again.
	// Nor is it newer than a restoration that came after the deactivation.
	settled := r.Want(now) == Absent && r.Removed != nil && !r.hasAccounts() || r.Undone() != nil && !p.Since.After(r.Undone().At)
	if p.End.Cancel || p.End.Type != "" && !settled {
		r = r.withEvents([]event.Event{p.End}, now)
	}
	if r.End != earlier {
		end := *r.End
		end.Grace = p.Grace
		r.End, r.Waits.Delay = &end, time.Time{}
	}
	r.UserName, r.Aliases, r.Twins, r.Inactive = p.Person.PrincipalID, p.Aliases, p.Twins, !p.Active

	notice := Withholding{ReadAt: p.At}
	if p.Doubt != "" {
		notice.Review = &Review{Kind: DoubtfulRecord, Doubt: p.Doubt, Subject: SubjectOf(p.Person), Cause: Cause{Type: event.Update, Source: ScimSource}}
	}
	return r.Withhold(notice, now)
}

// InGrace reports whether the person is deactivated, and a reactivation would still keep their account.
func (r Record) InGrace(now time.Time) bool {
	return r.Want(now) == Absent && r.End.Grace > 0 && r.Waits.Delay.After(now)
}

// reactivationSpan is how long after a reactivation a new name is taken to have come with it.
const reactivationSpan = 24 * time.Hour

// RenamedOnReturn reports whether the first name came with a reactivation. An identity
// provider revives whichever user has a newcomer's userName.
func (f Facts) RenamedOnReturn(now time.Time) bool {
	if f.End == nil || !f.End.Cancelled || f.End.Cause.Source != ScimSource {
		return false
	}
	return f.FirstName.At(now).Cause.OccurredAt.Sub(f.End.Cause.OccurredAt) < reactivationSpan
}

// OtherLogin reports whether the person's account lacks the login that single sign-on needs.
func (r Record) OtherLogin() bool {
	account := r.Ordinary()
	return r.UserName != "" && account != nil && !strings.EqualFold(account.User.PrincipalID, r.UserName)
}
