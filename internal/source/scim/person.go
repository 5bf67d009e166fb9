package scim

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// Person returns the details that a Helix account is made from, without an id. If
// any is missing or unusable, it is left out, and doubt says so in a sentence.
func (u User) Person() (p event.Person, doubt string) {
	p = event.Person{
		PrincipalID: u.UserName(),
		Email:       u.address(),
		FirstName:   usable(event.Person{FirstName: u.text(name, name.part("givenName"))}).FirstName,
		LastName:    usable(event.Person{LastName: u.text(name, name.part("familyName"))}).LastName,
	}
	var missing []string
	for _, detail := range []struct{ value, source string }{{p.FirstName, "name.givenName"}, {p.LastName, "name.familyName"}, {p.Email, "work or primary email address"}} {
		if detail.value == "" {
			missing = append(missing, detail.source)
		}
	}
	if len(missing) > 0 {
		doubt = fmt.Sprintf("The identity provider's user %.200q has no usable %s.", p.PrincipalID, strings.Join(missing, ", and no "))
	}
	return p, doubt
}

// maxAlias is longer than any id that is worth comparing.
const maxAlias = 200

// Aliases returns the externalId and the employeeNumber, either of which may be the person's id in HR.
func (u User) Aliases() (aliases []string) {
	for _, a := range []*attribute{externalID, named(enterprise, "employeeNumber")} {
		if alias := strings.TrimSpace(u.text(a, a)); alias != "" && len(alias) <= maxAlias {
			aliases = append(aliases, alias)
		}
	}
	return aliases
}

// address is the work one, else the primary, else userName if that is an address.
func (u User) address() string {
	rank := func(e element) (n int) {
		if strings.EqualFold(e[emails.part("type")], "work") {
			n = 2
		}
		if e[emails.part("primary")] == "true" {
			n++
		}
		return n
	}
	best, bestRank := usable(event.Person{Email: u.UserName()}).Email, 0
	for _, e := range u.values[emails] {
		if address := usable(event.Person{Email: e[emails.main()]}).Email; address != "" && rank(e) > bestRank {
			best, bestRank = address, rank(e)
		}
	}
	return best
}

// usable returns p as an event would carry it, or the zero Person if none could.
func usable(p event.Person) event.Person {
	p.ID = "any"
	at := time.Unix(1, 0)
	data, _ := json.Marshal(event.Event{Type: event.Update, Person: p}) // it has only texts
	e, _ := event.Decode(data, event.Options{Arrived: at, Now: at})
	return e.Person
}

// Position returns the user's title, department and manager. Entra names a manager by
// their id here, and Okta by whatever its profile has.
func (u User) Position() lifecycle.Position {
	value := func(a *attribute) string { return u.text(a, a.main()) }
	return lifecycle.Position{Manager: value(named(enterprise, "manager")), Department: value(named(enterprise, "department")), Title: value(named(core, "title"))}.Usable()
}
