package e2e_test

import (
	"errors"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

const mara = "mara.lind@corp.example"

// under gives a joiner a manager, and their id for a login.
func under(manager string, e event.Event) event.Event {
	e.Person.Manager, e.Person.Department, e.Person.PrincipalID = manager, "IT", e.Person.ID
	return e
}

// team gives Mara the people with the given ids.
func (w *world) team(ids ...string) {
	events := []event.Event{under("", join("M", "Mara", "Lind"))}
	for _, id := range ids {
		events = append(events, under(mara, joiner(id)))
	}
	w.send(events...)
}

func (w *world) certification(name string) certify.Certification {
	w.t.Helper()
	return must(w.Ledger().Certification(w.t.Context(), name))(w.t)
}

func (w *world) beginCertification(name string) {
	w.t.Helper()
	now := w.Now().In(must(w.Zone())(w.t))
	w.ok(operate.StartCertification(w.t.Context(), w.Stack, must(certify.New(name, now.AddDate(0, 0, 14).Format(time.DateOnly), "sam", now))(w.t)))
	w.pass(0)
}

func (w *world) frozen(name string, logins ...string) []certify.Item {
	w.t.Helper()
	all := must(operate.ItemsOf(w.t.Context(), w.Stack, w.certification(name)))(w.t)
	return slices.DeleteFunc(all, func(i certify.Item) bool { return !slices.Contains(logins, i.User.PrincipalID) })
}

func (w *world) certify(name string, word certify.Word, logins ...string) {
	w.t.Helper()
	items := w.frozen(name, logins...)
	w.equal("the accounts to decide", len(items), len(logins))
	w.ok(operate.Certify(w.t.Context(), w.Stack, w.certification(name), items, certify.Decision{Word: word, By: mara, Note: "not needed"}, mara))
}

func (w *world) closeCertification(name string) {
	w.t.Helper()
	w.ok(operate.CloseCertification(w.t.Context(), w.Stack, w.certification(name), "sam"))
	w.pass(time.Minute)
}

// lines returns something of each account but the stack's own.
func (w *world) lines(name string, of func(certify.Line) string) (texts []string) {
	w.t.Helper()
	for _, l := range must(operate.LinesOf(w.t.Context(), w.Stack, w.certification(name)))(w.t) {
		if l.UserID != w.Portal.Users()[0].ID {
			texts = append(texts, l.Account+" "+of(l))
		}
	}
	return sorted(texts)
}

func (w *world) wantResults(name string, results ...string) {
	w.t.Helper()
	w.equal("the state", w.certification(name).State, certify.Closed)
	w.equal("the results", w.lines(name, func(l certify.Line) string { return l.Result }), results)
}

func (w *world) evidence(name, file string) string {
	w.t.Helper()
	body := must(w.Audits().Certifications().Open(w.t.Context(), name, file))(w.t)
	defer func() { _ = body.Close() }()
	return string(must(io.ReadAll(body))(w.t))
}

func (w *world) wantNoEvidence(name string) {
	w.t.Helper()
	w.equal("the state", w.certification(name).State, certify.Closing)
	if _, err := export.ReadManifest(w.t.Context(), w.Audits().Certifications(), name); err == nil {
		w.t.Error("the evidence is written already")
	}
}

func TestEachAccountIsFrozenAndGivenToWhoeverAnswersForIt(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{}))
	w.team("A")
	w.send(under("", join("G", "Gus", "Gone")), under("M", joiner("B")), under("G", joiner("C")), under("nobody@corp.example", joiner("D")), under("E", joiner("E")))
	w.send(leaver("G"))
	w.add("kiosk", "")
	w.ok(w.Ledger().Link(t.Context(), "A", ledger.Link{User: w.add("A-admin", ""), Further: true}, "sam"))
	w.beginCertification("Q1")
	w.send(under(mara, joiner("later")))

	w.equal("the deciders", w.lines("Q1", func(l certify.Line) string { return strings.TrimSpace(l.Decider + " " + l.Detail) }), []string{
		"A " + mara, "A-admin " + mara, "B " + mara, "C operators the manager or sponsor has left (G)", "D operators the manager or sponsor is unknown (nobody@corp.example)",
		"E operators it is the decider's own account", "M operators no manager is given", "kiosk operators the account is linked to nobody",
	})
	c := w.certification("q1")
	population := exported{must(export.ReadManifest(t.Context(), w.Audits(), c.Export))(t), w}
	w.equal("the accounts, with the access key", []int{c.Accounts, population.Counts.Users}, []int{9, 9})
	w.equal("the export's hash", c.ExportSHA256, population.SHA256)
	rows := population.rows(export.AccountsCSV, "account", "person_id", "name", "department", "manager", "further", "decider", "findings")
	for _, want := range []string{"A-admin|A|Pat A|IT|" + mara + "|true|" + mara + "|", "B|B|Pat B|IT|M|false|" + mara + "|", "kiosk||Old Name||||operators|unmanaged"} {
		if !slices.Contains(rows, want) {
			t.Errorf("accounts.csv lacks %q: %q", want, rows)
		}
	}
	w.equal("a filtered export's join", w.audit(`{"filters":[{"field":"principal_id","values":["B"]}]}`).rows(export.AccountsCSV, "account", "decider")[0], "B|"+mara)

	// An audit notices a decider who has left since. What they had decided stands.
	w.certify("Q1", certify.Keep, "A")
	w.send(leaver("M"))
	w.audit("{}")
	w.equal("the deciders", w.lines("Q1", func(l certify.Line) string { return l.Decider })[:3], []string{"A " + mara, "A-admin operators", "B operators"})
}

func TestClosingRemovesOnlyWhatWasDecidedAndIsStillAsItWas(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{ProtectedLogins: "safe", RemovalLimit: "0", RemovalDelayHours: "48"}, func(w *world, _ helixtest.Mode) {
		ctx := w.t.Context()
		w.team("kept", "removed", "silent", "safe", "gone", "handed", "changed")
		w.add("kiosk", "")
		taken, passed := w.add("taken", ""), w.add("passed", "old@corp.example")
		w.ok(w.Ledger().Link(ctx, "kept", ledger.Link{User: w.add("kept-admin", ""), Further: true}, "sam"))
		w.pass(time.Hour)
		w.beginCertification("Q1")
		w.certify("Q1", certify.Remove, "removed", "safe", "gone", "handed", "changed", "kiosk", "taken", "passed", "kept-admin")
		w.certify("Q1", certify.Keep, "kept", "changed")

		w.Portal.Remove(w.user("gone").ID)
		w.ok(w.Ledger().Hand(ctx, "handed", "silent", ledger.Link{User: w.user("handed"), Further: true}, false, "sam"))
		w.ok(w.Ledger().Link(ctx, "silent", ledger.Link{User: taken, Further: true}, "sam"))
		w.Portal.Remove(passed.ID)
		passed.FirstName, passed.LastName, passed.Email = "Nora", "New", "nora@corp.example"
		w.Portal.Add(passed)
		w.closeCertification("Q1")
		w.pass(time.Hour)

		w.wantResults("Q1", "M unanswered", "changed kept", "gone gone", "handed changed_hands", "kept kept", "kept-admin removed", "kiosk removed",
			"passed changed_hands", "removed removed", "safe protected", "silent unanswered", "taken changed_hands")
		w.wantLogins("M", "changed", "handed", "kept", "passed", "safe", "silent", "taken")
		w.wantDead()
		entries := w.wantHistory("removed", history.Created, history.Revoked, history.Deleted)
		w.equal("who decided, and why", []string{entries[1].By, entries[1].Note, entries[2].By}, []string{mara, "not needed", mara})
		w.equal("the items that are left", len(must(operate.ItemsOf(ctx, w.Stack, w.certification("Q1")))(w.t)), 0)
		w.equal("the evidence's problems", len(must((&export.Archive{Store: w.Audits().Certifications(), Audits: w.Audits()}).Verify(ctx, "Q1"))(w.t).Problems), 0)
		w.contains("the report", w.evidence("Q1", export.ReportHTML), "This certifies accounts, and not their roles", "No: 3 of 13 accounts went unanswered. 3 were removed. 4 removals were not carried out.")
	})
}

func TestARemovedEmployeeIsNoLeaverAndOnlyARestorationBringsTheAccountBack(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{EventBusName: "any"}))
	w.team("A")
	w.beginCertification("Q1")
	w.certify("Q1", certify.Remove, "A")
	w.closeCertification("Q1")
	w.send(under(mara, joiner("A")))
	w.wantLogins("M")
	after := w.audit("{}")
	w.equal("leavers and findings", slices.Concat(after.rows(export.LeaversCSV, "person_id"), after.rows(export.FindingsCSV, "finding")), []string{})

	o := must(operate.PrepareRestoration(t.Context(), w.Stack, must(w.Ledger().Get(t.Context(), "A"))(t)))(t)
	w.ok(o.Begin(t.Context(), "sam", "a slip"))
	w.pass(0)
	w.wantLogins("A", "M")
}

func TestClosingIsHeldToTheRemovalsThatWereShown(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{}))
	w.team("A", "B")
	w.beginCertification("Q1")
	w.certify("Q1", certify.Remove, "A")
	shown, stale := w.certification("Q1"), w.frozen("Q1", "B")
	w.certify("Q1", certify.Keep, "A")
	w.certify("Q1", certify.Remove, "B")
	if err := operate.CloseCertification(t.Context(), w.Stack, shown, "sam"); !errors.Is(err, ledger.ErrMovedOn) {
		t.Errorf("closing on what was shown before gave %v", err)
	}
	keep := certify.Decision{Word: certify.Keep, By: "ole"}
	if err := operate.Certify(t.Context(), w.Stack, shown, stale, keep); !errors.Is(err, ledger.ErrMovedOn) {
		t.Errorf("a decision on an item that has changed gave %v", err)
	}
	current := w.frozen("Q1", "B")
	w.ok(operate.CloseCertification(t.Context(), w.Stack, w.certification("Q1"), "sam"))
	if err := operate.Certify(t.Context(), w.Stack, shown, current, keep); !errors.Is(err, ledger.ErrMovedOn) {
		t.Errorf("a decision after closing gave %v", err)
	}
	w.pass(time.Minute)
	w.wantLogins("A", "M")

	// Whoever may send events may send this too, so it must order nothing.
	w.beginCertification("Q2")
	w.certify("Q2", certify.Remove, "A")
	w.sendRaw(event.AuditSearch, queue.Certify{Name: "Q2"}.Body(), queue.Certify{Name: "Q3"}.Body())
	w.wantLogins("A", "M")
	w.wantDead(refusal.InvalidEvent)
}

func TestTheEvidenceWaitsUntilEachRemovalIsConfirmedOrHasFailedForGood(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{}))
	w.team("A", "B")
	w.beginCertification("Q1")
	w.certify("Q1", certify.Remove, "A")
	must(w.Ledger().Pause(t.Context(), "sam", "a look"))(t)
	w.closeCertification("Q1")
	w.pass(31 * time.Hour)
	w.wantNoEvidence("Q1")
	w.wantLogins("A", "B", "M")
	if w.metric("CertificationsOverdue") == 0 {
		t.Error("a closing that is stuck raises no alarm")
	}
	letter := w.wantDead(refusal.RetriesExhausted)[0]
	w.ok(w.Ledger().Resume(t.Context(), "sam"))
	w.equal("where it is replayed", must(dlq.Open(w.Stack).Resend(t.Context(), letter, nil))(t), event.AuditSearch)
	w.pass(time.Minute)
	w.wantResults("Q1", "A removed", "B unanswered", "M unanswered")

	w.beginCertification("Q2")
	w.certify("Q2", certify.Remove, "B")
	w.failHelix(helixtest.OpDelete, slices.Repeat([]helixtest.Fault{{Status: http.StatusForbidden, Body: `{"code":403,"message":"Forbidden"}`}}, 2)...)
	w.closeCertification("Q2")
	w.wantResults("Q2", "B failed", "M unanswered")
	w.contains("the reason", w.evidence("Q2", export.DecisionsCSV), "failed,\"forbidden: ")
	w.Portal.Inject(nil)
	w.sendRaw(event.Offboard, queue.Wake{PersonID: "B"}.Body()) // as a replay would
	w.pass(2 * day)
	w.wantLogins("B", "M")
}

func TestStartingAndClosingSurviveTheFailureOfEachCall(t *testing.T) {
	t.Parallel()
	for _, op := range []string{"BatchWriteItem", "TransactWriteItems", "SendMessageBatch", "PutObject", "BatchGetItem"} {
		t.Run(op, func(t *testing.T) {
			w := start(t, with(stack.Parameters{}))
			w.team("A")
			w.failAWS("audit-search", op)
			w.beginCertification("Q1")
			w.onAWS(nil)
			w.pass(time.Minute)
			w.certify("Q1", certify.Remove, "A")
			w.failAWS("audit-search", op)
			w.closeCertification("Q1")
			w.onAWS(nil)
			w.pass(time.Hour)
			w.wantResults("Q1", "A removed", "M unanswered")
			w.wantHistory("A", history.Created, history.Revoked, history.Deleted)
			w.equal("the items that are left", len(must(operate.ItemsOf(t.Context(), w.Stack, w.certification("Q1")))(t)), 0)
		})
	}
}

func TestEvidenceIsNeverWrittenTwiceAndEachListsTheLeaversSinceTheLast(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{}))
	w.team("early", "backdated", "late")
	w.send(leaver("early"))
	w.pass(time.Hour)
	w.beginCertification("Z-first")
	closing := w.certification("Z-first")
	w.closeCertification("Z-first")
	first := w.evidence("Z-first", export.ManifestFile)

	// As if the function had died between the manifest and the ledger.
	closing.State = certify.Closing
	w.ok(w.Ledger().SaveCertification(t.Context(), closing, certify.Closed))
	w.closeCertification("Z-first")
	w.equal("the manifest", w.evidence("Z-first", export.ManifestFile), first)
	if err := operate.StartCertification(t.Context(), w.Stack, must(certify.New("z-FIRST", "2027-04-01", "sam", w.Now()))(t)); !errors.Is(err, ledger.ErrNameUsed) {
		t.Errorf("starting under a used name gave %v", err)
	}

	w.pass(3 * day)
	w.send(leaver("late"), on("2027-02-20", leaver("backdated")))
	w.beginCertification("A-second")
	w.closeCertification("A-second")
	leavers := w.evidence("A-second", export.LeaversCSV)
	w.contains("the first's leavers", w.evidence("Z-first", export.LeaversCSV), "\nearly,")
	if w.contains("the second's leavers", leavers, "\nlate,", "\nbackdated,"); strings.Contains(leavers, "\nearly,") {
		t.Errorf("the second repeats a leaver: %s", leavers)
	}
	w.equal("the one before", must(export.ReadManifest(t.Context(), w.Audits().Certifications(), "A-second"))(t).Previous.Name, "Z-first")
}

func TestDecidersGetOneMailAndAReminderUntilTheyHaveAnswered(t *testing.T) {
	t.Parallel()
	w := start(t, with(mailing))
	w.team("A", "B")
	w.send(under("", join("O", "Ole", "Berg")), under("O", joiner("C")))
	told := func() (texts []string) {
		for _, m := range w.Mails() {
			texts = append(texts, m.At.UTC().Format("02 ")+m.To[0]+": "+m.Subject)
		}
		return sorted(texts)
	}
	w.beginCertification("Q1")
	w.pass(day)
	w.certify("Q1", certify.Keep, "A", "C")
	w.ok(operate.Assign(t.Context(), w.Stack, w.certification("Q1"), w.frozen("Q1", "M", "O"), certify.Decider{Address: "cio@corp.example"}))
	w.until("2027-03-15T22:59:00Z")
	w.equal("the mails", told(), []string{
		"01 hr@corp.example: Please check 3 Helix accounts by 15 March 2027",
		"01 " + mara + ": Please check 2 Helix accounts by 15 March 2027",
		"01 ole.berg@corp.example: Please check 1 Helix account by 15 March 2027",
		"02 cio@corp.example: Please check 2 Helix accounts by 15 March 2027",
		"12 cio@corp.example: Reminder: 2 Helix accounts still to check by 15 March 2027",
		"12 hr@corp.example: Reminder: 1 Helix account still to check by 15 March 2027",
		"12 " + mara + ": Reminder: 1 Helix account still to check by 15 March 2027",
	})
	w.equal("overdue on the last day", w.metric("CertificationsOverdue"), 0)
	if w.pass(2 * time.Minute); w.metric("CertificationsOverdue") == 0 {
		t.Error("an overdue certification raises no alarm")
	}
}

func TestAMailToADeciderThatFailsIsSentLater(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{MailFrom: mailing.MailFrom}))
	w.team("A")
	w.failAWS("mail", "SendEmail")
	w.beginCertification("Q1")
	w.pass(10 * time.Minute)
	w.equal("failures", w.metric("MailsFailed"), 1)
	w.onAWS(nil)
	w.pass(3 * time.Hour)
	w.wantMails("Please check 1 Helix account by 15 March 2027")
}

func TestTheScheduleStartsOneCertificationHoweverOftenItFires(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{CertifySchedule: "cron(30 0 2 * ? *)", CertifyDays: "10", TimeZone: "Europe/Berlin"}))
	must(w.Pass(t.Context(), "1d"))(t)
	must(w.Audit(t.Context(), queue.Certify{Scheduled: time.Date(2027, time.March, 1, 23, 30, 0, 0, time.UTC)}.Body()))(t)
	all := must(w.Ledger().Certifications(t.Context()))(t)
	w.equal("certifications", len(all), 1)
	w.equal("it", []string{all[0].Name, all[0].Due, string(all[0].State), all[0].StartedBy}, []string{"2027-03-02", "2027-03-12", "open", "CertifySchedule"})
}

func TestForgetErasesAHolderAndADeciderFromAnOpenCertification(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{}))
	w.send(under(mara, ines()), under("", join("M", "Mara", "Lind")), under("ines.faber@corp.example", joiner("A")))
	w.beginCertification("Q1")
	w.ok(operate.Certify(t.Context(), w.Stack, w.certification("Q1"), w.frozen("Q1", "E1"), certify.Decision{Word: certify.Remove, By: mara, Note: "Ines is leaving"}))
	w.send(leaver("E1"))
	w.ok(w.Ledger().Forget(t.Context(), "E1", "sam"))
	for _, i := range must(operate.ItemsOf(t.Context(), w.Stack, w.certification("Q1")))(t) {
		if text := must(function.JSON(i))(t); strings.Contains(strings.ToLower(text), "ines") {
			t.Errorf("an item still has her: %s", text)
		}
	}
	w.closeCertification("Q1")
	w.wantResults("Q1", " gone", "A unanswered", "M unanswered")
}

func TestACancelledCertificationRemovesNothing(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{}))
	w.team("A")
	w.Portal.Add(helix.User{PrincipalID: "key", Type: helix.API})
	w.beginCertification("Q1")
	w.certify("Q1", certify.Remove, "A")
	w.ok(operate.CancelCertification(t.Context(), w.Stack, w.certification("Q1"), "sam"))
	w.pass(30 * day)
	w.wantLogins("A", "M", "key")
	w.equal("its items and alarms", len(w.lines("Q1", func(certify.Line) string { return "" }))+w.metric("CertificationsOverdue"), 0)
}
