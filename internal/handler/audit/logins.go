package audit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// logins are the accounts whose login is not their user's userName. One that was handed over
// from another id could not have it, which only that id's record shows.
type logins struct {
	differing []otherLogin
	handed    map[handover]bool
}

type handover struct{ userID, personID string }

type otherLogin struct {
	handover
	login, email, userName string
}

func (l otherLogin) detail() string {
	return fmt.Sprintf("principal_id: expected %q, found %q; Helix cannot change a login, so check their single sign-on", l.userName, l.login)
}

// login checks an account's login. A userName that has changed since it began is always reported.
func (in *inspector) login(r lifecycle.Record, user helix.User) error {
	l := otherLogin{handover{user.ID, r.ID}, user.PrincipalID, user.Email, r.UserName}
	switch {
	case !r.OtherLogin():
	case r.Start != nil && strings.EqualFold(r.Start.PrincipalID, r.UserName):
		in.logins.differing = append(in.logins.differing, l)
	default:
		return in.report(report.Drift, r.ID, user, l.detail())
	}
	return nil
}

func (ls *logins) noteHandover(r lifecycle.Record) {
	if d := r.Disowned(); d != nil && d.To != "" {
		if ls.handed == nil {
			ls.handed = map[handover]bool{}
		}
		ls.handed[handover{d.UserID, d.To}] = true
	}
}

func (ls *logins) unexplained() []otherLogin {
	slices.SortFunc(ls.differing, func(a, b otherLogin) int { return strings.Compare(a.personID, b.personID) })
	return slices.DeleteFunc(ls.differing, func(l otherLogin) bool { return ls.handed[l.handover] })
}
