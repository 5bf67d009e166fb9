package plan

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
)

// maxInWarning is how many accounts a warning names. The lines have all.
const maxInWarning = 5

// noteLookalikes tells of the accounts that stay unlinked, and may be those of the plan's leavers.
func (f *Forecast) noteLookalikes() {
	found := f.lookalikes()
	if len(found) == 0 {
		return
	}
	var named []string
	notes := map[string]string{}
	for _, l := range found {
		note := fmt.Sprintf("the unlinked account %s has %s, and may be theirs; it will not be deleted", l.User.PrincipalID, l.Sign)
		notes[l.PersonID] = joinDetails(notes[l.PersonID], note)
		named = append(named, fmt.Sprintf("%s (person %s)", l.User.PrincipalID, l.PersonID))
	}
	for i, m := range f.quiet {
		f.quiet[i].detail = joinDetails(m.detail, notes[m.personID])
	}
	for i, l := range slices.Backward(f.plan.Lines) {
		f.plan.Lines[i].Detail = joinDetails(l.Detail, notes[l.PersonID])
		delete(notes, l.PersonID)
	}
	if len(named) > maxInWarning {
		named = append(named[:maxInWarning], fmt.Sprintf("and %d more", len(named)-maxInWarning))
	}
	f.Warn(fmt.Sprintf("A leaver may keep an account that is not linked to them: %s. Settle each once the departure is recorded. %s", strings.Join(named, ", "), match.Advice))
}

func joinDetails(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return strings.TrimSuffix(a, ".") + "; " + b
}

// lookalikes leaves out an account that a review in the plan asks the same about.
func (f *Forecast) lookalikes() (found []match.Lookalike) {
	var leavers match.Leavers
	added, unsought := map[string]bool{}, map[string]bool{}
	add := func(personID string) {
		if !f.book.eventful(personID) || added[personID] {
			return
		}
		r := f.book.get(personID)
		if !r.Leaving() {
			return
		}
		at := f.plan.At
		if !r.Ended(at) {
			at = r.End.TakesEffect()
		}
		if l, left := match.LeaverOf(r, at); left {
			if r.Waits.Step != nil && r.Waits.Step.Account != nil {
				l.Settled = append(l.Settled, r.Waits.Step.Account.ID)
			}
			leavers.Add(l)
			added[personID], unsought[personID] = true, r.Plan(at).Action == lifecycle.Find
		}
	}
	for _, m := range f.quiet {
		add(m.personID)
	}
	for _, l := range f.plan.Lines {
		add(l.PersonID)
	}
	if len(added) == 0 {
		return nil
	}
	for u := range f.tenant.unlinked(f.book.owners) {
		found = append(found, leavers.Lookalikes(u, match.Standing{Protected: f.engine.Protected.Why(u, f.tenant.self) != ""})...)
	}
	// A search that is yet to come will itself find an account by its address or login.
	found = slices.DeleteFunc(found, func(l match.Lookalike) bool { return l.Sign == match.TheirHandle && unsought[l.PersonID] })
	slices.SortFunc(found, func(a, b match.Lookalike) int {
		return cmp.Or(strings.Compare(a.PersonID, b.PersonID), strings.Compare(a.User.PrincipalID, b.User.PrincipalID))
	})
	return found
}
