package roster

import (
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/proof"
)

// noteUnusedStart names a column that may hold the starts which the rows lack, since a
// hire without one gets their account at once. Only this note depends on the day.
func (l *layout) noteUnusedStart(now time.Time) {
	if l.chosen[fieldStart] != nil {
		return
	}
	unused := l.free(func(c column) bool {
		key := strings.TrimPrefix(strings.TrimPrefix(c.key, "job"), "position")
		return !l.isTaken(c) && (c.field == "" || c.field == fieldStart) && !aboutSomethingElse(key) && !words().stamp.MatchString(key) && l.holdsDates(c)
	})
	slices.SortStableFunc(unused, func(a, b column) int {
		return count(words().starting.MatchString(b.key)) - count(words().starting.MatchString(a.key))
	})
	starts := l.fields[fieldStart]
	for _, c := range unused {
		for _, r := range l.rows.all() {
			if c.in(r.cells) == "" || slices.ContainsFunc(starts, func(start column) bool { return !placeholder(start.in(r.cells)) }) {
				continue
			}
			if day := readDate(c.in(r.cells), l.from1904); proof.Later(day.dayFirst, day.monthFirst).Day.After(now) {
				l.note("line %d has no start, so any account is made at once, but it has a date to come in %q; if that is the start, %s", r.line, c.header, l.settleBeside(fieldStart, c))
				return
			}
		}
	}
	if starts == nil && len(unused) > 0 {
		l.note("no column was taken for the start, so a later hire gets an account at once; if %q holds it, %s", unused[0].header, settleBy(fieldStart, unused[0]))
	}
}

// holdsDates takes five digits for a day only with a further sign, since a salary and a postal code have them too.
func (l *layout) holdsDates(c column) bool {
	counted := slices.Contains(l.dateCells, c.index) || words().starting.MatchString(c.key)
	return mostly(l.sample(c), func(value string) bool { return isDate(value) && (counted || !serialDay.MatchString(value)) })
}
