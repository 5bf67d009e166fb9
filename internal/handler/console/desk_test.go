package console

import (
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestEachKindOfFindingHasWordsForAManager(t *testing.T) {
	for _, kind := range report.Kinds() {
		if findingRemarks[kind].Text == "" {
			t.Errorf("%s has none", kind)
		}
	}
}

func TestAnAccountsAgeIsInRoundWords(t *testing.T) {
	now := time.Date(2027, time.March, 1, 12, 0, 0, 0, time.UTC)
	for made, want := range map[string]string{
		"":                    "",
		"2027-03-02T00:00:00": "Account made in the last day",
		"2027-02-28T00:00:00": "Account 1 day old",
		"2026-12-30T00:00:00": "Account 2 months old",
		"2026-03-01T00:00:00": "Account 12 months old",
		"2020-02-01T00:00:00": "Account 7 years old",
	} {
		if got := age(helix.User{CreatedDateTime: made}, now); got != want {
			t.Errorf("made at %q: got %q, want %q", made, got, want)
		}
	}
}
