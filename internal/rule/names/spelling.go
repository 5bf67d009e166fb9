package names

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/gosimple/unidecode"
	"golang.org/x/text/unicode/norm"
)

// spelling is how far two names are reduced before they are compared.
type spelling struct {
	script script
	fold   func(word string) string // takes a word in Latin letters to its plainest vowels
}

type script int

const (
	transliterated script = iota

	// asWritten is for two names in Chinese characters, of which many sound alike.
	asWritten

	// bySound is for names in two scripts, since there are several ways from one to the other.
	// It is not for Chinese, which has one usual way, and where Zhou is not Zhu.
	bySound
)

func scriptOf(m, n Name) script {
	if m.isPlain() && n.isPlain() {
		return transliterated
	}
	foreign := func(r rune) bool { return unicode.IsLetter(r) && !unicode.In(r, unicode.Latin, unicode.Common) }
	han := func(r rune) bool { return unicode.Is(unicode.Han, r) }
	switch a, b := withoutRemarks(m.String()), withoutRemarks(n.String()); {
	case strings.ContainsFunc(a, han) && strings.ContainsFunc(b, han):
		return asWritten
	case strings.ContainsFunc(a, foreign) != strings.ContainsFunc(b, foreign) && !strings.ContainsFunc(a+b, han):
		return bySound
	}
	return transliterated
}

var remark = regexp.MustCompile(`[(\[（【][^)\]）】]*[)\]）】]`)

func remarksIn(text string) []string {
	if isPlain(text) {
		return nil
	}
	return remark.FindAllString(text, -1)
}

func withoutRemarks(text string) string {
	if !strings.ContainsAny(text, "([（【") {
		return text
	}
	return remark.ReplaceAllString(text, " ")
}

var (
	// The library's Greek is the ancient one.
	modernGreek = strings.NewReplacer("ου", "ou", "γγ", "ng", "αυ", "av", "ευ", "ev", "η", "i", "υ", "y", "β", "v", "φ", "f", "χ", "ch")
	sounds      = strings.NewReplacer("y", "i", "j", "i", "kh", "h", "ch", "h", "x", "ks", "ph", "f", "w", "v", "ou", "u", "ff", "v")
)

// spell returns the words of a text, each in one spelling. A hyphen stays within its word.
func (s spelling) spell(text string) []string {
	if s.script == transliterated && isPlain(text) { // most names need no tables
		list := strings.Fields(strings.ToLower(text))
		for i, word := range list {
			list[i] = s.fold(word)
		}
		return list
	}
	var list []string
	for word := range strings.FieldsFuncSeq(withoutAccents(withoutRemarks(text)), func(r rune) bool { return separates(r) && !unicode.Is(unicode.Dash, r) }) {
		halves := strings.FieldsFunc(word, separates)
		for i, half := range halves {
			if s.script != asWritten {
				halves[i] = s.fold(latin(half))
			}
			if s.script == bySound {
				halves[i] = withoutDoubles(sounds.Replace(halves[i]))
			}
		}
		if len(halves) > 0 {
			list = append(list, strings.Join(halves, "-"))
		}
	}
	return list
}

func (n Name) isPlain() bool { return isPlain(n.First) && isPlain(n.Last) && isPlain(n.Full) }

func isPlain(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r != ' ' && (r|0x20 < 'a' || r|0x20 > 'z') })
}

func separates(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) }

// withoutAccents keeps the marks of scripts in which they are vowels or make another letter.
func withoutAccents(text string) string {
	accented := false
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case strings.ContainsRune("'’‘`´ʼʻ", r) || unicode.Is(unicode.Cf, r):
			return -1
		case !unicode.IsMark(r):
			accented = unicode.In(r, unicode.Latin, unicode.Greek, unicode.Cyrillic, unicode.Arabic, unicode.Hebrew)
		case accented:
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(strings.ReplaceAll(text, "´", "'"))))
}

func latin(word string) string {
	letters := strings.Map(func(r rune) rune {
		if separates(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, unidecode.Unidecode(modernGreek.Replace(word)))
	if letters == "" {
		return word
	}
	return letters
}

func withoutDoubles(word string) string {
	var last rune
	return strings.Map(func(r rune) rune {
		if r == last {
			return -1
		}
		last = r
		return r
	}, word)
}
