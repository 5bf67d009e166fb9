package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// Column is a column of a file, and what it was taken for.
type Column struct {
	Header string
	Field  string // empty if it was left out
}

// column is a column with what its header says.
type column struct {
	meaning
	index       int
	header, key string
	chosen      bool // by --column, which also ends all doubt about it

	// onlyFor picks the rows for which a column of dates stands for its field. If it is nil, all do.
	onlyFor func(cells []string) bool
}

func (c column) in(cells []string) string {
	if c.index < len(cells) {
		return cells[c.index]
	}
	return ""
}

func (c column) skips(cells []string) bool { return c.onlyFor != nil && !c.onlyFor(cells) }

// layout is where each field is, as the headers and the values show.
type layout struct {
	rows    *grid
	columns []column
	chosen  map[string][]column // by field
	fields  map[string][]column

	statuses []statusColumn
	managers []managerColumn

	// rivals were not taken, and make a row ambiguous in which they say otherwise.
	rivalStatuses          []statusColumn
	rivalActions           []rivalActions
	rivalStarts, rivalEnds []column

	// These can contradict a row: a kind of absence, a yes for a rehire or a rescind, and a kind of address.
	absences, rehires, rescinds, addressKinds []column
	retractions                               []retraction

	familyNamesFirst bool // whether the whole names are "Last, First"

	// partOfName is the refusal for a column of whole names that seems to hold only a part of each.
	partOfName string

	// These are as in [table].
	workday   bool
	from1904  bool
	dateCells []int

	notes  []string
	doubts []string // any of which refuses the file

	shown      []Column
	attributes []int
	names      []string // of the attributes
}

func newLayout(t table, rows *grid, choices []choice) (*layout, error) {
	l := &layout{rows: rows, workday: t.workday, from1904: t.from1904, dateCells: t.dateCells, chosen: map[string][]column{}, fields: map[string][]column{}}
	for i, cell := range t.header {
		key := headerKey(cell)
		l.columns = append(l.columns, column{meaning: meaningOf(key), index: i, header: clean(cell), key: key})
	}
	l.unwrapColumns()
	for _, c := range choices {
		if err := l.choose(c); err != nil {
			return nil, l.refusal(err.Error())
		}
	}
	l.takeID()
	l.takeNames()
	l.takeAddress()
	l.takeDates()
	l.takeStatuses()
	for _, field := range []string{"department", "location", "title"} {
		l.take(field, l.best(field))
	}
	if len(l.doubts) > 0 {
		return nil, l.refusal(l.doubts...)
	}
	l.noteMissingNames()
	l.noteUnusedStart(time.Now())
	l.nameColumns()
	l.takeManagers()
	l.showManagers()
	return l, nil
}

func (l *layout) choose(c choice) error {
	found := false
	for i := range l.columns {
		if col := &l.columns[i]; col.key == c.key {
			taken := *col
			taken.chosen, taken.named, taken.rank = true, true, 0
			switch {
			case col.sense == hint && c.field == fieldEnd:
				taken.sense = vague // so that a termination outranks it
			case col.field != c.field, col.sense == hint && c.field != fieldStatus:
				taken.sense = plain
			}
			if c.field == fieldStart || c.field == fieldEnd {
				taken.field = c.field
			}
			col.chosen, l.chosen[c.field], found = true, append(l.chosen[c.field], taken), true
			if !slices.Contains(ownFields, c.field) && c.field != fieldIgnore {
				l.fields[c.field] = l.chosen[c.field][:1]
			}
		}
	}
	if !found {
		return fmt.Errorf("there is no column %q, which %s names", c.header, columnSetting)
	}
	return nil
}

var ownFields = []string{fieldID, fieldEmail, fieldFirst, fieldLast, fieldName, fieldPrefix, fieldSecond, fieldStart, fieldEnd, fieldStatus, fieldActive, fieldLeft}

func (l *layout) refusal(doubts ...string) error {
	headers := make([]string, len(l.columns))
	for i, c := range l.columns {
		headers[i] = c.header
	}
	return fmt.Errorf("%s. The headers are %s. In a stack, the parameter RosterColumns takes each FIELD=HEADER, with semicolons between", strings.Join(doubts, "; and "), quoted(headers))
}

func (l *layout) doubt(format string, args ...any) {
	l.doubts = append(l.doubts, fmt.Sprintf(format, args...))
}
func (l *layout) note(format string, args ...any) {
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

// settleBy says how to take a column for a field, or to leave it out.
func settleBy(field string, c column) string {
	return fmt.Sprintf("take it with %s, or leave it out with %s", flag(field, c.header), flag(fieldIgnore, c.header))
}

// candidates returns the columns that were chosen for a field, or else those whose
// headers stand for it, the best first.
func (l *layout) candidates(field string) []column {
	found := slices.Clone(l.chosen[field])
	if found == nil {
		found = l.free(func(c column) bool { return c.field == field && c.sense != hint })
		slices.SortStableFunc(found, func(a, b column) int {
			return cmp.Or(cmp.Compare(count(a.sense == vague), count(b.sense == vague)), cmp.Compare(a.rank, b.rank))
		})
	}
	if len(found) > 1 && found[0].key == found[1].key && field != fieldStatus && (found[0].named || slices.Contains(ownFields, field)) {
		l.doubt("two columns are headed %q; remove or rename one", found[0].header)
	}
	return found
}

// free returns the wanted ones of the columns that the user has said nothing about.
// An address that serves as the id is still the address.
func (l *layout) free(wanted func(column) bool) (found []column) {
	for _, c := range l.columns {
		asID := c.field == fieldEmail && slices.ContainsFunc(l.chosen[fieldID], func(id column) bool { return id.index == c.index })
		if (!c.chosen || asID) && wanted(c) {
			found = append(found, c)
		}
	}
	return found
}

func (l *layout) best(field string) []column {
	found := l.candidates(field)
	return found[:min(len(found), 1)]
}

func (l *layout) take(field string, columns []column) {
	if delete(l.fields, field); len(columns) > 0 {
		l.fields[field] = columns
	}
}

func (l *layout) takenFor(field string, c column) bool {
	return slices.ContainsFunc(l.fields[field], func(taken column) bool { return taken.index == c.index })
}

func (l *layout) isTaken(c column) bool {
	return slices.ContainsFunc(ownFields, func(field string) bool { return l.takenFor(field, c) })
}

func count(yes bool) int {
	if yes {
		return 1
	}
	return 0
}

const sampleSize = 1000

// sample returns values of a column that are not blank, from all over the file.
func (l *layout) sample(c column) []string {
	var values []string
	var r row
	for i, step := 0, l.rows.len()/sampleSize+1; i < l.rows.len() && len(values) <= sampleSize; i++ {
		if r = l.rows.read(i, r.cells[:0]); r.problem == "" && !placeholder(c.in(r.cells)) {
			values, i = append(values, c.in(r.cells)), i+step-1
		}
	}
	return values
}

// mostly reports whether there are values, and over half of them fit.
func mostly(values []string, fits func(string) bool) bool {
	n := 0
	for _, value := range values {
		n += count(fits(value))
	}
	return 2*n > len(values)
}

// nameColumns gives the scope each column that is not known by a field's name alone.
func (l *layout) nameColumns() {
	l.shown = make([]Column, len(l.columns))
	hidden, taken := map[int]bool{}, map[string]bool{}
	for _, field := range []string{fieldID, fieldEmail, fieldFirst, fieldLast, fieldStart, fieldEnd, fieldStatus} {
		taken[field] = true
	}
	for field, columns := range l.fields {
		for _, c := range columns {
			// "Employment Status" often holds "Contractor", which the scope may need.
			hidden[c.index] = hidden[c.index] || c.named && (field != fieldStatus || c.key != "employmentstatus")
			taken[field] = taken[field] || c.named
		}
	}
	add := func(c column, name string) {
		l.attributes, l.names = append(l.attributes, c.index), append(l.names, name)
	}
	for i, c := range l.columns {
		var fields []string
		for field := range l.fields {
			if l.takenFor(field, c) {
				fields = append(fields, field)
			}
		}
		slices.Sort(fields)
		name := attributeName(c.header)
		if taken[name] {
			name = fmt.Sprintf("%s_%d", name, i+1)
		}
		for _, field := range fields {
			// A column whose own header gives that name keeps it.
			if !slices.Contains(ownFields, field) && (hidden[i] || !slices.ContainsFunc(l.columns, func(o column) bool { return attributeName(o.header) == field })) {
				add(c, field)
			}
		}
		if !hidden[i] && name != "" {
			add(c, name)
			taken[name] = true
		}
		l.shown[i] = Column{c.header, cmp.Or(strings.Join(fields, ", "), name)}
	}
}
