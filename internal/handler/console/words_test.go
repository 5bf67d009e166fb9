package console

import (
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

func TestTheToolsTextsBecomePlainSentences(t *testing.T) {
	c := &console{zone: time.FixedZone("CET", 3600)}
	for text, want := range map[string]string{
		"":             "",
		"delete émile": "Delete émile.",
		"let their departure delete it at 2027-06-30 23:00 UTC":                                      "Let their departure delete it at 1 July 2027 at 00:00.",
		"Their departure at 2027-01-31 23:30:00Z still stands.":                                      "Their departure at 1 February 2027 at 00:30 still stands.",
		"the last day was 2027-01-05, and not 2027-13-45":                                            "The last day was 5 January 2027, and not 2027-13-45.",
		"link u2027-01-05@corp.example":                                                              "Link u2027-01-05@corp.example.",
		"The sponsor has left. To keep the account, run 'helixprov sponsor extend x --until DATE'.":  "The sponsor has left.",
		"keep it; audits report that nobody answers for it, until 'helixprov sponsor extend'":        "Keep it; audits report that nobody answers for it.",
		"Give it a last day; 'helixprov sponsor extend x' does that. Until then, audits report them": "Give it a last day. Until then, audits report them.",
		"bulk-1ed80976 since 2027-01-05 08:00 UTC: One read would delete 16 of 68 linked accounts.":  "Waiting since 5 January 2027 at 09:00: One update from HR would delete 16 of 68 accounts.",
		"name \u202eelpmaxe":      "Name elpmaxe.",
		strings.Repeat("é", 2000): "É" + strings.Repeat("é", 1499) + "….",
	} {
		if got := c.plain(text); got != want {
			t.Errorf("\n got %.200s\nwant %.200s", got, want)
		}
	}
}

func TestEachKindOfReviewHasATopic(t *testing.T) {
	for _, kind := range lifecycle.ReviewKinds() {
		if topics[kind] == "" {
			t.Errorf("%s has none", kind)
		}
	}
}
