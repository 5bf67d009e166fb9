package names

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A search is generous, since a person chooses from what it finds. Nothing may be linked or deleted by one.

// Term is a name as an index has it: its words in their plainest spelling, then [writtenMark]
// and what that spelling has lost. It is at most 500 bytes long.
type Term string

const (
	writtenMark = "!" // like a space, it sorts before letters, so Ann comes before Anna

	maxTermWords = 8
	maxWordBytes = 30
)

// Terms returns one term for each word of n, with that word first and the others in their order.
func (n Name) Terms() []Term {
	list := searchWords(n.String())
	var plain, written []string
	for _, w := range list {
		if plain = append(plain, w.plain); w.written != w.plain {
			written = append(written, w.written)
		}
	}
	terms := make([]Term, len(plain))
	for i := range plain {
		terms[i] = Term(strings.Join(slices.Concat(plain[i:i+1], plain[:i], plain[i+1:]), " ") + writtenMark + strings.Join(written, " "))
	}
	return terms
}

// Shelf returns the first two letters of a term, or of the beginning of one. Terms that can be
// found together have the same.
func Shelf(term string) string {
	word, _, _ := strings.Cut(strings.ReplaceAll(term, writtenMark, " "), " ")
	return fmt.Sprintf("%.2s", word)
}

type searchWord struct {
	plain   string // Müller and Mueller are both muller, and 王 is wang
	written string // mueller, and 王

	endsInPair bool // of letters that the plain spelling makes one
}

func searchWords(text string) (list []searchWord) {
	const apostrophes = "'’‘`´"
	for word := range strings.FieldsFuncSeq(norm.NFC.String(strings.ToLower(text)), func(r rune) bool {
		return separates(r) && !strings.ContainsRune(apostrophes, r) && !unicode.Is(unicode.Cf, r)
	}) {
		bare, long := word, word
		if !isPlain(word) {
			bare, long = latin(withoutAccents(word)), latin(withoutAccents(speltOut.Replace(word)))
		}
		if strings.ContainsFunc(word, unspaced) {
			long = withoutAccents(word)
		}
		end := bare[max(len(bare)-2, 0):]
		if w := (searchWord{cut(shortened(bare)), cut(long), shortened(bare) != bare && plainVowels(end) != end}); w.plain != "" {
			list = append(list, w)
		}
	}
	if len(list) > maxTermWords { // the family name is at one end
		list = slices.Delete(list, maxTermWords/2, len(list)-maxTermWords/2)
	}
	return list
}

func cut(word string) string {
	return strings.ToValidUTF8(strings.Map(func(r rune) rune {
		if separates(r) {
			return -1
		}
		return r
	}, word[:min(len(word), maxWordBytes)]), "")
}

// unspaced reports whether r is of a script that writes a name without spaces, and in which many sound alike.
func unspaced(r rune) bool {
	return r > unicode.MaxLatin1 && unicode.In(r, unicode.Han, unicode.Hangul, unicode.Hiragana, unicode.Katakana)
}

// Query is what someone has typed to find a name: some of its words or their beginnings, in any order.
type Query struct{ readings [][]searchWord } // each with its longest word first

// NewQuery reads a text. An address is no name, and fits none.
func NewQuery(text string) (q Query) {
	if strings.Contains(text, "@") {
		return q
	}
	texts := []string{text}
	if letters := []rune(norm.NFC.String(strings.TrimSpace(text))); !slices.ContainsFunc(letters, func(r rune) bool { return !unspaced(r) }) {
		for i := 1; i < min(len(letters), 4); i++ { // where the family name may end
			texts = append(texts, string(letters[:i])+" "+string(letters[i:]))
		}
	}
	for _, text := range texts {
		if list := searchWords(text); len(list) > 0 {
			slices.SortStableFunc(list, func(a, b searchWord) int { return cmp.Compare(len(b.plain), len(a.plain)) })
			q.readings = append(q.readings, list)
		}
	}
	return q
}

// Route is where an index of terms has the names that fit one reading of a query.
type Route struct {
	// Pairs begin the terms of a first name and a last name that are typed whole, however common each is.
	Pairs []string

	// Words each begin a term of every name that fits, so it is enough to read those of one.
	Words []string
}

// Routes returns at most four routes, each of at most six pairs and three words.
func (q Query) Routes() []Route {
	routes := make([]Route, len(q.readings))
	for n, list := range q.readings {
		list = list[:min(len(list), 3)]
		for i, a := range list {
			if i == 0 || !isLetter(a.plain) {
				routes[n].Words = append(routes[n].Words, a.plain)
			}
			for j, b := range list {
				if i != j {
					routes[n].Pairs = append(routes[n].Pairs, a.plain+" "+b.plain)
				}
			}
		}
	}
	return routes
}

func isLetter(word string) bool { return utf8.RuneCountInString(word) == 1 }

// Fit is how well a name fits a query.
type Fit int

// The fits, from the worst.
const (
	NoFit      Fit = iota
	Beginnings     // some word is typed only in part
	WholeWords
)

// Fits says how well the name of a term fits q.
func (q Query) Fits(term Term) (best Fit) {
	words, written, _ := strings.Cut(string(term), writtenMark)
	for _, list := range q.readings {
		best = max(best, fits(list, strings.Fields(words), written))
	}
	return best
}

// FitsName is [Query.Fits] for the best of some names.
func (q Query) FitsName(all ...Name) (best Fit) {
	for _, n := range all {
		if terms := n.Terms(); len(terms) > 0 {
			best = max(best, q.Fits(terms[0]))
		}
	}
	return best
}

// fits gives each typed word another of the name's. The longest choose first, so none takes one that another needs.
func fits(typed []searchWord, words []string, written string) Fit {
	fit := WholeWords
	for _, w := range typed {
		begins, whole := !isLetter(typed[0].plain), true // initials alone would fit too many
		switch asWritten := strings.Contains(written, w.written); {
		case strings.ContainsFunc(w.written, unspaced):
			begins, whole = begins && asWritten, asWritten || !strings.ContainsFunc(written, unspaced) // 王 is Wang, and not 汪
		case w.endsInPair:
			begins = begins && asWritten // Mue begins Müller, but Joe does not begin John
		}
		i := slices.Index(words, w.plain)
		if i < 0 || !whole {
			if i = slices.IndexFunc(words, func(word string) bool { return strings.HasPrefix(word, w.plain) }); i < 0 || !begins {
				return NoFit
			}
			fit = Beginnings
		}
		words = slices.Delete(words, i, i+1)
	}
	return fit
}
