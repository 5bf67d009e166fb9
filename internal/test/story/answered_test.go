package story_test

import (
	"fmt"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// harmToTaken says why a write to an account that was there before its sponsorship was wrong, if it was.
func harmToTaken(w write, after *node) string {
	if w.user.owner == w.personID {
		return ""
	}
	if w.action == lifecycle.Update || w.action == lifecycle.Delete && !after.allowed.has("delete "+w.personID) {
		return fmt.Sprintf("%s%s was only taken, and no operator agreed to %s it.", wrongPromise, w.user.PrincipalID, w.action)
	}
	return ""
}

// unansweredInSilence checks, at rest, that someone answers for each sponsored account, or an operator hears that nobody does.
func (p play) unansweredInSilence(w *world) string {
	for _, person := range w.people {
		r := person.Record
		if r.Sponsorship == nil || len(r.Accounts()) == 0 || len(r.Reviews()) > 0 || r.Unanswered(w.now) != "" || r.Rejected() || w.hasLetter(r.ID) {
			continue
		}
		if r.Want(w.now) == lifecycle.Absent || w.person(r.Sponsorship.PersonID).HasLeft(w.now) {
			return fmt.Sprintf("%snobody answers for %s, with no review, dead letter or finding.", leaverPromise, r.Accounts()[0].PrincipalID)
		}
	}
	return ""
}
