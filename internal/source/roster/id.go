package roster

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

func (l *layout) takeID() {
	found := l.candidates(fieldID)
	if len(found) == 0 {
		l.doubt("there is no id column, such as Employee ID; name one with %s", l.likeliestID())
		return
	}
	id := found[0]
	l.take(fieldID, found[:1])
	if id.sense == vague && l.countsRows(id) && l.rows.len() > 1 {
		l.note("the ids in %q run 1, 2, 3; if they only number the rows, people will be mixed up when the rows shift", id.header)
	}
	if !id.chosen && l.holdsNationalIDs(id) {
		l.note("the ids in %q look like national ids, and would be stored and logged; if they are, name another column with --column id=HEADER", id.header)
	}
	if inner := l.free(func(c column) bool {
		m := meaningOf(unwrapped(c.header))
		return c.isUnknown() && m.field == fieldID && m.sense == plain
	}); id.sense == vague && !id.chosen && len(inner) > 0 {
		l.note("%q was taken for the id; if it is only the entry's, use %s", id.header, flag(fieldID, inner[0].header))
	}
	for _, other := range found[1:] {
		switch {
		case id.chosen || !l.identifies(other) || l.sameValues(id, other):
		case other.sense == vague && l.countsRows(other):
			l.note("%q only numbers the rows, so it is not the id", other.header)
		case !l.identifies(id) && !id.named, other.rank == id.rank, other.sense == vague && !id.named:
			l.doubt("both %q and %q could be the id; choose with %s or %s", id.header, other.header, flag(fieldID, id.header), flag(fieldID, other.header))
			return
		}
	}
}

// likeliestID is the flag for the column that would serve best as an id. In a
// short file any number is unique, so only a header can show it to be the person's own.
func (l *layout) likeliestID() string {
	for _, wanted := range []func(column) bool{
		func(c column) bool {
			key := unwrapped(c.header)
			return words().personKey.MatchString(key) || words().anyKey.MatchString(key) && !l.countsRows(c)
		},
		func(c column) bool { return c.field == fieldID && !l.countsRows(c) },
		func(c column) bool { return c.field == fieldEmail },
		func(c column) bool { return c.field == fieldID },
	} {
		if found := l.free(func(c column) bool { return wanted(c) && l.identifies(c) && !l.isShared(c) && !l.holdsNationalIDs(c) }); len(found) > 0 {
			return "--column id=HEADER, perhaps " + flag(fieldID, found[0].header)
		}
	}
	return "--column id=HEADER"
}

// nationalID has the forms that an employee's number hardly has: those of the USA, Britain, Spain, Sweden, Denmark and Brazil.
var nationalID = regexp.MustCompile(`^(?:\d{3}-\d\d-\d{4}|[A-Z]{2}(?: ?\d\d){3} ?[A-D]|\d{8}-?[A-Z]|(?:\d\d)?\d{6}-\d{4}|\d{3}\.\d{3}\.\d{3}-\d\d)$`)

func (l *layout) holdsNationalIDs(c column) bool { return mostly(l.sample(c), nationalID.MatchString) }

// isShared reports whether more than a stray few of a column's values belong to several names.
func (l *layout) isShared(c column) bool {
	i := slices.IndexFunc(l.columns, func(o column) bool {
		return o.field == fieldFirst || o.field == fieldName || o.field == fieldEmail && o.index != c.index
	})
	if i < 0 {
		return false
	}
	holders, shared := map[string]string{}, 0
	for _, r := range l.rows.all() {
		value, name := c.in(r.cells), l.columns[i].in(r.cells)
		holder, seen := holders[value]
		holders[value], shared = name, shared+count(seen && value != "" && holder != name)
	}
	return 20*shared > l.rows.len()
}

// identifies reports whether most rows have a value of their own in a column.
func (l *layout) identifies(c column) bool {
	values := l.sample(c)
	distinct := len(slices.Compact(slices.Sorted(slices.Values(values))))
	return 2*distinct > l.rows.len()/(l.rows.len()/sampleSize+1)
}

// countsRows reports whether a column only numbers the rows. It allows for a few damaged ones.
func (l *layout) countsRows(c column) bool {
	follows, last := 0, -1
	for i, r := range l.rows.all() {
		n, err := strconv.Atoi(plainID(c.in(r.cells)))
		follows, last = follows+count(err == nil && (n == last+1 || i == 0 && n == 1)), n
	}
	return 10*follows >= 9*l.rows.len()
}

func (l *layout) sameValues(a, b column) bool {
	return !l.rows.contains(func(r row) bool { return !strings.EqualFold(a.in(r.cells), b.in(r.cells)) })
}

// plainID undoes the ways in which leading zeros are kept from a spreadsheet,
// and in which a whole number gains a fraction.
func plainID(id string) string {
	if inner, ok := strings.CutPrefix(id, `="`); ok {
		return strings.TrimSuffix(inner, `"`)
	}
	if digits, ok := strings.CutSuffix(id, ".0"); ok && allDigits(digits) {
		return digits
	}
	return strings.TrimPrefix(id, "'")
}

func allDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

var scientific = regexp.MustCompile(`^\d([.,]\d+)?[Ee]\+\d+$`)

func rounded(id string) bool { return strings.Contains(id, "+") && scientific.MatchString(id) }
