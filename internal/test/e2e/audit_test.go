package e2e_test

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

type exported struct {
	export.Manifest
	w *world
}

func (w *world) audit(payload string) exported {
	w.t.Helper()
	reply := must(w.Audit(w.t.Context(), payload))(w.t)
	return exported{must(export.ReadManifest(w.t.Context(), w.Audits(), reply.Export))(w.t), w}
}

func (w *world) exports() (n int) {
	for _, err := range export.NewestFirst(w.t.Context(), w.Audits()) {
		w.ok(err)
		n++
	}
	return n
}

func (e exported) file(name string) string {
	body := must(e.w.Audits().Open(e.w.t.Context(), e.Name, name))(e.w.t)
	defer func() { _ = body.Close() }()
	return string(must(io.ReadAll(body))(e.w.t))
}

// rows returns some columns of a CSV file, with | between them.
func (e exported) rows(name string, columns ...string) []string {
	text, marked := strings.CutPrefix(e.file(name), "\uFEFF")
	if !marked {
		e.w.t.Errorf("%s has no byte-order mark", name)
	}
	table := must(csv.NewReader(strings.NewReader(text)).ReadAll())(e.w.t)
	var rows []string
	for _, row := range table[1:] {
		var cells []string
		for _, column := range columns {
			cells = append(cells, row[slices.Index(table[0], column)])
		}
		rows = append(rows, strings.Join(cells, "|"))
	}
	return rows
}

func sorted(rows []string) []string { return slices.Sorted(slices.Values(rows)) }

func TestAuditExportsEveryUserOfEveryType(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{}, func(w *world, _ helixtest.Mode) {
		for i := range 7 {
			w.add(fmt.Sprint("u", i), fmt.Sprintf("u%d@corp.example", i))
		}
		w.Portal.Add(helix.User{PrincipalID: "ext", Type: helix.ExternalPerson})
		full := w.audit("{}")
		w.equal("users", sorted(full.rows("users.csv", "principal_id"))[1:], w.logins())
		w.equal("manifest", []any{full.Counts.Users, len(full.Files), full.Tenant.Name}, []any{9, 8, "simulated"})

		filtered := w.audit(`{"filters":[{"field":"type","values":["EXTERNAL_PERSON"]}]}`)
		w.equal("filtered users", filtered.rows("users.csv", "principal_id"), []string{"ext"})
		w.equal("filtered files", sorted(must(w.Audits().Files(t.Context(), filtered.Name))(t)), []string{"accounts.csv", "manifest.json", "users.csv", "users.jsonl"})
	})
}

func TestAuditFindings(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{LoginPattern: "{id}", RemovalLimit: "3", ProtectedLogins: "admin"}))
	for _, id := range []string{"fine", "gone", "back", "reused", "held", "missing", "drifted"} {
		w.send(joiner(id))
	}
	w.send(leaver("gone"), leaver("back"), leaver("reused"))
	w.send(leaver("held"), move(event.Person{ID: "stranger", LastName: "X"}), on("2027-06-01", joiner("future")), join("heir", "Pat", "reused"))
	w.pass(3 * day)
	w.addNew("back2", "PAT.BACK@corp.example")
	w.Portal.Remove(w.user("missing").ID)
	drifted := w.user("drifted")
	drifted.LastName = "Edited"
	w.Portal.Add(drifted)
	w.add("twin", "Pat.Fine@corp.example")
	w.add("admin", "admin@corp.example")
	w.Portal.Add(helix.User{PrincipalID: "KEY2", Type: helix.API})

	tenant := w.Portal.Users()
	e := w.audit("{}")
	w.equal("findings", sorted(e.rows("findings.csv", "finding", "person_id", "principal_id")), []string{
		"account_missing|missing|missing",
		"drift|drifted|drifted",
		"duplicate_email|fine|fine",
		"duplicate_email||twin",
		"leaver_present|back|back2",
		"leaver_present|held|held",
		"unmanaged||twin",
		"unmatched_update|stranger|",
	})
	w.contains("findings.csv", e.file("findings.csv"), "\uFEFFfinding,person_id,user_id,principal_id,email,detail\r\n",
		`last_name: expected ""drifted"", found ""Edited""`, "held by the removal limit")
	w.contains("report.html", e.file("report.html"), "<h1>2 accounts of leavers are still present.</h1>")
	w.equal("metrics", []int{w.metric("Findings"), w.metric("LeaversPresent"), w.metric("AuditsCompleted")}, []int{8, 2, 1})
	w.equal("tenant", w.Portal.Users(), tenant)
}

func TestAuditDoesNotMistakeAnAccountThatIsNotListedYetForAMissingOne(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{Portal: helixtest.Config{Mode: helixtest.Mode{SearchLag: time.Minute}}})
	w.send(ines())
	w.equal("findings", w.audit("{}").Counts.Findings, 0)
}

func TestAuditTellsWhatChangedAndWhoDidIt(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{LoginPattern: "{id}"}))
	w.send(joiner("mover"), joiner("leaver"))
	edited, dropped := w.add("edited", "e@corp.example"), w.add("dropped", "d@corp.example")
	first := w.audit("{}")
	w.equal("first changes", first.rows("changes.csv", "change"), []string{})

	w.until("2027-03-03T03:00:00Z")
	left := on("2027-03-02", leaver("leaver"))
	left.ID, left.Source = "evt-9", "hr"
	w.send(joiner("joiner"))
	w.send(move(event.Person{ID: "mover", Email: "moved@corp.example"}))
	w.send(left)
	edited.Status = "DISABLE"
	w.Portal.Add(edited)
	w.Portal.Remove(dropped.ID)
	w.add("added", "a@corp.example")
	w.audit(`{"filters":[{"field":"type","values":["API"]}]}`) // is not compared with

	second := w.audit("{}")
	w.equal("compared with", second.ComparedWith, first.Link())
	w.equal("changes", sorted(second.rows("changes.csv", "change", "principal_id", "field", "after", "by_this_stack")), []string{
		"added|added|||false", "added|joiner|||true",
		"changed|edited|status|DISABLE|false", "changed|mover|email|moved@corp.example|true",
		"removed|dropped|||false", "removed|leaver|||true",
	})
	w.equal("activity", second.rows("activity.csv", "person_id", "email", "action", "event_id", "source", "employment_ended"), []string{
		"joiner|pat.joiner@corp.example|created|||", "mover|moved@corp.example|updated|||",
		"leaver|pat.leaver@corp.example|deleted|evt-9|hr|2027-03-03T00:00:00Z",
	})
	if took := must(time.ParseDuration(second.rows("activity.csv", "seconds_to_removal")[2] + "s"))(t); took.Truncate(time.Minute) != 3*time.Hour {
		t.Errorf("time to removal is %v, want 3h", took)
	}
	w.contains("report.html", second.file("report.html"), `id="worst">3 hours<`)
	w.equal("the next export's rows", w.audit("{}").Counts, export.Counts{Users: 5, Findings: 2, Linked: 2})
}

func TestAuditMissesNobodyWhileTheTenantShifts(t *testing.T) {
	t.Parallel()
	for _, change := range []struct{ created, deleted int }{{0, 1}, {0, 5}, {2, 0}, {1, 1}, {1, 4}} {
		t.Run(fmt.Sprintf("%+v", change), func(t *testing.T) {
			w := start(t, sandbox.Config{Portal: helixtest.Config{Mode: helixtest.Mode{MaxPageSize: 3}}})
			var users []helix.User
			for i := range 20 {
				users = append(users, w.add(fmt.Sprintf("u%02d", i), ""))
			}
			var once sync.Once
			w.Portal.Inject(func(c helixtest.Call) helixtest.Fault {
				if c.Page == 3 {
					once.Do(func() {
						for _, u := range users[len(users)-change.deleted:] { // already read
							w.Portal.Remove(u.ID)
						}
						for i := range change.created {
							w.addNew(fmt.Sprint("new", i), "")
						}
					})
				}
				return helixtest.Fault{}
			})
			got := w.audit("{}").rows("users.csv", "principal_id")
			for _, u := range users[:len(users)-change.deleted] {
				if !slices.Contains(got, u.PrincipalID) {
					t.Errorf("%s is missing from %v", u.PrincipalID, got)
				}
			}
			w.equal("rows without repeats", len(slices.Compact(sorted(got))), len(got))
		})
	}
}

func TestAFailedAuditLeavesNoManifestAndNoMarkOnTheNext(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{Portal: helixtest.Config{Mode: helixtest.Mode{MaxPageSize: 1}}})
	first := w.audit("{}")
	w.add("added", "a@corp.example")

	w.Portal.Inject(func(c helixtest.Call) helixtest.Fault {
		if c.Page == 1 {
			return helixtest.Throttled(time.Hour)
		}
		return helixtest.Fault{}
	})
	if _, err := w.ScheduledAudit(t.Context(), w.Now()); err == nil {
		t.Error("a failed page gave no error")
	}
	w.contains("detail", w.wantDead(refusal.RetriesExhausted)[0].Detail, "HTTP 429")
	w.Portal.Inject(nil)

	var uploads atomic.Int32
	w.onAWS(func(_ context.Context, c awsCall) error {
		if c.op == "PutObject" && uploads.Add(1) == 4 {
			return errInjected
		}
		return nil
	})
	if _, err := w.Audit(t.Context(), "{}"); err == nil {
		t.Error("a failed upload gave no error")
	}
	w.equal("exports and failures, with the schedule's two retries", []int{w.exports(), w.metric("AuditsFailed")}, []int{1, 4})

	next := w.audit("{}")
	w.equal("links", []*export.Link{next.Previous, next.ComparedWith}, []*export.Link{first.Link(), first.Link()})
	w.equal("changes", next.rows("changes.csv", "change", "principal_id"), []string{"added|added"})
}

func TestAScheduleThatFiresTwiceMakesOneExport(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	var group sync.WaitGroup
	for range 2 {
		group.Go(func() {
			if _, err := w.ScheduledAudit(t.Context(), epoch); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	w.equal("exports", w.exports(), 1)
	must(w.ScheduledAudit(t.Context(), epoch.Add(day)))(t)
	w.equal("exports after the next day's", w.exports(), 2)
}

func TestAuditRequestsOnTheQueueAreRetriedOrDeadLettered(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.sendRaw(event.AuditSearch, `{"filter":[]}`, `{"filters":[{"field":"shoe_size","values":["9"]}]}`)
	w.wantDead(refusal.InvalidEvent, refusal.Rejected)

	w.Portal.SetDown(true)
	w.sendRaw(event.AuditSearch, "{}")
	w.Portal.SetDown(false)
	w.pass(time.Minute)
	w.equal("exports and queued", []int{w.exports(), w.queued()}, []int{1, 0})
}

func TestNamesStayTextInAnExport(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	user := w.Portal.Add(helix.User{PrincipalID: `<script>alert(1)</script>`, Email: "=1+1@corp.example", FirstName: "Zoë", LastName: "@SUM(A1)", FullName: "a\"b,\nc"})
	e := w.audit(`{}`)
	w.equal("users.csv", e.rows("users.csv", "email", "first_name", "last_name", "full_name")[0], "'=1+1@corp.example|Zoë|'@SUM(A1)|a\"b,\nc")
	w.equal("findings.csv", e.rows("findings.csv", "email"), []string{"'=1+1@corp.example"})
	var exact helix.User
	w.ok(json.NewDecoder(strings.NewReader(e.file("users.jsonl"))).Decode(&exact))
	exact.Raw = nil
	w.equal("users.jsonl", exact, user)
	if report := e.file("report.html"); strings.Contains(report, "<script") || !strings.Contains(report, "&lt;script&gt;") {
		t.Error("the login is not in the report as text")
	}
}

func TestVerifyNamesWhatWasAlteredInTheBucket(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	first, second, third, fourth := w.audit("{}"), w.audit("{}"), w.audit("{}"), w.audit("{}")
	problems := func() (paths []string) {
		for _, v := range must(export.VerifyAll(t.Context(), w.Audits()))(t) {
			for _, p := range v.Problems {
				paths = append(paths, p.Path)
			}
		}
		return paths
	}
	w.equal("problems at first", problems(), []string{})

	client := export.NewS3(w.AWS)
	put := func(e exported, file, text string) {
		must(client.PutObject(t.Context(), &s3.PutObjectInput{Bucket: &w.AuditBucket, Key: aws.String("audits/" + e.Name + "/" + file), Body: strings.NewReader(text)}))(t)
	}
	put(first, "manifest.json", strings.Replace(first.file("manifest.json"), `"findings": 0`, `"findings": 1`, 1))
	put(fourth, "users.jsonl", "")
	must(client.DeleteObject(t.Context(), &s3.DeleteObjectInput{Bucket: &w.AuditBucket, Key: aws.String("audits/" + third.Name + "/manifest.json")}))(t)
	w.equal("problems", problems(), []string{first.Name + "/manifest.json", fourth.Name + "/users.jsonl", third.Name + "/manifest.json"})
	w.equal("second's link", second.Previous.Name, first.Name)

	w.contains("warning of the next audit", strings.Join(w.audit("{}").Warnings, ""), "users.jsonl")
}

func TestAnAuditWaitsForTheOneThatIsRunning(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	unlock := must(w.Ledger().Lock(t.Context(), "audit", w.Now().Add(time.Hour)))(t)
	waited := false
	w.onAWS(func(ctx context.Context, c awsCall) error {
		if c.op != "GetItem" || waited { // by which it learns that the lock is taken
			return nil
		}
		w.equal("Helix calls so far", w.Portal.Calls(), 0)
		waited = true
		return unlock(context.WithoutCancel(ctx))
	})
	must(w.Audit(t.Context(), "{}"))(t)
	w.equal("waited", waited, true)
}
