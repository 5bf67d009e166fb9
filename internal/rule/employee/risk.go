package employee

import (
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// risk is the part of a decision that would do harm if the whole read were wrong.
type risk struct {
	// leave removes the person now or tonight, or takes them out of the scope.
	leave        *event.Event
	removes      bool
	withoutLeave []event.Event

	// almost says that the leave rests on a value that may be mistyped, and why says which.
	almost bool
	why    string

	// doubt says why the leave must wait in any read, and suspends cancels the one on record meanwhile.
	doubt    string
	suspends *event.Event

	// details is an update that changes the linked account.
	details        *event.Event
	withoutDetails []event.Event

	// informative says that the record shows whether earlier events still stand,
	// and scoped that it shows this for the scope too.
	informative, scoped bool

	linked, leaving bool // whether the person has an account, and HR gives them a leave

	acknowledged string
	earlier      *lifecycle.Review
	declined     []event.Event
}

// weigh finds the risk in p, a finished comparison with known.
func (p *comparison) weigh(known lifecycle.Record) {
	r := &p.risk
	r.earlier, r.declined, r.acknowledged = known.Waits.Statement, known.Declined(), known.Noted()
	r.linked, r.leaving = known.Account != nil, p.ownLeave() && !p.known.LeftScope() && (p.Awaited || slices.ContainsFunc(p.Events, isLeave))
	r.informative = p.record.Problem == "" && p.doubt == "" && (p.record.Email != "" || p.record.Status != "")
	r.scoped = p.verdict != Undecided || p.left
	// A column that was filled with the day of the export would delete at midnight.
	tonight := p.Now.Add(day)
	r.removes = len(known.Accounts()) > 0 && known.Want(tonight) != lifecycle.Absent && p.known.Want(tonight) == lifecycle.Absent

	staying := p
	if i := slices.IndexFunc(p.Events, isLeave); i >= 0 && (r.removes || p.Result == LeftScope || r.doubt != "" || r.earlier != nil && lifecycle.HasEvent(r.earlier.Events, p.Events[i])) {
		r.leave, r.almost = p.withheld(p.Events[i]), p.Result == LeftScope && p.verdict == Almost
		if r.suspends != nil {
			r.withoutLeave = []event.Event{*r.suspends}
		}
		if p.left || r.doubt != "" {
			return
		}
		// While the leave waits, the person's other changes go on.
		undecided := p.Reading
		undecided.Scope = func(Record) (Verdict, string) { return Undecided, "" }
		staying = undecided.compare(p.record, known)
		staying.Events = slices.DeleteFunc(staying.Events, func(e event.Event) bool { return lifecycle.SameEvent(e, *r.leave) })
		r.withoutLeave = staying.Events
	}
	if known.Account == nil || known.Account.Further || len(staying.Events) == 0 || staying.known.Want(p.Now) == lifecycle.Absent {
		return
	}
	before, after := known.Profile(known.Account.User, p.Now), staying.known.Profile(known.Account.User, p.Now)
	if sameDetails(after, before) || sameDetails(after, known.Account.User) {
		return
	}
	update := staying.Events[0]
	update.Type, update.EffectiveAt, update.Cancel, update.Source = event.Update, "", false, lifecycle.IntakePrefix+p.Source
	update.Person = p.record.person()
	r.details = p.withheld(update)
	for _, e := range staying.Events {
		if e.Type == event.Onboard {
			e.Person = event.Person{ID: p.record.ID, Email: before.Email, FirstName: before.FirstName, LastName: before.LastName}
		}
		if e.Type != event.Update {
			r.withoutDetails = append(r.withoutDetails, e)
		}
	}
}

func sameDetails(a, b helix.User) bool {
	return a.Email == b.Email && a.FirstName == b.FirstName && a.LastName == b.LastName
}

// withheld makes e fit to be merged later, and to outrank the read's other events then.
func (p *comparison) withheld(e event.Event) *event.Event {
	e.OccurredAt = p.Now.UTC().Add(2 * time.Nanosecond)
	if e.EffectiveAt != "" {
		e.TimeZone = p.Zone.String()
	}
	return &e
}

// singular reports whether the leave is in doubt for a reason of its own.
func (r risk) singular() bool { return r.leave != nil && (r.almost || r.doubt != "") }

func (r risk) leavesScope() bool { return r.leave != nil && r.leave.Source == lifecycle.ScopeSource }

func (r risk) declines(e *event.Event) bool { return lifecycle.HasEvent(r.declined, *e) }

// declinedBefore reports whether e was rejected, and is from a read before that time.
func (r risk) declinedBefore(e *event.Event, t time.Time) bool {
	return slices.ContainsFunc(r.declined, func(old event.Event) bool { return lifecycle.SameEvent(old, *e) && old.OccurredAt.Before(t) })
}

func (r risk) awaits(e *event.Event) bool {
	return e != nil && r.earlier != nil && lifecycle.HasEvent(r.earlier.Events, *e)
}

// retracted returns the rejected events that the record no longer gives.
func (r risk) retracted() []event.Event {
	return slices.DeleteFunc(slices.Clone(r.declined), func(e event.Event) bool {
		return r.leave != nil && lifecycle.SameEvent(e, *r.leave) || r.details != nil && lifecycle.SameEvent(e, *r.details) ||
			e.Source == lifecycle.ScopeSource && !r.scoped
	})
}
