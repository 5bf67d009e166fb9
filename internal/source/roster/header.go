package roster

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// bare is a header without the suffix that ADP adds.
func bare(header string) string {
	header = strings.ToLower(norm.NFC.String(clean(header)))
	if i := strings.LastIndex(header, "("); i > 0 && strings.HasSuffix(header, " profile)") {
		return header[:i]
	}
	return header
}

func separates(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }

// folded is a text without Latin accents, and with letters of the usual width.
func folded(text string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36F {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(text)))
}

// headerKey ignores letter case, accents, spacing and punctuation.
func headerKey(header string) string {
	return strings.Join(strings.FieldsFunc(strings.ReplaceAll(folded(bare(header)), "#", "number"), separates), "")
}

// attributeName is a header as the scope names it: "Cost Center" is cost_center.
func attributeName(header string) string {
	name := strings.Join(strings.FieldsFunc(bare(header), separates), "_")
	if strings.IndexFunc(name, unicode.IsDigit) == 0 {
		return "_" + name
	}
	return name
}

// lexicon is the vocabulary, ready for use.
type lexicon struct {
	patterns                        []pattern
	common                          map[string]meaning
	others, private, absence, aside *regexp.Regexp
	side, census                    *regexp.Regexp
	idHeader, personKey, anyKey     *regexp.Regexp
	envelope, section               *regexp.Regexp
	starting, stamp, effective      *regexp.Regexp
	leftFlag, stayFlag, naming      *regexp.Regexp
	actionHeader                    *regexp.Regexp
	actions                         []actionPattern
	managerID                       *regexp.Regexp
	managers                        []*regexp.Regexp // the best first
}

var words = sync.OnceValue(func() lexicon {
	l := lexicon{
		patterns: patterns(), common: map[string]meaning{},
		others: anywhere(othersWords), private: anywhere(privateWords), absence: anywhere(absenceWords), aside: anywhere(asideWords),
		side: anywhere(sideMatters), census: anywhere(censusWords),
		idHeader: whole(idHeaders), personKey: whole(personKeys), anyKey: whole(anyKeys), envelope: whole(envelopes), section: whole(sections),
		starting: anywhere(startingWords), stamp: anywhere(stampWords), effective: whole(effectiveDates),
		leftFlag: whole(leftFlags), stayFlag: whole(stayFlags), naming: anywhere(namingWords),
		actionHeader: anywhere(actionHeaders), actions: actionPatterns(), managerID: whole(managerIDHeaders),
	}
	l.managers = []*regexp.Regexp{whole(managerAddressHeaders), l.managerID, whole(managerHeaders)}
	for _, known := range commonHeaders {
		for rank, header := range known.headers {
			l.common[headerKey(header)] = meaning{field: known.field, rank: rank, named: true}
		}
	}
	return l
})

// formatRemark is a header's note on how its dates are written, as in "Hire Date (DD/MM/YYYY)".
var formatRemark = regexp.MustCompile(`(?:[dmyjat]{2}){3,4}$`)

// meaningOf says what a header's words stand for. Its field is empty if they are not known.
func meaningOf(key string) meaning {
	l := words()
	m, common := l.common[key]
	for i, p := range l.patterns {
		switch {
		case common && p.field != m.field:
		case !p.key.MatchString(key) && (p.field != fieldStart && p.field != fieldEnd || !p.key.MatchString(formatRemark.ReplaceAllString(key, ""))):
		case common:
			m.sense = p.sense
			return m
		case p.sense != hint || !aboutSomethingElse(key):
			return meaning{field: p.field, sense: p.sense, rank: 100 + i}
		}
	}
	return m
}

func aboutSomethingElse(key string) bool {
	l := words()
	return l.others.MatchString(key) || l.absence.MatchString(key) || l.aside.MatchString(key)
}

// choice is one --column.
type choice struct{ field, header, key string }

var columnSetting = setting("--column FIELD=HEADER", "RosterColumns")

func parseChoices(texts []string) ([]choice, error) {
	var choices []choice
	for _, text := range texts {
		field, header, _ := strings.Cut(text, "=")
		c := choice{attributeName(field), clean(header), headerKey(header)}
		if c.field == "" || c.key == "" {
			return nil, fmt.Errorf(`%q is not a column such as "id=Staff No", in %s`, text, columnSetting)
		}
		choices = append(choices, c)
	}
	return choices, nil
}

// flag is the option that takes a column for a field, as a shell wants it.
func flag(field, header string) string {
	return "--column '" + field + "=" + strings.ReplaceAll(header, "'", `'\''`) + "'"
}

// headerRows is how far down a header is looked for.
const headerRows = 50

// finder tells a header from other rows.
type finder struct {
	// fields returns what a header's key stands for.
	fields func(key string) []string
	needs  string // what a header must have

	restorers map[string]restorer // by field, for a workbook
}

func rosterFinder(choices []choice) finder {
	return finder{
		restorers: restorers,
		needs:     "an id column, such as Employee ID, and one more that is known. Name others with " + columnSetting,
		fields: func(key string) (fields []string) {
			for _, c := range choices {
				if c.key == key {
					fields = append(fields, c.field)
				}
			}
			if m := meaningOf(key); m.field != "" && (m.sense != hint || m.field == fieldID) {
				fields = append(fields, m.field)
			}
			return fields
		},
	}
}

// of returns what a cell stands for, if it is a header.
func (f finder) of(cell string) []string {
	if len(cell) > 200 || !strings.ContainsFunc(cell, func(r rune) bool { return r == '#' || unicode.IsLetter(r) }) {
		return nil
	}
	fields := f.fields(headerKey(cell))
	if fields == nil && strings.ContainsAny(cell, "./") {
		return f.fields(unwrapped(cell))
	}
	return fields
}

const maxScored = 200

// score says how much cells look like a header, and is 0 if they cannot be one.
func (f finder) score(cells []string) int {
	if len(cells) < 2 || slices.ContainsFunc(cells, isAddress) {
		return 0
	}
	fields := map[string]bool{}
	for _, cell := range cells[:min(len(cells), maxScored)] {
		for _, field := range f.of(cell) {
			fields[field] = true
		}
	}
	if len(fields) < 2 {
		return 0
	}
	return len(fields)
}

// ids returns the columns of a header that may be the id.
func (f finder) ids(header []string) (columns []int) {
	for i, cell := range header[:min(len(header), maxColumns)] {
		if slices.Contains(f.of(cell), fieldID) {
			columns = append(columns, i)
		}
	}
	return columns
}

// missing is the error for a file without a header. It quotes the likeliest row, unless that is a person's.
func (f finder) missing(likeliest []string) error {
	shown := ""
	if len(likeliest) > 1 && !slices.ContainsFunc(likeliest, func(cell string) bool { return strings.Contains(cell, "@") || isDate(cell) || allDigits(cell) }) {
		shown = " The file has " + quoted(likeliest) + "."
	}
	return fmt.Errorf("no header was found in the first %d rows; it needs %s.%s", headerRows, f.needs, shown)
}

const maxQuoted = 60

func quoted(texts []string) string {
	var list []string
	for _, text := range texts[:min(len(texts), maxQuoted)] {
		list = append(list, strconv.Quote(fmt.Sprintf("%.60s", text)))
	}
	if len(texts) > maxQuoted {
		list = append(list, fmt.Sprintf("and %d more", len(texts)-maxQuoted))
	}
	return strings.Join(list, ", ")
}
