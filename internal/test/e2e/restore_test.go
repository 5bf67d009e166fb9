package e2e_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/bus"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	leaves "github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

const (
	inesAdmin   = "ines-admin"
	inesWorks   = rosterHeader + inesRow + ",\n"
	inesHasLeft = rosterHeader + inesRow + "2027-02-26,\n"
)

// inesWithAdmin gives Ines two accounts with one address, and returns them.
func (w *world) inesWithAdmin() []helix.User {
	w.upload(inesWorks)
	admin := w.Portal.Add(helix.User{PrincipalID: inesAdmin, Email: inesLogin, FirstName: "Ines", LastName: "Faber", AuthType: "LOCAL-ADMIN"})
	w.ok(w.Ledger().Link(w.t.Context(), "E1", ledger.Link{User: admin, Further: true}, "sam"))
	w.pass(time.Hour)
	return []helix.User{w.user(inesLogin), admin}
}

// undo restores someone, and returns what came of each account.
func (w *world) undo(personID string) (states []operate.AccountState) {
	w.t.Helper()
	w.Advance(time.Minute)
	o := must(operate.PrepareRestoration(w.t.Context(), w.Stack, w.record(personID)))(w.t)
	w.ok(o.Begin(w.t.Context(), "sam", "the wrong Ines"))
	for minutes := 0; minutes < 60 && (minutes == 0 || !must(o.Done(w.t.Context()))(w.t)); minutes++ {
		w.pass(time.Minute)
	}
	for _, a := range o.Accounts {
		states = append(states, a.State)
	}
	return states
}

func (w *world) recordFormat(personID string) string {
	key := map[string]types.AttributeValue{"pk": &types.AttributeValueMemberS{Value: "person#" + personID}, "sk": &types.AttributeValueMemberS{Value: "record"}}
	item := must(dynamodb.NewFromConfig(w.AWS).GetItem(w.t.Context(), &dynamodb.GetItemInput{TableName: &w.LedgerTable, Key: key}))(w.t).Item
	return item["item_format"].(*types.AttributeValueMemberN).Value
}

func TestARestorationIsPublishedAndAuditedAndMakesNoLeaver(t *testing.T) {
	t.Parallel()
	w, published := withBus(t, stack.Parameters{Scope: itOnly})
	had := w.inesWithAdmin()
	w.upload(inesHasLeft)
	w.wantLogins()
	*published = nil
	w.equal("the accounts", w.undo("E1"), []operate.AccountState{operate.AccountMade, operate.AccountMade})
	w.equal("the auth type", w.user(inesAdmin).AuthType, had[1].AuthType)
	w.equal("the events", told(*published), slices.Repeat([]string{"E1 " + string(bus.AccountCreated) + " created"}, 2))
	for i, e := range *published {
		w.equal("what it restores", e.Detail.Restoration, &history.Former{UserID: had[i].ID, Further: i > 0})
		w.contains("the summary", e.Detail.Summary, "restoration", had[i].ID)
	}

	w.pass(day)
	w.upload(inesHasLeft)
	w.wantLogins(inesAdmin, inesLogin)
	w.wantReviews()
	w.equal("the format", w.recordFormat("E1"), "3")
	audit := w.audit("{}")
	w.equal("the findings", audit.rows(export.FindingsCSV, "finding", "person_id"), []string{"restored|E1"})
	w.equal("the alarm's count", w.metric("LeaversPresent"), 0)
	w.equal("the activity", audit.rows(export.ActivityCSV, "action", "seconds_to_removal")[2:], []string{"deleted|", "deleted|", "restored|", "created|", "created|"})
	page := audit.file(export.ReportHTML)
	w.contains("the report", page, "the wrong Ines", `id="median">–<`)
	w.equal("the leavers", must(operate.Leavers(t.Context(), w.Ledger(), time.Time{}, w.Now(), w.Now(), time.UTC))(t), []leaves.Leaver{})

	w.upload(inesWorks)
	w.equal("the findings after HR's correction", len(w.audit("{}").rows(export.FindingsCSV, "finding")), 0)
	w.equal("the format then", w.recordFormat("E1"), "2")
	w.pass(day)
	w.upload(inesHasLeft)
	w.wantLogins()
	leavers := must(operate.Leavers(t.Context(), w.Ledger(), time.Time{}, w.Now(), w.Now(), time.UTC))(t)
	w.equal("the leavers and their accounts", []int{len(leavers), len(leavers[0].Accounts)}, []int{1, 2})
	w.wantDead()
}

func TestARestorationWhoseRepliesAreLostMakesEachAccountOnce(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{Scope: itOnly}, func(w *world, _ helixtest.Mode) {
		w.inesWithAdmin()
		w.upload(inesHasLeft)
		w.failHelix(helixtest.OpCreate, helixtest.LostReply(), helixtest.LostReply())
		w.equal("the accounts", w.undo("E1"), []operate.AccountState{operate.AccountMade, operate.AccountMade})
		w.wantLogins(inesAdmin, inesLogin)
		w.equal("the ordinary one", w.record("E1").Ordinary().User.PrincipalID, inesLogin)
		w.wantDead()
	})
}

func TestEntrasDeleteDoesNotUndoARestoration(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{}))
	id := w.pushInes()
	w.setActive(id, false)
	w.pass(2 * grace)
	w.undo(id)
	w.Advance(30 * day)
	w.push("DELETE /Users/"+id, "")
	w.pass(day)
	w.wantLogins(inesLogin)
	w.wantReviews()
	w.equal("the findings", w.audit("{}").rows(export.FindingsCSV, "finding"), []string{"restored"})
}

func TestARestorationSurvivesTheLedgersOwn(t *testing.T) {
	t.Parallel()
	steps := []string{"before the deletion", "before the restoration", "after it"}
	for _, backedUp := range steps {
		t.Run("a backup from "+backedUp, func(t *testing.T) {
			t.Parallel()
			eachLoss(t, stack.Parameters{Scope: itOnly}, func(w *world, restoreLedger func(string)) {
				var backup string
				for i, step := range []func(){func() { w.inesWithAdmin() }, func() { w.upload(inesHasLeft) }, func() { w.undo("E1") }} {
					if step(); steps[i] == backedUp {
						backup = w.backUp()
					}
				}
				w.audit("{}")
				restoreLedger(backup)
				w.upload(inesHasLeft)
				w.pass(day)
				w.wantLogins(inesAdmin, inesLogin)
				w.wantReviews()
				r := w.record("E1")
				var ids []string
				for _, u := range r.Accounts() {
					ids = append(ids, u.ID)
				}
				w.equal("the links, the ordinary one first", ids, []string{w.user(inesLogin).ID, w.user(inesAdmin).ID})
				w.equal("whether the scope granted it", r.Ordinary().Granted, true)
			})
		})
	}
}

func TestALeaveThatALostLedgerHeardAnewDoesNotUndoARestoration(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	w.inesWithAdmin()
	w.upload(inesHasLeft)
	w.undo("E1")
	backup := w.backUp()
	w.loseLedger()
	w.pause()
	w.upload(inesHasLeft)
	w.restoreLedger(backup)
	w.resume()
	w.wantLogins(inesAdmin, inesLogin)
	w.wantReviews(lifecycle.DoubtfulRecord)
}

func TestANoteOnADecisionReachesTheAudit(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "0"}))
	w.send(ines())
	w.send(leaver("E1"))
	operate.Decide(t.Context(), w.Ledger(), w.reviewOf("E1").Cases(), lifecycle.Rejected, "sam", "HR says no", func(d operate.Decision) { w.ok(d.Err) })
	w.contains("the activity", strings.Join(w.audit("{}").rows(export.ActivityCSV, "action", "detail"), "\n"), "rejected|note: HR says no")
}
