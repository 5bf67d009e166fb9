package event_test

import (
	"bytes"
	"encoding/json"
	"maps"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/helixprov/helixprov/pkg/event"
)

// Each key of each kind of event is given every one of many values, and left
// out. The schema and the decoder must agree on all of them.
func TestSchemaAgreesWithTheDecoder(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile("event.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	type obj = map[string]any
	const absent = "(absent)"
	values := []any{
		absent, nil, true, false, 7, 1.5, "", "  ", "text", " padded\n", "two\nlines", strings.Repeat("é", 1024), strings.Repeat("x", 1025),
		"a@corp.example", "a b@corp.example", "a@b@corp.example", "2026-03-01", "2026-03-01T08:00:00Z", "2026-03-01 08:00:00Z", "2026-03-01t08:00:00z", "2026-03-01T08:00:00.5+0100",
		"2026-03-01T08:00:00", "Leaver", "MOVER", "joiner", "audit-search", obj{}, obj{"id": 1}, []any{}, []any{"x"},
		[]any{obj{"field": "type", "values": []any{"API"}}}, []any{obj{"field": "type", "values": []any{}}},
		[]any{obj{"field": "", "values": []any{"API"}}}, []any{obj{"field": "type", "values": []any{nil}}},
		[]any{obj{"field": "type", "values": []any{"API"}, "op": "not"}},
	}
	with := func(o obj, key string, value any) obj {
		o = maps.Clone(o)
		if o[key] = value; value == any(absent) {
			delete(o, key)
		}
		return o
	}
	verdicts := map[bool]int{}
	check := func(doc obj) {
		body, _ := json.Marshal(doc)
		_, decodeErr := event.Decode(body, event.Options{Arrived: now, Now: now})
		instance, _ := jsonschema.UnmarshalJSON(bytes.NewReader(body))
		schemaErr := schema.Validate(instance)
		verdicts[decodeErr == nil]++
		// Only the decoder knows which zones exist.
		if (decodeErr == nil) != (schemaErr == nil) && (decodeErr == nil || !strings.Contains(decodeErr.Error(), "IANA")) {
			t.Errorf("%.300s\ndecoder: %v\nschema: %.300v", body, decodeErr, schemaErr)
		}
	}

	person := obj{"id": "E1", "email": "ines@corp.example", "first_name": "Ines", "last_name": "Faber"}
	for _, base := range []obj{
		{"type": "onboard", "person": person}, {"type": "update", "person": person},
		{"type": "offboard", "person": person}, {"type": "audit-search"},
	} {
		for _, value := range values {
			for key := range strings.FieldsSeq("id type occurred_at effective_at time_zone cancel source metadata person filters other") {
				check(with(base, key, value))
			}
			for key := range strings.FieldsSeq("id email first_name last_name full_name principal_id auth_type manager department title effective_at cancel other") {
				check(with(base, "person", with(person, key, value)))
			}
		}
	}
	if verdicts[true] < 500 || verdicts[false] < 500 {
		t.Errorf("the cases are one-sided: %v", verdicts)
	}
}
