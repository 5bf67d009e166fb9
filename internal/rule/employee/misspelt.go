package employee

import (
	"fmt"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// Superseded withdraws the leave that a damaged file gave under misspelt, an id that an operator has rejected, since
// this read has r under the right one. d is the decision on r. It reports false if r does not say whether they leave.
func (c Reading) Superseded(misspelt lifecycle.Record, r Record, d Decision) (Decision, bool) {
	if !misspelt.Rejected() || !misspelt.Leaving() || !misspelt.End.Cause.FromIntake() || d.Result == Failed || d.Result == Skipped {
		return Decision{}, false
	}
	if !r.End.Known && !r.Status.Off() && (r.Status == "" || misspelt.End.HasDay()) {
		return Decision{}, false
	}
	p := c.begin(Record{ID: misspelt.ID}, misspelt)
	p.Unlinked = false
	p.emit(Unchanged, event.Event{Type: event.Offboard, Cancel: true}, fmt.Sprintf("the row of %s takes the place of the departure under this id", r.ID))
	return p.Decision, true
}
