package names

import "slices"

// Alike reports whether a and b might be one person's, though they need not [Agree]: they
// share a given name and a family name, in any order, and ue is always ü.
func Alike(a, b Name) bool {
	if plainlyApart(a, b) {
		return false
	}
	if Agree(a, b) {
		return true
	}
	x, y := loosely(a, b)
	switch {
	case len(x.all()) == 0 || len(y.all()) == 0:
		return false
	case sameLetters(x, y):
		return x.split() || y.split() || a.Complete() && b.Complete()
	case x.split() && y.split() && (partsAlike(x, y) || partsAlike(x, y.swapped())):
		return true
	}
	return a.Complete() && x.among(y) || b.Complete() && y.among(x)
}

// Related reports whether b could be what became of a through a marriage, a new
// first name or a corrected typing error: they share a word, or both parts are close.
func Related(a, b Name) bool {
	x, y := loosely(a, b)
	return shareAWord(x.telling(), y.telling()) || Alike(a, b) ||
		x.split() && y.split() && near(joined(x.first), joined(y.first)) && near(joined(x.last), joined(y.last))
}

func loosely(a, b Name) (x, y words) {
	s := spelling{scriptOf(a, b), shortened}
	of := func(n Name) words {
		w := s.words(n)
		return words{unhyphenated(w.first), unhyphenated(w.last)}
	}
	return of(a), of(b)
}

func (w words) telling() []string {
	return slices.Concat(without(particles, w.first), without(particles, w.last))
}

func shareAWord(p, q []string) bool {
	return slices.ContainsFunc(p, func(word string) bool { return !isInitial(word) && slices.Contains(q, word) })
}

func partsAlike(x, y words) bool {
	alike := func(p, q []string) bool {
		if joined(p) == joined(q) && !isInitial(joined(p)) {
			return true
		}
		p, q = without(particles, p), without(particles, q)
		return len(common(p, q)) > 0 || len(common(q, p)) > 0
	}
	return alike(x.first, y.first) && alike(x.last, y.last)
}

// among is for names that are whole, or are divided at different places.
func (w words) among(longer words) bool {
	shared := common(w.telling(), longer.telling())
	return len(shared) >= 2 && (!longer.split() || shareAWord(shared, longer.first) && shareAWord(shared, longer.last))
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
		i := slices.IndexFunc(all, func(other string) bool { return abbreviates(word, other) })
		if i < 0 {
			return nil
		}
		all = slices.Delete(all, i, i+1)
	}
	return shared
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
