package story_test

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// readScim takes "ID active|inactive|deleted [FIRST [LAST]] [ADDRESS] [user=NAME] [number=ID] [twin=ID]". Without details, the user keeps theirs.
func readScim(a *act, words, _ []string) error {
	if len(words) < 2 || !slices.Contains([]string{"active", "inactive", "deleted"}, words[1]) {
		return errors.New("it needs an id, and active, inactive or deleted")
	}
	var given event.Person
	var number, twin string
	err := describe(words[2:], &given.FirstName, &given.LastName, &given.Email, map[string]*string{"user": &given.PrincipalID, "number": &number, "twin": &twin})
	given.PrincipalID = cmp.Or(given.PrincipalID, given.Email)
	a.names = []event.Person{{ID: words[0], FirstName: given.FirstName, Email: given.Email}}
	a.do = func(s *stage, w *world, at time.Time) []message {
		p := w.person(words[0])
		user := lifecycle.Pushed{
			Active: words[1] == "active", Deleted: words[1] == "deleted", Person: cmp.Or(given, p.push.Person),
			Grace: must(time.ParseDuration(cmp.Or(s.parameters.ScimGraceHours, "72") + "h")),
		}
		if user.Person.FirstName == "" || user.Person.LastName == "" || user.Person.Email == "" {
			user.Doubt = "The user lacks a name or an address."
		}
		if user.Aliases = p.push.Aliases; number != "" {
			user.Aliases = []string{number}
		}
		if twin != "" {
			p.push.Twins = []string{twin}
		}
		var to event.Type
		if p.push, to = p.push.Next(user, at); to == "" {
			return nil
		}
		w.putPerson(p)
		return []message{{personID: p.ID, queue: to, name: "the word of the SCIM user " + p.ID, pushed: true}}
	}
	return err
}
