package e2e_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/notify"
	"github.com/helixprov/helixprov/internal/platform/bus"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
)

const outcomeSamples = "../../../events/outcomes/"

// withBus starts a world, and collects what it publishes. Each detail must fit the schema.
func withBus(t *testing.T, p stack.Parameters) (*world, *[]bus.Event) {
	schema := must(jsonschema.NewCompiler().Compile(outcomeSamples + "detail.schema.json"))(t)
	var published []bus.Event
	p.EventBusName = "any"
	cfg := with(p)
	cfg.OnPublish = func(detailType, detail string) {
		e := bus.Event{Type: bus.DetailType(detailType)}
		value, _ := jsonschema.UnmarshalJSON(strings.NewReader(detail))
		if err := schema.Validate(value); err != nil || json.Unmarshal([]byte(detail), &e.Detail) != nil {
			t.Errorf("%s: %v", detail, err)
		}
		for name := range value.(map[string]any) {
			if schema.Properties[name] == nil {
				t.Errorf("the schema lacks %s", name)
			}
		}
		published = append(published, e)
	}
	return start(t, cfg), &published
}

func told(published []bus.Event) (lines []string) {
	for _, e := range published {
		lines = append(lines, strings.TrimSpace(fmt.Sprint(e.Detail.PersonID, " ", e.Type, " ", e.Detail.Action, " ", e.Detail.Kind+e.Detail.Reason)))
	}
	return lines
}

func TestWhatEntersTheHistoryIsPublished(t *testing.T) {
	t.Parallel()
	w, published := withBus(t, stack.Parameters{RemovalLimit: "0"})
	w.send(ines())
	w.send(placed("IT", ines()))
	w.send(move(event.Person{ID: "E1", LastName: "Berg", Department: "Sales"}))
	w.send(addressed(inesLogin, joiner("twin")))
	w.addAs("Old", "Name", "old", joiner("doubted").Person.Email)
	w.send(joiner("doubted"))
	w.decide("doubted", lifecycle.Approved)
	w.pause()
	w.resume()
	w.send(leaver("E1"))
	w.decide("E1", lifecycle.Approved)
	w.pass(time.Minute)

	w.equal("the events", told(*published), []string{
		"E1 Account Created created", "E1 Account Updated updated", "E1 Person Moved moved", "twin Event Refused refused conflict",
		"doubted Review Opened review weak_match", "doubted Review Closed approved weak_match", "doubted Account Linked adopted", "doubted Account Updated updated",
		"E1 Review Opened held removal_limit", "E1 Review Closed approved removal_limit", "E1 Account Deleted deleted",
	})
	created, updated := (*published)[0].Detail, (*published)[1].Detail
	w.equal("the id", created.ID, must(w.Ledger().History(t.Context(), "E1"))(t)[0].ID)
	w.equal("the summary", created.Summary, "Account Created: person E1, account "+inesLogin+" (Ines Faber).")
	w.equal("the first change", updated.Changes[0], history.Difference{Field: "last_name", From: "Faber", To: "Berg"})

	// Each type has a sample that fits the schema.
	schema := must(jsonschema.NewCompiler().Compile(outcomeSamples + "detail.schema.json"))(t)
	for _, e := range *published {
		var sample struct {
			Source string
			Type   bus.DetailType `json:"detail-type"`
			Detail any
		}
		w.ok(json.Unmarshal(must(os.ReadFile(filepath.Join(outcomeSamples, strings.ToLower(strings.ReplaceAll(string(e.Type), " ", "-"))+".json")))(t), &sample))
		w.equal("the sample", []any{sample.Source, sample.Type, schema.Validate(sample.Detail)}, []any{bus.Source, e.Type, nil})
	}
}

func TestProvisioningDoesNotWaitForTheBusAndWhatWasNotDeliveredCanBeReplayed(t *testing.T) {
	t.Parallel()
	w, published := withBus(t, stack.Parameters{})
	w.send(joiner("before"))
	w.failAWS("notify", "PutEvents")
	w.pass(time.Hour)
	w.send(joiner("brief"))
	w.equal("accounts", len(w.logins()), 2)
	w.onAWS(nil)
	w.pass(time.Minute)
	w.equal("after a short outage", len(*published), 2)

	w.failAWS("notify", "PutEvents")
	w.pass(time.Hour)
	w.send(crowd(120, joiner)...)
	w.pass(61 * time.Minute)
	w.onAWS(nil)
	w.send(joiner("after"))
	w.contains("the letter", w.wantDead(refusal.RetriesExhausted, refusal.RetriesExhausted)[0].Detail, "Outcome events")
	w.Advance(3 * day) // the stream has forgotten them
	*published = nil
	w.ok(w.replayAll(func(any) error { return nil }))
	w.wantDead()
	w.equal("events, and different ones", []int{len(*published), len(slices.Compact(sorted(told(*published))))}, []int{120, 120})
}

func TestAPartialFailureOfPutEventsIsTriedAgain(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{EventBusName: "any"}))
	var accepted []string
	var refusals map[string]int
	server := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		var call struct{ Entries []struct{ Detail string } }
		var results []object
		_ = json.NewDecoder(r.Body).Decode(&call)
		for _, e := range call.Entries {
			var d bus.Detail
			_ = json.Unmarshal([]byte(e.Detail), &d)
			if refusals[d.ID]--; refusals[d.ID] < 0 && len(call.Entries) <= 10 && r.ContentLength < 256<<10 {
				accepted, results = append(accepted, d.ID), append(results, object{"EventId": "x"})
			} else {
				results = append(results, object{"ErrorCode": "ThrottlingException"})
			}
		}
		_ = json.NewEncoder(rw).Encode(object{"Entries": results})
	}))
	defer server.Close()
	env := w.Env(io.Discard)
	env.AWS.BaseEndpoint, env.AWS.HTTPClient = &server.URL, server.Client()
	handle := must(notify.New(env))(t)

	record := func(n int, name, sort, format string) events.DynamoDBEventRecord {
		data := must(json.Marshal(history.Entry{ID: fmt.Sprint(n), PersonID: strings.Repeat("p", 60_000), Action: history.Refused}))(t)
		return events.DynamoDBEventRecord{EventName: name, Change: events.DynamoDBStreamRecord{SequenceNumber: fmt.Sprint("s", n), NewImage: map[string]events.DynamoDBAttributeValue{
			"sk": events.NewStringAttribute(sort), "item_format": events.NewNumberAttribute(format), "item_data": events.NewStringAttribute(string(data)),
		}}}
	}
	records := []events.DynamoDBEventRecord{record(90, "INSERT", "record", "1"), record(91, "REMOVE", "history#x", "1")}
	for n := range 6 {
		records = append(records, record(n, "INSERT", "history#x", "1"))
	}
	for _, c := range []struct {
		refusals map[string]int
		more     []events.DynamoDBEventRecord
		want     string
	}{
		{map[string]int{"1": 2, "4": 1}, nil, "[0 2 1 3 5 4] []"},
		{map[string]int{"4": 99}, nil, "[0 1 2 3 5] [{s4}]"},
		{map[string]int{}, []events.DynamoDBEventRecord{record(6, "INSERT", "history#x", "99"), record(7, "INSERT", "history#x", "1")}, "[0 1 2 3 4 5] [{s6}]"},
	} {
		accepted, refusals = nil, c.refusals
		reply := must(handle(t.Context(), events.DynamoDBEvent{Records: slices.Concat(records, c.more)}))(t)
		w.equal("what was accepted, and is to come again", fmt.Sprint(accepted, reply.BatchItemFailures), c.want)
	}
}
