package e2e_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func placed(department string, e event.Event) event.Event {
	e.Person.Department = department
	return e
}

// positionOf is "manager/department/title", as "show" has them.
func (w *world) positionOf(personID string) string {
	p := must(w.Ledger().Get(w.t.Context(), personID))(w.t).Position(w.Now())
	return p.Manager + "/" + p.Department + "/" + p.Title
}

// moves are all that the history has.
func (w *world) moves() (moves []string) {
	w.ok(w.Ledger().Scan(w.t.Context(), ledger.Visitor{Record: func(lifecycle.Record, time.Time) error { return nil }, Entry: func(e history.Entry) error {
		if e.Action == history.Moved {
			moves = append(moves, e.Summary())
		}
		return nil
	}}))
	return sorted(moves)
}

func TestAMoveIsPublishedOnceOnItsDayAndCostsNoCallToHelix(t *testing.T) {
	t.Parallel()
	w, published := withBus(t, stack.Parameters{})
	w.send(placed("IT", ines()))
	later := at(w.Now(), on("2027-03-03", placed("Sales", move(event.Person{ID: "E1"}))))
	w.equal("the plan", w.planEvents(later).Lines[0].What()+" "+w.planEvents(later).Totals(),
		"department: IT → Sales 0 to delete, 0 to review, 0 refused, 0 to link, 0 to change, 0 to create, 1 to move (1 of them later), 0 unchanged")
	calls := w.Portal.Calls()
	w.send(later)
	w.until("2027-03-02T23:59:00Z")
	w.equal("before its day", w.positionOf("E1"), "/IT/")

	var failed atomic.Bool
	w.onAWS(func(_ context.Context, c awsCall) error {
		if c.function == "update" && c.op == "TransactWriteItems" && !failed.Swap(true) {
			return errInjected
		}
		return nil
	})
	w.pass(time.Hour)
	w.send(later, later)
	w.equal("whether a save failed, and calls to Helix", []any{failed.Load(), w.Portal.Calls()}, []any{true, calls})
	w.equal("the events", told(*published), []string{"E1 Account Created created", "E1 Person Moved moved"})
	moved := (*published)[1].Detail
	w.equal("the changes", moved.Changes, []history.Difference{{Field: "department", From: "IT", To: "Sales"}})
	w.equal("the summary", moved.Summary, "Person Moved: person E1, account "+inesLogin+` (Ines Faber), department from "IT" to "Sales".`)
}

func TestEveryHRSystemGivesAPosition(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		e, outside := inesInHR(), colleague()
		e.manager, e.title, outside.manager, outside.title = "2", "Planner", "2", "Chief"
		v.put(e, outside)
		v.ok(v.nightly())
		v.equal("the positions", []string{v.positionOf(e.id), v.positionOf(outside.id)}, []string{"2/IT/Planner", "/Sales/Chief"})

		e.manager, e.title = "41", "Lead"
		v.put(e)
		fetch := must(plan.RequestPreview(v.t.Context(), v.Stack))(v.t)
		v.pass(time.Hour)
		previewed := map[string]string{}
		for _, r := range must(fetch(v.t.Context()))(v.t).Records() {
			previewed[r.ID] = r.Manager
		}
		v.equal("the preview's manager", previewed[e.id], "41")

		calls := v.Portal.Calls()
		v.notify("employee.updated", e.id)
		want := []string{`manager: "2" to "41"; title: "Planner" to "Lead"`}
		v.equal("the moves", v.moves(), want)

		handled := len(v.outcomes)
		v.pass(time.Hour)
		v.ok(v.nightly())
		v.set(func() {
			v.hidden = strings.Fields("supervisorEId reportsToId jobTitle reportsTo title Manager_ID Business_Title managerEmploymentNav")
		})
		v.pass(time.Hour)
		v.ok(v.nightly())
		v.equal("after a repeat, and a read with the fields withheld", []any{v.positionOf(e.id), v.moves(), len(v.outcomes), v.Portal.Calls()}, []any{"41/IT/Lead", want, handled, calls})
		v.wantReviews()
		v.wantDead()
	})
}

func TestSuccessFactorsIsReadWithoutAManagerThatItRefuses(t *testing.T) {
	t.Parallel()
	unnamed := func([]string) (int, string) {
		return http.StatusForbidden, inXML("COE_GENERAL_FORBIDDEN", "[COE0020]No permission")
	}
	for _, form := range []sapRefusal{oneInJSON, allInXML, noLink, unnamed} {
		v, e := startVendor(t, "successfactors"), inesInHR()
		e.manager = "2"
		v.put(e)
		v.lacks(form, "EmpJob/managerEmploymentNav")
		v.ok(v.nightly())
		v.equal("the position, and alarms", []any{v.positionOf(e.id), v.metric("HRReadsFailed") + v.metric("CredentialFailures")}, []any{"/IT/Planner", 0})
		v.wantLogins(inesLogin)
	}
}

func TestJobRecordsThatDifferOnlyInTheManagerGiveNoneAndNoReview(t *testing.T) {
	t.Parallel()
	v, e := startVendor(t, "successfactors"), inesInHR()
	e.manager, e.jobs = "2", []job{{start: e.start, overlap: "A", overlapManager: "3"}}
	v.change(e)
	v.equal("the position", v.positionOf(e.id), "/IT/Planner")
	v.wantReviews()
}

func TestARosterMovesPeopleAndTriesNoRefusedStepAgain(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: "true"}))
	w.send(join("E1", "Ines", "Berg"))
	w.failHelix(helixtest.OpUpdate, helixtest.Fault{Status: http.StatusBadRequest, Body: `{"code":1001,"message":"Bad request"}`})
	file := func(manager string) string {
		return "Employee ID,First Name,Last Name,Work Email,Manager,Manager Email\nE1,Ines,Faber," + inesLogin + ",Ida Lund," + manager + "\n"
	}
	w.upload(file("ida@corp.example"))
	w.pass(time.Minute)
	w.wantDead(refusal.Rejected)

	w.equal("the plan", w.planRoster(file("ole@corp.example")).Lines[0].What(), "manager: ida@corp.example → ole@corp.example")
	w.equal("the report", w.upload(file("ole@corp.example"))["E1"], "mover: new manager")
	w.pass(2 * time.Hour)
	w.equal("the same manager in capitals", w.upload(file("OLE@corp.example"))["E1"], "unchanged: ")
	w.equal("the moves", w.moves(), []string{`manager: "ida@corp.example" to "ole@corp.example"`})
	w.wantDead(refusal.Rejected)
	w.equal("updates of the account", w.Portal.Calls(helixtest.OpUpdate), 1)
}

func TestAPositionLeavesAPausedStepDue(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: "true"}))
	row := "E1,Ines,Faber," + inesLogin + ",%s,2020-01-06,,Active\n"
	w.pause()
	w.upload(rosterHeader + fmt.Sprintf(row, "IT"))
	w.pass(time.Minute)
	w.upload(rosterHeader + fmt.Sprintf(row, "Sales"))
	w.resume()
	w.wantLogins(inesLogin)
	w.equal("the position, and moves", []any{w.positionOf("E1"), len(w.moves())}, []any{"/Sales/", 0})
}

func TestScimGivesAPositionAsEntraAndOktaSendIt(t *testing.T) {
	t.Parallel()
	const extension = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"
	w := start(t, with(stack.Parameters{}))
	user := strings.TrimSuffix(scimUser(inesLogin, "Ines", "Faber"), "}")
	id := w.push("POST /Users", user+`,"title":"Planner","`+extension+`":{"department":"IT"}}`).ID
	calls := w.Portal.Calls()
	w.push("PATCH /Users/"+id, operations(`{"op":"Add","path":"`+extension+`:manager","value":"scim-9-abc"}`))
	w.equal("at first", []any{w.positionOf(id), len(w.moves())}, []any{"scim-9-abc/IT/Planner", 0})

	w.push("PUT /Users/"+id, user+`,"`+extension+`":{"department":"Sales","manager":{"value":"ida@corp.example","displayName":"Ida Lund"}}}`)
	w.push("PATCH /Users/"+id, operations(`{"op":"remove","path":"`+extension+`:manager"}`, replacing("title", "two\nlines")))
	w.equal("at last", []any{w.positionOf(id), w.moves(), w.Portal.Calls()},
		[]any{"ida@corp.example/Sales/Planner", []string{`manager: "scim-9-abc" to "ida@corp.example"; department: "IT" to "Sales"`}, calls})
}

func TestAUserWhoWasStoredWithoutAPositionGetsTheirsAtTheNextRequest(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{}))
	id := w.pushInes()
	must(w.Ledger().ChangeScimUser(t.Context(), id, func(u ledger.ScimUser) (ledger.ScimUser, error) {
		u.Resource = []byte(`{"title":"Planner",` + string(u.Resource[1:]))
		return u, nil
	}))(t)
	calls := w.Portal.Calls()
	w.setActive(id, true)
	w.equal("the position, moves and calls to Helix", []any{w.positionOf(id), len(w.moves()), w.Portal.Calls()}, []any{"//Planner", 0, calls})
}

func TestTheFirstPositionsAfterFormat2AreOnlyStored(t *testing.T) {
	t.Parallel()
	v, _ := startFormat2(t)
	dead := len(v.workOffFormat2()) // with the first reads, which give departments
	staff := format2Staff()
	for i := range staff {
		staff[i].manager, staff[i].title = "77", "Planner"
	}
	v.put(staff...)
	rows := strings.Replace(rosterHeader, "\n", ",Manager ID\n", 1) + "r21,Pat,r21,pat.r21@corp.example,IT,2020-01-06,,Terminated,77\n"
	for i := 1; i <= 14; i++ {
		rows += fmt.Sprintf("r%02[1]d,Patty,r%02[1]d,pat.r%02[1]d@corp.example,IT,2020-01-06,,Active,77\n", i)
	}
	for i := 15; i <= 20; i++ {
		rows += fmt.Sprintf("r%02[1]d,Pat,r%02[1]d,pat.r%02[1]d@corp.example,IT,2020-01-06,,Terminated,77\n", i)
	}
	calls, asked := v.Portal.Calls(), v.underReview()
	v.ok(v.nightly())
	v.upload(rows)

	v.equal("calls to Helix, who is under review, moves and dead letters",
		[]any{v.Portal.Calls(), v.underReview(), len(v.moves()), must(v.Depth(t.Context(), v.DeadLetterQueueURL))(t).Total()}, []any{calls, asked, 0, dead})
	for _, id := range []string{"1", "2", "12"} { // the second is in doubt
		v.equal("the position of "+id, v.positionOf(id), "77/IT/Planner")
	}
	for _, id := range []string{"r01", "r02", "r21"} { // whose rows were rejected, or wait
		v.equal("the position of "+id, v.positionOf(id), "77/IT/")
	}
	handled := len(v.outcomes)
	v.ok(v.nightly())
	v.upload(rows)
	v.equal("messages after a repeat", len(v.outcomes), handled)
}

func TestAPositionNeverMakesAMessageTooLongOrRaisesItsFormat(t *testing.T) {
	t.Parallel()
	w, title := &world{t: t}, strings.Repeat("x", event.MaxText)
	full := fmt.Sprintf(`{"type":"update","person":{"title":%q,"id":"`, title)
	_, _, err := queue.Prepare([]byte(full+strings.Repeat("7", event.MaxBytes-len(full)-3)+`"}}`), epoch)
	w.ok(err)

	events := crowd(event.MaxRequestEvents, func(string) event.Event { return at(epoch, move(event.Person{ID: "E1", Title: title})) })
	_, _, err = queue.Message("E1", lifecycle.Statement{Events: events}, epoch)
	w.ok(err)

	alone := lifecycle.Statement{Position: &lifecycle.Placement{Position: lifecycle.Position{Title: "Lead"}, Cause: lifecycle.CauseOf(events[0])}}
	_, body, err := queue.Message("E1", alone, epoch)
	w.ok(err)
	w.contains("a position's message", body, `{"due":{"format":1,`)
	w.ok(must(queue.ParseWake(body))(t).Check(epoch))
	for _, bad := range []string{strings.Replace(body, "Lead", `two\nlines`, 1), strings.Replace(body, "2027", "2028", 1)} {
		w.equal("whether it is refused: "+bad, must(queue.ParseWake(bad))(t).Check(epoch) != nil, true)
	}
}
