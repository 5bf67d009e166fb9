package e2e_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// pushUser creates a SCIM user called Ines, with further attributes, and returns its id.
func (w *world) pushUser(last, address, more string) string {
	return w.push("POST /Users", fmt.Sprintf(`{"userName":%q,"name":{"givenName":"Ines","familyName":%q},"active":true,%s}`, address, last, more)).ID
}

func (w *world) approval(v operate.Review) (err error) {
	operate.Decide(context.Background(), w.Ledger(), v.Cases(), lifecycle.Approved, "sam", "", func(d operate.Decision) { err = errors.Join(err, d.Err) })
	return err
}

func TestAUserWithHRsNumberKeepsTheAccountAndItsLoginWithNoFinding(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	account := w.user(inesLogin)
	id := w.pushUser("Faber", "ifaber@sso.example", `"urn:ietf:params:scim:schemas:extension:enterprise:2.0:User":{"employeeNumber":"E1"}`)
	w.equal("the other id", w.wantReviews(lifecycle.Handover)[0].From, "E1")
	w.decide(id, lifecycle.Approved)
	w.pass(time.Minute)
	w.wantLogins(inesLogin)
	w.equal("the owner", must(w.Ledger().Owner(t.Context(), account.ID))(t), id)
	w.wantHistory("E1", history.Created, history.Unlinked)
	w.wantHistory(id, history.Review, history.Approved, history.Linked, history.Updated)
	w.equal("findings", w.findings(), []string{})
	w.wantDead()

	w.push("PATCH /Users/"+id, operations(replacing("userName", "ines@sso.example")))
	w.equal("findings after a rename", w.findings(), []string{"drift|" + id})
}

func TestOktasRenameKeepsTheAccountBeyondTheGrace(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	old := w.pushUser("Faber", inesLogin, `"externalId":"00u1"`)
	account := w.user(inesLogin)
	w.setActive(old, false)
	w.pushUser("Berg", "ines.berg@corp.example", `"externalId":"00u1"`)
	w.pass(grace + time.Hour)

	// Approving all at once must not let the old user's deletion go first.
	var cases []operate.Case
	for _, v := range w.wantReviews(lifecycle.Handover, lifecycle.DoubtfulRecord) {
		cases = append(v.Cases(), cases...)
	}
	w.equal("the failure", errors.Is(w.approval(operate.Review{People: cases}), ledger.ErrNoReview), true)
	w.pass(grace)
	w.wantLogins(inesLogin)
	w.equal("the account", []string{w.user(inesLogin).ID, w.user(inesLogin).LastName}, []string{account.ID, "Berg"})
	w.wantReviews()
}

func TestAHandoverIsApprovedOnlyWithTheLeaveThatWasShown(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	id := w.pushInes()
	shown := w.reviewOf(id)
	w.send(on("2027-03-10", leaver("E1")))
	w.equal("whether it is refused", errors.Is(w.approval(shown), ledger.ErrNoReview), true)
	w.pass(time.Minute)
	w.contains("the proposal", w.reviewOf(id).Proposed, "let their departure delete it at 2027-03-11")
	w.ok(w.approval(w.reviewOf(id)))
	w.until("2027-03-10T23:00:00Z")
	w.wantLogins(inesLogin)
	w.until("2027-03-11T00:05:00Z")
	w.wantLogins()
	leavers := must(operate.Leavers(t.Context(), w.Ledger(), epoch, w.Now(), w.Now(), time.UTC))(t)
	w.equal("the leavers", []any{len(leavers), leavers[0].PersonID, leavers[0].LastDay}, []any{1, id, "2027-03-10"})
}

func TestAPersonWithAllTheAccountsThatOneMayHaveIsHandedOverAtOnce(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	for i := range 20 {
		w.link("E1", w.add(fmt.Sprint("adm", i), ""), true)
	}
	id := w.pushInes()
	w.decide(id, lifecycle.Approved)
	w.equal("the accounts", []int{len(w.record("E1").Accounts()), len(w.record(id).Accounts())}, []int{0, 21})
}
