package roster

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf8"

	"github.com/helixprov/helixprov/internal/text/textfile"
)

// openEntries reads rows that name their own columns, from a text of the given size.
// Workday leaves empty fields out of one, so the header is all the keys that any has.
func openEntries(entries iter.Seq2[entry, error], size int64) (table, error) {
	var header, cells []string
	var rows grid // each as wide as the header was by then
	column := map[string]int{}
	for e, err := range entries {
		if err != nil {
			return table{}, err
		}
		clear(cells)
		for i, key := range e.keys {
			if _, ok := column[key]; !ok {
				column[key], header, cells = len(header), append(header, key), append(cells, "")
			}
			cells[column[key]] = e.values[i]
		}
		if err := rows.add(row{line: e.line, cells: cells}); err != nil {
			return table{}, err
		}
		if len(header) > maxColumns || int64(rows.len()*len(header)) > size {
			return table{}, errors.New("the report's entries have too many different keys")
		}
	}
	if rows.len() == 0 {
		return table{}, ErrNoEntries
	}
	return table{header: header, rows: func(yield func(row, error) bool) {
		for _, r := range rows.all() {
			clear(cells)
			copy(cells, r.cells)
			if !yield(row{line: r.line, cells: cells}, nil) {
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

var (
	errNotJSON   = errors.New("not valid JSON")
	errNotObject = fmt.Errorf("%w", errNotReport) // which is said of an entry
)

// jsonEntries yields the entries of an array or a report. With toTheEnd, the rest of the report must be there too, and nothing more.
func jsonEntries(text textfile.File, toTheEnd bool) iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		seen := newWindow(text)
		in := json.NewDecoder(seen)
		here := func() int { return seen.moveTo(in.InputOffset()) }
		err := seekEntries(in)
		for e := (entry{}); err == nil && in.More(); {
			e.keys, e.values = e.keys[:0], e.values[:0]
			if err = expect(in, '{'); errors.Is(err, errNotReport) {
				err = errNotObject
			}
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
		if err == nil && toTheEnd {
			err = endReport(in)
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
	if err == nil {
		_, err = in.Token() // the end of the object
	}
	if err != nil {
		return errors.Join(errNotReport, fmt.Errorf("%w: %w", errNotJSON, err))
	}
	return errNotReport
}

// endReport reads what follows a report's entries.
func endReport(in *json.Decoder) error {
	for in.More() {
		if _, _, err := member(in); err != nil {
			return err
		}
	}
	if err := expect(in, '}'); err != nil {
		return err
	}
	if _, err := in.Token(); !errors.Is(err, io.EOF) {
		return errNotJSON
	}
	return nil
}

func expect(in *json.Decoder, delimiter json.Delim) error {
	token, err := in.Token()
	switch {
	case err != nil:
		return fmt.Errorf("%w: %w", errNotJSON, err)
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
		return "", nil, fmt.Errorf("%w: %w", errNotJSON, err)
	}
	name, _ := key.(string) // a key is one
	return name, value, nil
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
	if len(value) > 1 && value[0] == '"' && bytes.IndexByte(value, '\\') < 0 && utf8.Valid(value) { // as nearly all are
		return string(value[1 : len(value)-1])
	}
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
