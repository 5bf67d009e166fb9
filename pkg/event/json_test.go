package event

import (
	"bytes"
	"encoding/json"
	"strings"
	"testing"
	"time"
)

// The standard library is the yardstick.
func FuzzParseObject(f *testing.F) {
	for _, seed := range []string{
		`{}`, `{ }`, `[{"a":1}]`, `"{"`, `{"":""}`, `{"a":1,"\u0061":2}`, "{\n\t\"a\" : [ 1 , {\"b\":\"]}\"} ] ,\r\n\"c\":null }",
		`{"a\\":"\\","b\":,":"\"}","\ud83d":{"x":{},"y":[[]]},"é":"\u00a0 x"}`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if data = trim(data); checkSyntax(data) != nil {
			return
		}
		var want map[string]json.RawMessage
		_ = json.Unmarshal(data, &want) // it stays nil for what is no object
		got, err := parseObject(data, "")
		if err != nil && strings.Contains(err.Error(), "twice") {
			return
		}
		if (err == nil) != (want != nil) || len(got) != len(want) {
			t.Fatalf("got %q, %v, want %q", got, err, want)
		}
		for _, m := range got {
			var text string
			_ = json.Unmarshal(m.value, &text) // it stays empty for what is no string
			if unquoted, _ := unquote(m.value); !bytes.Equal(m.value, want[m.key]) || unquoted != text {
				t.Fatalf("%q is %s, or %q, want %s", m.key, m.value, unquoted, want[m.key])
			}
		}
	})
}

func TestAnEventSharesNoBytesWithItsCaller(t *testing.T) {
	data := []byte(`{"type":"update","metadata":{"a":1},"person":{"id":"E1"}}`)
	e, err := Decode(data, Options{Arrived: time.Now()})
	if clear(data); err != nil || string(e.Metadata) != `{"a":1}` || e.Person.ID != "E1" {
		t.Errorf("got %+v, %v", e, err)
	}
}
