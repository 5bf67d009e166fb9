package e2e_test

import (
	"slices"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// contents is what a restore must bring back.
type contents struct {
	Owners  map[string]string // by user id, as the links have them
	Facts   map[string]lifecycle.Facts
	Entries map[string]history.Entry
	Users   int
}

func (w *world) contents() contents {
	ctx, book := w.t.Context(), w.Ledger()
	c := contents{map[string]string{}, map[string]lifecycle.Facts{}, map[string]history.Entry{}, must(book.ScimList(ctx))(w.t).Total}
	w.ok(book.Scan(ctx, ledger.Visitor{
		Record: func(r lifecycle.Record, _ time.Time) error {
			for _, u := range r.Accounts() {
				c.Owners[u.ID] = must(book.Owner(ctx, u.ID))(w.t)
			}
			if !ledger.IsScimID(r.ID) { // whose record gets what was pending
				c.Facts[r.ID] = r.Facts
			}
			return nil
		},
		Entry: func(e history.Entry) error {
			if e.PersonID != "" && e.Reason != string(lifecycle.BackedUp) {
				c.Entries[e.ID] = e
			}
			return nil
		},
	}))
	return c
}

func TestABackupInAnEarlierFormatIsRestoredWholeAndDeletesNobody(t *testing.T) {
	t.Parallel()
	for dir, inReview := range map[string][]string{
		format1:            {"E1", "held"},
		format1Interrupted: {"approved", "deleting", "dying", "held"},
		format2:            {"10", "ahead", "approved", "crossed", "delayed", "deleting", "held", "urgent"},
	} {
		t.Run(dir, func(t *testing.T) {
			t.Parallel()
			w := start(t, sandbox.Config{Start: format2Stopped})
			w.restore(dir)
			before, accounts, backup := w.contents(), w.Portal.Users(), w.backUp()
			w.loseLedger()
			w.restoreLedger(backup)
			w.equal("the ledger", w.contents(), before)

			var asked []string
			for _, m := range must(w.Ledger().Markers(t.Context()))(t) {
				if m.Kind == lifecycle.BackedUp && !ledger.IsScimID(m.PersonID) {
					asked = append(asked, m.PersonID)
				}
			}
			w.equal("whose departure is in a review", asked, inReview)
			w.resume()
			w.pass(10 * day)
			for _, u := range accounts {
				if !slices.Contains(w.logins(), u.PrincipalID) && u.ID != accounts[0].ID {
					t.Errorf("%s was deleted", u.PrincipalID)
				}
			}
		})
	}
}
