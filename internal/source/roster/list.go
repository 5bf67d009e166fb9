package roster

import (
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/text/textfile"
)

// listKind is a kind of file whose headers are helixprov's own, so that none has to be judged.
type listKind struct {
	needs  string            // what a header must have
	rows   string            // what its rows are
	fields map[string]string // by a header's key
	enough func(columns) bool
}

const (
	fieldAccount  = "account"
	fieldUserID   = "user_id"
	fieldDecision = "decision"
	fieldNote     = "note"

	problemFormula = "a formula in it has failed"
	problemRounded = "a spreadsheet has rounded a long id; format the column as text, and enter it again"
)

var listRestorers = map[string]restorer{fieldAccount: asID, fieldUserID: asID, fieldDecision: asShown, fieldNote: asShown}

// columns are where a file has its fields.
type columns map[string]column

func (c columns) has(field string) bool {
	_, has := c[field]
	return has
}

// in returns a row's cell, or "" if the file lacks the field.
func (c columns) in(r row, field string) string {
	if !c.has(field) {
		return ""
	}
	return c[field].in(r.cells)
}

// list is a file of such a kind.
type list struct {
	header  []string
	columns columns
	rows    []row
	notes   []string
}

// read takes whatever a roster can be saved as. A row with a value beyond the header has a problem.
func (f listKind) read(data []byte, encoding string) (list, error) {
	find := finder{needs: f.needs, restorers: listRestorers, fields: func(key string) []string {
		if field, known := f.fields[key]; known {
			return []string{field}
		}
		return nil
	}}
	t, all, err := load(opener(textfile.InMemory(data), encoding), find)
	if err != nil {
		return list{}, err
	}
	rows := make([]row, all.len())
	for i := range rows {
		rows[i] = all.at(i)
	}
	found, twice := columns{}, false
	for i, header := range t.header {
		for _, field := range find.of(header) {
			twice = twice || found.has(field)
			found[field] = column{index: i}
		}
	}
	rows = slices.DeleteFunc(rows, func(r row) bool { return slices.EqualFunc(r.cells, t.header, strings.EqualFold) })
	switch {
	case twice || !f.enough(found):
		return list{}, fmt.Errorf("the file needs %s, once each, and has %s", f.needs, quoted(t.header))
	case len(rows) == 0:
		return list{}, fmt.Errorf("the file has a header and no %s", f.rows)
	}
	for i, r := range rows {
		if width := len(t.header); r.problem == "" && len(r.cells) > width && !tidy(r.cells[width:]) {
			rows[i].problem = wrongWidth(r, width)
		}
	}
	return list{t.header, found, rows, t.notes}, nil
}

func wrongWidth(r row, width int) string {
	return fmt.Sprintf("it has %d cells, and the header %d", len(r.cells), width)
}

// plainAccount also undoes the link that a spreadsheet makes of an address.
func plainAccount(cell string) string { return plainID(strings.TrimPrefix(cell, "mailto:")) }
