package roster

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

// form is the kind of way in which a date is written.
type form int

const (
	noDate    form = iota
	yearFirst      // 2026-03-04
	numeric        // 04/03/2026
	worded         // 4 March 2026
	serial         // a spreadsheet's count of days
)

// style is how a date is written.
type style struct {
	form  form
	mark  byte // between the numbers
	short bool // whether a year at the end has two digits, or a day at the end has one
}

// yearAtEitherEnd is true of 26-03-04.
func (s style) yearAtEitherEnd() bool { return s == style{numeric, '-', true} }

// readings is what a cell means under each order. An impossible one is not Known.
type readings struct {
	dayFirst, monthFirst employee.Date
	style                style
}

func isDate(cell string) bool {
	r := readDate(cell, false)
	return r.style.form != noDate && (r.dayFirst.Known || r.monthFirst.Known)
}

var (
	clockTime  = regexp.MustCompile(`(?i)(,? +|T)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(Z|UTC|[+-]\d\d:?\d\d)?$|(Z|[+-]\d\d:\d\d)$`)
	dateWords  = regexp.MustCompile(`\d+|\pL+`)
	serialDay  = regexp.MustCompile(`^\d{5}(\.\d+)?$`)
	monthNames = [][]string{
		{"january", "januar", "janner", "janvier", "enero", "januari"}, {"february", "februar", "fevrier", "febrero", "februari"},
		{"march", "marz", "mrz", "mars", "marzo", "maart", "mrt"}, {"april", "avril", "abril"}, {"may", "mai", "mayo", "mei"}, {"june", "juni", "juin", "junio"},
		{"july", "juli", "juillet", "julio"}, {"august", "aout", "agosto", "augustus"}, {"september", "septembre", "septiembre"},
		{"october", "oktober", "octobre", "octubre"}, {"november", "novembre", "noviembre"}, {"december", "dezember", "decembre", "diciembre"},
	}
	fillers = []string{
		"st", "nd", "rd", "th", "of", "de", "del", "er", "年", "月", "日",
		"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday", "mon", "tue", "wed", "thu", "fri", "sat", "sun",
	}
	openEnds = []string{"open", "ongoing", "indefinite", "permanent", "unbefristet", "offen", "indefinido", "onbepaald", "無期", "1/0/1900", "00.01.1900", "00/01/1900"}
	eras     = map[string]int{"令和": 2018, "平成": 1988, "昭和": 1925} // the year before each one's first
)

func readDate(cell string, from1904 bool) readings {
	either := func(s style, d employee.Date) readings { return readings{d, d, s} }
	if len(cell) > 60 {
		return readings{}
	}
	text := clockTime.ReplaceAllString(cell, "")
	switch {
	case placeholder(cell), slices.Contains(openEnds, strings.ToLower(text)), text != "" && strings.Trim(text, "0-/.") == "":
		return either(style{}, employee.Date{Known: true})
	case serialDay.MatchString(text), text == "2958465":
		days, _ := strconv.ParseFloat(text, 64)
		if from1904 {
			days += 1462
		}
		return either(style{form: serial}, employee.On(time.Date(1899, time.December, 30+int(days), 0, 0, 0, 0, time.UTC)))
	case len(text) == 8 && allDigits(text):
		return either(style{form: yearFirst}, dateOf(text[:4], text[4:6], text[6:]))
	}

	text = strings.Replace(folded(text), "元年", "1年", 1)
	w := slices.DeleteFunc(dateWords.FindAllString(text, -1), func(word string) bool { return slices.Contains(fillers, word) })
	if len(w) == 4 && eras[w[0]] > 0 && allDigits(w[1]) {
		year, _ := strconv.Atoi(w[1])
		w = []string{strconv.Itoa(eras[w[0]] + year), w[2], w[3]}
	}
	if len(w) != 3 {
		return readings{}
	}
	s := style{form: worded, short: len(w[2]) == 2}
	mark := text[min(strings.Index(text, w[0])+len(w[0]), len(text)-1)]
	switch {
	case len(w[0]) == 4 && allDigits(w[0]):
		return either(style{yearFirst, mark, len(w[2]) == 1 && len(w[1]) == 2 && strings.HasSuffix(cell, w[2])}, dateOf(w[0], w[1], w[2]))
	case !allDigits(w[0]):
		return either(s, dateOf(w[2], w[0], w[1]))
	case !allDigits(w[1]):
		return either(s, dateOf(w[2], w[1], w[0]))
	}
	s.form, s.mark = numeric, mark
	return readings{dateOf(w[2], w[1], w[0]), dateOf(w[2], w[0], w[1]), s}
}

// dateOf takes a month by number or name. The result is not Known if there is no such day.
func dateOf(year, month, day string) employee.Date {
	if i := slices.IndexFunc(monthNames, func(names []string) bool {
		return len(month) >= 3 && month != "jui" && slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, month) })
	}); i >= 0 {
		month = strconv.Itoa(i + 1)
	}
	date, err := time.Parse(cmp.Or(map[int]string{2: "06-1-2"}[len(year)], "2006-1-2"), year+"-"+month+"-"+day)
	if err != nil {
		return employee.Date{}
	}
	return employee.On(date)
}
