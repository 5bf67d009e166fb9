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
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/text/textfile"
)

// MaxRows is the most rows that a file may have below its header. A spreadsheet has no more.
const MaxRows = 1_048_576

const maxColumns = 2000

var errTooManyRows = errors.New("the file has more than the limit of 1,048,576 rows")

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

// Packed is a [Roster] in a fifth of the memory.
type Packed struct {
	People  packed.Table[employee.Record]
	Columns []Column
	Notes   []string
}

// table is a file's header and the rows below it. An error ends the rows, and each may use the last one's list of cells.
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

// Read is [ReadFile] for a file in memory, with plain records.
func Read(data []byte, options Options) (Roster, error) {
	records := packed.Of[employee.Record](nil)
	p, err := reader{options: options, open: opener(textfile.InMemory(data), options.Encoding), into: func(rows int) packed.Table[employee.Record] {
		records.Items = make([]employee.Record, 0, rows)
		return records
	}}.read()
	if err != nil {
		return Roster{}, err
	}
	return Roster{records.Items, p.Columns, p.Notes}, nil
}

// ReadFile reads a file, which it knows by its contents and not by its name.
func ReadFile(file textfile.File, options Options) (Packed, error) {
	return reader{options: options, open: opener(file, options.Encoding), into: newPacked}.read()
}

// reader is the way from a file to its records.
type reader struct {
	options    Options
	open       func(finder) (table, error)
	numberRows bool // in place of lines
	into       func(rows int) packed.Table[employee.Record]
}

func opener(file textfile.File, encoding string) func(finder) (table, error) {
	return func(f finder) (table, error) { return open(file, encoding, f) }
}

func newPacked(int) packed.Table[employee.Record] {
	return packed.NewList[employee.Record](new(packed.Arena))
}

func (r reader) read() (_ Packed, err error) {
	options := r.options
	defer func() { err = options.advised(err) }()
	choices, err := parseChoices(options.Columns)
	if err != nil {
		return Packed{}, err
	}
	order, err := parseOrder(options.DateOrder)
	if err != nil {
		return Packed{}, err
	}
	t, rows, err := load(r.open, rosterFinder(choices))
	if err != nil {
		return Packed{}, err
	}
	if rows.len() == 0 {
		return Packed{}, errors.New("the file has a header and no people")
	}
	if r.numberRows {
		rows.numberRows()
	}
	l, err := newLayout(t, rows, choices)
	if err != nil {
		return Packed{}, err
	}
	return t.read(l, order, options.Source, r.into(rows.len()))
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

func open(file textfile.File, encoding string, f finder) (table, error) {
	if file.Size() > textfile.MaxStreamed {
		return table{}, textfile.ErrTooLargeToStream
	}
	if t, ok, err := openStreamed(file, encoding); ok || err != nil {
		return t, err
	}
	data, err := file.Whole()
	if err != nil {
		return table{}, err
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
func load(open func(finder) (table, error), f finder) (t table, rows *grid, err error) {
	if t, err = open(f); err != nil {
		return t, nil, err
	}
	if len(t.header) > maxColumns {
		return t, nil, errors.New("the file has more than the limit of 2,000 columns")
	}
	tidy(t.header)
	rows = new(grid)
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
		if err := rows.add(r); err != nil {
			return t, nil, err
		}
	}
	rows.cutOff = t.unterminated && rows.len() > 0 && rows.at(rows.len()-1).line == last
	t.rows = nil // which holds the whole text
	return t, rows, nil
}

func (t table) read(l *layout, order dayOrder, source string, records packed.Table[employee.Record]) (Packed, error) {
	if t.delimited {
		l.markMisshapen()
		l.markCutValue()
	}
	dates := calendar{order: order, given: order != unknownOrder, workbook: t.workbook, from1904: t.from1904}
	dates.observe(l)
	note, err := dates.decide()
	if err != nil {
		return Packed{}, err
	}
	if note != "" {
		t.notes = append(t.notes, note)
	}

	conflicts := map[string]int{}
	var ids packed.Index
	for i, from := range l.rows.all() {
		r, conflict := l.record(from, &dates)
		// A few such rows are errors, and the others go on. Many show that a column is misread.
		if conflicts[conflict]++; conflict != "" && 10*conflicts[conflict] >= l.rows.len() {
			return Packed{}, l.refusal(conflict)
		}
		if qualify(&r, source); r.ID != "" {
			ids.Add(r.ID, i)
		}
		records.Append(r)
	}
	l.rows = nil // which makes room for the joined records
	onePerPerson(records, &ids)
	return Packed{records, l.shown, append(t.notes, l.notes...)}, nil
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
