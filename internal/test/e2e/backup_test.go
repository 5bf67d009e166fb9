package e2e_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/test/tables"
	"github.com/helixprov/helixprov/internal/tool/recovery"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
)

const inesRow = "E1,Ines,Faber,ines.faber@corp.example,IT,2020-01-06,"

func (w *world) backUp() string {
	name := must(tables.Backup(w.t.Context(), w.Stack))(w.t)
	w.t.Cleanup(func() { w.ok(tables.Drop(context.Background(), w.Stack, name)) })
	w.Advance(time.Minute)
	return name
}

func (w *world) loseLedger() { w.ok(tables.Lose(w.t.Context(), w.Stack)) }

func (w *world) restoreJob(table string) recovery.Job {
	backup := must(ledger.OpenBackup(w.t.Context(), w.AWS, table, func(int) {}))(w.t)
	since := must(recovery.ReadSince(w.t.Context(), w.Audits(), backup.Until))(w.t)
	return recovery.Job{Into: w.Ledger(), From: backup, Table: table, Since: since, By: "sam", Notify: func(int, int) {}}
}

func (w *world) restoreLedger(table string) recovery.Result {
	return must(recovery.Run(w.t.Context(), w.restoreJob(table)))(w.t)
}

// eachLoss tries a restore into a table that is empty, and into one that is still whole.
func eachLoss(t *testing.T, p stack.Parameters, test func(w *world, restore func(table string))) {
	for name, lost := range map[string]bool{"lost": true, "whole": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			w := start(t, with(p))
			test(w, func(table string) {
				if lost {
					w.loseLedger()
				}
				w.restoreLedger(table)
				w.resume()
			})
			w.wantDead()
		})
	}
}

func TestALeaveThatWasCancelledAfterTheBackupDeletesNobody(t *testing.T) {
	t.Parallel()
	eachLoss(t, stack.Parameters{}, func(w *world, restore func(string)) {
		w.send(ines(), on("2027-03-05", leaver("E1")))
		backup := w.backUp()
		withdrawal := at(w.Now(), cancel("E1"))
		w.send(withdrawal)
		restore(backup)
		w.pass(10 * day)
		w.wantLogins(inesLogin)
		w.send(withdrawal) // its sender says it again
		w.wantReviews()
		w.pass(day)
		w.wantLogins(inesLogin)
	})
}

func TestALeaveFromABackupIsAReviewUntilItIsSaidAnew(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		answer func(*world)
		left   []string
	}{
		"HR says the same":     {func(w *world) { w.upload(rosterHeader + inesRow + "2027-03-05,\n") }, nil},
		"HR says no more":      {func(w *world) { w.upload(rosterHeader + inesRow + ",\n") }, []string{inesLogin}},
		"an operator approves": {func(w *world) { w.decide("E1", lifecycle.Approved) }, nil},
		"an operator rejects":  {func(w *world) { w.decide("E1", lifecycle.Rejected) }, []string{inesLogin}},
	} {
		for when, wait := range map[string]time.Duration{"before its day": time.Hour, "after its day": 10 * day} {
			t.Run(name+" "+when, func(t *testing.T) {
				t.Parallel()
				w := start(t, with(stack.Parameters{Scope: itOnly}))
				w.upload(rosterHeader + inesRow + "2027-03-05,\n")
				backup := w.backUp()
				w.loseLedger()
				w.equal("the reviews", w.restoreLedger(backup).Reviews, 1)
				w.resume()
				w.pass(wait)
				w.equal("the proposal", w.wantReviews(lifecycle.BackedUp)[0].Proposed, "delete "+inesLogin)
				w.wantLogins(inesLogin)
				c.answer(w)
				w.pass(10 * day)
				w.wantReviews()
				w.wantLogins(c.left...)
			})
		}
	}
}

func TestAUserWhoWasReactivatedAfterTheBackupIsNotDeleted(t *testing.T) {
	t.Parallel()
	eachLoss(t, stack.Parameters{}, func(w *world, restore func(string)) {
		id := w.pushInes()
		w.setActive(id, false)
		backup := w.backUp()
		w.setActive(id, true)
		restore(backup)
		w.pass(2 * grace)
		w.wantLogins(inesLogin)
		w.setActive(id, true)
		w.wantReviews()
		w.equal("the users", len(w.find(`userName eq "`+inesLogin+`"`)), 1)
	})
}

func TestExportsBringBackTheUsersOfTheTimeAfterTheBackup(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	graced := w.push("POST /Users", scimUser("sam@corp.example", "Sam", "Okoro")).ID
	backup := w.backUp()
	newer := w.pushInes()
	w.setActive(graced, false)
	w.audit("{}")
	w.loseLedger()
	w.equal("the people from exports", w.restoreLedger(backup).FromExports, 1)
	w.resume()
	w.equal("who is in a review", w.wantReviews(lifecycle.BackedUp)[0].PersonID, graced)
	w.setActive(graced, true)
	w.setActive(newer, false)
	w.pass(grace + time.Minute)
	w.wantLogins("sam@corp.example")
	w.wantReviews()
	w.wantDead()
}

func TestAnEmptyLedgerBesideExportsWaitsAndItsRestoreKeepsADismissal(t *testing.T) {
	t.Parallel()
	for _, backupFirst := range []bool{true, false} {
		w := start(t, with(stack.Parameters{Scope: itOnly}))
		staff := rosterHeader + inesRow + ",\nE2,Sam,Okoro,sam@corp.example,IT,2020-01-06,,\n"
		w.upload(staff)
		backup := w.backUp()
		must(w.dismiss())(t)
		if !backupFirst {
			backup = w.backUp()
		}
		w.audit("{}")
		w.loseLedger()
		w.Advance(time.Hour)
		w.upload(staff)
		w.pass(day)
		w.wantLogins("sam@corp.example")
		w.contains("the pause", must(w.Ledger().Paused(t.Context()))(t).Reason, "the ledger is empty", "1 linked")

		w.restoreLedger(backup)
		w.resume()
		w.upload(staff)
		w.wantLogins("sam@corp.example")
		w.equal("the owner", must(w.Ledger().Owner(t.Context(), w.user("sam@corp.example").ID))(t), "E2")
		w.wantReviews()
		w.equal("findings", w.findings(), []string{})
	}
}

func TestEachWorkerNoticesALostLedger(t *testing.T) {
	t.Parallel()
	for _, e := range []event.Event{joiner("2"), move(event.Person{ID: "E1", Email: inesLogin, LastName: "Berg"}), leave("E1", inesLogin)} {
		w := start(t, sandbox.Config{})
		w.send(ines())
		w.audit("{}")
		w.loseLedger()
		w.enqueue(e)
		must(w.Drain(t.Context()))(t)
		w.equal("paused by an "+string(e.Type), must(w.Ledger().Paused(t.Context()))(t) != nil, true)
		w.wantLogins(inesLogin)
	}
}

func TestAnOperatorCanStartAfresh(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	w.audit("{}")
	w.loseLedger()
	w.send(joiner("2"))
	w.equal("the accounts", len(w.logins()), 1)
	w.resume()
	w.equal("the accounts afterwards", len(w.logins()), 2)
}

func TestARestoreUndoesNoErasure(t *testing.T) {
	t.Parallel()
	eachLoss(t, stack.Parameters{}, func(w *world, restore func(string)) {
		id := w.pushInes()
		backup := w.backUp()
		w.setActive(id, false)
		w.pass(grace + time.Minute)
		w.ok(w.Ledger().Forget(w.t.Context(), id, "sam"))
		w.audit("{}")
		restore(backup)
		w.equal("whether she is in the ledger", strings.Contains(w.table(), "faber"), false)
		w.wantLogins()
	})
}

func TestARestorePublishesNothingAgainAndCanBeRepeated(t *testing.T) {
	t.Parallel()
	w, published := withBus(t, stack.Parameters{RemovalLimit: "0"})
	w.addAs("Old", "Name", "old", joiner("doubted").Person.Email)
	w.send(append(crowd(30, joiner), ines(), joiner("doubted"))...)
	w.send(leaver("E1"))
	backup := w.backUp()
	before := must(w.Ledger().History(t.Context(), "doubted"))(t)
	w.loseLedger()
	*published = nil

	ctx, interrupt := context.WithCancel(t.Context())
	job := w.restoreJob(backup)
	job.Notify = func(int, int) { interrupt() }
	job.Since = &recovery.Since{}
	if _, err := recovery.Run(ctx, job); !errors.Is(err, context.Canceled) {
		t.Fatalf("the interrupted restore gives %v", err)
	}
	w.equal("the unfinished restore", must(w.Ledger().State(t.Context()))(t).Restoring, backup)
	for range 2 {
		w.equal("the people", w.restoreLedger(backup).People, 32)
	}
	w.pass(time.Hour)
	w.equal("whether it is paused", must(w.Ledger().Paused(t.Context()))(t) != nil, true)
	w.resume()
	w.equal("what was published", told(*published), []string{"E1 Review Opened review from_backup"})
	w.equal("the history", must(w.Ledger().History(t.Context(), "doubted"))(t), before)
	w.wantHistory("E1", history.Created, history.Held, history.Review)
	w.equal("the held removals", must(w.Ledger().HeldCount(t.Context()))(t), 0)
	w.wantReviews(lifecycle.WeakMatch, lifecycle.BackedUp)
}

func TestARestoreLeavesAnAccountWithTheIDThatItHasGoneTo(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	backup := w.backUp()
	w.loseLedger()
	id := w.pushInes() // with no export to say otherwise, it is a new stack's, which adopts the account
	w.equal("the accounts left out", w.restoreLedger(backup).Unlinked, 1)
	w.resume()
	w.equal("the id", w.record("E1").MovedTo(), id)
	w.wantLogins(inesLogin)
	w.wantDead()
}

func TestARestoreUndoesNoErasureThatOnlyTheTableKnows(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	id := w.pushInes()
	w.setActive(id, false)
	w.pass(grace + time.Minute)
	backup := w.backUp()
	w.ok(w.Ledger().Forget(t.Context(), id, "sam"))
	w.restoreLedger(backup)
	w.equal("whether she is in the ledger", strings.Contains(w.table(), "faber"), false)
}

func TestAnAuditOfTheEmptyLedgerHidesNoLeaver(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	id := w.pushInes()
	backup := w.backUp()
	w.setActive(id, false)
	w.audit("{}")
	w.loseLedger()
	w.Advance(time.Hour)
	w.audit("{}")
	w.equal("the reviews", w.restoreLedger(backup).Reviews, 1)
}

func TestTheProvidersFullCycleUndoesNoDismissal(t *testing.T) {
	t.Parallel()
	eachLoss(t, stack.Parameters{}, func(w *world, restore func(string)) {
		id := w.pushInes()
		w.setActive(id, false)
		backup := w.backUp()
		w.setActive(id, true)
		w.ok(w.dismissal(id).Begin(w.t.Context(), "sam"))
		w.pass(time.Minute)
		w.audit("{}")
		restore(backup)
		w.setActive(id, true)
		w.wantLogins()
	})
}

func TestARestoreMendsATableThatLostOnlySomeItems(t *testing.T) {
	t.Parallel()
	for _, lost := range []string{"person#", "account#", "removals", "pause#1"} {
		t.Run(lost, func(t *testing.T) {
			t.Parallel()
			w := start(t, with(stack.Parameters{RemovalLimit: "0"}))
			w.send(ines())
			id := w.push("POST /Users", scimUser("sam@corp.example", "Sam", "Okoro")).ID
			backup := w.backUp()
			w.send(leaver("E1"))
			w.setActive(id, false)
			w.pause()
			w.ok(tables.LoseSome(t.Context(), w.Stack, func(partition string) bool { return strings.HasPrefix(partition, lost) }))
			w.restoreLedger(backup)

			held := either(lost == "person#", 0, 1) // her leave went with her record
			w.equal("the held removals, counted and marked", []int{must(w.Ledger().HeldCount(t.Context()))(t), len(must(w.Ledger().Markers(t.Context()))(t))}, []int{held, held})
			w.equal("the owner", must(w.Ledger().Owner(t.Context(), w.user(inesLogin).ID))(t), "E1")
			w.equal("whether the deactivation is on record", w.record(id).Leaving(), true)
			w.equal("the copies of the pause", strings.Count(w.table(), `"pause#`), 64)
		})
	}
}

func TestAUserWhoWasMadeAnewTakesOverFromOneWhoseLeaveIsInDoubt(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	old := w.pushInes()
	backup := w.backUp()
	w.setActive(old, false)
	w.audit("{}")
	w.loseLedger()
	anew := w.pushInes() // her reactivation got a 404
	w.equal("the users left out", w.restoreLedger(backup).NamesTaken, 1)
	w.resume()
	w.wantReviews(lifecycle.BackedUp, lifecycle.Handover)
	w.decide(anew, lifecycle.Approved)
	w.pass(2 * grace)
	w.wantReviews()
	w.wantLogins(inesLogin)
	w.wantDead()
}
