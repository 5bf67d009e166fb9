package story_test

import (
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// human returns the id by which the truth about someone is told.
func (s *stage) human(id string) string {
	if slices.Contains(s.same, id) {
		return s.same[0]
	}
	return id
}

func (s *stage) mayDelete(personID string, allowed set) bool {
	return slices.ContainsFunc(append([]string{personID}, s.same...), func(id string) bool { return s.human(id) == s.human(personID) && allowed.has("delete "+id) })
}

// brokenUnderSeveralIDs checks, at rest, the promises about the one person who has several ids.
func (p play) brokenUnderSeveralIDs(w *world) string {
	if len(p.same) == 0 {
		return ""
	}
	who := p.same[0]
	var loud, lettered, dismissed, pushed bool
	for _, id := range p.same {
		r := w.person(id).Record
		lettered = lettered || w.hasLetter(id)
		loud = loud || len(r.Reviews()) > 0 || r.Want(w.now) == lifecycle.Absent && r.WhyKept(w.now) != ""
		pushed = pushed || r.Inactive
		dismissed = dismissed || r.WasDismissed() && r.Leaving() && r.MovedTo() == ""
	}
	var lastWord *act
	var rejected, decided bool // ever, and since the dismissal or the last word
	for _, a := range p.acts {
		rejected, decided = rejected || a.rejects, (decided || a.operates) && !strings.Contains(a.title, "dismiss")
		if slices.ContainsFunc(a.names, func(n event.Person) bool { return p.human(n.ID) == who }) {
			lastWord = a.act
		}
	}
	accounts := w.ids(func(u *account) bool { return p.human(u.owner) == who })
	switch {
	case rejected: // an operator has called them two people
	case lettered:
		return fmt.Sprintf("%s%s is a dead letter, where a review could ask.", lossPromise, who)
	case len(accounts) > 1:
		return fmt.Sprintf("%s%s has the accounts %q.", wrongPromise, who, accounts)
	case loud || decided || len(accounts) == 0:
	case dismissed:
		return fmt.Sprintf("%s%s was dismissed, and has an account that nobody approved.", leaverPromise, who)
	}
	told := !lastWord.mistaken && (pushed || !strings.HasPrefix(lastWord.title, "scim")) // a provider deactivates only whom it has
	if t, _ := p.truthAt(who, p.now); t.leftBy(w.now) && told && len(accounts) > 0 && !loud && !rejected && !p.acts[len(p.acts)-1].operates {
		return fmt.Sprintf("%s%s has left, and keeps an account with no review, dead letter or finding.", leaverPromise, who)
	}
	return ""
}
