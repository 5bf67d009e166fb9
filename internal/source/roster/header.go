package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// The fields that a column can be taken for, beside attributes.
const (
	fieldID     = "id"
	fieldEmail  = "email"
	fieldFirst  = "first_name"
	fieldLast   = "last_name"
	fieldName   = "name" // "Last, First"
	fieldStart  = "start"
	fieldEnd    = "end"
	fieldStatus = "status"
)

// knownHeaders has each field's headers, the best first. A header must match
// whole, so "Home Email" and "Manager ID" match nothing.
var knownHeaders = []struct {
	field   string
	several bool // whether all its columns are used together
	headers []string
}{
	{fieldID, false, []string{"Employee #", "Employee ID", "Employee Number", "Employee No", "Associate ID", "Personalnummer", "Worker ID", "Person ID", "File Number", "ID"}},
	{fieldEmail, false, []string{
		"Work Email", "Email - Primary Work", "Work Contact: Work Email", "Email - Work", "Primary Work Email", "Work Email Address",
		"Business Email", "Email", "Email Address", "E-Mail-Adresse",
	}},
	{fieldFirst, false, []string{"First Name", "Employee First Name", "Vorname", "Vorname (bürgerlich)", "Legal First Name", "Legal Name - First Name", "Given Name"}},
	{fieldLast, false, []string{"Last Name", "Employee Last Name", "Nachname", "Nachname (bürgerlich)", "Legal Last Name", "Legal Name - Last Name", "Surname", "Family Name"}},
	{fieldName, false, []string{"Last name, First name", "Last, First", "Nachname, Vorname", "Name, Vorname", "Payroll Name", "Employee Name", "Name"}},
	{fieldStart, true, []string{"Hire Date", "Rehire Date", "Start Date", "Anstelldatum", "Eintrittsdatum", "Hire/Rehire Date", "Date of Hire", "Start"}},
	{fieldEnd, true, []string{
		"Termination Date", "Last Day Of Work", "Ende des Arbeitsverhältnisses", "Austrittsdatum", "Austritt", "Letzter Arbeitstag", "Last Working Day", "Last Day Worked",
		"Date of Termination", "Term Date", "Exit Date", "Leaving Date", "Separation Date", "Employment End Date", "End Date", "End",
	}},
	{fieldStatus, true, []string{"Status", "Employment Status", "Position Status", "Active Status", "Worker Active", "Employee Status", "Active"}},
	{"department", false, []string{"Department", "Home Department Description", "Abteilung", "Supervisory Organization"}},
	{"location", false, []string{"Location", "Location Description", "Standort", "Office"}},
	{"title", false, []string{"Job Title", "Job Title Description", "Business Title", "Position", "Title"}},
}

// bare is a header without the suffix that ADP adds.
func bare(header string) string {
	header = strings.ToLower(norm.NFC.String(clean(header)))
	if i := strings.LastIndex(header, "("); i > 0 && strings.HasSuffix(header, " profile)") {
		return header[:i]
	}
	return header
}

func separates(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// headerKey ignores letter case, spacing and punctuation.
func headerKey(header string) string {
	return strings.Join(strings.FieldsFunc(strings.ReplaceAll(bare(header), "#", "number"), separates), "")
}

// attributeName is a header as the scope names it: "Cost Center" is cost_center.
func attributeName(header string) string {
	name := strings.Join(strings.FieldsFunc(bare(header), separates), "_")
	if strings.IndexFunc(name, unicode.IsDigit) == 0 {
		return "_" + name
	}
	return name
}

// meaning is what a header stands for. Of two for one field, the lower rank wins.
type meaning struct {
	field   string
	rank    int
	several bool
}

// vocabulary is the meanings by headerKey, and the headers that the user chose.
type vocabulary struct {
	meanings map[string]meaning
	chosen   []string
	missing  error // for a file without such a header
}

var columnSetting = setting("--column FIELD=HEADER", "RosterColumns")

func newVocabulary(choices []string) (vocabulary, error) {
	v := vocabulary{meanings: map[string]meaning{}, missing: errNoHeader}
	var fields []string
	for _, choice := range choices {
		field, header, _ := strings.Cut(choice, "=")
		if field = attributeName(field); field == "" || headerKey(header) == "" {
			return v, fmt.Errorf(`%q is not a column such as "id=Staff No", in %s`, choice, columnSetting)
		}
		several := field == fieldStart || field == fieldEnd || field == fieldStatus
		v.meanings[headerKey(header)] = meaning{field, -1, several}
		v.chosen, fields = append(v.chosen, clean(header)), append(fields, field)
	}
	for _, known := range knownHeaders {
		for rank, header := range known.headers {
			if _, taken := v.meanings[headerKey(header)]; !taken && !slices.Contains(fields, known.field) {
				v.meanings[headerKey(header)] = meaning{known.field, rank, known.several}
			}
		}
	}
	return v, nil
}

// headerRows is how far down a header is looked for.
const headerRows = 50

// score says how much cells look like a header, and is 0 if they cannot be one.
func (v vocabulary) score(cells []string) int {
	fields := map[string]bool{}
	for _, cell := range cells {
		if len(cell) > 200 {
			continue
		}
		if m, ok := v.meanings[headerKey(cell)]; ok {
			fields[m.field] = true
		}
	}
	if len(fields) < 2 {
		return 0
	}
	return len(fields)
}

var errNoHeader = fmt.Errorf("no header was found in the first %d rows; it needs an id column, such as Employee ID, and one more that is known. Name others with %s", headerRows, columnSetting)

// Column is a column of a file, and what it was taken for.
type Column struct {
	Header string
	Field  string // empty if it was left out
}

// layout is where each field is.
type layout struct {
	columns    []Column
	fields     map[string][]int
	attributes []int
	names      []string // of the attributes
	dated      []int    // other columns of dates, which can tell the order of day and month
}

func (v vocabulary) layout(header []string) (layout, error) {
	l := layout{fields: map[string][]int{}}
	keys := make([]string, len(header))
	for i, cell := range header {
		keys[i] = headerKey(cell)
		l.columns = append(l.columns, Column{Header: clean(cell)})
		if m, ok := v.meanings[keys[i]]; ok {
			l.fields[m.field] = append(l.fields[m.field], i)
		}
	}
	for _, wanted := range v.chosen {
		if !slices.Contains(keys, headerKey(wanted)) {
			return l, fmt.Errorf("there is no column %q, which %s names", wanted, columnSetting)
		}
	}
	for field, found := range l.fields {
		slices.SortStableFunc(found, func(a, b int) int { return cmp.Compare(v.meanings[keys[a]].rank, v.meanings[keys[b]].rank) })
		if len(found) > 1 && keys[found[0]] == keys[found[1]] && field != fieldStatus {
			return l, fmt.Errorf("two columns are headed %q; remove or rename one", l.columns[found[0]].Header)
		}
		if !v.meanings[keys[found[0]]].several {
			l.fields[field] = found[:1]
		}
	}
	l.settleNames(keys)
	if l.fields[fieldID] == nil {
		return l, fmt.Errorf("there is no id column, such as Employee ID; name one with %s", columnSetting)
	}
	l.nameColumns(keys)
	return l, nil
}

// settleNames drops a column of whole names if the parts have their own. Beside
// a first name, a plain "Name" is the last name, as in German.
func (l *layout) settleNames(keys []string) {
	whole := l.fields[fieldName]
	if whole == nil || l.fields[fieldFirst] == nil {
		return
	}
	if l.fields[fieldLast] == nil && keys[whole[0]] == "name" {
		l.fields[fieldLast] = whole
	}
	if l.fields[fieldLast] != nil {
		delete(l.fields, fieldName)
	}
}

func (l *layout) nameColumns(keys []string) {
	own := []string{fieldID, fieldEmail, fieldFirst, fieldLast, fieldName, fieldStart, fieldEnd, fieldStatus}
	taken := map[string]bool{}
	for _, field := range own {
		taken[field] = field != fieldName
	}
	for field, found := range l.fields {
		for _, i := range found {
			l.columns[i].Field, taken[field] = field, true
		}
	}
	for i := range l.columns {
		c := &l.columns[i]
		name := c.Field
		// "Employment Status" often holds "Contractor", which the scope may need.
		if c.Field == "" || c.Field == fieldStatus && keys[i] == "employmentstatus" {
			if name = attributeName(c.Header); name == "" {
				continue
			}
			if taken[name] {
				name = fmt.Sprintf("%s_%d", name, i+1)
			}
			c.Field, taken[name] = cmp.Or(c.Field, name), true
			if strings.Contains(keys[i], "date") || strings.Contains(keys[i], "datum") {
				l.dated = append(l.dated, i)
			}
		} else if slices.Contains(own, c.Field) {
			continue
		}
		l.attributes, l.names = append(l.attributes, i), append(l.names, name)
	}
}

// repeatedBy reports whether cells are the header again, as in joined files.
func (l layout) repeatedBy(cells []string) bool {
	id := l.fields[fieldID][0]
	return id < len(cells) && strings.EqualFold(cells[id], l.columns[id].Header)
}
