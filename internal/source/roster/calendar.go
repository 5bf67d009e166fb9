package roster

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/proof"
)

// dayOrder is which comes first in a date such as 01/02/2026.
type dayOrder int

const (
	unknownOrder dayOrder = iota
	dayFirst
	monthFirst
)

var orderSetting = setting("--date-order dmy or mdy", "RosterDateOrder")

func parseOrder(text string) (dayOrder, error) {
	order, ok := map[string]dayOrder{"": unknownOrder, "dmy": dayFirst, "mdy": monthFirst}[strings.ToLower(text)]
	if !ok {
		return order, fmt.Errorf("%q is not an order of day and month; use %s", text, orderSetting)
	}
	return order, nil
}

// calendar reads the dates of one file, after it has observed them all.
type calendar struct {
	order    dayOrder
	given    bool // whether the order is
	from1904 bool
	workbook bool // in which real dates stand beside typed ones
	cache    map[string]readings

	columns map[int]*habits // of the starts and the ends
	all     habits

	// Examples, as "01/02/2026 on line 7":
	dayProof, monthProof, ambiguous, yearFirstProof string
}

// habits are how the dates of a column are written.
type habits struct {
	styles       map[style]int
	rows, blanks int
	early        map[time.Time]int // the days before 2002
}

// others counts the dates whose style fits.
func (h *habits) others(fits func(style) bool) (n int) {
	for s, dates := range h.styles {
		n += dates * count(fits(s))
	}
	return n
}

const maxCached = 50_000

func (c *calendar) read(cell string) readings {
	r, ok := c.cache[cell]
	if !ok {
		if r = readDate(cell, c.from1904); c.cache == nil || len(c.cache) > maxCached {
			c.cache = map[string]readings{}
		}
		c.cache[cell] = r
	}
	return r
}

// observe notes how a file's dates are written. Other columns than the starts and the
// ends can show the order of day and month, if they are written in the same way.
func (c *calendar) observe(l *layout) {
	c.columns, c.all.styles = map[int]*habits{}, map[style]int{}
	for _, col := range slices.Concat(l.fields[fieldStart], l.fields[fieldEnd]) {
		h := &habits{styles: map[style]int{}, early: map[time.Time]int{}}
		c.columns[col.index] = h
		for _, from := range l.rows.all() {
			if from.problem != "" {
				continue
			}
			r := c.read(col.in(from.cells))
			day := proof.Later(r.dayFirst, r.monthFirst).Day
			if h.rows++; day.IsZero() {
				h.blanks++
			} else if day.Year() < 2002 {
				h.early[day]++
			}
			if r.style.form != noDate {
				h.styles[r.style]++
				c.all.styles[r.style]++
			}
			c.learn(r, from, col, true)
		}
	}
	for _, col := range l.columns {
		if c.columns[col.index] != nil || c.ambiguous == "" && c.all.others(func(s style) bool { return s.mark == '.' }) == 0 || !mostly(l.sample(col), isDate) {
			continue
		}
		for _, from := range l.rows.all() {
			if r := c.read(col.in(from.cells)); from.problem == "" && c.all.styles[r.style] > 0 {
				c.learn(r, from, col, false)
			}
		}
	}
}

func (c *calendar) learn(r readings, from row, col column, taken bool) {
	var example *string
	switch {
	case r.style.yearAtEitherEnd() && !r.dayFirst.Known && !r.monthFirst.Known:
		example = &c.yearFirstProof
	case r.dayFirst == r.monthFirst && !r.style.yearAtEitherEnd():
	case r.style.yearAtEitherEnd(), r.dayFirst.Known && r.monthFirst.Known:
		if taken && r.style.mark != '.' { // dates with dots have the day first, unless the file shows otherwise
			example = &c.ambiguous
		}
	case r.dayFirst.Known:
		example = &c.dayProof
	default:
		example = &c.monthProof
	}
	if example != nil && *example == "" {
		*example = fmt.Sprintf("%.40q on line %d", col.in(from.cells), from.line)
	}
}

// decide settles the order for the whole file, and says how if it had to.
func (c *calendar) decide() (note string, err error) {
	switch {
	case c.given:
	case c.dayProof != "" && c.monthProof != "":
		return "", fmt.Errorf("the order of day and month cannot be told: %s has the day first, and %s the month. Correct one, or set %s", c.dayProof, c.monthProof, orderSetting)
	case c.monthProof != "":
		c.order, note = monthFirst, "dates have the month first, as "+c.monthProof+" shows"
	case c.dayProof != "":
		c.order, note = dayFirst, "dates have the day first, as "+c.dayProof+" shows"
	case c.ambiguous != "":
		return "", fmt.Errorf("the order of day and month cannot be told from dates such as %s; set %s", c.ambiguous, orderSetting)
	}
	return note, nil
}

// in reads a row's date in a column. The status matters for an end.
func (c *calendar) in(from row, col column, status employee.Status) (employee.Date, error) {
	if col.index >= len(from.cells) {
		return employee.Date{}, nil
	}
	cell := from.cells[col.index]
	r := c.read(cell)
	date, order := r.dayFirst, "day"
	if c.order == monthFirst {
		date, order = r.monthFirst, "month"
	}
	problem := ""
	switch {
	case !date.Known && (r.dayFirst.Known || r.monthFirst.Known):
		problem = "is not a date with the " + order + " first"
	case !date.Known:
		problem = "is not a date"
	case !date.IsSet() || from.problem != "":
	case r.style.yearAtEitherEnd() && c.yearFirstProof != "", r.style.form == numeric && r.style.short && strings.ContainsFunc(col.header, isJapanese):
		problem = "could have its year at either end; export the years with four digits"
	default:
		problem = c.unlikeOthers(r, col, from.cutOff && col.index == len(from.cells)-1)
	}
	if problem == "" && date.IsSet() && col.field == fieldEnd && !status.Off() && from.problem == "" {
		date, problem = c.unlessNever(date, r.style, c.columns[col.index])
	}
	if problem != "" {
		return employee.Date{}, fmt.Errorf("%s: %.40q %s", col.header, cell, problem)
	}
	return date, nil
}

// unlikeOthers says how a date differs from its neighbours in a way that may change its meaning.
func (c *calendar) unlikeOthers(r readings, col column, cutOff bool) string {
	own, matters := c.columns[col.index], col.field == fieldEnd || cutOff
	peers := own
	if own.rows-own.blanks == 1 {
		peers = &c.all
	}
	like, enough := peers.styles[r.style], 3
	if matters {
		enough = 1
	}
	outnumbered := func(fits func(style) bool) bool {
		n := peers.others(fits)
		return n >= enough && n >= like
	}
	switch s := r.style; {
	case s.short && s.form != yearFirst && outnumbered(func(o style) bool { return o == style{form: s.form, mark: s.mark} }):
		return "does not have its year written as the other dates do, and may have been cut off"
	case s.short && s.form == yearFirst && matters && (cutOff || peers.others(func(style) bool { return true }) > 3*like) && outnumbered(func(o style) bool { return o == style{form: s.form, mark: s.mark} }):
		return "does not have its day written as the other dates do, and may have been cut off"
	case s.form == serial && !c.workbook && matters && (peers == own || cutOff) && outnumbered(func(o style) bool { return o.form != serial }):
		return "is a number among dates"
	case s.form == numeric && r.dayFirst != r.monthFirst && r.dayFirst.Known && r.monthFirst.Known && !c.given && peers == own && !c.workbook &&
		own.others(func(o style) bool { return o.form == numeric && o.mark != s.mark }) > 2*like:
		return "is not written as the column's other dates are, so its day and month cannot be told apart"
	}
	return ""
}

// unlessNever looks through the days that stand for "no end" once their year is cut
// to two digits, as 12/31/99 does for the year 9999.
func (c *calendar) unlessNever(date employee.Date, s style, h *habits) (employee.Date, string) {
	const doubt = "may stand for no end; leave it blank if so, and otherwise give the row a status"
	marker := slices.Contains([]string{"1999-12-31", "1999-12-30", "2000-01-01", "2001-01-01", "1969-12-31"}, date.String())
	switch repeats := h.early[date.Day]; {
	case marker && s.short && h.blanks == 0:
		return employee.Date{Known: true}, ""
	case marker && s.short, h.blanks == 0 && repeats > 0 && (marker || repeats > 1 && 2*repeats >= h.rows):
		return date, doubt
	}
	return date, ""
}
