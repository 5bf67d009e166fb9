package e2e_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func (w *world) record(personID string) lifecycle.Record {
	return must(w.Ledger().Get(w.t.Context(), personID))(w.t)
}

func (w *world) pause() { must(w.Ledger().Pause(w.t.Context(), "sam", "a drill"))(w.t) }

func (w *world) resume() {
	w.ok(w.Ledger().Resume(w.t.Context(), "sam"))
	w.pass(2 * time.Minute)
}

// dismiss dismisses Ines, and returns the logins that are left, and the worker's refusal.
func (w *world) dismiss() ([]string, error) {
	w.t.Helper()
	d := w.dismissal("E1")
	w.ok(d.Begin(w.t.Context(), "sam"))
	w.pass(0)
	done, err := d.Done(w.t.Context())
	w.equal("whether the dismissal has ended", done, true)
	return d.Check(w.t.Context()), err
}

func TestAPauseStopsARunningWorkerBeforeItsNextWrite(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(crowd(24, joiner)...)
	var once sync.Once
	w.Portal.Inject(func(c helixtest.Call) helixtest.Fault {
		if c.Op == helixtest.OpDelete {
			once.Do(w.pause)
		}
		return helixtest.Fault{}
	})
	w.send(crowd(24, leaver)...)
	// The others of the batch may have had their intents stored by then.
	if left := len(w.logins()); left == 0 || left != w.countResults(engine.Paused) {
		t.Fatalf("%d accounts are left, and %d steps are paused", left, w.countResults(engine.Paused))
	}
	w.resume()
	w.wantLogins()
}

func (w *world) countResults(result engine.Result) (n int) {
	for _, o := range w.outcomes {
		if o.Result == result {
			n++
		}
	}
	return n
}

func TestAPauseLosesNothingHoweverLongItLasts(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines(), joiner("leaver"), on("2027-03-10", joiner("later")))
	w.addAs("Pat", "known", "known", joiner("known").Person.Email)
	w.Portal.SetDown(true)
	w.send(joiner("retried"))
	w.pause()
	w.pass(5 * day) // longer than the retries of a message
	w.Portal.SetDown(false)
	tenant := w.Portal.Users()
	w.send(move(event.Person{ID: "E1", LastName: "Berg"}), leaver("leaver"), joiner("new"), joiner("known"), joiner("brief"))
	w.equal("the result", w.last().Result, engine.Paused)
	w.Advance(30 * day) // longer than a queue keeps one
	w.send(leaver("brief"))
	w.equal("the tenant", w.Portal.Users(), tenant)
	w.equal("queued", w.queued(), 0)
	if _, err := w.Ledger().Pause(t.Context(), "kim", ""); !errors.Is(err, engine.ErrPaused) {
		t.Errorf("a second pause gave %v", err)
	}
	status := must(operate.StatusOf(t.Context(), w.Stack, day))(t)
	w.equal("who paused", status.Paused.By, "sam")
	w.contains("activity.csv", w.audit("{}").file("activity.csv"), "paused", "a drill")

	w.resume()
	w.wantLogins(inesLogin, "known", "pat.later@corp.example", "pat.new@corp.example", "pat.retried@corp.example")
	w.equal("the name", w.user(inesLogin).LastName, "Berg")
	w.wantDead()
	w.equal("items of a newer format", w.newerItems(), 0)
}

func TestLookingForAPauseCostsNoCall(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(joiner("first"))
	before := w.countAWS("onboard", "GetItem")
	w.send(ines(), joiner("second"), joiner("third"))
	w.equal("reads for a batch of joiners, to see that the ledger is not a lost one", w.countAWS("onboard", "GetItem")-before, 1)
}

func TestADismissalPassesTheLimitTheDelayAndAPause(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "0", RemovalDelayHours: "48"}))
	w.send(ines(), joiner("other"))
	w.link("E1", w.add("adm-ines", ""), true)
	w.send(leaver("other"))
	w.pass(3 * day)
	w.pause()
	left, err := w.dismiss()
	w.equal("what is left, and the refusal", []any{left, err}, []any{[]string{}, nil})
	w.wantLogins("pat.other@corp.example")
	w.equal("the approver", w.wantHistory("E1", history.Created, history.Linked, history.Dismissed, history.Deleted, history.Deleted)[2].By, "sam")
	w.equal("held", must(w.Ledger().HeldCount(t.Context()))(t), 1)
}

func TestADismissalNeverPassesProtection(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{ProtectedLogins: "root-*"}))
	w.send(ines())
	w.link("E1", w.add("root-ines", ""), true)
	w.link("E1", w.add("adm-ines", ""), true)
	left, err := w.dismiss()
	if refused, _ := errors.AsType[*refusal.Error](err); refused == nil || refused.Reason != refusal.Protected {
		t.Errorf("the dismissal ended with %v", err)
	}
	w.equal("what is left", left, []string{"root-ines"})
	w.wantLogins("root-ines")
}

func TestADismissalNamesAccountsThatItLeaves(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines(), join("E2", "Ingo", "Faber"))
	w.addAs("Ines", "Faber", "by-name", "admin@corp.example")
	w.addAs("Test", "User", "by-address", inesLogin)
	w.addAs("Sam", "Okoro", "stranger", "sam@corp.example")
	var logins []string
	for _, u := range w.dismissal("E1").Unlinked {
		logins = append(logins, u.PrincipalID)
	}
	w.equal("unlinked accounts", sorted(logins), []string{"by-address", "by-name"})
}

func TestANewIDWithADismissedPersonsNameAndAddressIsAReview(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	must(w.dismiss())(t)
	w.contains("the plan for a new id", w.planEvents(join("N1", "Ines", "Faber")).Lines[0].Detail, "handover: Person E1 was dismissed")
	w.send(join("N1", "Ines", "Faber"))
	w.wantReviews(lifecycle.Handover)
	w.wantLogins()
	w.decide("N1", lifecycle.Rejected)
	w.pass(time.Minute)
	w.wantLogins(inesLogin)
}

func TestALayoffCanBeApprovedAhead(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "2"}))
	w.send(crowd(6, joiner)...)
	w.send(crowd(6, func(id string) event.Event { return on("2027-03-05", leaver(id)) })...)
	overflow := func() *lifecycle.Overflow { return must(operate.StatusOf(t.Context(), w.Stack, 7*day))(t).Overflow }
	w.equal("the warning", overflow(), &lifecycle.Overflow{At: time.Date(2027, time.March, 6, 0, 0, 0, 0, time.UTC), Held: 4})
	for _, e := range crowd(5, leaver) {
		w.ok(w.Ledger().ApproveAhead(t.Context(), w.record(e.Person.ID), "sam", ""))
	}
	w.equal("the warning after the approval", overflow() == nil, true)
	w.pass(day)
	w.equal("accounts before the day", len(w.logins()), 6)

	// An approval is for one date.
	w.send(on("2027-03-04", leaver("P000")), on("2027-03-05", leaver("P001")))
	w.equal("approvals", []bool{w.record("P000").Approved(), w.record("P001").Approved()}, []bool{false, true})
	w.until("2027-03-06T00:05:00Z")
	w.wantLogins()

	var approvers []string
	for _, l := range must(operate.Leavers(t.Context(), w.Ledger(), epoch, w.Now(), w.Now(), time.UTC))(t) {
		approvers = append(approvers, l.ApprovedBy)
	}
	w.equal("the approvers", approvers, []string{"", "sam", "sam", "sam", "sam", ""})
}

func TestAnAuditAfterForgettingKnowsTheStacksOwnDeletion(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	w.audit("{}")
	w.Advance(time.Hour)
	w.send(leaver("E1"))
	w.ok(w.Ledger().Forget(t.Context(), "E1", "sam"))
	w.Advance(time.Hour)
	w.equal("changes", w.audit("{}").rows("changes.csv", "change", "by_this_stack"), []string{"removed|true"})
}

func TestEachLeaverIsListedWithTheirRemovalOrWhyThereWasNone(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "3", ProtectedLogins: "pat.protected@*"}))
	w.send(joiner("plain"), joiner("twice"), joiner("vanished"), joiner("approved"), joiner("held"), joiner("kept"), joiner("staying"), on("2027-04-01", joiner("noshow")))
	w.addAs("Pat", "protected", "pat.protected@corp.example", "pat.protected@corp.example")
	w.Portal.Remove(w.user("pat.vanished@corp.example").ID)
	w.Advance(time.Hour)
	w.send(on("2027-02-28", leaver("plain")), leaver("twice"), leaver("vanished"), leaver("noshow"), leave("none", "none@corp.example"), leaver("nameless"),
		leave("protected", "pat.protected@corp.example"), on("2027-12-31", leaver("staying")))
	w.Advance(time.Minute)
	w.send(joiner("twice"))
	w.Advance(time.Minute)
	w.send(leaver("twice"))
	w.send(leaver("approved"), leaver("held"), leaver("kept"))
	w.pass(3 * time.Hour)
	w.decide("approved", lifecycle.Approved)
	w.decide("kept", lifecycle.Rejected)
	w.pass(time.Minute)

	var got []string
	for _, l := range must(operate.Leavers(t.Context(), w.Ledger(), epoch.AddDate(0, -1, 0), epoch.AddDate(1, 0, 0), w.Now(), time.UTC))(t) {
		hours := "-"
		if l.Hours != nil {
			hours = fmt.Sprintf("%.0f", *l.Hours)
		}
		got = append(got, fmt.Sprintf("%s|%s|%d|%s|%s|%t|%s", l.PersonID, l.LastDay, len(l.Accounts), hours, l.ApprovedBy, l.Present, l.Detail))
	}
	w.equal("leavers", sorted(got), []string{
		"approved|2027-03-01|1|3|sam|false|",
		"held|2027-03-01|1|-||true|the removal is held by the removal limit",
		"kept|2027-03-01|1|-||true|an operator rejected the removal",
		"nameless|2027-03-01|0|-||true|no address or login is known to look for an account by",
		"none|2027-03-01|0|-||false|no account was found",
		"noshow|2027-03-01|0|-||false|never started, and had no account",
		"plain|2027-02-28|1|10||false|",
		"protected|2027-03-01|0|-||true|an account may be theirs; refused as protected",
		"twice|2027-03-01|1|0||false|",
		"twice|2027-03-01|1|0||false|",
		"vanished|2027-03-01|1|0||false|pat.vanished@corp.example had been deleted by someone else by then",
	})
}

func TestAPauseThatCannotBeReadIsNotReportedAsOver(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.pause()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if err := w.Ledger().Resume(ended, "sam"); err == nil || errors.Is(err, ledger.ErrNotPaused) {
		t.Errorf("Resume gave %v, want only the failure of its read", err)
	}
}

func (w *world) dismissal(id string) *operate.Dismissal {
	d := must(operate.PrepareDismissal(w.Stack, w.record(id)))(w.t)
	w.ok(d.Foresee(w.t.Context(), nil))
	return d
}
