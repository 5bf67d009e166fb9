package employee

import (
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/proof"
	"github.com/helixprov/helixprov/pkg/event"
)

// signs is what the ledger can add to r.
func (c Reading) signs(r Record, known lifecycle.Record) proof.Signs {
	s := proof.Signs{
		AtWork:        len(known.Accounts()) > 0 || known.Want(c.Now) == lifecycle.Present,
		Left:          known.Leaving() && known.Ended(c.Now) && !known.LeftScope(),
		Employed:      known.Moved,
		NewEarlierEnd: r.endsBeforeStart() && !c.explainsEnd(r, known) && !c.nothingAtStake(r, known),
	}
	if start := known.Start; start != nil {
		if start.Cause.OccurredAt.After(s.Employed) {
			s.Employed = start.Cause.OccurredAt
		}
		if !start.Effective.Equal(start.Cause.OccurredAt) { // or else HR named no day
			s.Started = start.Effective
		}
	}
	return s
}

func (r Record) endsBeforeStart() bool { return r.End.IsSet() && !r.Ends() }

// Without a status, an end before the start is either a rehire's old one, or a termination whose year is
// mistyped. Only its having been there from the first tells them apart, so the id of the person's events names it.

func (r Record) earlierEndID() string {
	return when(r.Status == "" && r.endsBeforeStart(), "rehired-after-%s", r.End)
}

// explainsEnd reports whether r's end, which is before its start, is on record, is the leave
// before a rehire, or comes with an employment of which the ledger is yet to hear.
func (c Reading) explainsEnd(r Record, known lifecycle.Record) bool {
	end := known.End
	left := end != nil && !end.Cancelled && end.Cause.Source != lifecycle.ScopeSource && end.Effective.Sub(c.instant(event.Offboard, r.End)).Abs() < noShowSpan
	return left || known.HasDetailsOf(r.earlierEndID()) || c.newEmployment(r, known)
}

// nothingAtStake reports whether the person has no account, and is to get none.
func (c Reading) nothingAtStake(r Record, known lifecycle.Record) bool {
	if !known.LeftScope() || len(known.Accounts()) > 0 {
		return false
	}
	verdict, _ := c.Scope(r)
	return verdict != In
}

// newEmployment reports whether the ledger is yet to hear of the employment that r starts.
func (c Reading) newEmployment(r Record, known lifecycle.Record) bool {
	start := c.instant(event.Onboard, r.Start)
	if known.Start != nil {
		return !known.Start.Effective.Equal(start) && known.Start.Effective.Before(c.instant(event.Onboard, r.End))
	}
	return known.Moved.Before(start) && (known.End == nil || known.End.Cause.OccurredAt.Before(start))
}

// noteEarlierEnd puts a rehire's old end on record, if the ledger or an operator has explained it.
func (p *comparison) noteEarlierEnd(before lifecycle.Record) {
	id := p.record.earlierEndID()
	if id == "" || p.overruled == nil && !p.explainsEnd(p.record, before) {
		return
	}
	describes := func(e event.Event) bool { return e.Type != event.Offboard }
	if !before.HasDetailsOf(id) && !p.known.Unmentioned() && !slices.ContainsFunc(p.Events, describes) {
		p.emit(p.Result, event.Event{Type: event.Update, Person: p.record.person()}, "")
	}
	for i, e := range p.Events {
		if describes(e) {
			p.Events[i].ID = id
		}
	}
}

// instant is when an event of type t for that date takes effect.
func (c Reading) instant(t event.Type, d Date) time.Time { return d.Instant(t, c.Zone) }
