package e2e_test

import (
	"encoding/csv"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

const (
	itOnly       = `department == "IT"`
	rosterHeader = "Employee ID,First Name,Last Name,Work Email,Department,Hire Date,Termination Date,Status\n"
)

// putRoster uploads a file, and runs the stack until intake has tried to read it.
// S3 sends its notification in its own time.
func (w *world) putRoster(key, text string) {
	reads := w.countAWS("intake", "GetObject")
	must(export.NewS3(w.AWS).PutObject(w.t.Context(), &s3.PutObjectInput{Bucket: &w.RosterBucket, Key: &key, Body: strings.NewReader(text)}))(w.t)
	for w.countAWS("intake", "GetObject") == reads {
		w.pass(0)
	}
}

// upload applies a roster, and returns its report's "result: detail" by person.
func (w *world) upload(text string) map[string]string {
	w.t.Helper()
	w.putRoster("hr/staff.csv", text)
	return w.rosterReport("hr/staff.csv")
}

func (w *world) rosterReport(key string) map[string]string {
	key += ".report.csv"
	out := must(export.NewS3(w.AWS).GetObject(w.t.Context(), &s3.GetObjectInput{Bucket: &w.RosterBucket, Key: &key}))(w.t)
	results := map[string]string{}
	for _, row := range must(csv.NewReader(strings.NewReader(string(must(io.ReadAll(out.Body))(w.t)))).ReadAll())(w.t)[1:] {
		results[row[1]] = row[3] + ": " + row[4]
	}
	w.ok(out.Body.Close())
	return results
}

func s3Notice(bucket, key string) string {
	return fmt.Sprintf(`{"Records":[{"s3":{"bucket":{"name":%q},"object":{"key":%q}}}]}`, bucket, key)
}

func TestTheFirstImportAdoptsTheRightAccountsAndRemovesOnlyTrueLeavers(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{Scope: itOnly, RemovalLimit: "2"}, func(w *world, mode helixtest.Mode) {
		if mode.ForbidPatch {
			return // every name is brought up to date here
		}
		roster := rosterHeader + `1,Ines,Faber,ines.faber@corp.example,IT,2021-04-19,,Active
2,Ivo,Faber,ines.faber@corp.example,IT,2012-01-02,2019-03-29,Terminated
3,Sam,Seller,sam@corp.example,Sales,2019-02-04,,Active
4,Sue,Seller,sue@corp.example,Sales,2019-02-04,,Active
5,Nia,New,nia@corp.example,IT,2027-02-01,,Active
6,Lou,Away,lou@corp.example,IT,2020-01-06,,Leave
7,Fay,Future,fay@corp.example,IT,2027-04-01,,Inactive
8,Rae,Back,rae@corp.example,IT,2014-01-06,2017-06-30,Terminated
8,Rae,Back,rae@corp.example,IT,2024-01-08,,Active
9,Kim,Early,kim@corp.example,IT,2013-01-07,2018-01-31,Terminated
10,No,Address,,IT,2013-01-07,2018-01-31,Terminated
11,Bad,Date,bad@corp.example,IT,2013-01-07,soon,Terminated
`
		for i := range 30 {
			roster += fmt.Sprintf("L%d,Old,Name,left%d@corp.example,Sales,2016-01-04,2022-05-31,Terminated\n", i, i)
		}
		for _, login := range []string{"stranger", "left0", "left1", "left2"} {
			w.add(login, login+"@corp.example")
		}
		for login, last := range map[string]string{"sam": "Seller", "lou": "Away", "rae": "Back", "bad": "Date"} {
			w.addAs(login, last, login, login+"@corp.example")
		}
		w.addAs("Ines", "Faber", "ifaber", "Ines.Faber@corp.example")
		w.addNew("kim2", "kim@corp.example") // somebody else's by now
		stays := []string{"bad", "ifaber", "kim2", "lou", "nia@corp.example", "rae", "sam", "stranger"}

		report := w.upload(roster)
		held := must(w.Ledger().HeldPeople(w.t.Context()))(w.t)
		if len(held) != 1 {
			w.t.Fatalf("held removals: %v", held)
		}
		w.wantLogins(slices.Sorted(slices.Values(append([]string{"left" + held[0][1:]}, stays...)))...)
		w.wantDead()
		w.equal("reviews", len(w.reviews()), 2)
		w.contains("the notice", w.reviewOf("10").Doubt, "no address")
		for id, login := range map[string]string{"1": "ifaber", "3": "sam", "6": "lou", "8": "rae"} {
			w.equal("the owner of "+login, must(w.Ledger().Owner(w.t.Context(), w.user(login).ID))(w.t), id)
		}
		w.contains("the namesake's row", report["2"], "skipped", "now that of person 1")
		w.contains("the bad row", report["11"], "error", `"soon" is not a date`)

		calls, outcomes := w.Portal.Calls(), len(w.outcomes)
		w.upload(roster)
		w.equal("Helix calls and events of a second import", []int{w.Portal.Calls(), len(w.outcomes)}, []int{calls, outcomes})

		w.decide(held[0], lifecycle.Approved)
		w.until("2027-04-01T00:01:00Z")
		w.wantLogins(slices.Sorted(slices.Values(append(stays, "fay@corp.example")))...)
	})
}

func TestARefusedRosterAppliesNothingAndSaysWhy(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	report := w.upload(rosterHeader + "1,A,B,a@corp.example,IT,01/02/2020,,Active\n")
	w.contains("the report", report[""], "error", "RosterDateOrder")
	w.wantLogins()
	_, err := dlq.Open(w.Stack).Resend(t.Context(), w.wantDead(refusal.InvalidEvent)[0], nil)
	w.contains("a replay's error", fmt.Sprint(err), "upload the current file")
}

func TestIntakeTakesS3sOwnNotificationsOnly(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	w.sendRaw(queue.Intake, `{"Service":"Amazon S3","Event":"s3:TestEvent"}`, s3Notice(w.RosterBucket, "a.csv.report.csv"), s3Notice(w.RosterBucket, "folder/"))
	w.equal("reads", w.countAWS("intake", "GetObject"), 0)
	w.sendRaw(queue.Intake, s3Notice("another", "staff.csv"))
	w.sendRaw(queue.Intake, s3Notice(w.RosterBucket, "M%C3%A4rz+2027.csv"))
	letters := w.wantDead(refusal.InvalidEvent, refusal.InvalidEvent)
	w.contains("the details", letters[0].Detail+letters[1].Detail, `"März 2027.csv" was removed`, `bucket "another"`)
}

func TestARosterThatIsTriedAgainDoesNotOutrankALaterEvent(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	w.failAWS("intake", "GetObject")
	w.putRoster("staff.csv", rosterHeader+"E1,Ines,Faber,ines.faber@corp.example,IT,2020-01-06,,Active\n")
	w.pass(time.Minute)
	w.send(leave("E1", inesLogin))
	w.onAWS(nil)
	w.pass(time.Hour)
	w.wantLogins()
	w.contains("the report, of a joiner that is older than the departure", w.rosterReport("staff.csv")["E1"], "joiner")
}
