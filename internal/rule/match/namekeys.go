package match

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/helixprov/helixprov/internal/rule/names"
)

// maxKeyWords bounds the pairs of words in a part of a name.
const maxKeyWords = 8

// nameKeys returns texts of which two names that are [names.Alike] share one. Such
// names have the same letters, or two words in common, so the keys are the whole
// name in either order, and each pair of its words.
func nameKeys(n names.Name) []string {
	first, last := roughWords(n.First), roughWords(n.Last)
	if n.First == "" && n.Last == "" {
		first = roughWords(n.Full)
	}
	keys := []string{rough(slices.Concat(first, last)...), rough(slices.Concat(last, first)...)}
	words := slices.Concat(first, last)
	for _, part := range [][]string{first, last} {
		if len(part) > 1 && len(last) > 0 { // Mary Ann is also Maryann
			words = append(words, strings.Join(part, ""))
		}
	}
	for i, a := range words {
		for _, b := range words[:i] {
			keys = append(keys, min(rough(a, b), rough(b, a)))
		}
	}
	slices.Sort(keys)
	return slices.DeleteFunc(slices.Compact(keys), func(key string) bool { return key == "" })
}

var bracketed = regexp.MustCompile(`[(\[（【][^)\]）】]*[)\]）】]`)

// roughWords returns the words of a text in plain Latin letters.
func roughWords(text string) []string {
	if strings.ContainsAny(text, "([（【") {
		text = bracketed.ReplaceAllString(text, " ")
	}
	words := strings.FieldsFunc(text, func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark, unicode.Cf) && !strings.ContainsRune("'’‘`´", r)
	})
	if len(words) > maxKeyWords { // the family name is at one end
		words = slices.Delete(words, maxKeyWords/2, len(words)-maxKeyWords/2)
	}
	for i, word := range words {
		if strings.ContainsFunc(word, func(r rune) bool { return r > unicode.MaxASCII || r == '\'' || r == '`' }) {
			word = names.Name{Full: word}.Key()
		}
		words[i] = strings.ToLower(word)
	}
	return words
}

var alikeSounds = strings.NewReplacer("kh", "h", "ch", "h", "x", "ks", "ph", "v", "f", "v", "w", "v")

// rough joins words without what differs between the spellings of one name:
// doubled letters and vowels. A leading vowel leaves a mark, so that Ai Ou has a key.
func rough(words ...string) string {
	var last rune
	return strings.Map(func(r rune) rune {
		vowel := strings.ContainsRune("aeiouyj", r)
		switch {
		case vowel && last == 0:
			r = 'a'
		case vowel, r == last && !unicode.IsDigit(r):
			return -1
		}
		last = r
		return r
	}, alikeSounds.Replace(strings.Join(words, "")))
}
