package scope

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

// literal is a text in the expression.
type literal struct {
	text    string
	letters string         // in lower case, and nothing else
	loose   *regexp.Regexp // finds it as whole words, in any letter case, spacing and punctuation
}

func isFiller(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) }

func newLiteral(text string) (literal, bool) {
	letters := lettersOf(text)
	words := strings.Join(strings.Split(letters, ""), filler+"*")
	return literal{text, letters, regexp.MustCompile(`(?i)(?:^|` + filler + `)(` + words + `)(?:$|` + filler + `)`)}, letters != ""
}

const filler = `[^\pL\pN\pM]`

func lettersOf(text string) string {
	return strings.ToLower(strings.Join(strings.FieldsFunc(text, isFiller), ""))
}

// respellings returns value with the literal's own spelling in place of a loose one.
func (l literal) respellings(value string) []string {
	at := l.loose.FindStringSubmatchIndex(value)
	if at == nil {
		return nil
	}
	before, after := value[:at[2]], value[at[3]:]
	// Trimming takes off what belongs to a pattern, as in ^IT.
	core := strings.TrimFunc(l.text, isFiller)
	if strings.TrimFunc(before+after, isFiller) == "" {
		return []string{l.text, core}
	}
	return []string{before + l.text + after, before + core + after}
}

// nearMiss says which value would change the part's verdict, if it were spelt as in the expression.
func (p *part) nearMiss(values map[string]string, verdict employee.Verdict) string {
	for _, name := range p.fields {
		value, letters := values[name], lettersOf(values[name])
		for _, l := range p.literals {
			if !strings.Contains(letters, l.letters) { // it spares most values the pattern
				continue
			}
			for _, respelt := range l.respellings(value) {
				values[name] = respelt
				if other, _ := p.evaluate(values); other != verdict {
					return fmt.Sprintf("Their %s is %.80q, and the Scope has %.80q, which differs only in case, spacing or punctuation.", name, value, l.text)
				}
			}
		}
		values[name] = value
	}
	return ""
}
