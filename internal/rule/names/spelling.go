package names

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/gosimple/unidecode"
	"golang.org/x/text/unicode/norm"
)

// spelling is how far two names are reduced before they are compared.
type spelling int

const (
	transliterated spelling = iota

	// asWritten is for two names in Chinese characters, of which many sound alike.
	asWritten

	// bySound is for names in two scripts, since there are several ways from one to the other.
	bySound
)

func spellingFor(a, b string) spelling {
	foreign := func(r rune) bool { return unicode.IsLetter(r) && !unicode.In(r, unicode.Latin, unicode.Common) }
	han := func(r rune) bool { return unicode.Is(unicode.Han, r) }
	a, b = withoutRemarks(a), withoutRemarks(b)
	switch {
	case strings.ContainsFunc(a, han) && strings.ContainsFunc(b, han):
		return asWritten
	case strings.ContainsFunc(a, foreign) != strings.ContainsFunc(b, foreign):
		return bySound
	}
	return transliterated
}

var remark = regexp.MustCompile(`[(\[（【][^)\]）】]*[)\]）】]`)

func withoutRemarks(text string) string {
	if !strings.ContainsAny(text, "([（【") {
		return text
	}
	return remark.ReplaceAllString(text, " ")
}

var (
	// The library's Greek is the ancient one.
	modernGreek = strings.NewReplacer("ου", "ou", "γγ", "ng", "αυ", "av", "ευ", "ev", "η", "i", "υ", "y", "β", "v", "φ", "f", "χ", "ch")
	vowels      = strings.NewReplacer("ae", "a", "oe", "o", "ue", "u", "aa", "a", "dj", "d")
	sounds      = strings.NewReplacer("y", "i", "j", "i", "kh", "h", "ch", "h", "x", "ks", "ph", "f", "w", "v", "ou", "u", "ff", "v")
)

// plainVowels makes ü, ue and u the same, and likewise ä, ö, å, ø and đ.
func plainVowels(word string) string { return vowels.Replace(word) }

// spell returns the words of a text, each in one spelling.
func spell(text string, how spelling) []string {
	if how == transliterated && !strings.ContainsFunc(text, func(r rune) bool { return r != ' ' && (r|0x20 < 'a' || r|0x20 > 'z') }) {
		list := strings.Fields(strings.ToLower(text)) // most names need no tables
		for i, word := range list {
			list[i] = shortened(word)
		}
		return list
	}
	var list []string
	for _, word := range strings.FieldsFunc(withoutAccents(withoutRemarks(text)), separates) {
		if how != asWritten {
			word = latin(word)
		}
		if how == bySound {
			word = withoutDoubles(sounds.Replace(word))
		}
		list = append(list, word)
	}
	return list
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
	return shortened(letters)
}

// shortened is plainVowels, but a short word such as Su or Bo must not shrink to an initial.
func shortened(letters string) string {
	if plain := plainVowels(letters); !isInitial(plain) {
		return plain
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
