package lifecycle

import (
	"cmp"
	"fmt"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Subject is a person as a skipped record gives them. It is only shown, and never becomes a fact.
type Subject struct {
	FirstName string `json:"first_name,omitempty"`
	LastName  string `json:"last_name,omitempty"`
	Email     string `json:"email,omitempty"`
}

// SubjectOf cuts p's details short, since their length may be why the record was skipped.
func SubjectOf(p event.Person) Subject {
	short := func(text string) string { return fmt.Sprintf("%.200s", string([]rune(text))) } // as valid UTF-8, which is how it is stored
	return Subject{short(p.FirstName), short(p.LastName), short(p.Email)}
}

// IsShort reports whether s is as [SubjectOf] leaves it.
func (s Subject) IsShort() bool {
	return s == SubjectOf(event.Person{FirstName: s.FirstName, LastName: s.LastName, Email: s.Email})
}

// over returns u with the details that s has.
func (s Subject) over(u helix.User) helix.User {
	u.FirstName, u.LastName, u.Email = cmp.Or(s.FirstName, u.FirstName), cmp.Or(s.LastName, u.LastName), cmp.Or(s.Email, u.Email)
	if s.FirstName+s.LastName != "" {
		u.FullName = JoinNames(u)
	}
	return u
}
