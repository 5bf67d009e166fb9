package e2e_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/export"
	"github.com/helixprov/helixprov/internal/ledger"
	"github.com/helixprov/helixprov/internal/lifecycle"
	"github.com/helixprov/helixprov/internal/queue"
	"github.com/helixprov/helixprov/internal/sandbox"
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

// startFormat1 restores a stack as format 1 stored it. Users have such data,
// so the files in testdata/format1 never change.
func startFormat1(t *testing.T) (w *world, items []map[string]any) {
	w = start(t, sandbox.Config{Start: epoch.Add(time.Hour)})
	for line := range strings.Lines(string(must(os.ReadFile("testdata/format1/ledger.jsonl"))(t))) {
		items = append(items, w.putItem(line))
	}
	for _, path := range must(filepath.Glob("testdata/format1/*/*"))(t) {
		key, data := "audits"+filepath.ToSlash(path)[len("testdata/format1"):], must(os.ReadFile(path))(t)
		must(export.NewS3(w.AWS).PutObject(t.Context(), &s3.PutObjectInput{Bucket: &w.AuditBucket, Key: &key, Body: bytes.NewReader(data)}))(t)
		for users := json.NewDecoder(bytes.NewReader(data)); strings.HasSuffix(key, export.UsersJSONL) && users.More(); {
			var user helix.User
			if w.ok(users.Decode(&user)); user.Type != helix.API {
				w.Portal.Add(user)
			}
		}
	}
	return w, items
}

func TestFormat1IsReadWhole(t *testing.T) {
	w, items := startFormat1(t)
	plain := func(data []byte) (value any) { w.ok(json.Unmarshal(data, &value)); return value }
	read := map[string]any{}
	w.ok(w.Ledger().Scan(t.Context(), ledger.Visitor{
		Record: func(r lifecycle.Record, _ time.Time) error { read["person#"+r.ID+" record"] = r; return nil },
		Entry:  func(e ledger.Entry) error { read["person#"+e.PersonID+" history#"+e.ID] = e; return nil },
	}))
	for _, item := range items {
		if key := item["pk"].(string) + " " + item["sk"].(string); strings.HasPrefix(key, "person#") {
			w.equal(key, plain(must(json.Marshal(read[key]))(t)), plain([]byte(item["item_data"].(string))))
		}
	}
}

func TestAStackGoesOnFromFormat1(t *testing.T) {
	w, _ := startFormat1(t)
	counts := must(w.Audit(t.Context(), "{}"))(t).Counts
	w.equal("changes and activity since the stored export", []int{counts.Changes, counts.Activity}, []int{0, 0})
	for _, verdict := range must(export.VerifyAll(t.Context(), w.Audits()))(t) {
		w.equal("problems", len(verdict.Problems), 0)
	}

	w.sendRaw(event.Onboard, `{"due":{"format":1,"person_id":"unconfirmed"}}`)
	w.wantHistory("unconfirmed", ledger.Created)
	w.send(at(epoch, joiner("left")))
	w.equal("held", must(w.Ledger().HeldPeople(t.Context()))(t), []string{"held"})
	w.ok(w.Ledger().Decide(t.Context(), "held", lifecycle.Approved, "operator"))
	w.until("2027-03-16T00:00:00Z")
	w.equal("the last name", w.user(inesLogin).LastName, "Berg")
	w.until("2027-04-02T00:00:00Z")
	w.wantLogins("old", "pat.future@corp.example", "pat.unconfirmed@corp.example")
	w.wantDead()
}

func TestANewerFormatIsRefusedAndNeverOverwritten(t *testing.T) {
	w := start(t, sandbox.Config{})
	w.putItem(`{"pk": "person#E1", "sk": "record", "item_format": 2, "item_data": "{\"id\":\"E1\",\"novel\":true}"}`)
	table := func() string {
		out := must(dynamodb.NewFromConfig(w.AWS).Scan(t.Context(), &dynamodb.ScanInput{TableName: &w.LedgerTable}))(t)
		return string(must(json.Marshal(out.Items))(t))
	}
	before := table()
	w.send(ines())
	if !errors.Is(w.last().Err, ledger.ErrNewerFormat) {
		t.Errorf("the outcome is %+v", w.last())
	}
	w.sendRaw(event.Update, `{"due":{"format":2,"person_id":"E2"}}`)
	w.sendRaw(queue.Intake, `{"read":{"format":2}}`)
	w.equal("the table", table(), before)
	w.equal("messages that wait for the later release", w.queued(), 3)
	w.wantLogins()
}
