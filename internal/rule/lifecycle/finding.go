package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Handles returns the addresses and logins that the person has or had, and the user ids of accounts that are gone.
func (r Record) Handles() []string {
	handles := []string{r.UserName}
	for _, v := range slices.Concat(r.Email, r.Login) {
		handles = append(handles, v.Value)
	}
	for _, u := range r.Accounts() {
		handles = append(handles, u.PrincipalID, u.Email)
	}
	for _, gone := range []*Removal{r.Removed, r.Lost} {
		if gone != nil {
			handles = append(handles, gone.User.ID, gone.User.PrincipalID, gone.User.Email)
		}
	}
	return slices.DeleteFunc(handles, func(handle string) bool { return handle == "" })
}

// AnswersTo reports whether text is one of the person's [Record.Handles], or the user id of an account of theirs.
func (r Record) AnswersTo(text string) bool {
	return r.Has(text) || slices.ContainsFunc(r.Handles(), func(handle string) bool { return strings.EqualFold(handle, text) })
}

// SoughtAs returns the names under which someone may look for the person: HR's, present and former, and their account's.
func (r Record) SoughtAs() []names.Name {
	all := r.Names()
	for _, u := range []helix.User{r.ownAccount(), r.withheldDetails()} {
		if n := (names.Name{First: u.FirstName, Last: u.LastName}); n != (names.Name{}) && !slices.Contains(all, n) {
			all = append(all, n)
		}
	}
	return all
}

// Called returns the name to show for the person, which is empty if none is known.
func (r Record) Called(now time.Time) string {
	return cmp.Or(r.AsHolder(now).Profile(helix.User{}, now).FullName, JoinNames(r.ownAccount()), JoinNames(r.withheldDetails()))
}

func (r Record) ownAccount() helix.User {
	if account := r.Ordinary(); account != nil {
		return account.User
	}
	return r.LastAccount()
}

// withheldDetails are those of a newcomer whose only record was skipped, withheld or rejected.
// For anyone whose name is known, such a record may be a stranger's.
func (r Record) withheldDetails() helix.User {
	if len(r.FirstName)+len(r.LastName) > 0 {
		return helix.User{}
	}
	events, subject := r.Declined(), r.notedSubject()
	if v := r.Waits.Statement; v != nil {
		events, subject = slices.Concat(v.Events, events), v.Subject
	}
	for _, e := range events {
		subject = cmp.Or(subject, SubjectOf(e.Person))
	}
	return subject.over(helix.User{})
}
