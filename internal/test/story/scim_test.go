package story_test

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// readScim takes "ID active|inactive|deleted [FIRST [LAST]] [ADDRESS] [user=NAME] [number=ID] [twin=ID]". Without details, the user keeps theirs.
// The twin is deactivated first, as in Okta's rename. Of several ids, with commas between, it takes those that exist.
func readScim(a *act, words, _ []string) error {
	if len(words) < 2 || !slices.Contains([]string{"active", "inactive", "deleted"}, words[1]) {
		return errors.New("it needs an id, and active, inactive or deleted")
	}
	var given event.Person
	var number, twin string
	var position lifecycle.Position
	err := describe(words[2:], &given.FirstName, &given.LastName, &given.Email, map[string]*string{"user": &given.PrincipalID, "number": &number, "twin": &twin,
		"manager": &position.Manager, "department": &position.Department, "title": &position.Title})
	given.PrincipalID = cmp.Or(given.PrincipalID, given.Email)
	ids := strings.Split(words[0], ",")
	a.names = []event.Person{{ID: ids[0], FirstName: given.FirstName, Email: given.Email}}
	a.do = func(s *stage, w *world, at time.Time) (messages []message) {
		push := func(id, state string, given event.Person) {
			p := w.person(id)
			user := lifecycle.Pushed{
				Active: state == "active", Deleted: state == "deleted", Person: cmp.Or(given, p.push.Person), Aliases: p.push.Aliases, Position: position,
				Grace: must(time.ParseDuration(cmp.Or(s.parameters.ScimGraceHours, "72") + "h")),
			}
			if user.Person.FirstName == "" || user.Person.LastName == "" || user.Person.Email == "" {
				user.Doubt = "The user lacks a name or an address."
			}
			if number != "" {
				user.Aliases = []string{number}
			}
			if twin != "" && twin != id {
				p.push.Twins = []string{twin}
			}
			var to event.Type
			if p.push, to = p.push.Next(user, at); to != "" {
				w.putPerson(p)
				messages = append(messages, message{personID: id, queue: to, name: "the word of the SCIM user " + id, pushed: true})
			}
		}
		if w.person(twin).push.Active {
			push(twin, "inactive", event.Person{})
		}
		for _, id := range ids {
			if len(ids) == 1 || !w.person(id).push.At.IsZero() {
				push(id, words[1], given)
			}
		}
		return messages
	}
	return err
}
