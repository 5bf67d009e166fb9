package employee

import (
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// current handles someone who works here, or is going to.
//
// It moves or withdraws only a leave that intake itself gave: an operator who
// ends someone's access ahead of HR must not be overruled by the next read.
func (p *comparison) current() {
	if holder, shared := p.Holders.other(p.record.ID, p.address(), true); shared && p.Unlinked && !p.start.After(p.Now) {
		p.report("shares the address with person %s, so no account can be told to be theirs", holder)
		return
	}
	verdict, why := p.Scope(p.record)
	p.verdict, p.risk.why = verdict, why
	switch {
	case p.record.Status.Off() && !p.mayJoin && p.awaitsAccount():
		p.withdrawStart()
	case verdict == In:
		p.join()
	case verdict != Undecided && p.losesGrant():
		p.endGrant()
	case p.rehired() && p.ended() && !p.start.After(p.Now) && !p.known.LeftScope():
		p.leaveScope(Staying, "is back, outside the scope")
	}
	p.schedule()
	p.noteScope()
	p.move()
	if lost := p.known.Barred(); lost != nil && len(p.Events) > 0 && !p.known.Leaving() {
		p.remark("gets no account, since the certification " + lost.Certification + " removed theirs")
	}
	if (verdict == Undecided || verdict == Almost) && p.known.Start == nil {
		p.remark(why)
	}
	if verdict == Almost && p.known.Start == nil && p.known.Account == nil {
		p.notice = "The person gets no account. " + why
	}
}

func (p *comparison) ownLeave() bool { return p.known.Leaving() && p.known.End.Cause.FromIntake() }

// withdrawn reports whether HR shows that the ledger's leave is off. A source
// without end dates can show that only for a leave that its status gave.
func (p *comparison) withdrawn() bool {
	r, end := p.record, p.known.End
	if !p.ownLeave() || p.known.LeftScope() || p.rehired() || r.End.IsSet() || r.Status.Off() || r.Unstarted {
		return false
	}
	return r.End.Known || r.Status != "" && end.Effective.Equal(end.Cause.OccurredAt)
}

func (p *comparison) join() {
	r, start := p.record, p.known.Start
	// An end that has come stands, unless HR has withdrawn or postponed it.
	goesOn := !p.known.Leaving() || !p.ended() || p.withdrawn() || p.ownLeave() && !p.end.IsZero()
	var due bool
	switch {
	case p.known.LeftScope(), p.rehired(), r.Between && p.ownLeave():
		due = true
	case start == nil:
		due = goesOn
	case start.Cause.FromIntake() && r.Start.IsSet() && !start.Effective.Equal(p.start):
		due = (p.start.After(p.Now) || start.TakesEffect().After(p.Now)) && goesOn
	}
	switch {
	case !due:
	case r.Email == "" || r.FirstName == "" || r.LastName == "":
		p.await(lacking(r))
	case !p.mayJoin && r.Status == Onboarding:
		p.await("a start date")
	case !p.mayJoin && p.end.IsZero():
		p.await("the status active, since an end just before the start may mean that they never came")
	case p.mayJoin:
		detail := ""
		if p.start.After(p.Now) {
			detail = "starts " + r.Start.String()
		}
		p.emit(Joiner, event.Event{Type: event.Onboard, EffectiveAt: r.Start.String(), Person: r.person()}, detail)
	}
}

func lacking(r Record) string {
	var parts []string
	for _, part := range []struct{ value, name string }{{r.Email, "a work address"}, {r.FirstName, "a first name"}, {r.LastName, "a last name"}} {
		if part.value == "" {
			parts = append(parts, part.name)
		}
	}
	return strings.Join(parts, " and ")
}

// await skips a joiner whose record lacks something. That is ordinary until their first day.
func (p *comparison) await(what string) {
	if p.start.After(p.Now) {
		p.skip("waits for %s", what)
	} else {
		p.report("waits for %s", what)
	}
}

// schedule brings the ledger's end in line with one that is yet to come, or none.
func (p *comparison) schedule() {
	end := p.known.End
	if p.end.IsZero() {
		switch {
		case p.withdrawn():
			p.emit(Staying, event.Event{Type: event.Offboard, Cancel: true}, "the departure is withdrawn")
		case p.ownLeave() && !p.ended() && !p.record.End.Known:
			p.remark("their scheduled departure stands, since the record has no field for an end date")
		}
		return
	}

	var due bool
	switch {
	case p.known.LeftScope(): // replacing that end would bring the account back
	case p.rehired() && p.ended() && p.known.Account == nil && p.start.After(p.Now): // so would a rehire's fixed term, before their first day
	case end == nil || end.Cancelled:
		due = true
	case !p.known.Leaving(): // the earlier employment's end must have its effect first
		due = p.ended()
	case p.ownLeave():
		due = !end.Effective.Equal(p.end) || p.confirmsLeave()
	default:
		due = !p.ended() && p.end.Before(end.Effective)
	}
	// Until they start, an unlinked person's address may be another's.
	if due && (!p.Unlinked || p.known.Start != nil || p.address() != "" && !p.start.After(p.Now)) {
		p.offboard(true)
	}
}

// move sends the details that differ. For someone outside the scope, that is
// also how an account from before the stack comes to be linked.
func (p *comparison) move() {
	r, known := p.record, p.known
	if known.Want(p.Now) == lifecycle.Absent || known.Account == nil && known.Start == nil && (r.Email == "" || p.start.After(p.Now) || !p.mayJoin) {
		return
	}
	var changed []string
	for _, f := range []struct {
		name, value string
		field       lifecycle.Field
	}{{"email", r.Email, known.Email}, {"first_name", r.FirstName, known.FirstName}, {"last_name", r.LastName, known.LastName}} {
		if f.value != "" && f.value != f.field.At(p.Now).Value {
			changed = append(changed, f.name)
		}
	}
	if len(changed) == 0 {
		return
	}
	detail := "new " + strings.Join(changed, ", ")
	if known.Account == nil && known.Start == nil && known.Barred() == nil {
		detail = "gets no new account; an existing one is linked and updated"
	}
	p.emit(Mover, event.Event{Type: event.Update, Person: r.person()}, detail)
}
