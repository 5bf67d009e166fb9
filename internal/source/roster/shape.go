package roster

import (
	"fmt"
	"slices"
	"strings"
)

// markMisshapen fails the rows of a text that have lost or gained a separator.
func (l *layout) markMisshapen() {
	widths := map[int]int{}
	full, usual := 0, 0
	for _, r := range l.rows.all() {
		n := len(r.cells)
		if widths[n]++; widths[n] > widths[usual] {
			usual = n
		}
		full = max(full, min(n, len(l.columns)))
	}
	short := 0
	padded := false // whether the file writes the blank cells at the end of a row
	for _, r := range l.rows.all() {
		short, padded = short+count(len(r.cells) < full), padded || len(r.cells) >= full && r.cells[full-1] == ""
	}
	// If the usual row has a value beyond the header, it is the header that has lost a separator.
	headerShort := usual > len(l.columns) && l.rows.contains(func(r row) bool { return len(r.cells) == usual && r.cells[usual-1] != "" })
	dated := make([]bool, len(l.columns))
	for i := 0; i < len(dated) && short > 0; i++ {
		dated[i] = l.columns[i].field == fieldEnd || mostly(l.sample(l.columns[i]), isDate)
	}
	isEnd := func(c column) bool { return l.takenFor(fieldEnd, c) }
	for i, r := range l.rows.all() {
		n, problem := len(r.cells), ""
		switch last := r.cells[n-1]; {
		case r.problem != "":
		case slices.ContainsFunc(r.cells, l.hasRowInside):
			problem = "a quoted value runs over what looks like further rows, which were not read; a quotation mark may be stray"
		case n > len(l.columns):
			if headerShort || !tidy(r.cells[len(l.columns):]) || n != usual && !placeholder(l.cell(fieldEnd, r.cells)) {
				problem = fmt.Sprintf("it has %d cells and the header has %d; a separator inside a value needs quotes", n, len(l.columns))
			}
		case n >= full:
		case padded, last == "", r.cutOff && short == 1, n == 1,
			isDate(last) && (!dated[n-1] || isEnd(l.columns[n-1]) && dated[n]),
			short == 1 && slices.ContainsFunc(l.columns[n:full], func(c column) bool { return !isEnd(c) }):
			problem = fmt.Sprintf("it has %d of %d cells, so a separator may be missing", n, full)
			if r.cutOff {
				problem = fmt.Sprintf("it has %d of %d cells, and the file ends there; it may have been cut off", n, full)
			}
		}
		if problem != "" {
			l.rows.fail(i, problem)
		}
	}
}

func (l *layout) hasRowInside(cell string) bool {
	_, rest, broken := strings.Cut(cell, "\n")
	return broken && strings.Contains(rest, "@") && slices.ContainsFunc([]string{",", ";", "\t", "|"}, func(s string) bool { return strings.Count(rest, s) >= max(len(l.columns)-2, 2) })
}

// markCutValue fails a last row whose last value is only the beginning of what the
// other rows have there. Dates are the calendar's matter.
func (l *layout) markCutValue() {
	final := l.rows.len() - 1
	r := l.rows.at(final)
	if !r.cutOff || r.problem != "" || len(r.cells) > len(l.columns) {
		return
	}
	c := l.columns[len(r.cells)-1]
	is := func(field string) bool { return l.takenFor(field, c) }
	value, telling := c.in(r.cells), func(cell string) string { return cell }
	if is(fieldEmail) {
		telling = domainOf
	}
	longer, lengths := map[string]int{}, map[int]bool{}
	for _, other := range l.rows.first(final) {
		cell := c.in(other.cells)
		if lengths[len(cell)] = true; telling(cell) == telling(value) {
			return
		}
		if strings.HasPrefix(telling(cell), telling(value)) {
			longer[telling(cell)]++
		}
	}
	cut := is(fieldID) && len(lengths) == 1 && len(value) < len(c.in(l.rows.at(0).cells))
	if local, _, _ := strings.Cut(strings.ToLower(l.cell(fieldEmail, r.cells)), "@"); is(fieldLast) {
		_, family, _ := strings.Cut(strings.TrimRight(local, "0123456789"), ".")
		cut = len(family) > len(value) && strings.HasPrefix(family, strings.ToLower(value)) && !strings.ContainsFunc(family, separates)
	}
	for _, n := range longer {
		cut = cut || is(fieldStatus) || is(fieldEmail) || n > 1 && !allDigits(value) && !is(fieldID) && !is(fieldFirst) && !is(fieldLast)
	}
	if cut && value != "" {
		l.rows.fail(final, fmt.Sprintf("the file ends in the middle of %q, it seems, and may have been cut off; if it is whole, end it with a line break", c.header))
	}
}
