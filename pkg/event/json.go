package event

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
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

// parseObject splits valid JSON into its members, which share its bytes. field names it in errors.
// A [json.Decoder] would do, but took half the time of checking a large roster's events.
func parseObject(data []byte, field string) (object, error) {
	rest, isObject := bytes.CutPrefix(data, []byte("{"))
	if !isObject {
		if field == "" {
			return nil, &Error{"", "an event must be a JSON object"}
		}
		return nil, &Error{field, "must be an object"}
	}
	members, seen := make(object, 0, 8), map[string]bool{}
	for {
		var key, value []byte
		if key, rest = cutValue(rest); len(key) == 0 {
			return members, nil
		}
		value, rest = cutValue(rest)
		name, _ := unquote(key) // a key is a string
		if seen[name] {
			return nil, &Error{field, fmt.Sprintf("the key %.80q is given twice", name)}
		}
		seen[name] = true
		members = append(members, member{name, value})
	}
}

// cutValue returns the first key or value in what is left of a valid object, and what follows its delimiter.
func cutValue(data []byte) (value, rest []byte) {
	level := 0
	for i, c := range punctuation(data) {
		switch {
		case c == '{' || c == '[':
			level++
		case level == 0:
			return bytes.TrimSpace(data[:i]), data[i+1:]
		case c == '}' || c == ']':
			level--
		}
	}
	return nil, nil
}

// punctuation yields the brackets, commas and colons of valid JSON that are outside its strings.
func punctuation(data []byte) iter.Seq2[int, byte] {
	return func(yield func(int, byte) bool) {
		inString := false
		for i := 0; i < len(data); i++ {
			switch c := data[i]; c {
			case '\\':
				i++
			case '"':
				inString = !inString
			case '{', '}', '[', ']', ',', ':':
				if !inString && !yield(i, c) {
					return
				}
			}
		}
	}
}

// unquote reports false if a valid value is no string.
func unquote(value []byte) (string, bool) {
	if value[0] == '"' && !bytes.ContainsRune(value, '\\') {
		return string(value[1 : len(value)-1]), true
	}
	var text string
	err := json.Unmarshal(value, &text)
	return text, err == nil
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
	level, deepest := 0, 0
	for _, c := range punctuation(data) {
		switch c {
		case '{', '[':
			level++
			deepest = max(deepest, level)
		case '}', ']':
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
