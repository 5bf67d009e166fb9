package match

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var leadingZero = regexp.MustCompile(`(^|\D)0\d`)

// formOf has an id's punctuation and letters as they are, and a 9 for each run of digits, or if ids are padded, for each digit.
func formOf(id string, padded bool) string {
	var form strings.Builder
	for _, r := range id {
		switch {
		case !unicode.IsDigit(r):
			form.WriteRune(r)
		case padded || !strings.HasSuffix(form.String(), "9"):
			form.WriteByte('9')
		}
	}
	return form.String()
}

// OddIDs reports which ids of a list are unlike most of it, as E1O4 is among E101 and E102. If no form
// has a majority, none is odd.
func OddIDs(ids []string) []bool {
	forms, padded := map[string]int{}, slices.ContainsFunc(ids, leadingZero.MatchString)
	for _, id := range ids {
		forms[formOf(id, padded)]++
	}
	odd := make([]bool, len(ids))
	for usual, n := range forms {
		for i := 0; i < len(ids) && 2*n > len(ids); i++ {
			odd[i] = formOf(ids[i], padded) != usual
		}
	}
	return odd
}
