package roster

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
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

// readings is what a cell means under each order. An impossible one is not Known.
type readings struct {
	dayFirst, monthFirst employee.Date
	dotted               bool // dates with dots have the day first, unless the file shows otherwise
}

// calendar reads the dates of one file, after it has observed them all.
type calendar struct {
	order    dayOrder
	from1904 bool
	cache    map[string]readings

	// Examples, as "01/02/2026 on line 7":
	dayProof, monthProof, ambiguous string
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

func (c *calendar) observe(l layout, from row) {
	for kind, columns := range [][]int{l.fields[fieldStart], l.fields[fieldEnd], l.dated} {
		for _, i := range columns {
			if i >= len(from.cells) {
				continue
			}
			var example *string
			switch r := c.read(from.cells[i]); {
			case r.dayFirst == r.monthFirst:
			case !r.monthFirst.Known:
				example = &c.dayProof
			case !r.dayFirst.Known:
				example = &c.monthProof
			case !r.dotted && kind < 2:
				example = &c.ambiguous
			}
			if example != nil && *example == "" {
				*example = fmt.Sprintf("%.40q on line %d", from.cells[i], from.line)
			}
		}
	}
}

// decide settles the order for the whole file, and says how if it had to.
func (c *calendar) decide() (note string, err error) {
	switch {
	case c.order != unknownOrder:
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

func (c *calendar) parse(cell string) (employee.Date, error) {
	r := c.read(cell)
	date, order := r.dayFirst, "day"
	if c.order == monthFirst {
		date, order = r.monthFirst, "month"
	}
	switch {
	case date.Known:
		return date, nil
	case r.dayFirst.Known || r.monthFirst.Known:
		return date, fmt.Errorf("%.40q is not a date with the %s first", cell, order)
	}
	return date, fmt.Errorf("%.40q is not a date", cell)
}

var (
	clockTime  = regexp.MustCompile(`(?i)(,? +|T)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(Z|UTC|[+-]\d\d:?\d\d)?$|(Z|[+-]\d\d:\d\d)$`)
	dateWords  = regexp.MustCompile(`\d+|\pL+`)
	serialDay  = regexp.MustCompile(`^\d{5}(\.\d+)?$`)
	monthNames = [][]string{
		{"january", "januar", "jänner"}, {"february", "februar"}, {"march", "märz", "mrz"}, {"april"}, {"may", "mai"}, {"june", "juni"},
		{"july", "juli"}, {"august"}, {"september"}, {"october", "oktober"}, {"november"}, {"december", "dezember"},
	}
	fillers = []string{"st", "nd", "rd", "th", "of", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", "mon", "tue", "wed", "thu", "fri", "sat", "sun"}
)

func readDate(cell string, from1904 bool) readings {
	either := func(d employee.Date) readings { return readings{dayFirst: d, monthFirst: d} }
	if len(cell) > 60 {
		return readings{}
	}
	text := clockTime.ReplaceAllString(cell, "")
	switch {
	case placeholder(cell), text != "" && strings.Trim(text, "0-/.") == "":
		return either(employee.Date{Known: true})
	case serialDay.MatchString(text), text == "2958465": // a spreadsheet's count of days
		days, _ := strconv.ParseFloat(text, 64)
		if from1904 {
			days += 1462
		}
		return either(employee.On(time.Date(1899, time.December, 30+int(days), 0, 0, 0, 0, time.UTC)))
	case len(text) == 8 && allDigits(text):
		return either(dateOf(text[:4], text[4:6], text[6:]))
	}

	words := slices.DeleteFunc(dateWords.FindAllString(strings.ToLower(text), -1), func(word string) bool { return slices.Contains(fillers, word) })
	switch {
	case len(words) != 3:
		return readings{}
	case len(words[0]) == 4 && allDigits(words[0]):
		return either(dateOf(words[0], words[1], words[2]))
	case !allDigits(words[0]):
		return either(dateOf(words[2], words[0], words[1]))
	case !allDigits(words[1]):
		return either(dateOf(words[2], words[1], words[0]))
	case len(words[2]) == 2 && strings.Contains(text, "-"): // 26-03-04 could have its year at either end
		return readings{}
	}
	return readings{dateOf(words[2], words[1], words[0]), dateOf(words[2], words[0], words[1]), strings.Contains(text, ".")}
}

// dateOf takes a month by number or name. The result is not Known if there is no such day.
func dateOf(year, month, day string) employee.Date {
	if i := slices.IndexFunc(monthNames, func(names []string) bool {
		return len(month) >= 3 && slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, month) })
	}); i >= 0 {
		month = strconv.Itoa(i + 1)
	}
	date, err := time.Parse(cmp.Or(map[int]string{2: "06-1-2"}[len(year)], "2006-1-2"), year+"-"+month+"-"+day)
	if err != nil {
		return employee.Date{}
	}
	return employee.On(date)
}
