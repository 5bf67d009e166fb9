package employee

import (
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// OnLeavingScope is the parameter that says what becomes of an account that the
// scope granted, when its holder leaves the scope. The zero value deletes.
type OnLeavingScope string

// The values of OnLeavingScope.
const (
	DeleteAccount OnLeavingScope = "delete"
	ReviewAccount OnLeavingScope = "review"
	KeepAccount   OnLeavingScope = "keep"
)

// ParseOnLeavingScope checks the parameter.
func ParseOnLeavingScope(text string) (OnLeavingScope, error) {
	if on := OnLeavingScope(text); on == DeleteAccount || on == ReviewAccount || on == KeepAccount {
		return on, nil
	}
	return "", fmt.Errorf("must be %s, %s or %s, and is %q", DeleteAccount, ReviewAccount, KeepAccount, text)
}

// losesGrant reports whether the scope gave the person their account, or is about to,
// and nobody but intake has ended that.
func (p *comparison) losesGrant() bool {
	k := p.known
	granted := k.Start != nil && k.Start.Cause.FromIntake() && (k.Account == nil || k.Account.Granted)
	return granted && !k.LeftScope() && (!k.Leaving() || p.ownLeave())
}

// endGrant takes back what the scope gave, as far as OnLeavingScope lets it.
func (p *comparison) endGrant() {
	switch at := p.accountAtStake(); {
	case at && p.OnLeavingScope == KeepAccount:
		p.remark("is outside the scope, and keeps their account")
	case at:
		p.risk.endsGrant = true
		p.leaveScope(LeftScope, "is no longer in the scope, and loses the account that it granted")
	default:
		p.leaveScope(LeftScope, "is no longer in the scope, and gets no account")
	}
}

// accountAtStake reports whether the person has an account that only the scope would
// end. One whose creation is due may exist before a worker sees this read, unless that
// creation is what waits for the read.
func (p *comparison) accountAtStake() bool {
	if p.known.Account == nil {
		return p.known.Want(p.Now) == lifecycle.Present && !p.Awaited
	}
	return !p.rehired() || !p.ended()
}

func (p *comparison) leaveScope(result Result, detail string) {
	if p.known.Start == nil { // with no onboard to bring back, a plain cancel will do
		p.emit(result, event.Event{Type: event.Offboard, Cancel: true}, detail)
		return
	}
	p.emit(result, event.Event{Type: event.Offboard, Source: lifecycle.ScopeSource}, detail)
}

// An account that the scope did not grant stays when its holder leaves the scope. The
// ledger is told all the same, so that they count towards a bulk review only once. That
// scope leave is a mere note: it ends nothing, and no other rule is shown it.

// withoutNote returns known as if it had no such note, and when the note occurred.
func withoutNote(known lifecycle.Record, now time.Time) (_ lifecycle.Record, noted time.Time) {
	if known.LeftScope() && known.Ordinary() != nil && known.Want(later(now, known.End.TakesEffect())) != lifecycle.Absent {
		noted, known.End = known.End.Cause.OccurredAt, nil
	}
	return known, noted
}

// noteScope brings the note in line with the verdict. A value that only nearly matches changes nothing.
func (p *comparison) noteScope() {
	k := p.known
	switch {
	case !p.noted.IsZero():
		if p.verdict == In && k.End == nil {
			p.emitAfter(p.noted, Staying, event.Event{Type: event.Offboard, Cancel: true}, "is back in the scope")
		}
	case p.verdict != Out || k.Account == nil || k.Account.Granted || k.Want(p.Now) != lifecycle.Present || !k.Start.Cause.FromIntake():
	case k.End == nil || k.End.Cancelled || p.ended(): // a leave that is yet to come has the note's place
		newest := k.Start.Cause.OccurredAt
		if k.End != nil {
			newest = later(newest, k.End.Cause.OccurredAt)
		}
		p.risk.note = true
		p.emitAfter(newest, LeftScope, event.Event{Type: event.Offboard, Source: lifecycle.ScopeSource}, "is no longer in the scope, and keeps the account, which it did not grant")
	}
}

// emitAfter adds an event that outranks only what occurred up to the given time. Dated
// now, it would also replace a true leave that is still on its way to the ledger.
func (p *comparison) emitAfter(at time.Time, result Result, e event.Event, detail string) {
	p.emit(result, e, detail)
	p.Events[len(p.Events)-1].OccurredAt = at.UTC().Add(time.Nanosecond)
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
