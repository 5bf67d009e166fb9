package employee

import (
	"fmt"
	"slices"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/pkg/event"
)

// report skips someone for a reason that an operator must hear of.
func (p *comparison) report(format string, args ...any) {
	p.skip(format, args...)
	p.notice = "HR's record was skipped: the person " + fmt.Sprintf(format, args...) + "."
}

// Fail returns d as the decision on a record that cannot be used.
func (d Decision) Fail(problem string) Decision {
	return Decision{
		Line: d.Line, PersonID: d.PersonID, Email: d.Email, Result: Failed, Detail: problem, notice: failure(problem), firstName: d.firstName, lastName: d.lastName,
		risk: risk{earlier: d.risk.earlier, acknowledged: d.risk.acknowledged, linked: d.risk.linked},
	}
}

func failure(problem string) string {
	return fmt.Sprintf("HR's record cannot be used: %.500s.", problem)
}

// doubted proposes the leave of someone who may have left, for an operator to decide.
// Meanwhile the ledger has only the end that is proved.
func (p *comparison) doubted() {
	before, r := p.known, p.record
	leave := event.Event{ID: lifecycle.DoubtID(string(r.Status), r.Start.String(), r.End.String()), Type: event.Offboard, EffectiveAt: p.proposed.String()}
	switch {
	case p.settled():
	case before.Leaving() && before.End.Cause.ID == leave.ID && !p.ended(): // it was approved before they had an account
		p.doubt, p.lastDay, p.end = "", p.proposed, before.End.Effective
		p.stay(before)
	case lifecycle.HasEvent(before.Declined(), leave) && p.mayJoin && !p.record.Status.Off():
		p.doubt, p.overruled = "", &leave
		p.keepToProof()
		p.stay(before)
	case p.record.Status.Off() && p.lastDay.IsSet() && p.awaitsAccount(): // there is no account to ask about, and none must be made
		p.stay(before)
	default:
		meanwhile := *p
		if meanwhile.keepToProof(); len(meanwhile.Events) > 0 {
			p.known, p.risk.suspends = meanwhile.known, &meanwhile.Events[0]
		}
		p.lastDay = p.proposed
		p.former()
		if i := slices.IndexFunc(p.Events, isLeave); i >= 0 {
			p.Events[i].ID = leave.ID
		}
		p.risk.doubt = p.doubt
	}
}

// settled reports whether the person's removal is past doubting: an operator
// has approved it, or it is due and either not intake's own or being carried out.
func (p *comparison) settled() bool {
	k := p.known
	begun := len(k.Accounts()) == 0 || k.Intent != nil && k.Intent.Action == lifecycle.Delete
	return k.Leaving() && !k.LeftScope() && k.Approved() ||
		p.hasLeft() && (!p.ownLeave() || k.WasDismissed() || begun || k.Removed != nil && !k.End.Cause.OccurredAt.After(k.Removed.Leave))
}

// keepToProof schedules the proved end, or else cancels a leave that intake gave and that
// the record no longer proves. One that has no field for an end says nothing against a dated leave.
func (p *comparison) keepToProof() {
	switch {
	case p.lastDay.IsSet():
		p.schedule()
	case p.ownLeave() && !p.known.LeftScope() && (p.record.End.Known || p.known.End.Effective.Equal(p.known.End.Cause.OccurredAt)):
		p.emit(Staying, event.Event{Type: event.Offboard, Cancel: true}, "the departure is no longer proved")
	}
}

// Missing is the decision on someone whom a read of everyone does not have. It reports
// false if they are not linked, have left, or were never this source's.
func (c Reading) Missing(known lifecycle.Record) (Decision, bool) {
	if len(known.Accounts()) == 0 || known.Want(c.Now) == lifecycle.Absent || !known.HasFactsFrom(lifecycle.IntakePrefix+c.Source) {
		return Decision{}, false
	}
	known = known.Unturned(c.Now)
	p := c.begin(Record{ID: known.ID}, known)
	p.emit(Leaver, event.Event{Type: event.Offboard, Source: lifecycle.MissingSource}, "is missing from HR")
	p.risk.missing = true
	p.risk.doubt = "HR no longer lists this person. They may have left, and be hidden from the HR credentials since."
	p.weigh(known)
	return p.Decision, true
}

// Erased is the decision on someone of whom HR has no record. That says nothing
// about an employment, but a hire who is yet to get an account must not.
func (c Reading) Erased(known lifecycle.Record) Decision {
	p := c.begin(Record{ID: known.ID}, known)
	if c.Awaited && p.awaitsAccount() {
		p.withdrawStart()
		p.notice = "HR no longer has this hire, so no account was made."
	}
	p.weigh(known)
	return p.Decision
}

// awaitsAccount reports whether intake has sent an onboard that is yet to give an account.
func (p *comparison) awaitsAccount() bool {
	k := p.known
	if k.Start == nil || !k.Start.Cause.FromIntake() || k.Account != nil || k.Intent != nil || k.Barred() != nil || k.Removed != nil && !k.Start.Cause.OccurredAt.After(k.Removed.Leave) {
		return false
	}
	return !k.LeftScope() && (!k.Leaving() || !p.ended() || p.ownLeave() && !p.end.IsZero())
}

// withdrawStart stops a creation as leaving the scope does: it deletes no account
// that exists, and a later read can take it back.
func (p *comparison) withdrawStart() {
	p.emit(Leaver, event.Event{Type: event.Offboard, Source: lifecycle.ScopeSource}, "does not start")
}

const handoverGap = lifecycle.HandoverGap

// handOver puts in doubt the leave of someone who seems to go on under a new id,
// since deleting their account would cost its roles.
func (p *comparison) handOver(before lifecycle.Record) {
	account, end := before.Ordinary(), p.known.End
	if account == nil || !p.ownLeave() || p.known.LeftScope() || p.known.WasDismissed() || before.Approved() ||
		before.Want(p.Now) == lifecycle.Absent && !p.Awaited {
		return
	}
	successor, found := p.Holders.find(p.record.ID, []string{before.Email.At(p.Now).Value, account.User.Email}, func(h holder) bool {
		return h.start.Before(end.TakesEffect().Add(handoverGap)) && slices.ContainsFunc(before.Names(), func(n names.Name) bool { return names.Alike(n, h.name) })
	})
	if !found {
		return
	}
	if !slices.ContainsFunc(p.Events, isLeave) {
		p.offboard(true)
	}
	if before.Leaving() {
		p.suspendLeave()
	}
	p.risk.doubt = fmt.Sprintf("This employment ends, and person %.200s has the same name and address. If they are one person, keep the account and its roles with 'helixprov link %.200[1]s %s'.",
		successor.id, account.User.PrincipalID)
}

func isLeave(e event.Event) bool { return e.Type == event.Offboard && !e.Cancel }

// NeedsHolders reports whether the decision on one person could change with who else has their address.
func (d Decision) NeedsHolders() bool {
	return d.Unlinked && (d.Result != Joiner && len(d.Events) > 0 || d.risk.seeks) || d.risk.linked && d.risk.leaving
}
