package textfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// Value is one JSON value of a file, and the line that it begins on.
type Value struct {
	Line int
	Data []byte
}

// Values splits a file that is one JSON value, an array or JSON Lines. A broken
// line among JSON Lines is returned as it is, so that it fails alone.
func Values(data []byte) ([]Value, error) {
	text, err := Unicode(data)
	if err != nil {
		return nil, fmt.Errorf("%w; save the file as UTF-8", err)
	}
	values, err := stream(text)
	if err == nil {
		return values, nil
	}

	values = nil
	line, whole := 0, 0
	for data := range bytes.Lines(text) {
		line++
		// Files that were joined have a byte-order mark at each seam.
		if data = bytes.TrimSpace(bytes.TrimPrefix(data, []byte("\uFEFF"))); len(data) > 0 {
			values = append(values, Value{line, data})
			if data[0] == '{' && json.Valid(data) {
				whole++
			}
		}
	}
	if 2*whole < len(values) || values[0].Data[0] == '[' {
		return nil, err
	}
	return values, nil
}

// stream reads values that follow each other, and opens those that are arrays.
func stream(text []byte) ([]Value, error) {
	var values []Value
	line, counted := 1, 0
	lineAt := func(offset int) int {
		line, counted = line+bytes.Count(text[counted:offset], []byte("\n")), offset
		return line
	}
	for all := json.NewDecoder(bytes.NewReader(text)); ; {
		var value json.RawMessage
		err := all.Decode(&value)
		if errors.Is(err, io.EOF) {
			return values, nil
		}
		if err != nil {
			from := int(all.InputOffset())
			offset := len(text)
			if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text[from:], new(json.RawMessage))); ok {
				offset = from + int(syntax.Offset)
			}
			return nil, fmt.Errorf("line %d: not valid JSON: %w", lineAt(max(offset-1, counted)), err)
		}
		begin := int(all.InputOffset()) - len(value)
		if value[0] != '[' {
			values = append(values, Value{lineAt(begin), value})
			continue
		}
		items := json.NewDecoder(bytes.NewReader(value))
		for _, err = items.Token(); err == nil && items.More(); {
			var item json.RawMessage
			err = items.Decode(&item)
			values = append(values, Value{lineAt(begin + int(items.InputOffset()) - len(item)), item})
		}
		if err != nil {
			return nil, err
		}
	}
}
