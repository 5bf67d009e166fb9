package employee

import (
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// isBetween also knows it by the signs, where the source does not say: someone who
// worked here is off or has had their last day, and has a start that is well ahead.
func (p *comparison) isBetween() bool {
	r := p.record
	worked := r.endsBeforeStart() || !r.End.IsSet() && p.known.Want(p.Now) == lifecycle.Present
	removing := p.known.Leaving() && p.ended()
	return len(p.known.Accounts()) > 0 && (r.Between || (worked && r.Status.Off() || p.previousEnded()) && !p.left && !removing && p.start.After(p.Now.Add(startLag)))
}

// previousEnd is the end of the employment before the one that starts, if the record shows it.
func (r Record) previousEnd() Date {
	if r.endsBeforeStart() || r.Between {
		return r.End
	}
	return Date{}
}

func (p *comparison) previousEnded() bool {
	end := p.record.previousEnd()
	return end.IsSet() && !p.instant(event.Offboard, end).After(p.Now)
}

// followsAtOnce reports whether the gap before the next employment is too short to ask about.
func (r Record) followsAtOnce() bool {
	return r.previousEnd().IsSet() && r.Start.Day.Sub(r.previousEnd().Day) <= handoverGap+day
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
	case r.followsAtOnce():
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

// seekLeftover has a worker look for the account of an employment that ended before the ledger knew of it,
// since nobody would until the next one starts. It costs a review only if there is one: see [lifecycle.BetweenID].
func (p *comparison) seekLeftover() {
	r, k := p.record, p.known
	over := p.previousEnded() || r.Between && !r.End.IsSet()
	if !over || r.followsAtOnce() || !p.start.After(p.Now.Add(startLag)) || r.Email == "" ||
		k.End != nil || len(k.Accounts()) > 0 || k.Intent != nil || k.Want(p.Now) == lifecycle.Present {
		return
	}
	if _, taken := p.Holders.other(r.ID, r.Email, false); taken {
		return
	}
	before := p.Now // the next employment's onboard must outrank the leave
	if k.Start != nil && k.Start.Cause.OccurredAt.Before(before) {
		before = k.Start.Cause.OccurredAt
	}
	leave := event.Event{ID: lifecycle.BetweenID, Type: event.Offboard, EffectiveAt: r.previousEnd().String(), OccurredAt: before.UTC().Add(-time.Nanosecond), Person: r.person()}
	p.emit(Leaver, leave, "an account from their earlier employment is asked about")
	p.Unlinked, p.risk.seeks = true, true
}

// suspendLeave makes the leave that is on record wait for the review too.
func (p *comparison) suspendLeave() {
	p.risk.suspends = &event.Event{Type: event.Offboard, Cancel: true, OccurredAt: p.Now.UTC(), Source: lifecycle.IntakePrefix + p.Source, Person: event.Person{ID: p.record.ID}}
}
