package roster

import (
	"maps"
	"slices"
	"strings"
	"unicode"
)

func isAddress(text string) bool {
	local, domain, _ := strings.Cut(text, "@")
	return local != "" && domain != "" && !strings.Contains(domain, "@") &&
		!strings.ContainsFunc(text, func(r rune) bool { return r <= ' ' || strings.ContainsRune("<>,;", r) || unicode.IsSpace(r) })
}

func domainOf(address string) string {
	_, domain, _ := strings.Cut(strings.ToLower(address), "@")
	return domain
}

// mailProviders are the first labels of domains at which anyone can have an address.
var mailProviders = []string{
	"gmail", "googlemail", "hotmail", "outlook", "live", "msn", "yahoo", "ymail", "aol", "icloud", "me", "proton", "protonmail", "gmx", "web", "t-online",
	"freenet", "wanadoo", "laposte", "free", "ziggo", "kpnmail", "docomo", "ezweb", "yandex", "qq", "163", "home", "webmail", "freemail",
}

// companyShare is the share of a column's addresses that are at a company's few domains.
func companyShare(values []string) float64 {
	byDomain := map[string]int{}
	for _, value := range values {
		domain := domainOf(value)
		if label, _, _ := strings.Cut(domain, "."); !slices.Contains(mailProviders, label) {
			byDomain[domain]++
		}
	}
	const few = 5
	counts, sum := slices.Sorted(maps.Values(byDomain)), 0
	for i, n := range counts {
		if n >= few || i >= len(counts)-few {
			sum += n
		}
	}
	return float64(sum) / float64(max(len(values), 1))
}

// workLikeness is from 0 to 2: work addresses are at the company's domains, and often have the family name in them.
func (l *layout) workLikeness(c column) float64 {
	names := slices.Concat(l.fields[fieldLast], l.fields[fieldName])
	named := 0
	for _, r := range l.rows.first(sampleSize) {
		address := strings.ToLower(c.in(r.cells))
		named += count(len(names) > 0 && slices.ContainsFunc(strings.FieldsFunc(folded(names[0].in(r.cells)), separates), func(word string) bool { return strings.Contains(address, word) }))
	}
	return companyShare(l.sample(c)) + float64(named)/float64(min(l.rows.len(), sampleSize))
}

func (l *layout) takeAddress() {
	holdsAddresses := func(c column) bool { return mostly(l.sample(c), isAddress) }
	found := l.candidates(fieldEmail)
	// A column that is not filled in must not displace one that is.
	if i := slices.IndexFunc(found, func(c column) bool { return c.named || holdsAddresses(c) }); i >= 0 {
		l.take(fieldEmail, found[i:i+1])
	}
	others := l.free(func(c column) bool {
		return !l.isTaken(c) && !words().private.MatchString(c.key) && !words().others.MatchString(c.key) && holdsAddresses(c) && l.identifies(c)
	})
	l.addressKinds = l.free(func(c column) bool { return c.key == "emailtype" || c.key == "emailaddresstype" })
	taken := l.fields[fieldEmail]
	switch {
	case taken == nil && len(others) > 0:
		l.doubt("%q may be the work address; %s", others[0].header, settleBy(fieldEmail, others[0]))
	case taken == nil:
		l.note("no column was taken for the work address, so nobody gets an account, and only those who are linked lose theirs; name one with %s", setting("--column email=HEADER", "RosterColumns"))
	case !taken[0].chosen:
		l.compareAddresses(taken[0], others)
	}
}

func (l *layout) compareAddresses(taken column, others []column) {
	const margin = 0.3
	for _, other := range others {
		if (taken.sense == vague || !taken.named) && l.workLikeness(other) > l.workLikeness(taken)+margin {
			l.doubt("%q looks more like the work address than %q; choose with %s or %s", other.header, taken.header, flag(fieldEmail, other.header), flag(fieldEmail, taken.header))
			return
		}
	}
	if values := l.sample(taken); taken.sense == vague && mostly(values, isAddress) && companyShare(values) < 0.5 {
		l.doubt("most addresses in %q are not at a company's domains, so they may be private ones; %s", taken.header, settleBy(fieldEmail, taken))
	}
}
