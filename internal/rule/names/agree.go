package names

import (
	"slices"
	"strings"
)

// maxWords bounds the ways to divide two names. Longer ones agree only letter for letter.
const maxWords = 12

// Agree reports whether a and b are one name, of which either may leave words out.
// Both must begin with the same first name, share a family name, keep the order of
// their words, and be of one generation. Letter case, accents and their usual
// spellings, punctuation, particles, the order of the two parts and remarks in
// brackets do not count.
func Agree(a, b Name) bool {
	if a == b {
		return a.Complete() && (beginsWithLetter(a.First) || len(spelling{fold: shortened}.spell(a.String())) > 0)
	}
	if plainlyApart(a, b) {
		return false
	}
	x, y := strictly(a, b)
	switch {
	case len(x.all()) == 0 || len(y.all()) == 0 || generation(a) != generation(b):
		return false
	case sameLetters(x, y):
		// One word in each can be a family name alone.
		return x.split() || y.split() || a.Complete() && b.Complete()
	case x.tooLong() || y.tooLong():
		return false
	case x.split() && y.split() && partsAgree(x, y):
		return true
	}
	return a.Complete() && x.shortens(y) || b.Complete() && y.shortens(x)
}

// SameFirst reports whether a and b have the same first name, whatever their last
// names, unless they may be parent and child.
func SameFirst(a, b Name) bool {
	if plainlyApart(a, b) {
		return false
	}
	if a.First != "" && (a == b || a.First == b.First && generation(a) == generation(b)) || Agree(a, b) {
		return true
	}
	x, y := strictly(a, b)
	p, q := x.given(a), y.given(b)
	same := a.First != "" && a.First == b.First || len(p) > 0 && joined(p) == joined(q)
	return (same || !x.tooLong() && !y.tooLong() && either(givenWithin, p, q)) && !OtherGeneration(a, b)
}

// CloseFirst is SameFirst, but allows for a short form, and for one letter that was mistyped.
func CloseFirst(a, b Name) bool {
	if SameFirst(a, b) {
		return true
	}
	x, y := loosely(a, b)
	p, q := joined(x.first), joined(y.first)
	head, tail := overlap(p, q)
	short, long := min(len(p), len(q)), max(len(p), len(q))
	swapped := short == long && long-head-tail == 2 && p[head] == q[head+1] && p[head+1] == q[head]
	return short >= 2 && (head == short || long-head-tail <= 1 || swapped) && !OtherGeneration(a, b)
}

// beginsWithLetter is a quick proof that a text has a word.
func beginsWithLetter(text string) bool { return text != "" && text[0] != ' ' && isPlain(text[:1]) }

// plainlyApart spares the work for most strangers: their names are two plain words each,
// and neither's first name begins like a word of the other's.
func plainlyApart(a, b Name) bool {
	var initials [4]byte
	for i, part := range [...]string{a.First, a.Last, b.First, b.Last} {
		if part == "" || strings.Contains(part, " ") || !isPlain(part) {
			return false
		}
		initials[i] = part[0] | 0x20
	}
	return !slices.Contains(initials[2:], initials[0]) && !slices.Contains(initials[:2], initials[2])
}

func strictly(a, b Name) (x, y words) {
	s := spelling{scriptOf(a, b), umlautsOf(a, b)}
	return s.words(a).withOneMark(), s.words(b).withOneMark()
}

func (w words) tooLong() bool { return len(unhyphenated(w.all())) > maxWords }

// given returns the given names of n, whose words w are. Of a whole name, that is all but the last word.
func (w words) given(n Name) []string {
	if w.split() || n.First != "" || len(w.first) < 2 {
		return w.first
	}
	return w.first[:len(w.first)-1]
}

// partsAgree lets each name have words that the other lacks, so long as they are in different parts.
func partsAgree(x, y words) bool {
	return either(givenWithin, x.first, y.first) && either(familyWithin, x.last, y.last) ||
		either(partWithin, x.first, y.last) && either(partWithin, x.last, y.first)
}

func either(within func(some, all []string) bool, p, q []string) bool {
	return within(p, q) || within(q, p)
}

// shortens is for names that are whole, or are divided at different places. It
// reports whether w is longer with some words left out.
func (w words) shortens(longer words) bool {
	straight := longer.readings()
	if w.split() { // its last name may be among the other's first names
		straight = words{first: longer.all()}.readings()
	}
	return slices.ContainsFunc(w.readings(), func(s words) bool {
		return slices.ContainsFunc(straight, func(l words) bool { return givenWithin(s.first, l.first) && familyWithin(s.last, l.last) }) ||
			slices.ContainsFunc(longer.readings(), func(l words) bool { return partWithin(s.first, l.last) && partWithin(s.last, l.first) })
	})
}

// readings returns each way in which w may be divided.
func (w words) readings() (all []words) {
	if w.split() {
		return []words{w}
	}
	for i, whole := 1, w.all(); i < len(whole); i++ {
		all = append(all, words{whole[:i], whole[i:]})
	}
	return all
}

// vietnameseMiddle are the words that stand before a given name, and are usually left out.
var vietnameseMiddle = []string{"thi", "van"}

// givenWithin reports whether some is all without some middle names. A hyphen makes
// one name of two words, so that Jean-Luc is neither Jean nor Luc.
func givenWithin(some, all []string) bool {
	some, all = glued(closedUp(without(titles, some)), closedUp(without(titles, all)))
	if len(some) == 0 || len(all) == 0 {
		return false
	}
	if len(all) > 1 && some[0] != all[0] && slices.Contains(vietnameseMiddle, all[0]) {
		all = all[1:]
	}
	same := some[0] == all[0] && !isInitial(some[0])
	return (same || abbreviates(some[0], all[0])) && inOrder(some[1:], all[1:], same)
}

// familyWithin lets any family name be left out, since a marriage adds one at either end.
func familyWithin(some, all []string) bool {
	some, all = glued(unhyphenated(some), unhyphenated(all))
	return inOrder(without(particles, some), without(particles, all), false)
}

// partWithin is for names in opposite orders, where either part may be the given names.
func partWithin(some, all []string) bool {
	some, all = glued(closedUp(some), closedUp(all))
	return givenWithin(without(particles, some), without(particles, all))
}

// inOrder reports whether all has each word of some, in their order. An initial fits
// a word that begins with it, and is no evidence: unless proved, one must be whole.
func inOrder(some, all []string, proved bool) bool {
	if len(some) == 0 || len(some) > len(all) {
		return len(some) == 0 && proved
	}
	same := some[0] == all[0] && !isInitial(some[0])
	return (same || abbreviates(some[0], all[0])) && inOrder(some[1:], all[1:], proved || same) || inOrder(some, all[1:], proved)
}

func closedUp(part []string) []string {
	return strings.Fields(strings.ReplaceAll(strings.Join(part, " "), "-", ""))
}

// glued joins the words of each part that the other has as one, such as van der Berg and Vanderberg.
func glued(p, q []string) (gluedP, gluedQ []string) {
	glue := func(part, other []string) (result []string) {
		for len(part) > 0 {
			n := len(part)
			for n > 1 && !slices.Contains(other, joined(part[:n])) {
				n--
			}
			result, part = append(result, joined(part[:n])), part[n:]
		}
		return result
	}
	return glue(p, q), glue(q, p)
}
