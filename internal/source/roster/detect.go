package roster

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"strings"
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
	case ending == ".json", ending == ".jsonl":
		return false
	}
	return len(head) > 0 && head[0] != '['
}
