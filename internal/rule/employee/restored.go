package employee

import (
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// repeatsUndone reports whether e, which is about to be emitted, is the leave that an operator has undone. It is then
// left out, and so counts towards no bulk review. One that only may be is put in doubt.
func (p *comparison) repeatsUndone(e event.Event) bool {
	undone := p.known.Undone()
	if undone == nil || !isLeave(e) || p.risk.note {
		return false
	}
	if p.doubt != "" {
		e.ID = lifecycle.DoubtID()
	}
	said, _ := lifecycle.Record{}.Merge(e, p.Zone, p.Now) // its date is valid
	switch leave := said.End.Dated; {
	case undone.Covers(leave):
		p.repeats = true
		p.skip("an operator has restored them, so this departure is not applied")
		return true
	case undone.MayCover(leave):
		p.risk.doubt = "HR says that they have left, but an operator has restored them, and HR may have said so already then."
	}
	return false
}

// correctsUndone reports whether the record shows that HR has taken back the leave that an
// operator has undone. One that lacks the field which gave it does not.
func (p *comparison) correctsUndone(known lifecycle.Record) bool {
	undone, r := known.Undone(), p.record
	switch {
	case undone == nil, p.repeats, !p.risk.informative, p.risk.stranger:
		return false
	case undone.Leave.Cause.Source == lifecycle.ScopeSource:
		return p.verdict == In
	case p.left, r.Status.Off(), p.risk.leave != nil:
		return false
	}
	return r.End.Known || r.Status != "" && !undone.Leave.HasDay() || !undone.Leave.EndsEmployment()
}
