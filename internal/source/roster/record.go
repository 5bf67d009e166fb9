package roster

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

var plainSpaces = strings.NewReplacer("\u00A0", " ", "\u202F", " ")

// clean takes from a cell what nobody can see, and composes its accents.
func clean(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r >= 0xAD && unicode.Is(unicode.Cf, r) })
	if strings.ContainsFunc(cell, func(r rune) bool { return r > unicode.MaxASCII }) {
		return norm.NFC.String(plainSpaces.Replace(cell))
	}
	return cell
}

// placeholder reports whether a cell is a way to write "nothing".
func placeholder(cell string) bool {
	return len(cell) <= 4 && slices.Contains([]string{"", "-", "--", "–", "—", "n/a", "na", "null", "none", "nan"}, strings.ToLower(cell))
}

// failedFormula reports whether a cell is what a spreadsheet shows when a formula has no result.
func failedFormula(cell string) bool {
	return slices.Contains([]string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#NULL!", "#NUM!", "#DIV/0!", "#SPILL!", "#ERROR!", "#NV"}, cell)
}

func (l layout) record(from row, dates *calendar) employee.Record {
	r := employee.Record{Line: from.line, Problem: from.problem}
	cells := from.cells
	fail := func(format string, args ...any) { r.Problem = cmp.Or(r.Problem, fmt.Sprintf(format, args...)) }
	cell := func(field string) string {
		if found := l.fields[field]; found != nil && found[0] < len(cells) {
			return cells[found[0]]
		}
		return ""
	}
	if len(cells) > len(l.columns) && !tidy(cells[len(l.columns):]) {
		fail("it has %d cells and the header has %d; a separator inside a value needs quotes", len(cells), len(l.columns))
	}

	r.ID, r.Email, r.FirstName, r.LastName = plainID(cell(fieldID)), strings.TrimPrefix(cell(fieldEmail), "mailto:"), cell(fieldFirst), cell(fieldLast)
	if whole := cell(fieldName); whole != "" {
		var split bool
		if r.LastName, r.FirstName, split = cutName(whole); !split {
			fail(`the name %.80q is not "Last, First"`, whole)
		}
	}
	var said []string
	for _, i := range l.fields[fieldStatus] {
		said = append(said, cells[min(i, len(cells)):min(i+1, len(cells))]...)
	}
	r.FirstName, r.LastName = unmark(r.FirstName, &said), unmark(r.LastName, &said)
	r.Status = employee.StatusOf(said...)
	for _, name := range []*string{&r.FirstName, &r.LastName} {
		if failedFormula(*name) {
			*name = ""
		}
	}

	switch {
	case placeholder(r.ID):
		r.ID = ""
		fail("it has no id")
	case failedFormula(r.ID):
		fail("the id is %s, from a formula that failed", r.ID)
		r.ID = ""
	case rounded(r.ID):
		fail("the id %.40q was rounded by a spreadsheet; export it again, with the column as text", r.ID)
	case strings.ContainsFunc(r.ID+r.FirstName+r.LastName, unicode.IsControl):
		fail("the id or a name has a line break or another control character")
	case len(cells) < len(l.columns) && !slices.ContainsFunc(cells, func(c string) bool { return c != "" && c != cell(fieldID) }):
		fail("it has %d of %d cells", len(cells), len(l.columns))
	}
	if placeholder(r.Email) {
		r.Email = ""
	} else if !isAddress(r.Email) {
		fail("%.80q is not one address", r.Email)
	}
	if i := slices.IndexFunc(cells, isAddress); r.Problem != "" && !isAddress(r.Email) && i >= 0 {
		r.Email = cells[i] // the cells may have shifted, and the address is taken all the same
	}

	var err error
	if r.Start, err = l.latest(fieldStart, cells, dates, r.Status); err != nil {
		fail("%v", err)
	}
	if r.End, err = l.latest(fieldEnd, cells, dates, r.Status); err != nil {
		fail("%v", err)
	}
	if i := slices.IndexFunc(said, employee.Departing); i >= 0 && !r.End.IsSet() && !r.Status.Off() {
		fail("the status is %q, and no end date says whether they have left yet", said[i])
	}
	r.Attributes = employee.Attributes{Names: l.names, Values: make([]string, 0, len(l.attributes))}
	for _, i := range l.attributes {
		if i < len(cells) {
			r.Attributes.Values = append(r.Attributes.Values, cells[i])
		}
	}
	return r
}

// latest is the latest date in a field's columns: the rehire's start, and the
// end that deletes nobody early.
func (l layout) latest(field string, cells []string, dates *calendar, status employee.Status) (employee.Date, error) {
	var latest employee.Date
	for _, i := range l.fields[field] {
		// Workday gives a leave of absence a last day of work too.
		if i >= len(cells) || status == employee.OnLeave && slices.Contains([]string{"lastdayofwork", "lastdayworked"}, headerKey(l.columns[i].Header)) {
			continue
		}
		date, err := dates.parse(cells[i])
		if err != nil {
			return employee.Date{}, fmt.Errorf("%s: %w", l.columns[i].Header, err)
		}
		if !latest.Known || date.Day.After(latest.Day) {
			latest = date
		}
	}
	return latest, nil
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

func isAddress(text string) bool {
	local, domain, _ := strings.Cut(text, "@")
	return local != "" && domain != "" && !strings.Contains(domain, "@") &&
		!strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || strings.ContainsRune("<>,;", r) || unicode.IsSpace(r) })
}

// cutName splits "Last, First", and "Last, Jr., First" after the suffix.
func cutName(whole string) (last, first string, ok bool) {
	last, first, ok = strings.Cut(whole, ",")
	if suffix, rest, more := strings.Cut(first, ","); more && slices.Contains([]string{"jr", "sr", "ii", "iii", "iv"}, strings.ToLower(strings.Trim(suffix, " ."))) {
		last, first = last+","+suffix, rest
	}
	return clean(last), clean(first), ok
}

// unmark takes Workday's marks from the end of a name, and adds what they say.
func unmark(name string, said *[]string) string {
	for _, mark := range []string{" (on leave)", " (terminated)", " [c]", " (on leave)"} {
		if cut := len(name) - len(mark); cut > 0 && strings.EqualFold(name[cut:], mark) {
			if name = name[:cut]; mark == " (on leave)" {
				*said = append(*said, "leave")
			}
		}
	}
	return name
}
