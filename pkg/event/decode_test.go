package event_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/pkg/event"
)

var now = time.Date(2026, 3, 2, 10, 0, 0, 0, time.UTC)

const joiner = `{"id":"evt-1","type":"onboard","occurred_at":"2026-03-02T10:15:00+01:00","effective_at":"2026-03-15",
"time_zone":"Europe/Berlin","source":"workday","metadata":{"run":7},
"person":{"id":"E1042","email":" ines.faber@corp.example ","first_name":"Ines","last_name":"Faber","salary":1}}`

func TestEventIsReadInEveryWrapping(t *testing.T) {
	want := event.Event{
		ID: "evt-1", Type: event.Onboard, OccurredAt: time.Date(2026, 3, 2, 9, 15, 0, 0, time.UTC),
		EffectiveAt: "2026-03-15", TimeZone: "Europe/Berlin", Source: "workday", Metadata: json.RawMessage(`{"run":7}`),
		Person: event.Person{ID: "E1042", Email: "ines.faber@corp.example", FirstName: "Ines", LastName: "Faber"},
	}
	sns := func(inner string) string {
		return fmt.Sprintf(`{"Type":"Notification","TopicArn":"t","Message":%q}`, inner)
	}
	bridge := `{"version":"0","id":"other","detail-type":"hr","source":"hr","detail":` + joiner + `}`
	for _, body := range []string{
		joiner, "\uFEFF" + joiner + "\r\n", sns(joiner), bridge, sns(bridge),
		strings.Replace(joiner, `"onboard"`, `" JOINER"`, 1),
		strings.Replace(joiner, `"type":"onboard",`, ``, 1),
		strings.Replace(joiner, `+01:00`, `+0100`, 1),
		regexp.MustCompile(`(-\d\d)T`).ReplaceAllString(joiner, "$1 "),
	} {
		got, err := event.Decode([]byte(body), event.Options{Queue: event.Onboard, Now: now})
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", body, err, diff)
		}
	}
}

func TestLongIntegerIDKeepsEveryDigit(t *testing.T) {
	const id = "12345678901234567890123456789012345678901"
	e, err := event.Decode([]byte(`{"type":"leaver","person":{"id":`+id+`}}`), event.Options{Arrived: now, Now: now})
	if err != nil || e.Person.ID != id || !e.OccurredAt.Equal(now) {
		t.Errorf("event = %+v, %v", e, err)
	}
}

func leaver(extra string) string {
	return `{"type":"offboard","occurred_at":"2026-03-02T09:00:00Z","person":{"id":"E1"}` + extra + `}`
}

func nested(levels int) string {
	return leaver(`,"metadata":` + strings.Repeat(`{"[":`, levels-1) + `1` + strings.Repeat(`}`, levels-1))
}

func sized(n int) string {
	pad := n - len(leaver(`,"metadata":{"x":""}`))
	return leaver(`,"metadata":{"x":"` + strings.Repeat("x", pad) + `"}`)
}

var refusals = []struct{ body, field, problem string }{
	{``, "", "empty"},
	{`{"type":`, "", "not valid JSON"},
	{leaver(``) + leaver(``), "", "not valid JSON"},
	{`[` + leaver(``) + `]`, "", "object"},
	{`null`, "", "object"},
	{leaver(`,"source":"` + "\xff" + `"`), "", "UTF-8"},
	{nested(event.MaxDepth + 1), "", "32 levels"},
	{sized(event.MaxBytes + 1), "", "limit is 65536"},
	{leaver(`,"person":{"id":"E2"}`), "", "twice"},
	{leaver(`,"effective_date":"2026-09-30"`), "effective_date", "not a known key"},
	{`{"type":"offboard","person":{"id":"E1","effective_at":"2026-09-30"}}`, "person.effective_at", "beside person"},
	{leaver(`,"Cancel":true`), "Cancel", "not a known key"},
	{leaver(`,"\u001b[2J":1`), `\x1b[2J`, "not a known key"},
	{leaver(`,"filters":[]`), "filters", "not a known key"},
	{leaver(`,"cancel":"yes"`), "cancel", "true or false"},
	{leaver(`,"effective_at":""`), "effective_at", "blank"},
	{leaver(`,"effective_at":"30/09/2026"`), "effective_at", "neither a date"},
	{leaver(`,"effective_at":"2026-02-30"`), "effective_at", "neither a date"},
	{leaver(`,"effective_at":"2026-09-30T17:00:00"`), "effective_at", "offset"},
	{leaver(`,"effective_at":"0001-01-01T00:00:00Z"`), "effective_at", "placeholder"},
	{leaver(`,"effective_at":"1900-01-01"`), "effective_at", "placeholder"},
	{leaver(`,"effective_at":"1970-01-01"`), "effective_at", "placeholder"},
	{leaver(`,"time_zone":"Mars/Olympus"`), "time_zone", "IANA"},
	{leaver(`,"time_zone":"Local"`), "time_zone", "IANA"},
	{`{"type":"offboard","person":{"id":"E1"}}`, "occurred_at", "required"},
	{`{"type":"offboard","occurred_at":"2026-03-02T11:00:01Z","person":{"id":"E1"}}`, "occurred_at", "future"},
	{`{"type":"offboard","occurred_at":"2026-03-02","person":{"id":"E1"}}`, "occurred_at", "offset"},
	{`{"type":"offboard","person":{"id":1.5}}`, "person.id", "integer"},
	{`{"type":"offboard","person":{"id":1e3}}`, "person.id", "integer"},
	{`{"type":"offboard","person":{"id":" "}}`, "person.id", "required"},
	{`{"type":"offboard","person":{"id":"E1","email":"n/a"}}`, "person.email", "not one address"},
	{`{"type":"offboard","person":{"id":"E1","last_name":"a\nb"}}`, "person.last_name", "control"},
	{`{"type":"fire","person":{"id":"E1"}}`, "type", "not onboard"},
	{`{"person":{"id":"E1"}}`, "type", "required"},
	{strings.Replace(leaver(`,"cancel":true`), "offboard", "update", 1), "cancel", "offboard only"},
	{strings.Replace(joiner, `"Faber"`, `null`, 1), "person.last_name", "required"},
	{`{"type":"audit-search","filters":[{"field":"type","values":[]}]}`, "filters[0]", "must look like"},
}

func TestRefusalNamesTheFieldAndTheCause(t *testing.T) {
	for _, tc := range refusals {
		_, err := event.Decode([]byte(tc.body), event.Options{Now: now})
		e, ok := errors.AsType[*event.Error](err)
		if !ok || e.Field != tc.field || !strings.Contains(e.Problem, tc.problem) {
			t.Errorf("%.120s: error = %v, want %q on field %q", tc.body, err, tc.problem, tc.field)
		}
	}
}

func TestEventsAtTheLimitsAreAccepted(t *testing.T) {
	for _, body := range []string{nested(event.MaxDepth), sized(event.MaxBytes)} {
		if _, err := event.Decode([]byte(body), event.Options{Now: now}); err != nil {
			t.Error(err)
		}
	}
}

func TestQueueRefusesAnotherType(t *testing.T) {
	_, err := event.Decode([]byte(leaver("")), event.Options{Queue: event.Update, Now: now})
	if got := fmt.Sprint(err); got != "type: is offboard, and this is the update queue" {
		t.Error(got)
	}
}

func TestDateMeansTheStartOfTheDayButALeaversEnd(t *testing.T) {
	tokyo, _ := time.LoadLocation("Asia/Tokyo")
	for _, tc := range []struct {
		typ            event.Type
		at, zone, want string
	}{
		{event.Onboard, "2026-03-15", "Europe/Berlin", "2026-03-14T23:00:00Z"},
		{event.Update, "2026-03-15", "", "2026-03-14T15:00:00Z"},
		{event.Offboard, "2026-03-29", "Europe/Berlin", "2026-03-29T22:00:00Z"},    // a day of 23 hours
		{event.Offboard, "2026-09-05", "America/Santiago", "2026-09-06T04:00:00Z"}, // the next day has no midnight
		{event.Offboard, "2026-03-15T12:00:00-05:00", "Europe/Berlin", "2026-03-15T17:00:00Z"},
		{event.Offboard, "9999-12-31", "America/Lima", "9999-12-31T23:59:59Z"},
	} {
		got, err := event.Event{Type: tc.typ, EffectiveAt: tc.at, TimeZone: tc.zone}.Effective(tokyo)
		if err != nil || got.Format(time.RFC3339) != tc.want {
			t.Errorf("%+v: got %v, %v", tc, got, err)
		}
	}
}

// What is accepted survives encoding, and what is refused says why.
func FuzzDecode(f *testing.F) {
	f.Add([]byte(joiner))
	f.Add([]byte(`{"type":"audit-search","filters":[{"field":"type","values":["PERSON"]}]}`))
	f.Add([]byte(`{"Type":"Notification","Message":"{\"detail-type\":1,\"detail\":{}}"}`))
	for _, tc := range refusals {
		if len(tc.body) < 1000 {
			f.Add([]byte(tc.body))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		first, err := event.Decode(data, event.Options{Arrived: now, Now: now})
		if err != nil {
			if e, ok := errors.AsType[*event.Error](err); !ok || e.Problem == "" {
				t.Fatalf("error = %#v", err)
			}
			return
		}
		first.Metadata = nil
		encoded, err := json.Marshal(first)
		if err != nil {
			t.Fatal(err)
		}
		second, err := event.Decode(encoded, event.Options{Queue: first.Type, Now: now})
		if diff := cmp.Diff(first, second); diff != "" && len(encoded) <= event.MaxBytes {
			t.Fatalf("%v\n%s", err, diff)
		}
	})
}

func ExampleDecode() {
	_, err := event.Decode([]byte(`{"type": "leaver", "effective_at": "30.09.2026", "person": {"id": 1042}}`),
		event.Options{Arrived: time.Now()})
	fmt.Println(err)
	// Output: effective_at: "30.09.2026" is neither a date (2026-03-15) nor an instant with an offset (2026-03-15T09:00:00Z)
}

func TestAPositionThatIsNotUsableTextIsPassedOver(t *testing.T) {
	for value, want := range map[string]string{
		`" Sales "`: "Sales", `7`: "", `true`: "", `null`: "", `{"id":"E7"}`: "", `["Sales"]`: "", `"two\nlines"`: "", `"` + strings.Repeat("x", 1025) + `"`: "",
	} {
		e, err := event.Decode(fmt.Appendf(nil, `{"type":"update","person":{"id":"E1","manager":%s,"department":%[1]s,"title":%[1]s}}`, value), event.Options{Arrived: now, Now: now})
		if err != nil || e.Person != (event.Person{ID: "E1", Manager: want, Department: want, Title: want}) {
			t.Errorf("%.40s gives %+v, %v", value, e.Person, err)
		}
	}
}
