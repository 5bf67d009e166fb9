package story_test

import (
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// restore takes an id, or the login of the account that a sponsored or an unlinked id has or had.
// After "expired", the history is taken to be gone.
func restore(a *act, words, _ []string) error {
	return operation(a, words, 1, func(w *world, at time.Time) {
		p := w.person(words[0])
		for _, other := range w.people {
			if !lifecycle.IsEmployee(other.ID) && (other.HasLogin(words[0]) || other.LastAccount().PrincipalID == words[0]) {
				p = *other
			}
		}
		if slices.Contains(words, "expired") {
			p.entries = nil
		}
		if first := p.SharesLeaveOf(); first != "" {
			p = w.person(first)
		}
		both := []person{p}
		for _, other := range w.people {
			if other.SharesLeaveOf() == p.ID {
				both = append(both, *other)
			}
		}
		for _, p := range both {
			u, err := history.PlanUndoing(p.Record, p.entries, at)
			if err != nil {
				return
			}
			r, entry := u.Apply(p.Record, "sam", "a mistake", at)
			w.store(engine.Amended(r, at, entry))
			w.overrule(p.Record, at)
		}
	})
}

// forRestoring returns entries with those of a change that a restoration looks at. It looks at
// nothing before the first deletion, and each entry that is kept makes more states differ.
func forRestoring(entries, change []history.Entry) []history.Entry {
	for _, e := range change {
		switch e.Action {
		case history.Forgotten:
			entries = nil
		case history.Created, history.Adopted, history.Linked:
			if len(entries) == 0 {
				continue
			}
			fallthrough
		case history.Deleted, history.Vanished, history.Restored, history.Revoked:
			e.Detail = ""
			entries = append(slices.Clip(entries), e)
		default:
		}
	}
	return entries
}

// isFurtherAgain reports whether the stack made u in the place of a further account.
func (p *person) isFurtherAgain(u *account) bool {
	intended := p.Creating() && !p.Claiming() && strings.EqualFold(p.Intent.User.PrincipalID, u.PrincipalID)
	return intended || slices.ContainsFunc(p.entries, func(e history.Entry) bool { return e.Restores != nil && e.Restores.Further && e.User().ID == u.ID })
}
