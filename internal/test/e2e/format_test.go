package e2e_test

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
	sqstypes "github.com/aws/aws-sdk-go-v2/service/sqs/types"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// putItem stores a ledger item that is given as JSON, and returns its attributes.
func (w *world) putItem(line string) (attributes map[string]any) {
	decoder := json.NewDecoder(strings.NewReader(line))
	decoder.UseNumber()
	w.ok(decoder.Decode(&attributes))
	item := map[string]types.AttributeValue{}
	for name, value := range attributes {
		if number, ok := value.(json.Number); ok {
			item[name] = &types.AttributeValueMemberN{Value: number.String()}
		} else {
			item[name] = &types.AttributeValueMemberS{Value: value.(string)}
		}
	}
	must(dynamodb.NewFromConfig(w.AWS).PutItem(w.t.Context(), &dynamodb.PutItemInput{TableName: &w.LedgerTable, Item: item}))(w.t)
	return attributes
}

// Two stacks as format 1 stored them: one at rest, and one that was stopped with
// every kind of unfinished work. Users have such data, so these files never change.
const (
	format1            = "testdata/format1"
	format1Interrupted = "testdata/format1/interrupted"
)

// eachLine decodes the JSON Lines in the files that match a pattern.
func eachLine[T any](w *world, pattern string, visit func(T)) {
	for _, path := range must(filepath.Glob(pattern))(w.t) {
		var data io.Reader = bytes.NewReader(must(os.ReadFile(path))(w.t))
		if strings.HasSuffix(path, ".gz") {
			data = must(gzip.NewReader(data))(w.t)
		}
		for lines := json.NewDecoder(data); lines.More(); {
			var value T
			w.ok(lines.Decode(&value))
			visit(value)
		}
	}
}

// restore loads a fixture's ledger, exports and tenant, and returns the ledger's items.
func (w *world) restore(dir string) (items []map[string]any) {
	w.Advance(time.Minute)
	eachLine(w, dir+"/ledger.jsonl", func(item json.RawMessage) { items = append(items, w.putItem(string(item))) })
	for _, path := range must(filepath.Glob(dir + "/20*/*"))(w.t) {
		w.putObject(w.AuditBucket, "audits"+filepath.ToSlash(path)[len(dir):], path)
	}
	for _, pattern := range []string{"/users.jsonl", "/20*/users.jsonl"} {
		eachLine(w, dir+pattern, func(user helix.User) {
			if user.Type != helix.API {
				w.Portal.Add(user)
			}
		})
	}
	return items
}

func (w *world) putObject(bucket, key, path string) {
	body := bytes.NewReader(must(os.ReadFile(path))(w.t))
	must(export.NewS3(w.AWS).PutObject(w.t.Context(), &s3.PutObjectInput{Bucket: &bucket, Key: &key, Body: body}))(w.t)
}

// storedMessage is a message on one of a fixture's queues.
type storedMessage struct {
	Queue      event.Type // or "dead"
	Body       string
	Attributes map[string]string
	ListedAs   listing `json:"listed_as"`
}

// listing is what the release that stored a dead letter made of it.
type listing struct {
	Reason      refusal.Reason
	Queue, Type string
	PersonID    string     `json:"person_id"`
	ReplaysTo   event.Type `json:"replays_to"`
}

// restoreMessages fills the queues, and returns the dead letters by their new ids.
func (w *world) restoreMessages(dir string) map[string]storedMessage {
	dead := map[string]storedMessage{}
	for _, name := range []string{"/messages.jsonl", "/truncated.jsonl.gz"} {
		eachLine(w, dir+name, func(m storedMessage) {
			m.Body = regexp.MustCompile(`sandbox-\w+-rosters`).ReplaceAllString(m.Body, w.RosterBucket)
			in := &sqs.SendMessageInput{QueueUrl: new(cmp.Or(w.QueueURL(m.Queue), w.DeadLetterQueueURL)), MessageBody: &m.Body}
			in.MessageAttributes = map[string]sqstypes.MessageAttributeValue{}
			for name, value := range m.Attributes {
				in.MessageAttributes[name] = sqstypes.MessageAttributeValue{DataType: new("String"), StringValue: &value}
			}
			if out := must(sqs.NewFromConfig(w.AWS).SendMessage(w.t.Context(), in))(w.t); m.Queue == "dead" {
				dead[*out.MessageId] = m
			}
		})
	}
	return dead
}

func TestFormat1IsReadWhole(t *testing.T) {
	t.Parallel()
	for _, dir := range []string{format1, format1Interrupted} {
		w := start(t, sandbox.Config{})
		items := w.restore(dir)
		plain := func(data []byte) (value any) { w.ok(json.Unmarshal(data, &value)); return value }
		read := map[string]any{}
		w.ok(w.Ledger().Scan(t.Context(), ledger.Visitor{
			Record: func(r lifecycle.Record, _ time.Time) error { read[r.ID] = r.Stored(); return nil },
			Entry:  func(e history.Entry) error { read[e.ID] = e; return nil },
		}))
		for _, item := range items {
			if data, ok := item["item_data"].(string); ok && strings.HasPrefix(item["pk"].(string), "person") {
				stored := plain([]byte(data))
				id := stored.(map[string]any)["id"].(string)
				w.equal(id, plain(must(json.Marshal(read[id]))(t)), stored)
			}
		}
	}
}

func TestFormat1DeadLettersAreListedAndReplayedAsTheyWere(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.Advance(time.Minute)
	stored, letters := w.restoreMessages(format1Interrupted), dlq.Open(w.Stack)
	listed := must(letters.List(t.Context()))(t)
	w.equal("letters", []int{len(listed), len(stored)}, []int{13, 13})
	for _, l := range listed {
		m := stored[l.ID]
		w.equal(l.Detail, listing{l.Reason, l.Queue, l.Type, l.PersonID, letters.Destination(l, nil)}, m.ListedAs)
		w.equal("its attributes", []any{l.Encoding, l.Truncated}, []any{m.Attributes["encoding"], m.Attributes["truncated"] != ""})
		w.contains("the stored body", m.Body, l.Body)
		w.contains("the detail", l.Detail, m.Attributes["detail"])
	}
}

func TestAStackFinishesWhatFormat1LeftUnfinished(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "hibob")
	for id, last := range map[string]string{"1": "granted", "3": "revoked", "5": "read", "6": "everyone"} {
		v.put(employee{id: id, first: "Pat", last: last, department: "IT", start: "2020-01-06"})
	}
	v.restore(format1Interrupted)
	v.Advance(15 * time.Minute) // an audit would wait for the stored lock by the real clock
	v.putObject(v.RosterBucket, "staff.csv", format1Interrupted+"/staff.csv")
	dead := v.restoreMessages(format1Interrupted)
	v.pass(2 * time.Hour)

	// One held removal holds all later ones.
	held := must(v.Ledger().HeldPeople(t.Context()))(t)
	v.equal("held", held, []string{"3", "held", "leaving"})
	for _, id := range held {
		v.decide(id, lifecycle.Approved)
	}
	v.send(at(epoch, joiner("forgotten")), at(epoch, joiner("unlinked")), at(epoch, leaver("rejected")))
	v.until("2027-04-01T00:00:00Z")

	var names []string
	for _, u := range v.Portal.Users()[1:] {
		names = append(names, strings.TrimPrefix(u.FirstName+" "+u.LastName, "Pat "))
	}
	v.equal("the tenant", slices.Sorted(slices.Values(names)), []string{
		"Patience updating", "Patty moving", "adopted", "clashing", "creating", "everyone", "granted", "joining", "leased", "linked",
		"listed", "long", "read", "redriven", "rejected", "staying", "twin", "twin", "unlinked",
	})
	v.wantHistory("creating", history.Created)
	v.wantHistory("updating", history.Created, history.Updated)
	v.wantHistory("deleting", history.Created, history.Deleted)
	v.wantHistory("dying", history.Created, history.Deleted)
	v.wantHistory("approved", history.Created, history.Held, history.Approved, history.Deleted)
	v.equal("queued, and dead letters", []int{v.queued(), must(v.Depth(t.Context(), v.DeadLetterQueueURL))(t).Total()}, []int{0, len(dead)})
	verdicts := must(export.VerifyAll(t.Context(), v.Audits()))(t)
	v.equal("exports, and their problems", []int{len(verdicts), len(verdicts[0].Problems), len(verdicts[1].Problems)}, []int{2, 0, 0})
}

func TestAStackGoesOnFromFormat1(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{Start: epoch.Add(time.Hour)})
	w.restore(format1)
	counts := must(w.Audit(t.Context(), "{}"))(t).Counts
	w.equal("changes and activity since the stored export", []int{counts.Changes, counts.Activity}, []int{0, 0})
	for _, verdict := range must(export.VerifyAll(t.Context(), w.Audits()))(t) {
		w.equal("problems", len(verdict.Problems), 0)
	}

	w.sendRaw(event.Onboard, `{"due":{"format":1,"person_id":"unconfirmed"}}`)
	w.wantHistory("unconfirmed", history.Created)
	w.send(at(epoch, joiner("left")))
	w.equal("held", must(w.Ledger().HeldPeople(t.Context()))(t), []string{"held"})
	w.decide("held", lifecycle.Approved)
	w.until("2027-03-16T00:00:00Z")
	w.equal("the last name", w.user(inesLogin).LastName, "Berg")
	w.until("2027-04-02T00:00:00Z")
	w.wantLogins("old", "pat.future@corp.example", "pat.unconfirmed@corp.example")
	w.wantDead()
}

func TestANewerFormatIsRefusedAndNeverOverwritten(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.putItem(`{"pk": "person#E1", "sk": "record", "item_format": 4, "item_data": "{\"id\":\"E1\",\"novel\":true}"}`)
	table := func() string {
		out := must(dynamodb.NewFromConfig(w.AWS).Scan(t.Context(), &dynamodb.ScanInput{TableName: &w.LedgerTable}))(t)
		out.Items = slices.DeleteFunc(out.Items, func(i map[string]types.AttributeValue) bool {
			return i["pk"].(*types.AttributeValueMemberS).Value == "index" // how far the release function has come
		})
		return string(must(json.Marshal(out.Items))(t))
	}
	before := table()
	w.send(ines())
	if !errors.Is(w.last().Err, ledger.ErrNewerFormat) {
		t.Errorf("the outcome is %+v", w.last())
	}
	w.sendRaw(event.Update, `{"due":{"format":4,"person_id":"E2"}}`)
	w.sendRaw(queue.Intake, `{"read":{"format":4}}`)
	w.equal("the table", table(), before)
	w.equal("messages that wait for the later release", w.queued(), 3)
	w.wantLogins()
}
