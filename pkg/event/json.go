package event

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"
)

// member is one key of a JSON object. Objects are read as lists of members
// because encoding/json would ignore letter case and repeated keys.
type member struct {
	key   string
	value json.RawMessage
}

type object []member

func (o object) get(key string) json.RawMessage {
	if i := slices.IndexFunc(o, func(m member) bool { return m.key == key }); i >= 0 {
		return o[i].value
	}
	return nil
}

// parseObject splits valid JSON into its members. field names it in errors.
func parseObject(data []byte, field string) (object, error) {
	dec := json.NewDecoder(bytes.NewReader(data))
	if open, _ := dec.Token(); open != json.Delim('{') {
		if field == "" {
			return nil, &Error{"", "an event must be a JSON object"}
		}
		return nil, &Error{field, "must be an object"}
	}
	var members object
	seen := map[string]bool{}
	for dec.More() {
		token, err := dec.Token()
		m := member{key: fmt.Sprint(token)}
		if err = errors.Join(err, dec.Decode(&m.value)); err != nil {
			return nil, &Error{field, err.Error()}
		}
		if seen[m.key] {
			return nil, &Error{field, fmt.Sprintf("the key %.80q is given twice", m.key)}
		}
		seen[m.key] = true
		members = append(members, m)
	}
	return members, nil
}

func trim(data []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(bytes.TrimSpace(data), []byte("\uFEFF")))
}

func checkSyntax(data []byte) error {
	switch {
	case len(data) == 0:
		return &Error{"", "the body is empty"}
	case !utf8.Valid(data):
		return &Error{"", "the text is not UTF-8"}
	case json.Valid(data):
		return nil
	}
	err := json.Unmarshal(data, new(json.RawMessage))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return &Error{"", fmt.Sprintf("not valid JSON at byte %d: %v", syntax.Offset, err)}
	}
	return &Error{"", fmt.Sprintf("not valid JSON: %v", err)}
}

// depth is the deepest nesting in valid JSON.
func depth(data []byte) int {
	level, deepest, inString := 0, 0, false
	for i := 0; i < len(data); i++ {
		switch c := data[i]; {
		case c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case c == '{' || c == '[':
			level++
			deepest = max(deepest, level)
		case c == '}' || c == ']':
			level--
		}
	}
	return deepest
}

// maxEnvelopes allows for EventBridge delivering through SNS.
const maxEnvelopes = 2

// unwrap returns the members of the event in data, inside any SNS or
// EventBridge envelopes.
func unwrap(data []byte) (object, error) {
	if len(data) > MaxRequestBytes {
		return nil, tooLong(data)
	}
	for envelopes := 0; ; envelopes++ {
		data = trim(data)
		if err := checkSyntax(data); err != nil {
			return nil, err
		}
		members, err := parseObject(data, "")
		if err != nil {
			return nil, err
		}
		inner, wrapped := contents(members)
		switch {
		case wrapped && envelopes < maxEnvelopes:
			data = inner
		case len(data) > MaxBytes:
			return nil, tooLong(data)
		case depth(data) > MaxDepth:
			return nil, &Error{"", fmt.Sprintf("the event is nested more than %d levels deep", MaxDepth)}
		default:
			return members, nil
		}
	}
}

func contents(envelope object) ([]byte, bool) {
	var message string
	if string(envelope.get("Type")) == `"Notification"` && json.Unmarshal(envelope.get("Message"), &message) == nil {
		return []byte(message), true
	}
	detail := envelope.get("detail")
	return detail, detail != nil && envelope.get("detail-type") != nil
}

func tooLong(data []byte) error {
	return &Error{"", fmt.Sprintf("the event is %d bytes long, and the limit is %d", len(data), MaxBytes)}
}
