package operate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Linking is a link that has been checked, and is yet to be made.
type Linking struct {
	ledger.Link
	Person lifecycle.Record

	// From is whose the account is now. Its ID is empty if it is nobody else's.
	From lifecycle.Record

	// Moves says that From and Person are taken to be one person under two ids.
	// From's further accounts then go along, and nothing more is expected of that id.
	Moves bool

	// Doubtful says that the id may be mistyped, and Near who may be meant. [NoteDoubts] sets both.
	Doubtful bool
	Near     []Suggestion

	// Done says that the link exists.
	Done bool
}

// ErrAccessKey means that an account is no person's.
var ErrAccessKey = errors.New("it is an access key, and a link is between an HR id and the account of a person")

// NewLinking checks a link of user to person. from is the record that has the account, if any.
func NewLinking(person, from lifecycle.Record, user helix.User, further bool, now time.Time) (Linking, error) {
	l := Linking{Link: ledger.Link{User: user, Further: further}, Person: person, Done: person.Has(user.ID)}
	if user.Type == helix.API {
		return l, ErrAccessKey
	}
	if from.ID != "" && from.ID != person.ID {
		if from.Intent != nil {
			return l, fmt.Errorf("%q: %w", from.ID, ledger.ErrUnsettled)
		}
		l.From = from
		if ordinary := from.Ordinary(); ordinary != nil && ordinary.User.ID == user.ID {
			l.Moves = match.MayBeOnePerson(from, person)
		}
	}
	if err := ledger.CanLink(person.Tidy(now), l.Link); err != nil {
		return l, fmt.Errorf("%q: %w", person.ID, err)
	}
	return l, nil
}

// Along returns the further accounts that go to the new id too.
func (l Linking) Along() []helix.User {
	if !l.Moves {
		return nil
	}
	return slices.DeleteFunc(l.From.Accounts(), func(u helix.User) bool { return u.ID == l.User.ID })
}

// Deletes reports whether the account is deleted once it is linked.
func (l Linking) Deletes(now time.Time) bool {
	return l.Person.Assigned(l.User, now).Want(now) == lifecycle.Absent
}

// Consequences says what follows from the link beside the link itself.
func (l Linking) Consequences(now time.Time) (warnings []string) {
	add := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	switch {
	case l.Deletes(now):
		add("%s has left, so the account will be deleted", l.Person.ID)
	case len(l.Near) > 0:
		add("no source has named the id %s, so the account may never be deleted; you may have meant %s", l.Person.ID, Alternatives(l.Near))
	case l.Doubtful:
		add("no source has named the id %s, so the account may never be deleted; check the id", l.Person.ID)
	case l.blind():
	case !l.Further && !match.MayBeTheirs(l.Person, l.User):
		add("%s is called %s, and the account will be renamed", l.Person.ID, l.Person.Profile(helix.User{}, now).FullName)
	}
	switch {
	case l.From.ID == "":
	case !l.Moves:
		add("%s loses it, and nothing else goes along", l.From.ID)
	case l.From.Leaving():
		add("the departure of %s, at %s, will no longer delete it", l.From.ID, Instant(l.From.End.Effective))
	}
	for _, u := range l.Along() {
		add("the further account %s goes along", u.PrincipalID)
	}
	return warnings
}

// Make makes the link in the name of by.
func (l Linking) Make(ctx context.Context, book *ledger.Ledger, by string) error {
	if l.From.ID != "" {
		return book.Hand(ctx, l.From.ID, l.Person.ID, l.Link, l.Moves, by)
	}
	return book.Link(ctx, l.Person.ID, l.Link, by)
}

// EarlierID returns the record that an account was moved from, to the person with the given id.
func EarlierID(ctx context.Context, book *ledger.Ledger, personID, userID string) (earlier lifecycle.Record, err error) {
	err = book.Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		if r.MovedTo() == personID && r.Disowned().UserID == userID {
			earlier = r
		}
		return nil
	}})
	return earlier, err
}
