package e2e_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestProtectedAccountsAreNeverChangedOrDeleted(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{ProtectedLogins: " Root , *@ops.example"}))
	w.add("root", "root@corp.example")
	w.add("oncall", "oncall@OPS.example")
	w.Portal.Add(helix.User{PrincipalID: "KEY2", Type: helix.API})
	tenant := w.Portal.Users()
	byLogin := func(id, login string) event.Event {
		return event.Event{Type: event.Offboard, Person: event.Person{ID: id, PrincipalID: login}}
	}
	w.send(leave("E1", "root@corp.example"), byLogin("E2", "key2"), byLogin("E3", tenant[0].PrincipalID),
		move(event.Person{ID: "E4", PrincipalID: "oncall", Email: "harmless@corp.example"}))
	w.wantDead(refusal.Protected, refusal.Protected, refusal.Protected, refusal.Protected)
	w.equal("tenant", w.Portal.Users(), tenant)
}

func TestTheRemovalLimitHoldsUntilAnOperatorDecides(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "7"}))
	w.send(crowd(41, joiner)...)
	w.send(crowd(40, leaver)...)
	w.pass(3 * day)
	w.equal("accounts after three days", len(w.logins()), 41-7)
	w.send(leaver("P040"))
	held := must(w.Ledger().HeldPeople(t.Context()))(t)
	w.equal("held, with the later leaver", len(held), 34)
	w.equal("held count", must(w.Release(t.Context()))(t).Held, 34)

	shown := w.reviewOf(held[0]).ID
	w.decide(held[0], lifecycle.Rejected)
	for _, id := range held[1:] {
		w.decide(id, lifecycle.Approved)
	}
	w.pass(day)
	w.wantLogins(joiner(held[0]).Person.Email)
	w.equal("who approved", w.wantHistory(held[1], history.Created, history.Held, history.Approved, history.Deleted)[2].By, "sam")
	if err := w.Ledger().Decide(t.Context(), held[0], shown, lifecycle.Approved, "sam", ""); !errors.Is(err, ledger.ErrNoReview) {
		t.Errorf("a second decision gave %v", err)
	}

	w.send(leaver(held[0])) // a newer offboard asks again
	w.wantLogins()
	w.wantDead()
}

func TestTheRemovalLimitIsForAnyHour(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "2"}))
	w.send(crowd(5, joiner)...)
	w.send(leaver("P000"), leaver("P001"))
	w.pass(65 * time.Minute)
	w.send(leaver("P002"))
	w.pass(50 * time.Minute) // into the next hour of the clock
	w.send(leaver("P003"))
	w.equal("fourth leaver", w.last().Result, engine.Deleted)
	w.pass(9 * time.Minute)
	w.send(leaver("P004"))
	w.equal("fifth leaver", w.last().Result, engine.Held)
}

func TestCancellingALeaveEndsItsHold(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "0"}))
	w.send(ines())
	w.send(leave("E1", ""))
	cancel := leave("E1", "")
	cancel.Cancel = true
	w.send(cancel)
	w.equal("held", must(w.Ledger().HeldCount(t.Context()))(t), 0)
	w.wantLogins(inesLogin)
}

func TestADryRunReportsItsStepAndChangesNothing(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{DryRun: "true"}))
	w.add("mover", "mover@corp.example")
	w.add("leaver", "leaver@corp.example")
	tenant := w.Portal.Users()
	for want, e := range map[engine.Result]event.Event{
		engine.WouldCreate: ines(),
		engine.WouldUpdate: move(event.Person{ID: "E2", Email: "mover@corp.example", FirstName: "Old", LastName: "Name-New"}),
		engine.WouldDelete: leave("E3", "leaver@corp.example"),
		engine.Review:      move(event.Person{ID: "E5", Email: "mover@corp.example", LastName: "New"}),
		engine.WouldAdopt:  move(event.Person{ID: "E4", Email: "mover@corp.example"}),
	} {
		w.send(e)
		w.equal("result", w.last().Result, want)
	}
	w.equal("tenant", w.Portal.Users(), tenant)
	w.equal("writes to the ledger", w.countAWS("", "PutItem")+w.countAWS("", "UpdateItem")+w.countAWS("", "TransactWriteItems"), 0)
}

func TestDeletingAnExternalUserWarns(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.Portal.Add(helix.User{PrincipalID: "ext", Email: "ext@corp.example", Type: helix.ExternalPerson})
	w.send(leave("E1", "ext@corp.example"))
	w.contains("notes", strings.Join(w.last().Notes, ""), "can still sign in")
	audit := w.audit("{}")
	w.contains("activity.csv", audit.file("activity.csv"), "can still sign in")
	w.contains("report.html", audit.file("report.html"), "External users can still sign in")
}
