package employee

import (
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/proof"
	"github.com/helixprov/helixprov/pkg/event"
)

// signs is what the ledger can add to r.
func (c Reading) signs(r Record, known lifecycle.Record) proof.Signs {
	s := proof.Signs{
		AtWork:        known.Account != nil || known.Want(c.Now) == lifecycle.Present,
		Left:          known.Leaving() && known.Ended(c.Now) && !known.LeftScope(),
		Employed:      known.Moved,
		NewEarlierEnd: r.endsBeforeStart() && !c.hasEnd(r, known) && !c.newEmployment(r, known),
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

// earlierEndID names an end before the start, if there is one and no status decides.
func (r Record) earlierEndID() string {
	return when(r.Status == "" && r.endsBeforeStart(), "rehired-after-%s", r.End)
}

// hasEnd reports whether the ledger accounts for r's end, which is before its start: as
// one that was noted, or as the leave before a rehire. A leave from the scope takes the place of
// either, so it has the end in its id. That matters only while an account is at stake.
func (c Reading) hasEnd(r Record, known lifecycle.Record) bool {
	end, at := known.End, c.instant(event.Offboard, r.End)
	switch {
	case end == nil:
		return false
	case end.Cancelled:
		return end.Effective.Equal(at)
	case end.Cause.Source == lifecycle.ScopeSource:
		verdict, _ := c.Scope(r)
		return end.Cause.ID == r.earlierEndID() || verdict != In && len(known.Accounts()) == 0
	}
	return end.Effective.Before(at.Add(noShowSpan))
}

// newEmployment reports whether the ledger is yet to hear of the employment that r starts.
func (c Reading) newEmployment(r Record, known lifecycle.Record) bool {
	start := c.instant(event.Onboard, r.Start)
	if known.Start != nil {
		return !known.Start.Effective.Equal(start) && known.Start.Effective.Before(c.instant(event.Offboard, r.End))
	}
	return known.Moved.Before(start) && (known.End == nil || known.End.Cause.OccurredAt.Before(start))
}

// noteEarlierEnd puts a rehire's old end on record, as a leave that is cancelled. Without a status,
// only that tells it on later reads from a new termination whose year is mistyped.
func (p *comparison) noteEarlierEnd() {
	r, known := p.record, p.known
	// It takes the place of the ledger's end, which must be off, have had its effect, or be one that HR no longer gives.
	free := known.End == nil || known.End.Cancelled || !known.Leaving() && p.ended() && known.Want(p.Now) != lifecycle.Absent || p.ownLeave() && !p.ended()
	if r.Status == "" && r.endsBeforeStart() && !known.Unmentioned() && free && !p.hasEnd(r, known) {
		p.emit(p.Result, event.Event{Type: event.Offboard, Cancel: true, EffectiveAt: r.End.String()}, "")
	}
}

// instant is when an event of type t for that date takes effect.
func (c Reading) instant(t event.Type, d Date) time.Time { return d.Instant(t, c.Zone) }
