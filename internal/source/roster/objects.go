package roster

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"strings"
)

// openEntries reads rows that name their own columns, from a text of the given size.
// Workday leaves empty fields out of one, so the header is all the keys that any has.
func openEntries(entries iter.Seq2[entry, error], size int) (table, error) {
	var header []string
	column := map[string]int{}
	count := 0
	for e, err := range entries {
		if err != nil {
			return table{}, err
		}
		for _, key := range e.keys {
			if _, ok := column[key]; !ok {
				column[key], header = len(header), append(header, key)
			}
		}
		if count++; count > MaxRows {
			return table{}, errTooManyRows
		}
		if len(header) > maxColumns || count*len(header) > size {
			return table{}, errors.New("the report's entries have too many different keys")
		}
	}
	if count == 0 {
		return table{}, errors.New("the report has no entries")
	}
	return table{header: header, rows: func(yield func(row, error) bool) {
		for e, err := range entries {
			r := row{line: e.line, cells: make([]string, len(header))}
			for i, key := range e.keys {
				r.cells[column[key]] = e.values[i]
			}
			if !yield(r, err) {
				return
			}
		}
	}}, nil
}

type entry struct {
	line         int
	keys, values []string
}

var errNotReport = errors.New(`a roster in JSON must be an array of objects, or a Workday report with them in "Report_Entry"; JSON Lines and other forms are not read`)

func jsonEntries(text []byte) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		in := json.NewDecoder(bytes.NewReader(text))
		line, counted := 1, 0
		here := func() int {
			line, counted = line+bytes.Count(text[counted:in.InputOffset()], []byte("\n")), int(in.InputOffset())
			return line
		}
		err := seekEntries(in)
		for err == nil && in.More() {
			var e entry
			err = expect(in, '{')
			for e.line = here(); err == nil && in.More(); {
				var key string
				var value json.RawMessage
				key, value, err = member(in)
				e.add(key, value)
			}
			if err == nil {
				err = expect(in, '}')
			}
			if err == nil && !yield(e, nil) {
				return
			}
		}
		if err == nil {
			err = expect(in, ']') // or the file was cut off
		}
		if err != nil {
			yield(entry{}, fmt.Errorf("line %d: %w", here(), err))
		}
	}
}

func seekEntries(in *json.Decoder) error {
	first, err := in.Token()
	if first == json.Delim('[') {
		return nil
	}
	for err == nil && in.More() {
		var key json.Token
		if key, err = in.Token(); key == "Report_Entry" {
			return expect(in, '[')
		}
		if err == nil {
			err = in.Decode(new(json.RawMessage))
		}
	}
	return errors.Join(errNotReport, err)
}

func expect(in *json.Decoder, delimiter json.Delim) error {
	token, err := in.Token()
	switch {
	case err != nil:
		return fmt.Errorf("not valid JSON: %w", err)
	case token != delimiter:
		return errNotReport
	}
	return nil
}

func member(in *json.Decoder) (string, json.RawMessage, error) {
	var value json.RawMessage
	key, err := in.Token()
	if err == nil {
		err = in.Decode(&value)
	}
	if err != nil {
		return "", nil, fmt.Errorf("not valid JSON: %w", err)
	}
	return fmt.Sprint(key), value, nil
}

// add adds a member. The members of an object that is no reference become columns, as work.email does.
func (e *entry) add(key string, value json.RawMessage) {
	text := plainText(value)
	var list []json.RawMessage
	if text == "" && bytes.HasPrefix(value, []byte("[")) && groupsOwnFields(headerKey(key[strings.LastIndex(key, ".")+1:])) && json.Unmarshal(value, &list) == nil {
		var groups []entry
		for _, one := range list {
			if bytes.HasPrefix(one, []byte("{")) {
				groups = append(groups, entry{})
				groups[len(groups)-1].add(key, one)
			}
		}
		e.addGroups(groups)
		return
	}
	if text != "" || !bytes.HasPrefix(value, []byte("{")) || strings.Count(key, ".") > 2 {
		e.keys, e.values = append(e.keys, key), append(e.values, text)
		return
	}
	in := json.NewDecoder(bytes.NewReader(value))
	for err := expect(in, '{'); err == nil && in.More(); {
		var inner string
		if inner, value, err = member(in); err == nil {
			e.add(key+"."+inner, value)
		}
	}
}

// plainText keeps a number's digits. Workday gives a reference as an object
// with a Descriptor, and several values as an array.
func plainText(value json.RawMessage) string {
	var text string
	var reference struct{ Descriptor string }
	var several []json.RawMessage
	switch {
	case json.Unmarshal(value, &text) == nil:
		return text
	case json.Unmarshal(value, &reference) == nil:
		return reference.Descriptor
	case json.Unmarshal(value, &several) == nil:
		texts := make([]string, len(several))
		for i, one := range several {
			if one[0] != '[' {
				texts[i] = plainText(one)
			}
		}
		return strings.Trim(strings.Join(texts, "; "), "; ")
	}
	return string(value)
}
