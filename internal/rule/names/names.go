// Package names says whether two ways of writing a name are one person's.
//
// It allows for how systems and people write a name, and never for another
// name: there is no table of nicknames, and no tolerance for typing errors.
// Agreement is one sign of two, so it proves nothing without an address.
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
	return joined(slices.Sorted(slices.Values(spell(n.String(), transliterated))))
}

// Agree reports whether a and b share a given name and a family name, and one
// has no word that the other lacks. Letter case, accents and their usual
// spellings, punctuation, particles, order and remarks in brackets do not count.
func Agree(a, b Name) bool {
	if a == b {
		return a.Complete() && len(spell(a.String(), transliterated)) > 0
	}
	x, y := parse(a, b)
	switch {
	case len(x.all()) == 0 || len(y.all()) == 0:
		return false
	case sameLetters(x, y) || sameLetters(x, y.swapped()) || sameLetters(x.swapped(), y):
		// One word in each can be a family name alone.
		return x.split() || y.split() || a.Complete() && b.Complete()
	case x.split() && y.split() && (partsAgree(x, y) || partsAgree(x, y.swapped())):
		return true
	}
	return a.Complete() && x.within(y) || b.Complete() && y.within(x)
}

// Related reports whether b could be what became of a through a marriage, a new
// first name or a corrected typing error: they share a word, or both parts are close.
func Related(a, b Name) bool {
	x, y := parse(a, b)
	shared := func(word string) bool { return !isInitial(word) && slices.Contains(y.telling(), word) }
	return Agree(a, b) || slices.ContainsFunc(x.telling(), shared) ||
		x.split() && y.split() && near(strings.Join(x.first, ""), strings.Join(y.first, "")) && near(strings.Join(x.last, ""), strings.Join(y.last, ""))
}

// SameFirst reports whether a and b have a first name in common, whatever their last names.
func SameFirst(a, b Name) bool {
	if a.First != "" && a.First == b.First {
		return true
	}
	x, y := parse(a, b)
	if !x.split() && !y.split() {
		return Related(a, b)
	}
	// A whole name is all first part, so any of its words may be the one.
	shared := func(word string) bool { return !isInitial(word) && slices.Contains(y.first, word) }
	return Agree(a, b) || joined(x.first) == joined(y.first) || slices.ContainsFunc(withoutParticles(x.first), shared)
}

// CloseFirst is SameFirst, but allows for a short form, and for one letter that was mistyped.
func CloseFirst(a, b Name) bool {
	x, y := parse(a, b)
	p, q := joined(x.first), joined(y.first)
	head, tail := overlap(p, q)
	short, long := min(len(p), len(q)), max(len(p), len(q))
	swapped := short == long && long-head-tail == 2 && p[head] == q[head+1] && p[head+1] == q[head]
	return SameFirst(a, b) || short >= 2 && (head == short || long-head-tail <= 1 || swapped)
}

// words are a name as it is compared. A whole name has only a first part.
type words struct{ first, last []string }

func parse(a, b Name) (x, y words) {
	how := spellingFor(a.String(), b.String())
	of := func(n Name) words {
		if n.First == "" || n.Last == "" {
			return words{first: spell(n.String(), how)}
		}
		return words{spell(n.First, how), spell(n.Last, how)}
	}
	return of(a), of(b)
}

func (w words) all() []string { return slices.Concat(w.first, w.last) }
func (w words) telling() []string {
	return slices.Concat(withoutParticles(w.first), withoutParticles(w.last))
}
func (w words) split() bool    { return len(w.first) > 0 && len(w.last) > 0 }
func (w words) swapped() words { return words{w.last, w.first} }

// sameLetters allows for Maryann and Mary Ann, and for scripts without spaces.
func sameLetters(x, y words) bool { return joined(x.all()) == joined(y.all()) }

func joined(part []string) string { return plainVowels(strings.Join(part, "")) }

func partsAgree(x, y words) bool {
	agree := func(p, q []string) bool {
		if joined(p) == joined(q) && !isInitial(joined(p)) {
			return true
		}
		p, q = withoutParticles(p), withoutParticles(q)
		return len(common(p, q)) > 0 || len(common(q, p)) > 0
	}
	return agree(x.first, y.first) && agree(x.last, y.last)
}

// within is for names that are whole, or are divided at different places.
func (w words) within(longer words) bool {
	shared := common(w.telling(), longer.telling())
	touches := func(part []string) bool {
		return slices.ContainsFunc(shared, func(word string) bool { return slices.Contains(part, word) })
	}
	return len(shared) >= 2 && (!longer.split() || touches(longer.first) && touches(longer.last))
}

// common returns the whole words that some and all share, or nil if some has a
// word that all lacks. An initial fits a word that begins with it, and is no evidence.
func common(some, all []string) []string {
	all = slices.Clone(all)
	var shared, rest []string
	for _, word := range some {
		if i := slices.Index(all, word); i >= 0 && !isInitial(word) {
			shared, all = append(shared, word), slices.Delete(all, i, i+1)
		} else {
			rest = append(rest, word)
		}
	}
	for _, word := range rest {
		i := slices.IndexFunc(all, func(other string) bool { return (isInitial(word) || isInitial(other)) && word[0] == other[0] })
		if i < 0 {
			return nil
		}
		all = slices.Delete(all, i, i+1)
	}
	return shared
}

func isInitial(word string) bool { return len(word) == 1 }

var particles = strings.Fields(`van von vom der den dem ter ten te zu zur zum de del della dei di da das do dos du la las le los
	y e i al el bin binti bint ibn af av dr prof mr mrs ms`)

// withoutParticles keeps a part that is nothing else, since Le and Do are names too.
func withoutParticles(part []string) []string {
	kept := slices.DeleteFunc(slices.Clone(part), func(word string) bool { return slices.Contains(particles, word) })
	if len(kept) == 0 {
		return part
	}
	return kept
}

// near reports whether one word begins the other, or all but two letters at one place are the same.
func near(a, b string) bool {
	head, tail := overlap(a, b)
	return head+tail >= 2 && (head == min(len(a), len(b)) || max(len(a), len(b))-head-tail <= 2)
}

// overlap returns how many letters two words share at their start, and beyond those at their end.
func overlap(a, b string) (head, tail int) {
	n := min(len(a), len(b))
	for head < n && a[head] == b[head] {
		head++
	}
	for tail < n-head && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	return head, tail
}
