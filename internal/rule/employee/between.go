package employee

import (
	"fmt"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// isBetween also knows it by the signs, where the source does not say: someone who
// worked here is off or has had their last day, and has a start that is well ahead.
func (p *comparison) isBetween() bool {
	r := p.record
	worked := r.endsBeforeStart() || !r.End.IsSet() && p.known.Want(p.Now) == lifecycle.Present
	removing := p.known.Leaving() && p.ended()
	ended := r.previousEnd().IsSet() && !p.instant(event.Offboard, r.previousEnd()).After(p.Now)
	return p.known.Account != nil && (r.Between || (worked && r.Status.Off() || ended) && !p.left && !removing && p.start.After(p.Now.Add(startLag)))
}

// previousEnd is the end of the employment before the one that starts, if the record shows it.
func (r Record) previousEnd() Date {
	if r.endsBeforeStart() || r.Between {
		return r.End
	}
	return Date{}
}

// between handles someone who still has the account of an employment that is over, and whose next is yet to start.
func (p *comparison) between() {
	r, leaves := p.record, p.known.Want(p.Now) == lifecycle.Absent
	leave := event.Event{Type: event.Offboard, Person: r.person()}
	switch {
	case p.known.Leaving() && (!p.ownLeave() || p.known.LeftScope()):
	case p.away:
		if !leaves {
			p.emit(Leaver, leave, "has left, and comes back on "+r.Start.String())
		}
	case r.previousEnd().IsSet() && r.Start.Day.Sub(r.previousEnd().Day) <= handoverGap+day:
		if p.ownLeave() {
			p.emit(Staying, event.Event{Type: event.Offboard, Cancel: true}, "another employment follows on "+r.Start.String())
		}
	case !leaves || p.Awaited:
		if p.known.Leaving() {
			p.suspendLeave()
		}
		p.emit(Leaver, leave, "is between two employments")
		p.risk.doubt = fmt.Sprintf("One employment has ended, and the next starts on %s. Until then they need no account, but a deletion loses its roles.", r.Start)
	}
}

// suspendLeave makes the leave that is on record wait for the review too.
func (p *comparison) suspendLeave() {
	p.risk.suspends = &event.Event{Type: event.Offboard, Cancel: true, OccurredAt: p.Now.UTC(), Source: lifecycle.IntakePrefix + p.Source, Person: event.Person{ID: p.record.ID}}
}
