package simulation_test

import (
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/pkg/event"
)

// attend is a visit of an operator who knows the truth, and follows the runbook.
// It reports whether anything was waiting.
func (o *office) attend() bool {
	open := o.reviews()
	for _, v := range open {
		for _, c := range v.Cases() {
			o.tell("the operator sees %s of %s: %s", v.Kind, c.PersonID, c.Proposed)
			o.settle(v.Kind, c)
		}
	}
	return o.clearLetters() || len(open) > 0
}

func (o *office) settle(kind lifecycle.ReviewKind, c operate.Case) {
	hr := details{c.HR.FirstName, c.HR.LastName, c.HR.Email}
	person := o.find(func(h *human) bool { return h.id == c.PersonID })
	if c.Account == nil { // of someone who is about to get one
		o.decide(kind, c, kind == lifecycle.IdentityChange && person.had(hr))
		return
	}
	switch owner := o.owner(c.Account.ID); {
	case c.Link && owner != person && !c.Delete && !person.had(hr):
		// The address is a colleague's, which is for HR to correct.
	case c.Link:
		o.decide(kind, c, owner == person)
	case c.Delete && kind == lifecycle.IdentityChange && !owner.goneBy(o.Now()):
		o.counts["wrong offboards cancelled"]++
		meant := o.find(func(h *human) bool { return h.email == hr.email })
		o.command(event.Event{Type: event.Offboard, Cancel: true, Person: event.Person{ID: c.PersonID}})
		o.command(event.Event{Type: event.Offboard, Person: meant.as(meant.id)})
	case c.Delete:
		o.decide(kind, c, owner.goneBy(o.Now()))
	case owner != person && person.had(hr):
		o.counts["ids handed to a newcomer"]++
		o.ok(o.Ledger().Unlink(o.t.Context(), c.PersonID, c.Account.ID, "operator"))
		o.command(event.Event{Type: event.Onboard, Person: person.as(person.id)})
		o.command(event.Event{Type: event.Offboard, Person: event.Person{ID: c.PersonID + "-old", PrincipalID: c.Account.PrincipalID}})
	default:
		o.decide(kind, c, len(c.Changes) > 0 && owner.had(hr))
	}
}

func (d details) as(id string) event.Person {
	return event.Person{ID: id, Email: d.email, FirstName: d.first, LastName: d.last}
}

// command is "helixprov send".
func (o *office) command(e event.Event) {
	o.Advance(time.Second)
	e.ID, e.OccurredAt = "operator", o.Now()
	o.send(e, false)
}

// clearLetters reports whether there were any.
func (o *office) clearLetters() bool {
	ctx, letters := o.t.Context(), dlq.Open(o.Stack)
	depth, err := o.Depth(ctx, o.DeadLetterQueueURL)
	if o.ok(err); depth.Total() == 0 {
		return false
	}
	o.ok(letters.Each(ctx, func(l dlq.Letter) (bool, error) {
		o.counts["dead letters"]++
		o.tell("the operator sees a letter of %s: %s", l.PersonID, l.Detail)
		h := o.find(func(h *human) bool { return h.id == l.PersonID })
		if h == nil || !slices.Contains([]refusal.Reason{refusal.Conflict, refusal.Ambiguous, refusal.Unmatched}, l.Reason) {
			o.t.Fatalf("a dead letter that nothing excuses: %+v", l)
		}
		switch accounts := o.accounts(h); {
		case len(accounts) == 0 && h.goneBy(o.Now()):
			return true, nil
		case len(accounts) == 1 && l.Reason == refusal.Ambiguous:
			o.ok(o.Ledger().Link(ctx, h.id, ledger.Link{User: accounts[0]}, "operator"))
		}
		_, err := letters.Resend(ctx, l, nil)
		return true, err
	}))
	return true
}

// finish has the operator attend until nothing waits, and checks the result.
func (o *office) finish() tally {
	o.faults.stop()
	for round := 0; o.attend(); round++ {
		if o.pass(removalDelay + time.Hour); round == maxRounds {
			o.checkNoHarm()
			o.fail(o.humans[0], "the operator's work never ends")
		}
	}
	o.checkNoHarm()
	o.checkQueuesAreEmpty()
	o.checkTenant()
	return o.tally()
}
