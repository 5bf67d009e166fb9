package match_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/match"
)

func TestOnlyAnIDUnlikeMostOfItsListIsOdd(t *testing.T) {
	for list, want := range map[string]string{
		"E101 E102 E1O4":       "E1O4",
		"E1 E22 E333":          "",
		"E101 E102 e103 E104":  "e103",
		"101 102 103 E-104":    "E-104",
		"E101 C-7":             "",
		"E101 E102 C-7 C-8":    "",
		"sub:1 sub:2 3":        "3",
		"alice bob carol dave": "",
		"0007 8 0009 1010":     "8",
		"E101":                 "",
		"":                     "",
	} {
		ids := strings.Fields(list)
		var got []string
		for i, odd := range match.OddIDs(ids) {
			if odd {
				got = append(got, ids[i])
			}
		}
		if !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("of %q, %q are odd; want %q", list, got, want)
		}
	}
}
