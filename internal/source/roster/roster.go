// Package roster reads lists of employees as HR systems export them and people
// save them: CSV, TSV, XLSX, arrays of objects in JSON, and Workday's reports.
//
// A column is judged by its header's words and its values together.
// A file whose meaning is in doubt is refused whole. A row in doubt becomes a
// record with a Problem, and the other rows go on.
package roster

import (
	"bytes"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/text/textfile"
)

// MaxRows is the most rows that a file may have below its header.
const MaxRows = 500_000

const maxColumns = 2000

var errTooManyRows = errors.New("the file has more than the limit of 500,000 rows")

// Options settle what a file does not say. The zero Options detect all they can.
type Options struct {
	// Source is the name of the roster's source, if it has one. Its ids are then [Qualified].
	Source string

	// DateOrder is "dmy" or "mdy", for dates such as 01/02/2026.
	DateOrder string

	// Encoding is that of a text that is not Unicode, such as "windows-1250".
	Encoding string

	// Columns name the header of a field, each as in "id=Staff No", or one to leave
	// out, as in "ignore=End Date".
	Columns []string

	// NumberRows counts rows in place of lines, for a report that is all on one.
	NumberRows bool
}

// Check says what is wrong with o, if anything.
func (o Options) Check() error {
	_, columnErr := parseChoices(o.Columns)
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
	cutOff  bool // whether a text ends in the middle of this row
}

// table is a file's header and the rows below it. An error ends the rows.
type table struct {
	header []string
	rows   iter.Seq2[row, error]
	notes  []string

	// workday says that it is a report of Workday's, which has a field for terminations
	// even if no row has that key, and may call someone who is absent inactive.
	workday bool

	workbook  bool
	from1904  bool  // whether it counts its days from then
	dateCells []int // the columns whose numbers it shows as dates

	delimited    bool // whether cells can shift
	unterminated bool // whether a text ends in the middle of a line
}

// Read reads a file, which it knows by its contents and not by its name.
func Read(data []byte, options Options) (roster Roster, err error) {
	defer func() { err = options.advised(err) }()
	choices, err := parseChoices(options.Columns)
	if err != nil {
		return Roster{}, err
	}
	order, err := parseOrder(options.DateOrder)
	if err != nil {
		return Roster{}, err
	}
	t, rows, err := load(data, options.Encoding, rosterFinder(choices))
	if err != nil {
		return Roster{}, err
	}
	if len(rows) == 0 {
		return Roster{}, errors.New("the file has a header and no people")
	}
	for i := 0; options.NumberRows && i < len(rows); i++ {
		rows[i].line = i + 1
	}
	l, err := newLayout(t, rows, choices)
	if err != nil {
		return Roster{}, err
	}
	return t.read(l, order, options.Source)
}

const saveAs = "save it as CSV or .xlsx"

// otherFormats are known by how they begin.
var otherFormats = []struct{ magic, refusal string }{
	{"\xD0\xCF\x11\xE0", "this is an old .xls or a password-protected workbook; save it as .xlsx or CSV, without a password"},
	{"%PDF-", "this is a PDF document; " + saveAs},
	{"{\\rtf", "this is an RTF document; " + saveAs},
	{"\x1F\x8B", "this is compressed with gzip; unpack it first"},
	{"PAR1", "this is a Parquet file; " + saveAs},
	{"-----BEGIN PGP", "this is encrypted with PGP; decrypt it first"},
}

func open(data []byte, encoding string, f finder) (table, error) {
	if len(data) > textfile.MaxBytes {
		return table{}, textfile.ErrTooLarge
	}
	for _, other := range otherFormats {
		if bytes.HasPrefix(data, []byte(other.magic)) {
			return table{}, errors.New(other.refusal)
		}
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) {
		return openWorkbook(data, f)
	}
	return openText(data, encoding, f)
}

// load returns a file's rows, but for blank ones and repeats of the header.
func load(data []byte, encoding string, f finder) (t table, rows []row, err error) {
	if t, err = open(data, encoding, f); err != nil {
		return t, nil, err
	}
	if len(t.header) > maxColumns {
		return t, nil, errors.New("the file has more than the limit of 2,000 columns")
	}
	tidy(t.header)
	ids, last := f.ids(t.header), 0
	for r, err := range t.rows {
		if err != nil {
			return t, nil, err
		}
		blank := tidy(r.cells)
		repeated := slices.ContainsFunc(ids, func(i int) bool { return i < len(r.cells) && strings.EqualFold(r.cells[i], t.header[i]) })
		if last = r.line; blank && r.problem == "" || repeated {
			continue
		}
		if rows = append(rows, r); len(rows) > MaxRows {
			return t, nil, errTooManyRows
		}
	}
	if n := len(rows); n > 0 {
		rows[n-1].cutOff = t.unterminated && rows[n-1].line == last
	}
	return t, rows, nil
}

func (t table) read(l *layout, order dayOrder, source string) (Roster, error) {
	if t.delimited {
		l.markMisshapen()
		l.markCutValue()
	}
	dates := calendar{order: order, given: order != unknownOrder, workbook: t.workbook, from1904: t.from1904}
	dates.observe(l)
	note, err := dates.decide()
	if err != nil {
		return Roster{}, err
	}
	if note != "" {
		t.notes = append(t.notes, note)
	}

	records, conflicts := make([]employee.Record, len(l.rows)), map[string]int{}
	for i, r := range l.rows {
		var conflict string
		records[i], conflict = l.record(r, &dates)
		qualify(&records[i], source)
		// A few such rows are errors, and the others go on. Many show that a column is misread.
		if conflicts[conflict]++; conflict != "" && 10*conflicts[conflict] >= len(records) {
			return Roster{}, l.refusal(conflict)
		}
		l.rows[i] = row{}
	}
	return Roster{Records: onePerPerson(records), Columns: l.shown, Notes: append(t.notes, l.notes...)}, nil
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
