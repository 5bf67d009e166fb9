package roster

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/pkg/event"
)

// Is tells a roster from a file of events, by its name and its first bytes.
func Is(name string, data []byte) bool {
	// Without its zero bytes, the start of a UTF-16 text reads as ASCII.
	head := bytes.ReplaceAll(data[:min(len(data), 4096)], []byte{0}, nil)
	for len(head) > 0 && (head[0] <= ' ' || head[0] > '~') {
		head = head[1:]
	}
	switch ending := strings.ToLower(filepath.Ext(name)); {
	case ending == ".csv":
		return true
	case bytes.HasPrefix(head, []byte("{")):
		return seekEntries(json.NewDecoder(bytes.NewReader(head))) == nil
	case bytes.HasPrefix(head, []byte("[")):
		return listsPeople(json.NewDecoder(bytes.NewReader(head)))
	case ending == ".json", ending == ".jsonl":
		return false
	}
	return len(head) > 0
}

// listsPeople reports whether an array begins with an object that has a person's fields, and none of an event's.
func listsPeople(in *json.Decoder) bool {
	if expect(in, '[') != nil || expect(in, '{') != nil {
		return false
	}
	var first entry
	for in.More() {
		key, value, err := member(in)
		if err != nil {
			break
		}
		kind := event.Type(plainText(value))
		if slices.Contains([]string{"person", "occurred_at", "filters", "detail", "Message"}, key) || key == "type" && slices.Contains([]event.Type{event.Onboard, event.Update, event.Offboard, event.AuditSearch}, kind) {
			return false
		}
		first.add(key, value)
	}
	return len(first.keys) > 2 || rosterFinder(nil).score(first.keys) > 0
}
