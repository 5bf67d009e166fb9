package names

import (
	"cmp"
	"slices"
	"strings"
)

// marks has the words that tell relatives of one name apart, each with its usual form.
var marks = map[string]string{
	"jr": "jr", "jnr": "jr", "junior": "jr", "sr": "sr", "snr": "sr", "senior": "sr",
	"ii": "ii", "2nd": "ii", "iii": "iii", "3rd": "iii", "iv": "iv", "4th": "iv",
	"filho": "filho", "neto": "neto", "sobrinho": "sobrinho",
}

// OtherGeneration reports whether a and b share a family name, and differ in a mark
// such as Jr. To have none differs too, since the elder often goes without.
func OtherGeneration(a, b Name) bool {
	if generation(a) == generation(b) {
		return false
	}
	x, y := loosely(a, b)
	family := func(w words, n Name) []string {
		if n.First == "" && n.Last != "" {
			return w.telling()
		}
		return w.telling()[min(1, len(w.telling())):]
	}
	return shareAWord(family(x, a), family(y, b))
}

// generation returns the marks that n has, in whichever part, or alone between brackets.
func generation(n Name) string {
	if n.isPlain() && !mayHaveMark(n.String()) {
		return ""
	}
	s := spelling{fold: shortened}
	all := unhyphenated(s.spell(n.String()))
	for _, text := range remarksIn(n.String()) {
		if inside := s.spell(strings.TrimFunc(text, separates)); len(inside) == 1 {
			all = append(all, inside...)
		}
	}
	var found []string
	for _, word := range all {
		if mark := marks[word]; mark != "" {
			found = append(found, mark)
		}
	}
	return strings.Join(slices.Compact(slices.Sorted(slices.Values(found))), " ")
}

// mayHaveMark takes a plain text.
func mayHaveMark(text string) bool {
	for word := range strings.FieldsSeq(strings.ToLower(text)) {
		if marks[shortened(word)] != "" {
			return true
		}
	}
	return false
}

// withOneMark gives each mark its usual form, in place.
func (w words) withOneMark() words {
	for _, part := range [][]string{w.first, w.last} {
		for i, word := range part {
			part[i] = cmp.Or(marks[word], word)
		}
	}
	return w
}
