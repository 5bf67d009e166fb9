package e2e_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/pkg/event"
)

// A stack as format 2 stored it when it was stopped, with every kind of item, queued
// message and dead letter. Users have such data, so these files never change.
//
// pause.jsonl has the items that a pause then added, and reviews.jsonl what "review
// list" gave. A person's id, or else their last name, says what they stand for.
const format2 = "testdata/format2"

// format2Stopped is a moment after the last thing that the stack did.
var format2Stopped = time.Date(2027, time.March, 4, 0, 0, 2, 0, time.UTC)

// startFormat2 returns a stack with the fixture's parameters, ledger, export, tenant and
// HR system, and the ledger's items. Its queues are empty, and nothing has run.
func startFormat2(t *testing.T) (*vendor, []map[string]any) {
	v := startVendor(t, "hibob", func(p *stack.Parameters) {
		p.RemovalLimit, p.RemovalDelayHours, p.ScimGraceHours, p.BulkPercent, p.EventBusName = "2", "24", "72", "10", "any"
	})
	v.put(format2Staff()...)
	v.Advance(format2Stopped.Sub(v.Now()))
	return v, v.restore(format2)
}

// format2Staff is what the HR system has when the stack stops.
func format2Staff() []employee {
	staff := []employee{
		{id: "1", last: "granted"},
		{id: "2", last: "doubted", end: "2027-02-12"},
		{id: "5", last: "noticed", noEmail: true},
		{id: "6", last: "acknowledged", noEmail: true},
		{id: "7", last: "asked", start: "2027-03-04"},
		{id: "8", last: "answered", start: "2027-03-04"},
		{id: "9", last: "corrected", start: "2027-03-04"},
		{id: "10", last: "due", end: "2027-03-03"},
		{id: "11", last: "revoked"},
		{id: "12", last: "read"},
		{id: "13", last: "everyone"},
		{id: "14", last: "unwelcome", start: "2027-03-02"},
		{id: "15", last: "hidden"},
	}
	for i, e := range staff {
		staff[i].first, staff[i].department, staff[i].start = "Pat", "IT", cmp.Or(e.start, "2020-01-06")
	}
	return staff
}

// workOffFormat2 fills the queues, runs the stack for two hours, and returns the dead letters that it began with.
func (w *world) workOffFormat2() map[string]storedMessage {
	w.Advance(15 * time.Minute) // an audit would wait for the stored lock by the real clock
	w.putObject(w.RosterBucket, "staff.csv", format2+"/staff.csv")
	dead := w.restoreMessages(format2)
	w.pass(2 * time.Hour)
	return dead
}

func (w *world) restorePause() (items []map[string]any) {
	eachLine(w, format2+"/pause.jsonl", func(item json.RawMessage) { items = append(items, w.putItem(string(item))) })
	return items
}

// encodesTo checks that value gives the stored JSON, whatever the order of its keys.
func (w *world) encodesTo(what string, value any, stored string) {
	w.t.Helper()
	var got, want any
	w.ok(json.Unmarshal(must(json.Marshal(value))(w.t), &got))
	w.ok(json.Unmarshal([]byte(stored), &want))
	w.equal(what, got, want)
}

// drain takes the messages off a queue, so that no function sees them.
func (w *world) drain(from event.Type) (bodies []string) {
	client, url := sqs.NewFromConfig(w.AWS), w.QueueURL(from)
	for {
		out := must(client.ReceiveMessage(w.t.Context(), &sqs.ReceiveMessageInput{QueueUrl: &url}))(w.t)
		if len(out.Messages) == 0 {
			return bodies
		}
		bodies = append(bodies, *out.Messages[0].Body)
		must(client.DeleteMessage(w.t.Context(), &sqs.DeleteMessageInput{QueueUrl: &url, ReceiptHandle: out.Messages[0].ReceiptHandle}))(w.t)
	}
}

func TestFormat2IsReadWhole(t *testing.T) {
	t.Parallel()
	v, items := startFormat2(t)
	items = append(items, v.restorePause()...)
	ctx, book, read := t.Context(), v.Ledger(), map[string]any{}
	v.ok(book.Scan(ctx, ledger.Visitor{
		Record: func(r lifecycle.Record, _ time.Time) error { read[r.ID] = r.Stored(); return nil },
		Entry:  func(e history.Entry) error { read[e.ID] = e; return nil },
	}))
	markers, kinds := must(book.Markers(ctx))(t), map[string]int{}
	for _, item := range items {
		text := func(name string) string { s, _ := item[name].(string); return s }
		kind, name, _ := strings.Cut(text("pk"), "#")
		what, data := text("pk")+" "+text("sk"), text("item_data")
		var stored struct{ ID string }
		if kinds[kind]++; strings.HasPrefix(data, "{") {
			v.ok(json.Unmarshal([]byte(data), &stored))
		}
		switch {
		case kind == "person" && data != "": // one is only a lease
			v.encodesTo(what, read[stored.ID], data)
		case kind == "scim" && data != "":
			v.encodesTo(what, must(book.ScimUser(ctx, stored.ID))(t), data)
		case kind == "scim-name":
			v.equal(what, must(book.ScimIDsByName(ctx, ledger.ScimKey(name)))(t), []string{text("person_id")})
		case kind == "scim-key":
			v.equal(what, must(book.ScimIDsByKey(ctx, ledger.ScimKey(name)))(t), []string{text("sk")})
		case kind == "pause":
			v.encodesTo(what, must(book.Paused(ctx))(t), data)
		case kind == "account" && text("person_id") != "":
			v.equal(what, must(book.Owner(ctx, name))(t), text("person_id"))
		case kind == "address":
			var got []string
			for _, h := range must(book.Claimant(ctx, name))(t) {
				got = append(got, h.PersonID, h.User.ID)
			}
			if item["user_id"] != nil {
				v.equal(what, got, []string{text("person_id"), text("user_id")})
			}
		case kind == "hr":
			v.equal(what, must(book.HRReads(ctx))(t).Since, must(time.Parse(time.RFC3339, text("read_at")))(t))
		case text("sk") == "gate":
			gate := must(book.Removals(ctx))(t)
			v.equal("deletions of the last hour, and held ones", []int{len(gate.Times), gate.Held}, []int{2, 1})
		case kind == "removals":
			marker := ledger.Marker{PersonID: text("person_id"), Kind: cmp.Or(lifecycle.ReviewKind(text("review_kind")), lifecycle.RemovalLimit), BulkID: text("bulk_id")}
			v.equal(what, slices.Contains(markers, marker), true)
		}
	}
	v.equal("items", kinds, map[string]int{
		"person": 225, "account": 64, "address": 57, "removals": 30, "pause": 64, "scim": 8, "scim-name": 5, "scim-key": 8, "hr": 1, "lock": 1,
	})
}

func TestFormat2MessagesAreReadWhole(t *testing.T) {
	t.Parallel()
	w := &world{t: t}
	eachLine(w, format2+"/messages.jsonl", func(m storedMessage) {
		switch {
		case strings.HasPrefix(m.Body, `{"due":`):
			w.encodesTo("a wake", json.RawMessage(must(queue.ParseWake(m.Body))(t).Body()), m.Body)
		case strings.HasPrefix(m.Body, `{"read":`):
			w.encodesTo("a read", json.RawMessage(must(queue.ParseRead(m.Body))(t).Body()), m.Body)
		}
	})
}

func TestFormat2DeadLettersAreListedAndReplayedAsTheyWere(t *testing.T) {
	t.Parallel()
	v, _ := startFormat2(t)
	stored, letters := v.restoreMessages(format2), dlq.Open(v.Stack)
	for _, from := range queue.All() {
		v.drain(from)
	}
	listed := must(letters.List(t.Context()))(t)
	v.equal("letters", []int{len(listed), len(stored)}, []int{7, 7})
	for _, l := range listed {
		m := stored[l.ID]
		v.equal(l.Detail, listing{l.Reason, l.Queue, l.Type, l.PersonID, letters.Destination(l, nil)}, m.ListedAs)
		v.equal("the body", l.Body, m.Body)
		v.contains("the detail", l.Detail, m.Attributes["detail"])

		if to := must(letters.Resend(t.Context(), l, nil))(t); to != dlq.Bus {
			v.equal("what was replayed", v.drain(to), []string{m.Body})
		}
	}

	// The bus of a stack that collects what it publishes gets the one event that was not delivered.
	w, published := withBus(t, stack.Parameters{})
	w.Advance(format2Stopped.Sub(w.Now()))
	w.restore(format2)
	w.restoreMessages(format2)
	w.ok(w.replayAll(func(any) error { return nil }))
	w.equal("what was published", told(*published), []string{"staying Account Created created"})
	w.wantDead()
}

func TestAFormat2PreviewStillOpens(t *testing.T) {
	t.Parallel()
	const path = format2 + "/read.hr-preview.json"
	v, _ := startFormat2(t)
	fetch := must(plan.RequestPreview(t.Context(), v.Stack))(t)
	request := must(queue.ParseRead(v.drain(queue.Intake)[0]))(t)
	v.putObject(v.RosterBucket, request.Preview+".hr-preview.json", path)
	preview := must(fetch(t.Context()))(t)
	v.encodesTo("the preview", preview, string(must(os.ReadFile(path))(t)))

	var got, want []string
	for _, r := range preview.Records() {
		got = append(got, fmt.Sprint(r.ID, "|", r.LastName, "|", r.Email, "|", r.Start, "|", r.End))
	}
	for _, e := range format2Staff() {
		want = append(want, fmt.Sprint(e.id, "|", e.last, "|", e.email(), "|", e.start, "|", e.end))
	}
	v.equal("its people", sorted(got), sorted(want))
}

// questions has, by their ids, what reviews ask about whom.
func questions(reviews []operate.Review) map[string][]string {
	asked := map[string][]string{}
	for _, v := range reviews {
		for _, c := range v.Cases() {
			asked[v.ID] = append(asked[v.ID], fmt.Sprintf("%s %s link=%t delete=%t %v", v.Kind, c.PersonID, c.Link, c.Delete, c.Changes))
		}
	}
	return asked
}

// tenantChanges returns a function that tells what has happened to the tenant since the last call.
func (w *world) tenantChanges() func() []string {
	var before map[string]string
	changes := func() (lines []string) {
		now := map[string]string{}
		for _, u := range w.Portal.Users()[1:] {
			login := strings.TrimSuffix(u.PrincipalID, "@corp.example")
			now[u.ID] = login + ": " + u.FirstName + " " + u.LastName + either(u.Email == u.PrincipalID, "", ", "+u.Email)
			if was, known := before[u.ID]; was != now[u.ID] {
				lines = append(lines, either(known, "changed ", "created ")+now[u.ID])
			}
		}
		for id, was := range before {
			if login, _, _ := strings.Cut(was, ":"); now[id] == "" {
				lines = append(lines, "deleted "+login)
			}
		}
		before = now
		return sorted(lines)
	}
	changes()
	return changes
}

func (w *world) underReview() (people []string) {
	for _, v := range w.reviews() {
		for _, c := range v.Cases() {
			people = append(people, c.PersonID)
		}
	}
	return sorted(people)
}

func TestAStackFinishesWhatFormat2LeftUnfinished(t *testing.T) {
	t.Parallel()
	v, _ := startFormat2(t)
	changes := v.tenantChanges()
	var stored []operate.Review
	eachLine(v.world, format2+"/reviews.jsonl", func(review operate.Review) { stored = append(stored, review) })
	open := questions(stored)
	v.equal("the reviews at first", questions(v.reviews()), open)

	dead := v.workOffFormat2()
	v.equal("what the unfinished work did", changes(), []string{
		"changed desk-vouched: Pat vouched, pat.vouched@corp.example", "changed old-same: Pat same, pat.same@corp.example",
		"changed pat.moving: Patty moving", "changed pat.r00: Patty r00", "changed pat.reidentified: Lou Marsh, lou.marsh@corp.example",
		"created pat.answered: Pat answered", "created pat.asked: Pat asked", "created pat.clashing: Pat clashing", "created pat.everyone: Pat everyone",
		"created pat.hidden: Pat hidden", "created pat.joining: Pat joining", "created pat.lasting2: Pat lasting", "created pat.leased: Pat leased",
		"created pat.listed: Pat listed", "created pat.pending: Pat pending", "created pat.read: Pat read",
		"created patt.corrected: Pat corrected, pat.corrected@corp.example",
		"deleted adm-urgent", "deleted pat.approved", "deleted pat.urgent",
	})
	v.wantHistory("creating", history.Created)
	v.wantHistory("updating", history.Created, history.Updated)
	v.wantHistory("deleting", history.Created, history.Held) // the call had failed, and one held removal holds all later ones
	v.wantHistory("approved", history.Created, history.Held, history.Approved, history.Deleted)
	v.wantHistory("urgent", history.Created, history.Linked, history.Dismissed, history.Deleted, history.Deleted)
	v.wantHistory("mended", history.Created, history.Review, history.ReviewEnded)

	// A queued message ends one review, and others open new ones. The rest keep their ids.
	still, opened := questions(v.reviews()), []string{}
	maps.DeleteFunc(open, func(_ string, asked []string) bool { return strings.Contains(asked[0], " mended ") })
	for id, asked := range still {
		if open[id] == nil {
			opened = append(opened, asked...)
			delete(still, id)
		}
	}
	v.equal("the stored reviews", still, open)
	v.equal("the new reviews", sorted(opened), []string{
		"bulk b1 link=false delete=true []", "bulk b2 link=false delete=true []", "bulk b3 link=false delete=true []",
		"doubtful_record blank link=false delete=false []",
		"removal_limit 10 link=false delete=true []", "removal_limit deleting link=false delete=true []",
	})

	for _, review := range v.reviews() {
		v.decideAll(review, lifecycle.Approved)
	}
	v.pass(time.Minute)
	approved := []string{
		"changed desk-weak: Pat weak, pat.weak@corp.example", "changed old-duplicate: Pat duplicate, pat.duplicate@corp.example",
		"changed pat.renamed: Tomas Reyes, tomas.reyes@corp.example",
		"deleted pat.crossed", "deleted pat.deleting", "deleted pat.due", "deleted pat.held",
	}
	for i := 2; i <= 14; i++ {
		approved = append(approved, fmt.Sprintf("changed pat.r%02[1]d: Patty r%02[1]d", i))
	}
	v.equal("what approving did", changes(), sorted(approved))

	// The delays, the grace and the dates end. Three leave within a second, and the limit holds any one of them.
	v.until("2027-03-21T00:00:00Z")
	v.wantHistory("ahead", history.Created, history.Approved, history.Deleted)
	for _, review := range v.wantReviews(lifecycle.RemovalLimit, lifecycle.RemovalLimit) {
		v.decideAll(review, lifecycle.Approved)
	}
	v.pass(time.Minute)
	later := []string{"changed pstaying: Patricia staying, pat.staying@corp.example", "created pat.future: Pat future"}
	for name := range strings.FieldsSeq("ahead b1 b2 b3 delayed doubted erased graced leaving missing r15 r16 r17 r18 r19 r20 revoked") {
		later = append(later, "deleted pat."+name)
	}
	v.equal("what time did", changes(), later)
	v.wantReviews()
	v.equal("queued, and dead letters", []int{v.queued(), must(v.Depth(t.Context(), v.DeadLetterQueueURL))(t).Total()}, []int{0, len(dead)})
	verdicts := must(export.VerifyAll(t.Context(), v.Audits()))(t)
	v.equal("exports, and their problems", []int{len(verdicts), len(verdicts[0].Problems), len(verdicts[1].Problems)}, []int{2, 0, 0})
}

func TestWhatOperatorsDecidedInFormat2IsRemembered(t *testing.T) {
	t.Parallel()
	v, _ := startFormat2(t)
	v.workOffFormat2()
	changes, before := v.tenantChanges(), v.underReview()

	v.ok(v.nightly()) // which lacks "excused", and has "acknowledged" without an address
	report := v.upload(rosterHeader +
		"r01,Patty,r01,pat.r01@corp.example,IT,2020-01-06,,Active\n" +
		"r21,Pat,r21,pat.r21@corp.example,IT,2020-01-06,,Terminated\n" +
		"dismissed,Pat,dismissed,pat.dismissed@corp.example,IT,2020-01-06,,Active\n" +
		"oldid,Pat,oldid,pat.oldid@corp.example,IT,2020-01-06,,Terminated\n")
	v.contains("the rejected change", report["r01"], "an operator has rejected this")
	v.contains("the rejected leave", report["r21"], "an operator has rejected this")
	v.contains("the former id", report["oldid"], "newid")
	v.send(at(epoch.Add(day), leaver("kept")), join("unrenamed", "Noor", "Haddad"), joiner("passed"), at(epoch, joiner("forgotten")), at(epoch, joiner("unlinked")))
	v.pass(time.Hour)
	v.equal("the tenant", changes(), []string{})
	v.equal("under review", v.underReview(), before)

	// An account that was passed over is not proposed again, and further accounts go with their holder.
	v.send(leaver("passed"), leaver("further"))
	v.pass(day)
	for _, id := range []string{"passed", "further"} {
		v.decide(id, lifecycle.Approved)
	}
	v.pass(time.Minute)
	v.send(leave("passed", "pat.passed@corp.example"))
	v.equal("who is left", []string{v.user("pat.passed@corp.example").ID, v.user("adm-further").ID, v.user("desk-passed").FirstName}, []string{"", "", "Sam"})
	v.wantHistory("passed", history.Review, history.Rejected, history.Created, history.Held, history.Approved, history.Deleted)
}

func TestFormat2ScimUsersAreServedAndGoOn(t *testing.T) {
	t.Parallel()
	v, _ := startFormat2(t)
	v.equal("users", v.scim("GET /Users", "").TotalResults, 5)
	v.contains("the next id", v.pushInes(), "scim-7-")
	v.equal("a second user with a stored name", v.scim("POST /Users", scimUser("pat.pushed@corp.example", "Pat", "other")).Code, http.StatusConflict)
	v.equal("the user who was due, with no message", v.user("pat.pending@corp.example").LastName, "pending")

	account := v.user("pat.graced@corp.example")
	v.setActive(v.find(`externalId eq "x-graced"`)[0].ID, true)
	v.pass(4 * day)
	v.equal("the account of a user who is back within the grace", v.user("pat.graced@corp.example"), account)
}

func TestAFormat2PauseHoldsUntilItIsResumed(t *testing.T) {
	t.Parallel()
	v, _ := startFormat2(t)
	v.restorePause()
	changes := v.tenantChanges()
	v.workOffFormat2()
	v.equal("who paused", must(operate.StatusOf(t.Context(), v.Stack, day))(t).Paused.By, "sam")
	v.equal("the tenant, of which only a dismissal changes anything", changes(), []string{"deleted adm-urgent", "deleted pat.urgent"})
	v.resume()
	v.contains("the tenant afterwards", strings.Join(changes(), "\n"), "changed pat.moving", "created pat.joining", "created pat.pending", "deleted pat.approved")
}
