package names_test

import (
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/helixprov/helixprov/internal/rule/names"
)

// onEveryRoute reports whether an index would give the name by whichever word of some route it is asked.
func onEveryRoute(q names.Query, n names.Name) bool {
	return slices.ContainsFunc(q.Routes(), func(route names.Route) bool {
		return !slices.ContainsFunc(route.Words, func(word string) bool {
			return !slices.ContainsFunc(n.Terms(), func(term names.Term) bool {
				return names.Shelf(string(term)) == names.Shelf(word) && strings.HasPrefix(string(term), word) && q.Fits(term) != names.NoFit
			})
		})
	})
}

func TestWhatFindsAName(t *testing.T) {
	for _, c := range []struct{ first, last, finds, misses string }{
		{"Jürgen", "Müller", "muller|mueller|MÜLLER|Mu\u0308ller|jurgen|Müller, Jürgen|juergen muller|mül|mue|mü|J. Müller|jur mul|jurgen.muller", "miller|uller|m|j m|muller muller|jurgen meier|muller@corp.example| |-"},
		{"Juergen", "Mueller", "müller|muller|Jürgen", ""},
		{"Jurgen", "Muller", "müller|mueller|mü", ""},
		{"Søren", "Ørsted", "soren|soeren|orsted|OERSTED|ør", ""},
		{"Åsa", "Weiß", "asa weiss|aasa|WEIẞ|weis", ""},
		{"Işıl", "İnce", "isil ince|IŞIL|İNCE", ""},
		{"Łukasz", "Đorđević", "lukasz|djordjevic|dordevic", ""},
		{"Seán", "O'Brien", "obrien|O’Brien|sean o'b", ""},
		{"Jean-Luc", "van der Berg", "luc|jean-luc|berg jean|van der berg", ""},
		{"Robert (Bob)", "Hale", "bob hale", ""},
		{"John", "Smith", "jo|jo smith", "joe|joe smith"},
		{"Zoë", "Lee", "zoe|Zoë|zo", ""},
		{"Ann", "Anna", "an anna|ann ann", "anna anna"},
		{"Hương", "Nguyễn", "nguyen huong", ""},
		{"Ольга", "Фёдорова", "ольга|ФЕДОРОВА|фёд|olga", "елена"},
		{"Γιώργος", "Παπαδόπουλος", "γιωργος|ΠΑΠΑΔΟΠΟΥΛΟΣ|παπαδ|papadopoulos", ""},
		{"مُحَمَّد", "حداد", "محمد|حداد محمد", "علي"},
		{"秀英", "王", "王|王秀英|秀英 王|王秀|wang xiuying", "汪|王伟"},
		{"Linda", "Wang", "王", "李"},
		{"翔太", "佐藤", "佐藤|佐藤翔太|佐藤　翔太", "伊藤"},
		{"민준", "이", "이|이민준|민준", "김민준"},
		{"प्रिया", "शर्मा", "शर्मा|प्रिया शर्मा", ""},
	} {
		n := names.Name{First: c.first, Last: c.last}
		for text := range strings.SplitSeq(c.finds, "|") {
			if q := names.NewQuery(text); q.FitsName(n) == names.NoFit || !onEveryRoute(q, n) {
				t.Errorf("%q does not find %s, whose terms are %q", text, n, n.Terms())
			}
		}
		for text := range strings.SplitSeq(c.misses, "|") {
			if names.NewQuery(text).FitsName(n) != names.NoFit {
				t.Errorf("%q finds %s", text, n)
			}
		}
	}
}

// Search by a scan goes by FitsName, and by the index by routes, so they must agree.
func FuzzAnIndexFindsWhatFits(f *testing.F) {
	f.Add("Jürgen Müller", "mue j")
	f.Add(strings.Repeat("ǅæ王", 500)+strings.Repeat(" ㍿ﷺ", 500), "a")
	f.Add("O \xff!a b!", "o a")
	f.Fuzz(func(t *testing.T, name, text string) {
		n, q := names.Name{Full: name}, names.NewQuery(text)
		if q.FitsName(n) != names.NoFit && !onEveryRoute(q, n) {
			t.Errorf("no route leads to %q", n.Terms())
		}
		for _, term := range n.Terms() {
			if len(term) > 500 || !utf8.ValidString(string(term)) || strings.Contains(string(term), "#") {
				t.Errorf("the term %q cannot be in a key", term)
			}
		}
	})
}
