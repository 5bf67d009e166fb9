// Package roster reads lists of employees as HR systems export them and people
// save them: CSV, TSV, XLSX and Workday's JSON report.
//
// A file whose meaning is in doubt is refused whole. A row in doubt becomes a
// record with a Problem, and the other rows go on.
package roster

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/text/textfile"
)

// MaxRows is the most rows that a file may have below its header.
const MaxRows = 500_000

var errTooManyRows = errors.New("the file has more than the limit of 500,000 rows")

// Options settle what a file does not say. The zero Options detect all they can.
type Options struct {
	// DateOrder is "dmy" or "mdy", for dates such as 01/02/2026.
	DateOrder string

	// Encoding is that of a text that is not Unicode, such as "windows-1250".
	Encoding string

	// Columns name the header of a field, each as in "id=Staff No".
	Columns []string
}

// Check says what is wrong with o, if anything.
func (o Options) Check() error {
	_, columnErr := newVocabulary(o.Columns)
	_, orderErr := parseOrder(o.DateOrder)
	_, _, encodingErr := textfile.Any(nil, o.Encoding)
	return errors.Join(columnErr, orderErr, encodingErr)
}

// Roster is the contents of a file.
type Roster struct {
	// Records has one record for each person, and one for each unusable row.
	Records []employee.Record

	// Columns says what each column was taken for.
	Columns []Column

	// Notes are the other choices that were made.
	Notes []string
}

// row is one row of a file, whatever its format.
type row struct {
	line    int
	cells   []string
	problem string
}

// table is a file's header and the rows below it. An error ends the rows.
type table struct {
	layout layout
	rows   iter.Seq2[row, error]
	notes  []string

	from1904 bool // whether a spreadsheet counts its days from then

	unterminated bool // whether a text ends in the middle of a line
}

// Read reads a file, which it knows by its contents and not by its name.
func Read(data []byte, options Options) (roster Roster, err error) {
	names, err := newVocabulary(options.Columns)
	if err != nil {
		return Roster{}, err
	}
	order, err := parseOrder(options.DateOrder)
	if err != nil {
		return Roster{}, err
	}
	t, err := open(data, options.Encoding, names)
	if err != nil {
		return Roster{}, err
	}
	return t.read(order)
}

func open(data []byte, encoding string, names vocabulary) (table, error) {
	switch has := func(magic string) bool { return bytes.HasPrefix(data, []byte(magic)) }; {
	case len(data) > textfile.MaxBytes:
		return table{}, textfile.ErrTooLarge
	case has("PK\x03\x04"):
		return openWorkbook(data, names)
	case has("\xD0\xCF\x11\xE0"):
		return table{}, errors.New("this is an old .xls or a password-protected workbook; save it as .xlsx or CSV, without a password")
	}
	return openText(data, encoding, names)
}

func (t table) read(order dayOrder) (Roster, error) {
	roster := Roster{Columns: t.layout.columns, Notes: t.notes}
	dates := calendar{order: order, from1904: t.from1904}
	var rows []row
	for r, err := range t.rows {
		if err != nil {
			return Roster{}, err
		}
		if blank := tidy(r.cells); blank && r.problem == "" || t.layout.repeatedBy(r.cells) {
			continue
		}
		if rows = append(rows, r); len(rows) > MaxRows {
			return Roster{}, errTooManyRows
		}
		if r.problem == "" && len(r.cells) <= len(t.layout.columns) {
			dates.observe(t.layout, r)
		}
	}
	if len(rows) == 0 {
		return Roster{}, errors.New("the file has a header and no people")
	}
	note, err := dates.decide()
	if err != nil {
		return Roster{}, err
	}
	if note != "" {
		roster.Notes = append(roster.Notes, note)
	}
	if t.unterminated {
		markCutOff(rows, len(t.layout.columns))
	}
	roster.Notes = append(roster.Notes, t.layout.blindSpots(rows)...)

	records := make([]employee.Record, len(rows))
	for i, r := range rows {
		records[i], rows[i] = t.layout.record(r, &dates), row{}
	}
	roster.Records = onePerPerson(records)
	return roster, nil
}

// markCutOff fails a last row that is short, unless the file's other rows show
// that it leaves blank cells out.
func markCutOff(rows []row, width int) {
	if i := slices.IndexFunc(rows, func(r row) bool { return len(r.cells) < width }); i > 0 && i == len(rows)-1 {
		rows[i].problem = fmt.Sprintf("it has %d of %d cells, and the file ends there; it may have been cut off", len(rows[i].cells), width)
	}
}

// tidy trims cells in place, and reports whether all are blank.
func tidy(cells []string) (blank bool) {
	for i, cell := range cells {
		cells[i] = clean(cell)
	}
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// setting names an option both as a flag and as a parameter.
func setting(flag, parameter string) string {
	return fmt.Sprintf("%s (in a stack, the parameter %s)", flag, parameter)
}
