package roster

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// particles begin a family name.
var particles = []string{
	"van", "de", "der", "den", "het", "'t", "’t", "te", "ten", "ter", "op", "in", "aan", "uit", "von", "zu", "zur", "du", "des", "la", "le", "del", "da", "di", "dos", "el", "al", "bin",
}

func isParticle(word string) bool { return slices.Contains(particles, strings.ToLower(word)) }

func (l *layout) takeNames() {
	first, last, all := l.best(fieldFirst), l.best(fieldLast), l.best(fieldName)
	// Beside the other part, a plain word for "name" is the missing one.
	if part := l.free(func(c column) bool { return slices.Contains([]string{"name", "nom", "naam"}, c.key) }); len(first) > 0 && len(last) == 0 && len(part) > 0 {
		last = part[:1]
	}
	if part := l.free(func(c column) bool { return c.key == "nombre" || c.key == "nombres" }); len(first) == 0 && len(last) > 0 && len(part) > 0 {
		first = part[:1]
	}
	l.take(fieldFirst, first)
	l.take(fieldLast, last)
	if len(all) > 0 && (len(first) == 0 || len(last) == 0) {
		l.take(fieldName, all)
		l.familyNamesFirst = mostly(l.sample(all[0]), func(name string) bool { return strings.Contains(name, ",") })
		l.suspectPartOfName(all[0])
		return
	}
	l.take(fieldSecond, l.best(fieldSecond))
	// The same header is written for Mr and Dr.
	l.take(fieldPrefix, slices.DeleteFunc(l.best(fieldPrefix), func(c column) bool {
		return !c.chosen && !mostly(l.sample(c), func(prefix string) bool { return isParticle(strings.Fields(prefix)[0]) })
	}))
}

// suspectPartOfName prepares one refusal in place of an error for each row, if nearly every name is one word.
func (l *layout) suspectPartOfName(c column) {
	names := l.sample(c)
	longer := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return len(strings.Fields(name)) == 1 && !strings.Contains(name, ",") })
	if 3*len(longer) >= len(names) { // a first name can have two words
		return
	}
	var ways []string
	for _, part := range []struct{ field, name string }{{fieldFirst, "first"}, {fieldLast, "last"}} {
		if l.fields[part.field] == nil {
			ways = append(ways, fmt.Sprintf("if they are %s names, use %s", part.name, flag(part.field, c.header)))
		}
	}
	l.partOfName = fmt.Sprintf("the names in %q have one word, and an account needs a first and a last name; %s; and if they are neither, export the parts, or use %s",
		c.header, strings.Join(ways, "; "), flag(fieldIgnore, c.header))
}

// noteMissingNames is silent on a list that has no word of a name, such as one of leavers.
func (l *layout) noteMissingNames() {
	first, last := l.fields[fieldFirst] != nil, l.fields[fieldLast] != nil
	if first && last || l.fields[fieldName] != nil {
		return
	}
	likely := l.free(func(c column) bool {
		return !l.isTaken(c) && c.field == "" && !aboutSomethingElse(c.key) && words().naming.MatchString(c.key) || l.spellsAddresses(c)
	})
	what, flags := "the names", "--column name=HEADER, or first_name=HEADER and last_name=HEADER"
	switch {
	case first:
		what, flags = "the last name", "--column last_name=HEADER"
	case last:
		what, flags = "the first name", "--column first_name=HEADER"
	case len(likely) == 0:
		return
	}
	var headers []string
	for _, c := range likely {
		headers = append(headers, c.header)
	}
	if len(headers) > 0 {
		flags += ", perhaps among " + quoted(headers)
	}
	l.note("no column was taken for %s, so nobody gets an account; use %s", what, flags)
}

// spellsAddresses reports whether an unknown column's words are mostly in their rows' addresses, as names are.
func (l *layout) spellsAddresses(c column) bool {
	if c.field != "" {
		return false
	}
	found := 0
	for _, r := range l.rows.first(sampleSize) {
		local, _, _ := strings.Cut(strings.ToLower(l.cell(fieldEmail, r.cells)), "@")
		value := folded(c.in(r.cells))
		found += count(!isValue(value) && slices.ContainsFunc(strings.FieldsFunc(value, separates), func(word string) bool { return len(word) > 2 && strings.Contains(local, word) }))
	}
	return 2*found > min(l.rows.len(), sampleSize)
}

// name returns a row's name, and why that is only a guess, if it is. It adds what Workday's marks say.
func (l *layout) name(cells []string, address string, said *[]string) (first, last, doubt string) {
	part := func(field string) string {
		if text := unmark(l.cell(field, cells), said); !failedFormula(text) {
			return text
		}
		return ""
	}
	text := part(fieldName)
	if text == "" {
		first, last = part(fieldFirst), part(fieldLast)
		if prefix := part(fieldPrefix); last != "" && !placeholder(prefix) && !strings.HasPrefix(folded(last), folded(prefix)+" ") {
			last = prefix + " " + last
		}
		if second := part(fieldSecond); last != "" && !placeholder(second) {
			last += " " + second
		}
		return first, last, ""
	}
	if last, first, ok := cutName(text); ok {
		return first, last, ""
	}
	first, last, sure := splitName(text, address, l.fields[fieldName][0].sense == familyFirst)
	switch {
	case l.familyNamesFirst:
		doubt = fmt.Sprintf(`the name %.80q is not "Last, First", as the others are`, text)
	case !sure:
		doubt = fmt.Sprintf(`it cannot be told which part of %.80q is the family name; write it as "Last, First", or export the parts`, text)
	}
	return first, last, doubt
}

var suffixes = []string{"jr", "sr", "ii", "iii", "iv", "phd", "ph.d", "md", "mba", "cpa", "esq"}

func isSuffix(word string) bool {
	return slices.Contains(suffixes, strings.ToLower(strings.Trim(word, " .")))
}

// cutName splits "Last, First", and "Last, Jr., First" after the suffix.
func cutName(whole string) (last, first string, ok bool) {
	last, first, ok = strings.Cut(whole, ",")
	if suffix, rest, more := strings.Cut(first, ","); more && isSuffix(suffix) {
		last, first = last+","+suffix, rest
	}
	return clean(last), clean(first), ok && !isSuffix(first)
}

// splitName splits a name that has no comma between its parts, and reports whether anything showed where.
func splitName(text, address string, familyNameFirst bool) (first, last string, sure bool) {
	list := strings.Fields(text)
	if len(list) < 2 {
		return "", "", false
	}
	capitals := func(word string) bool {
		return len(word) > 2 && word == strings.ToUpper(word) && word != strings.ToLower(word)
	}
	eastern := strings.ContainsFunc(text, func(r rune) bool { return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Hangul) })
	if n := slices.IndexFunc(list, func(word string) bool { return !capitals(word) }); n > 0 && !capitals(list[len(list)-1]) { // as in "LE GALL Anne"
		return strings.Join(list[n:], " "), strings.Join(list[:n], " "), true
	}
	if familyNameFirst || eastern {
		n := len(list) - 1
		return list[n], strings.Join(list[:n], " "), n == 1
	}
	at, sure := familyNameAt(list, address)
	if len(list) == 2 && strings.HasPrefix(strings.ToLower(address), headerKey(list[1])+"."+headerKey(list[0])+"@") {
		sure = false // the address has the other order
	}
	return strings.Join(list[:at], " "), strings.Join(list[at:], " "), sure
}

// familyNameAt is the position of the family name's first word.
func familyNameAt(list []string, address string) (at int, sure bool) {
	last := len(list) - 1
	if last > 1 && isSuffix(list[last]) {
		last--
	}
	local, _, _ := strings.Cut(strings.ToLower(address), "@")
	_, inAddress, _ := strings.Cut(local, ".")
	for i := 1; i <= last; i++ {
		word := headerKey(list[i])
		if i < last && isParticle(list[i]) || len(word) > 1 && (strings.HasPrefix(headerKey(inAddress), word) && strings.Count(local, ".") == 1 || i == last && strings.HasSuffix(local, word)) {
			return i, true
		}
	}
	return last, last == 1 || len(strings.TrimSuffix(list[last-1], ".")) == 1
}

// unmark takes Workday's marks from the end of a name, and adds what they say.
func unmark(name string, said *[]string) string {
	for _, mark := range []string{" (on leave)", " (terminated)", " [c]", " (on leave)"} {
		if cut := len(name) - len(mark); cut > 0 && strings.EqualFold(name[cut:], mark) {
			if name = name[:cut]; mark == " (on leave)" {
				*said = append(*said, "leave")
			}
		}
	}
	return name
}
