package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/pkg/helix"
)

func (f *Forecast) add(line Line) {
	if line.Changes == nil {
		line.Changes = []history.Difference{}
	}
	f.plan.Lines, f.stepped[line.PersonID] = append(f.plan.Lines, line), true
}

func (f *Forecast) line(r lifecycle.Record, action Action, user helix.User, at time.Time, detail string) Line {
	line := Line{PersonID: r.ID, Action: action, PrincipalID: user.PrincipalID, Detail: detail}
	if !strings.HasPrefix(user.ID, unborn) {
		line.UserID = user.ID
	}
	if at.After(f.plan.At) {
		line.At = new(at.UTC())
	}
	line.Name = cmp.Or(r.Profile(helix.User{}, at).FullName, lifecycle.JoinNames(user))
	return line
}

func (f *Forecast) addReview(r lifecycle.Record, v lifecycle.Review, at time.Time) {
	p := r.Proposal(v, at)
	proposed, name := "change it", ""
	switch {
	case p.Notice:
		proposed = "only take note"
	case p.Delete:
		proposed = "delete it"
	case p.Link:
		proposed = "link it"
	case p.Again:
		proposed = "make the account again"
	case p.Create:
		proposed = "make an account"
	case p.Leave && !p.Outside && len(v.Events) > 0:
		proposed, p.Account = f.approveLeave(r, v, at)
		p.After, name = p.Account, p.Person.FullName // the account may be another's
	case len(history.Differences(p.Account, p.After)) == 0 && len(v.Events) > 0, p.Account.ID == "":
		proposed = "record it"
	}
	doubt := cmp.Or(v.Doubt, "The removal limit holds it.")
	line := f.line(r, Review, p.Account, at, fmt.Sprintf("%s: %s Approving will %s.", cmp.Or(v.BulkID, string(v.Kind)), doubt, proposed))
	line.Name, line.Changes = cmp.Or(name, line.Name, p.Person.FullName), history.Differences(p.Account, p.After)
	f.add(line)
}

func (f *Forecast) noStep(r lifecycle.Record, detail string) Line {
	var user helix.User
	if r.Account != nil {
		user = r.Account.User
	}
	if r.Rejected() {
		detail = cmp.Or(detail, "an operator has rejected the step")
	}
	if lost := r.Barred(); lost != nil && r.Want(f.plan.At) != lifecycle.Absent {
		detail = cmp.Or(detail, "gets no account, since the certification "+lost.Certification+" removed theirs")
	}
	return f.line(r, None, user, f.plan.At, detail)
}

func whyDeleted(r lifecycle.Record, at time.Time) string {
	var why string
	switch cause := r.Intent.Cause; {
	case cause.Revokes():
		why = "removed by the certification " + cause.ID
	case r.LeftScope():
		why = "is no longer in the scope"
	case r.End.Effective.Equal(at):
		why = "leaves then"
	default:
		why = "left " + instant(r.End.Effective)
	}
	if r.Account.Further {
		return "a further account; " + why
	}
	return why
}

// noteNamesakes tells of the accounts that stay unlinked, and have the name of someone who gets a new one.
func (f *Forecast) noteNamesakes() {
	if f.created == 0 {
		return
	}
	unlinked := map[string][]string{}
	for u := range f.tenant.unlinked(f.book.owners) {
		key := names.Name{First: u.FirstName, Last: u.LastName}.Key()
		unlinked[key] = append(unlinked[key], u.PrincipalID)
	}
	for i, l := range f.plan.Lines {
		if l.Action != Create {
			continue
		}
		if logins := unlinked[names.Name{Full: l.Name}.Key()]; len(logins) > 0 {
			slices.Sort(logins)
			f.plan.Lines[i].Detail = "an unlinked account has this name: " + strings.Join(logins[:min(len(logins), 3)], ", ")
		}
	}
}
