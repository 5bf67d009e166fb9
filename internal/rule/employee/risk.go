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
	// withoutLeave is what goes on while it waits.
	leave        *event.Event
	withoutLeave []event.Event
	removes      bool // an account goes with it, or one that is being made

	// A leave from the scope may end the account that it granted, or be a mere note.
	endsGrant, note bool
	reviewsScope    bool // OnLeavingScope is review

	// almost says that the leave rests on a value that may be mistyped, and why says which.
	almost bool
	why    string

	// doubt says why the leave must wait in any read, and suspends cancels the one on record meanwhile.
	doubt    string
	suspends *event.Event

	// details is an update that changes the linked account. withoutDetails is what goes on
	// while it waits, and has no leave.
	details        *event.Event
	withoutDetails []event.Event

	wholeRisk

	// informative says that the record shows whether earlier events still stand,
	// and scoped that it shows this for the scope too.
	informative, scoped bool

	linked, hasAccounts bool // whether the person has an ordinary account, and any at all
	leaving             bool // whether HR gives them a leave
	seeks               bool // whether an account of an earlier employment is looked for

	corrected bool // whether it takes back the leave that an operator has undone

	// What the ledger has of earlier reads.
	earlier      *lifecycle.Review
	declined     []event.Event
	acknowledged string

	// repeated is what a rejection of all the events would be remembered as, if they do not pass.
	repeated *event.Event
}

// weigh finds the risk in p, a finished comparison with known.
func (p *comparison) weigh(known lifecycle.Record) {
	r := &p.risk
	r.earlier, r.declined, r.acknowledged = known.Waits.Statement, known.Declined(), known.Noted()
	r.linked, r.hasAccounts = known.Account != nil, len(known.Accounts()) > 0
	r.leaving = p.ownLeave() && !p.known.LeftScope() && (p.Awaited || slices.ContainsFunc(p.Events, isLeave))
	r.informative = p.record.Problem == "" && p.doubt == "" && (p.record.Email != "" || p.record.Status != "")
	r.scoped, r.reviewsScope = p.verdict != Undecided || p.left, p.OnLeavingScope == ReviewAccount

	p.weighWhole(known)
	p.weighLeave(known)
	switch {
	case r.leave == nil:
		p.weighDetails(known, p)
	case p.left || r.doubt != "":
	default: // while the leave waits, the person's other changes go on
		undecided := p.Reading
		undecided.Scope = func(Record) (Verdict, string) { return Undecided, "" }
		staying := undecided.compare(p.record, known)
		staying.Events = slices.DeleteFunc(staying.Events, func(e event.Event) bool { return lifecycle.SameEvent(e, *r.leave) })
		r.withoutLeave = staying.Events
		p.weighDetails(known, staying)
	}
}

func (p *comparison) weighLeave(known lifecycle.Record) {
	r := &p.risk
	// A column that was filled with the day of the export would delete at midnight.
	tonight := p.Now.Add(day)
	exposed := r.hasAccounts || known.Want(p.Now) == lifecycle.Present
	goes := known.Want(tonight) == lifecycle.Absent && !identityInDoubt(known)
	r.removes = exposed && !goes && (r.endsGrant || p.known.Want(tonight) == lifecycle.Absent)

	i := slices.IndexFunc(p.Events, isLeave)
	if i < 0 || !r.removes && !r.note && p.Result != LeftScope && r.doubt == "" && !r.awaits(&p.Events[i]) {
		return
	}
	r.leave, r.almost = p.withheld(p.Events[i]), p.Result == LeftScope && p.verdict == Almost
	if r.note { // it must outrank nothing more for having waited
		r.leave = new(p.Events[i])
	}
	if r.suspends != nil {
		r.withoutLeave = []event.Event{*r.suspends}
	}
}

// weighDetails finds in staying, the comparison without a leave, a change to the linked account.
func (p *comparison) weighDetails(known lifecycle.Record, staying *comparison) {
	if known.Account == nil || known.Account.Further || len(staying.Events) == 0 || staying.known.Want(p.Now) == lifecycle.Absent {
		return
	}
	before, after := known.Profile(known.Account.User, p.Now), staying.known.Profile(known.Account.User, p.Now)
	if sameDetails(after, before) || sameDetails(after, known.Account.User) {
		return
	}
	r := &p.risk
	r.details = p.withheld(event.Event{Type: event.Update, Source: lifecycle.IntakePrefix + p.Source, Person: p.record.person()})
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
	return new(p.zoned(e))
}

// zoned makes e's date mean the same to whoever merges it.
func (c Reading) zoned(e event.Event) event.Event {
	if e.EffectiveAt != "" {
		e.TimeZone = c.Zone.String()
	}
	return e
}

// singular reports whether the leave is in doubt for a reason of its own.
func (r risk) singular() bool { return r.leave != nil && (r.almost || r.doubt != "") }

// asks reports whether OnLeavingScope wants a review of the leave.
func (r risk) asks() bool { return r.endsGrant && r.reviewsScope }

func (r risk) leavesScope() bool { return r.leave != nil && r.leave.Source == lifecycle.ScopeSource }

func (r risk) declines(e *event.Event) bool { return lifecycle.HasEvent(r.declined, *e) }

// awaits reports whether e, which may be nil, waits in the person's open review on its own account.
func (r risk) awaits(e *event.Event) bool {
	return e != nil && r.earlier != nil && !r.earlier.IsWhole() && lifecycle.HasEvent(r.earlier.Events, *e)
}

// awaitsAlone reports whether the leave has an open review of its own.
func (r risk) awaitsAlone() bool { return r.awaits(r.leave) && r.earlier.Kind != lifecycle.Bulk }

// retracted returns the rejected events that the record no longer gives.
func (r risk) retracted() []event.Event {
	return slices.DeleteFunc(slices.Clone(r.declined), func(e event.Event) bool {
		gives := func(given *event.Event) bool { return given != nil && lifecycle.SameEvent(e, *given) }
		return gives(r.leave) || gives(r.details) || gives(r.repeated) || e.Source == lifecycle.ScopeSource && !r.scoped
	})
}
