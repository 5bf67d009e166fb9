// Package names says whether two ways of writing a name are one person's.
//
// It allows for how systems and people write a name, and never for another
// name: there is no table of nicknames, and no tolerance for typing errors.
//
// Schröder agrees with Schroeder and Schroder, and Mueller with Muller, but Xue not with Xu: there no accent
// shows that two letters stand for one. Ines agrees with Ines Maria, but Ravi not with Arun Ravi. Faber agrees
// with Lind-Faber, but García López not with García Pérez. Most Arabic, kanji and Hangul match no Latin spelling.
//
// [Agree] and [SameFirst] may let a link or a deletion through, so they are strict.
// Even so they are one sign of two, and prove nothing without an address. [Alike]
// is for raising a question, where to miss someone is the worse mistake.
package names

import (
	"slices"
	"strings"
)

// Name is a person's name in two parts, or else whole.
type Name struct{ First, Last, Full string }

// Complete reports whether n has more than one part of a name.
func (n Name) Complete() bool { return n.First != "" && n.Last != "" || n.Full != "" }

func (n Name) String() string {
	if n.First == "" && n.Last == "" {
		return n.Full
	}
	return strings.TrimSpace(n.First + " " + n.Last)
}

// Key is the same for names that differ only in letter case, accents or the order of their words.
func (n Name) Key() string {
	if text := n.String(); isPlain(text) && !strings.Contains(text, " ") { // most first names
		return plainVowels(shortened(strings.ToLower(text)))
	}
	return plainVowels(joined(slices.Sorted(slices.Values(unhyphenated(spelling{fold: shortened}.spell(n.String()))))))
}

// words are a name as it is compared, with its hyphens. A whole name has only a first part.
type words struct{ first, last []string }

func (s spelling) words(n Name) words {
	if family, given, _ := strings.Cut(n.Full, ","); n.First == "" && n.Last == "" && len(strings.Fields(family)) == 1 {
		if w := (words{s.spell(given), s.spell(family)}); w.split() { // Faber, Ines
			return w
		}
	}
	if n.First == "" || n.Last == "" {
		return words{first: s.spell(n.String())}
	}
	return words{s.spell(n.First), s.spell(n.Last)}
}

func (w words) all() []string  { return slices.Concat(w.first, w.last) }
func (w words) split() bool    { return len(w.first) > 0 && len(w.last) > 0 }
func (w words) swapped() words { return words{w.last, w.first} }

// sameLetters allows for Maryann and Mary Ann, for scripts without spaces, and for either order of the parts.
func sameLetters(x, y words) bool {
	same := func(x, y words) bool { return joined(x.all()) == joined(y.all()) }
	return same(x, y) || same(x, y.swapped()) || same(x.swapped(), y)
}

func joined(part []string) string { return strings.ReplaceAll(strings.Join(part, ""), "-", "") }

func unhyphenated(part []string) []string {
	return strings.FieldsFunc(strings.Join(part, "-"), func(r rune) bool { return r == '-' })
}

func isInitial(word string) bool { return len(word) == 1 }

// abbreviates reports whether one word is an initial, and the other begins with it.
func abbreviates(a, b string) bool { return (isInitial(a) || isInitial(b)) && a[0] == b[0] }

var (
	titles    = strings.Fields(`dr prof mr mrs ms miss mx sir rev`)
	particles = append(strings.Fields(`van von vom der den dem ter ten te zu zur zum de del della dei di da das do dos du la las le los
		al el bin binti bint ibn af av`), titles...)
)

// without keeps a part that is nothing else, since Le and Do are names too.
func without(unwanted, part []string) []string {
	kept := slices.DeleteFunc(slices.Clone(part), func(word string) bool { return slices.Contains(unwanted, word) })
	if len(kept) == 0 {
		return part
	}
	return kept
}
