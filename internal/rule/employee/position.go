package employee

import (
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// Placing is a position for the ledger. It goes beside a decision's events, so that no review counts or holds it.
type Placing struct {
	lifecycle.Placement

	before *lifecycle.Position // set if it changes a detail that the person had
	left   bool                // whether they have left, if all of the decision's events pass
}

// position is the one that r gives. Reports make the head of a company their own manager.
func (r Record) position() lifecycle.Position {
	p := r.Usable()
	if p.Manager == r.ID || strings.EqualFold(p.Manager, r.Email) {
		p.Manager = ""
	}
	return p
}

// place gives the decision the record's position, if that is news about someone whom the ledger has or
// is about to have. A past leaver has none, and a row that seems to be a stranger's gives none.
func (p *comparison) place(known lifecycle.Record) {
	given, account := p.record.position(), known.Ordinary()
	switch {
	case given.Beyond(known.Placements.At(p.Now)) == lifecycle.Position{}, p.record.Problem != "", known.MovedTo() != "":
	case account == nil && (p.left || p.hasLeft() || p.known.Unmentioned()):
	case account != nil && p.record.isOtherThan(account.User):
	default:
		cause := lifecycle.Cause{Type: event.Update, Source: lifecycle.IntakePrefix + p.Source, OccurredAt: p.Now.UTC()}
		p.Position = &Placing{Placement: lifecycle.Placement{Position: given, Cause: cause}, left: p.hasLeft()}
		if before := known.Position(p.Now); len(before.Shifts(given)) > 0 {
			p.Position.before = new(before)
		}
	}
}

// screenPosition keeps a read that looks wrong from moving anyone, and says in d what does move. v is
// the person's review, or nil. What is kept back is still news to the first read after the decision.
func (s screening) screenPosition(d *Decision, v *lifecycle.Review) {
	switch p := d.Position; {
	case p == nil:
	case s.otherPeople != "", p.left && (d.risk.leave == nil || lifecycle.HasEvent(d.Events, *d.risk.leave)):
		d.Position = nil
	case p.before == nil:
	case v != nil && v.Kind == lifecycle.Bulk, s.doubts[returnSweep] != "":
		if p.Position = p.Lacking(*p.before); p.Position == (lifecycle.Position{}) {
			d.Position = nil
		}
	default:
		var changed []string
		for _, shift := range p.before.Shifts(p.Position) {
			changed = append(changed, shift.Field)
		}
		if d.remark("new " + strings.Join(changed, ", ")); d.Result == Unchanged {
			d.Result = Mover
		}
	}
}
