package names

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

var (
	vowels   = strings.NewReplacer("ae", "a", "oe", "o", "ue", "u", "aa", "a", "dj", "d")
	speltOut = strings.NewReplacer("ä", "ae", "ö", "oe", "ü", "ue", "å", "aa", "ø", "oe", "đ", "dj")
	bare     = strings.NewReplacer("æ", "a", "œ", "o")

	// Two such consonants cannot begin a Chinese or Korean syllable, or end one as ng does.
	beforeConsonants = regexp.MustCompile(`(?:ae|oe|ue|aa)(?:[bcdfgklmprstvxz][bcdfgklmnprstvxz]|n[bcdfklmnprstvxz])`)
)

// plainVowels makes ü, ue and u the same, and likewise ä, ö, å, ø and đ.
func plainVowels(word string) string {
	if !hasTwoForOne(word) {
		return word
	}
	return vowels.Replace(word)
}

// hasTwoForOne reports whether a word has a pair of letters that may stand for one. Most have none.
func hasTwoForOne(word string) bool {
	for i := 1; i < len(word); i++ {
		switch word[i-1 : i+1] {
		case "ae", "oe", "ue", "aa", "dj":
			return true
		}
	}
	return false
}

// shortened is plainVowels, but a short word such as Su or Bo must not shrink to an initial.
func shortened(letters string) string {
	if plain := plainVowels(letters); !isInitial(plain) {
		return plain
	}
	return letters
}

// umlautsOf returns plainVowels for only the places where two letters are known to stand
// for one: a or b has that word with its accent, or two consonants follow, as in
// Mueller. Elsewhere they make another name, as Xue is to Xu, and Michael to Michal.
func umlautsOf(a, b Name) func(word string) string {
	type forms struct{ long, short string }
	var accented []forms
	if !a.isPlain() || !b.isPlain() {
		text := norm.NFC.String(strings.ToLower(withoutRemarks(a.String()) + " " + withoutRemarks(b.String())))
		for word := range strings.FieldsFuncSeq(text, separates) {
			f := forms{latin(withoutAccents(speltOut.Replace(word))), latin(withoutAccents(bare.Replace(word)))}
			if f.long != f.short && len(f.short) > 1 {
				accented = append(accented, f)
			}
		}
	}
	// Which name came first must not matter.
	slices.SortFunc(accented, func(f, g forms) int {
		return cmp.Or(len(g.long)-len(f.long), strings.Compare(f.long, g.long), strings.Compare(f.short, g.short))
	})
	return func(word string) string {
		for _, f := range accented {
			word = strings.ReplaceAll(word, f.long, f.short)
		}
		if !hasTwoForOne(word[:max(len(word)-2, 0)]) {
			return word
		}
		return beforeConsonants.ReplaceAllStringFunc(word, plainVowels)
	}
}
