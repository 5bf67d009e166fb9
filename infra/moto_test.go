//go:build check

package infra_test

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	dbtypes "github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"github.com/aws/aws-sdk-go-v2/service/eventbridge"
	ebtypes "github.com/aws/aws-sdk-go-v2/service/eventbridge/types"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/handler/audit"
	"github.com/helixprov/helixprov/internal/platform/bus"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/test/tables"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/recovery"
	"github.com/helixprov/helixprov/pkg/helix"
)

func hrEvent(kind, id, lastName, effective string) string {
	if effective != "" {
		effective = fmt.Sprintf(`"effective_at":%q,`, effective)
	}
	return fmt.Sprintf(`{"type":%q,%s"person":{"id":%q,"email":"%[3]s@corp.example","first_name":"Pat","last_name":%q}}`, kind, effective, id, lastName)
}

// The sandbox's emulator accepts much that AWS refuses. moto refuses most of it.
func TestTheBuiltFunctionsWorkAgainstMoto(t *testing.T) {
	d := deploy(t, map[string]string{"RemovalLimit": "1", "LoginPattern": "{id}", "TimeZone": "Europe/Berlin", "Scope": `department == "IT"`, "EventBusName": "default",
		"MailFrom": "it@corp.example", "ReviewMailTo": "hr@corp.example", "SignExports": "true"})
	ctx, book := t.Context(), d.Ledger()
	ok := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}

	approve := func(id string) {
		t.Helper()
		ok(book.Decide(ctx, id, operate.ReviewsOf(time.Now(), must(book.Get(ctx, id)))[0].ID, lifecycle.Approved, must(d.Caller(ctx)), ""))
	}

	old := d.portal.Add(helix.User{PrincipalID: "old", Email: "b@corp.example", FirstName: "Old", LastName: "Name"})
	d.post(hrEvent("onboard", "a", "Joined", ""), hrEvent("onboard", "b", "Adopted", ""), hrEvent("onboard", "c", "Joined", ""))
	equal(t, "open reviews", must(book.ReviewCount(ctx)), 1)
	approve("b")
	d.post(hrEvent("update", "a", "Moved", ""))
	d.wantUsers("a Moved", "c Joined", "old Adopted")

	// The second leaver meets the removal limit.
	d.post(hrEvent("offboard", "a", "", ""))
	d.post(hrEvent("offboard", "c", "", ""))
	d.wantUsers("c Joined", "old Adopted")
	equal(t, "held", must(book.HeldPeople(ctx)), []string{"c"})
	d.wantMailOfOneReview()
	equal(t, "held, after b", must(operate.WaitingOfKind(ctx, book, time.Now(), lifecycle.RemovalLimit, "b", 1)).Reviews[0].PersonID, "c")
	approve("c")
	d.settle()
	ok(book.Forget(ctx, "c", "operator"))
	equal(t, "entries of someone forgotten", len(must(book.History(ctx, "c"))), 1)

	// A conflict is dead-lettered, mended and replayed.
	d.post(strings.Replace(hrEvent("onboard", "hired", "Hired", ""), "hired@", "b@", 1))
	ok(book.Unlink(ctx, "b", old.ID, "operator"))
	ok(book.Link(ctx, "hired", ledger.Link{User: old}, "operator"))
	letters := dlq.Open(d.Stack)
	equal(t, "the reason", must(letters.List(ctx))[0].Reason, refusal.Conflict)
	ok(letters.Each(ctx, func(l dlq.Letter) (bool, error) { _, err := letters.Resend(ctx, l, nil); return true, err }))
	d.settle()
	d.wantUsers("old Hired")

	soon := time.Now().Add(3 * time.Second).Truncate(time.Second)
	d.post(hrEvent("onboard", "soon", "Started", soon.Format(time.RFC3339)), hrEvent("onboard", "later", "Waits", "2099-01-05"))
	time.Sleep(time.Until(soon))
	d.settle()
	d.wantUsers("old Hired", "soon Started")
	equal(t, "the due time, in Berlin", must(book.Pending(ctx, time.Time{}))[0].DueAt, time.Date(2099, time.January, 4, 23, 0, 0, 0, time.UTC))

	coming := must(operate.ComingAndGoing(ctx, book, time.Date(2099, time.January, 1, 0, 0, 0, 0, time.UTC), 7*24*time.Hour))
	equal(t, "who is about to start", coming.Joiners[0].PersonID, "later")

	const key = "hr/März 2027+.csv"
	roster := "ID,First Name,Last Name,Email,Department\nr,Ro,Listed,r@corp.example,IT\ns,Sam,Seller,s@corp.example,Sales\n"
	must(export.NewS3(d.AWS).PutObject(ctx, &s3.PutObjectInput{Bucket: &d.RosterBucket, Key: new(key), Body: strings.NewReader(roster)}))
	d.settle()
	d.wantUsers("old Hired", "r Listed", "soon Started")
	equal(t, "the roster and its report", len(must(export.NewS3(d.AWS).ListObjectsV2(ctx, &s3.ListObjectsV2Input{Bucket: &d.RosterBucket})).Contents), 2)

	var pushed struct{ ID string }
	ok(json.Unmarshal([]byte(d.scim("POST", "/Users", `{"userName":"u@corp.example","externalId":"x","name":{"givenName":"Uma","familyName":"Pushed"}}`)), &pushed))
	d.scim("PATCH", "/Users/"+pushed.ID, `{"Operations":[{"op":"replace","path":"name.familyName","value":"Patched"}]}`)
	d.wantUsers("old Hired", "r Listed", "soon Started", "u@corp.example Patched")
	equal(t, "all SCIM users", d.scim("GET", "/Users", ""), d.scim("GET", "/Users?filter=externalId+eq+x", ""))
	d.scim("DELETE", "/Users/"+pushed.ID, "")
	approve(pushed.ID)
	d.settle()

	ok(book.NumberAfter(ctx, new(ledger.Backup), []string{"scim-9-aaaaaaaaaaaa"}))

	var published events.DynamoDBEventResponse
	d.invoke("notify", json.RawMessage(must(os.ReadFile("../events/lambda/notify.json"))), &published)
	equal(t, "unpublished records", len(published.BatchItemFailures), 0)

	// A record of an earlier version has no entries in the index, until a pass mends it.
	earlier := map[string]dbtypes.AttributeValue{"item_format": &dbtypes.AttributeValueMemberN{Value: "1"}}
	for name, value := range map[string]string{"pk": "person#early", "sk": "record", "revision": "1", "item_data": `{"id":"early","user_name":"early"}`} {
		earlier[name] = &dbtypes.AttributeValueMemberS{Value: value}
	}
	must(dynamodb.NewFromConfig(d.AWS).PutItem(ctx, &dynamodb.PutItemInput{TableName: &d.LedgerTable, Item: earlier}))
	equal(t, "people called Started", len(must(book.Search(ctx, "pat start")).Records), 1)
	nextHour := d.Stack
	nextHour.Now = func() time.Time { return time.Now().Add(time.Hour) }
	equal(t, "mended records", must(nextHour.Ledger().Reindex(ctx, ctx, true)), 1)

	ok(book.AwaitHRRead(ctx, soon.Add(-time.Hour)))
	ok(book.NoteHRRead(ctx, ledger.HRRead{At: soon}))
	ok(book.NoteHRRead(ctx, ledger.HRRead{At: soon.Add(time.Hour), Problem: "HR is down"}))
	must(book.ChangeLongRead(ctx, func(long *ledger.LongRead) bool { long.Turn = "first"; return true }))
	equal(t, "the turn of a long read", must(book.HRReads(ctx)).Long.Turn, "first")
	equal(t, "the last read of HR", must(book.HRReads(ctx)).Since, soon)

	var reply audit.Reply
	d.invoke("audit-search", json.RawMessage(template.Functions()["audit-search"].Trigger("ScheduleV2").Properties.Input), &reply)
	equal(t, "audited users", reply.Counts.Users, 4)
	d.post(`{"type":"audit-search"}`)
	verdicts := must(export.VerifyAll(ctx, d.Audits()))
	equal(t, "exports, and their problems", []int{len(verdicts), len(verdicts[0].Problems) + len(verdicts[1].Problems)}, []int{2, 0})
	equal(t, "the signature", verdicts[1].Signature, export.Unchecked)
	equal(t, "dead letters", len(must(letters.List(ctx))), 0)

	d.certify()

	// The ledger is lost and restored. After the backup, an account went to another id.
	d.scim("POST", "/Users", `{"userName":"v@corp.example","name":{"givenName":"Vic","familyName":"Kept"}}`)
	d.post(hrEvent("offboard", "soon", "", "2099-02-01"))
	table := must(tables.Backup(ctx, d.Stack))
	ok(book.Hand(ctx, "hired", "renumbered", ledger.Link{User: old}, true, "operator"))
	d.post(`{"type":"audit-search"}`)
	ok(tables.Lose(ctx, d.Stack))
	backup := must(ledger.OpenBackup(ctx, d.AWS, table, func(int) {}))
	job := recovery.Job{Into: book, From: backup, Table: table, Since: must(recovery.ReadSince(ctx, d.Audits(), backup.Until)), By: "operator", Notify: func(int, int) {}}
	for range 2 {
		equal(t, "leaves in a review", must(recovery.Run(ctx, job)).Reviews, 1)
	}
	ok(book.Resume(ctx, "operator"))
	d.settle()
	equal(t, "the account's owner", must(book.Owner(ctx, old.ID)), "renumbered")
	equal(t, "whether the SCIM user is back", strings.Contains(d.scim("GET", "/Users", ""), "v@corp.example"), true)

	d.mu.Lock()
	defer d.mu.Unlock()
	expressions := expressionsInSource(t)
	for _, expression := range expressions {
		if !slices.ContainsFunc(d.expressions, func(ran string) bool { return strings.Contains(ran, expression) }) {
			t.Errorf("this expression never ran: %s", expression)
		}
	}
	t.Logf("%d expressions, or parts of them, are in the source", len(expressions))
}

func TestTheExampleRuleTellsOfANewAccountAndAReview(t *testing.T) {
	d := &deployment{t: t}
	config := d.motoConfig()
	ctx, client, queues := t.Context(), eventbridge.NewFromConfig(config), sqs.NewFromConfig(config)
	rule := must(infratest.Load("service-desk.yaml")).Resources["Rule"].Properties
	desk := must(queues.CreateQueue(ctx, &sqs.CreateQueueInput{QueueName: new("desk")})).QueueUrl
	must(client.PutRule(ctx, &eventbridge.PutRuleInput{Name: new("desk"), EventPattern: new(string(must(json.Marshal(rule.EventPattern))))}))
	must(client.PutTargets(ctx, &eventbridge.PutTargetsInput{Rule: new("desk"), Targets: []ebtypes.Target{{Id: new("desk"), Arn: new("arn:aws:sqs:us-east-1:123456789012:desk")}}}))

	var outcomes []bus.Event
	for _, action := range []history.Action{history.Created, history.Updated, history.Deleted, history.Held, history.Approved} {
		outcome, _ := bus.EventOf("check", history.Entry{PersonID: "E1", Action: action, At: time.Now()})
		outcomes = append(outcomes, outcome)
	}
	must(bus.NewPublisher(config, "default").Publish(ctx, outcomes))
	var mails []any
	for _, m := range must(queues.ReceiveMessage(ctx, &sqs.ReceiveMessageInput{QueueUrl: desk, MaxNumberOfMessages: 10})).Messages {
		var value any
		must(0, json.Unmarshal([]byte(*m.Body), &value))
		for _, key := range strings.Split(rule.Targets[0].InputPath, ".")[1:] {
			value = value.(map[string]any)[key]
		}
		mails = append(mails, value)
	}
	equal(t, "the mails", mails, []any{"Account Created: person E1.", "Review Opened: person E1, removal_limit."})
}

// expressionsInSource finds the texts that are DynamoDB expressions, or parts of one.
func expressionsInSource(t *testing.T) (found []string) {
	isExpression := regexp.MustCompile(`[=<>,] :[a-z]|attribute_(not_)?exists\(`).MatchString
	err := filepath.WalkDir("../internal", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		for node := range ast.Preorder(must(parser.ParseFile(token.NewFileSet(), path, nil, 0))) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING && isExpression(literal.Value) {
				found = append(found, must(strconv.Unquote(literal.Value)))
			}
		}
		return nil
	})
	if err != nil || len(found) == 0 {
		t.Fatalf("no expression was found: %v", err)
	}
	return found
}
