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
	if id.sense == vague && l.countsRows(id) && len(l.rows) > 1 {
		l.note("the ids in %q run 1, 2, 3; if they only number the rows, people will be mixed up when the rows shift", id.header)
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

// likeliestID is the flag for the column that would serve best as an id.
func (l *layout) likeliestID() string {
	for _, wanted := range []func(column) bool{
		func(c column) bool { return c.field == fieldID && !l.countsRows(c) },
		func(c column) bool {
			return c.field == "" && !aboutSomethingElse(c.key) && !l.countsRows(c) && mostly(l.sample(c), idLike.MatchString)
		},
		func(c column) bool { return c.field == fieldEmail },
		func(c column) bool { return c.field == fieldID },
	} {
		if found := l.free(func(c column) bool { return wanted(c) && l.identifies(c) }); len(found) > 0 {
			return "--column id=HEADER, perhaps " + flag(fieldID, found[0].header)
		}
	}
	return "--column id=HEADER"
}

var idLike = regexp.MustCompile(`^\pL{0,4}-?\d+$`)

// identifies reports whether most rows have a value of their own in a column.
func (l *layout) identifies(c column) bool {
	values := l.sample(c)
	distinct := len(slices.Compact(slices.Sorted(slices.Values(values))))
	return 2*distinct > len(l.rows)/(len(l.rows)/sampleSize+1)
}

// countsRows reports whether a column only numbers the rows. It allows for a few damaged ones.
func (l *layout) countsRows(c column) bool {
	follows, last := 0, -1
	for i, r := range l.rows {
		n, err := strconv.Atoi(plainID(c.in(r.cells)))
		follows, last = follows+count(err == nil && (n == last+1 || i == 0 && n == 1)), n
	}
	return 10*follows >= 9*len(l.rows)
}

func (l *layout) sameValues(a, b column) bool {
	return !slices.ContainsFunc(l.rows, func(r row) bool { return !strings.EqualFold(a.in(r.cells), b.in(r.cells)) })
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
