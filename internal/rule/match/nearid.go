package match

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Nearness is how likely it is that one id was meant by another. More is likelier.
type Nearness int

// The degrees of nearness.
const (
	Far Nearness = iota

	// OneSlip is a character added, dropped or replaced, or two swapped. Ids that
	// were counted up are that near to each other too.
	OneSlip

	// Respelt differs only in letter case, punctuation, spaces or leading zeros.
	Respelt
)

// minSlipLength keeps every short id from being near every other.
const minSlipLength = 3

// NearID returns a function that says how near an id is to the one that was typed.
func NearID(typed string) func(id string) Nearness {
	plain, unpadded := plainID(typed), unpaddedID(typed)
	return func(id string) Nearness {
		other := plainID(id)
		switch {
		case len(plain) == 0:
		case slices.Equal(plain, other), slices.Equal(unpadded, unpaddedID(id)):
			return Respelt
		case max(len(plain), len(other)) >= minSlipLength && oneSlip(plain, other):
			return OneSlip
		}
		return Far
	}
}

func plainID(id string) []rune {
	return slices.DeleteFunc([]rune(strings.ToLower(id)), func(r rune) bool { return !unicode.In(r, unicode.Letter, unicode.Number) })
}

var leadingZeros = regexp.MustCompile(`(^|\D)0+(\d)`)

func unpaddedID(id string) []rune {
	if strings.Contains(id, "0") {
		id = leadingZeros.ReplaceAllString(id, "$1$2")
	}
	return plainID(id)
}

func oneSlip(a, b []rune) bool {
	for len(a) > 0 && len(b) > 0 && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}
