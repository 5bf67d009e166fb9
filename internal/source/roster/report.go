package roster

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"

	"github.com/helixprov/helixprov/internal/text/textfile"
)

var (
	// ErrBrokenReport means that a reply is not one whole object in JSON.
	ErrBrokenReport = errors.New("the reply is not a whole report in JSON; it may be cut off, or be a page about signing in or maintenance")

	// ErrNoEntries means that a report lists nobody.
	ErrNoEntries = errors.New("the report has no entries")
)

// ReadReport is [ReadFile] for Workday's reply, which must be a report in JSON to its last
// byte. Rows are counted in place of lines, since it is all on one.
func ReadReport(reply textfile.File, options Options) (Packed, error) {
	return reader{options: options, open: func(finder) (table, error) { return openReply(reply) }, numberRows: true, into: newPacked}.read()
}

func openReply(reply textfile.File) (table, error) {
	text, ok, err := reply.AsUTF8()
	if err == nil && !ok {
		text, err = converted(reply)
	}
	if err != nil {
		return table{}, err
	}
	if start, err := startOf(text); err != nil || !bytes.HasPrefix(start, []byte("{")) {
		return table{}, cmp.Or(err, ErrBrokenReport)
	}
	t, err := openEntries(jsonEntries(text, true), text.Size())
	switch t.workday = true; {
	case errors.Is(err, errLongEntry):
	case errors.Is(err, errNotJSON), errors.Is(err, errNotObject):
		return t, ErrBrokenReport
	case errors.Is(err, errNotReport):
		return t, ErrNoEntries
	}
	return t, err
}

// converted returns a reply that is not plain UTF-8 as such.
func converted(reply textfile.File) (textfile.File, error) {
	data, err := reply.Whole()
	if err != nil {
		return textfile.File{}, err
	}
	if !json.Valid(bytes.TrimPrefix(data, []byte("\uFEFF"))) { // it may be cut off inside a letter
		return textfile.File{}, ErrBrokenReport
	}
	data, _, err = textfile.Any(data, "")
	return textfile.InMemory(data), err
}
