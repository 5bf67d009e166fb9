package operate

import (
	"crypto/sha256"
	"fmt"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Seal stands for what someone was shown, so that a confirmation which comes
// in a later request can be held to it. It needs no key, since it grants nothing.
func Seal(shown ...string) string {
	return fmt.Sprintf("%.16x", sha256.Sum256(fmt.Appendf(nil, "%q", shown)))
}

// SealOf changes with any proposal among cases.
func SealOf(cases []Case) string {
	ids := make([]string, len(cases))
	for i, c := range cases {
		ids[i] = c.proposalID
	}
	return Seal(ids...)
}

// SealOfRecord changes with a person's accounts, and with their leave.
func SealOfRecord(r lifecycle.Record) string {
	shown := []string{r.ID, r.LastAccount().ID}
	for _, u := range r.Accounts() {
		shown = append(shown, u.ID)
	}
	if r.End != nil {
		shown = append(shown, Why(r.End.Cause), r.End.Cause.OccurredAt.UTC().String(), r.End.Effective.UTC().String())
	}
	return Seal(shown...)
}
