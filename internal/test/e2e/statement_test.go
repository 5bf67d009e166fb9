package e2e_test

import (
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func TestAStatementIsDeadLetteredAndReplayedWhole(t *testing.T) {
	t.Parallel()
	for format, updates := range map[string]int{`"format":2`: 1, `"format":3`: 5} {
		w := start(t, sandbox.Config{})
		w.addAs("Ines", "Faber", "one", inesLogin)
		w.addAs("Ines", "Faber", "two", inesLogin)
		w.post("["+inesJSON+strings.Repeat(`,{"type":"update","person":{"id":"E1","full_name":"Dr Faber"}}`, updates)+"]", http.StatusAccepted)
		w.pass(0)
		letter, letters := w.wantDead(refusal.Ambiguous)[0], dlq.Open(w.Stack)
		w.equal("the letter", []string{letter.Type, letter.PersonID}, []string{"onboard", "E1"})
		w.contains("its body", letter.Body, format, "Dr Faber")

		w.Portal.Remove(w.user("two").ID)
		w.equal("its queue", must(letters.Resend(t.Context(), letter, nil))(t), event.Onboard)
		w.pass(time.Minute)
		w.equal("the name", w.user("one").FullName, "Dr Faber")
	}
}

func TestAnUnprovedDeletionAndANoticeAreListedAndDecidedSideBySide(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	const row = rosterHeader + "1,Ines,Faber,ines@corp.example,IT,2012-01-02,"
	w.upload(row + "2027-03-02,Active\n")
	w.upload(row + "2027-31-06,Active\n")
	w.pass(2 * day)
	reviews := w.wantReviews(lifecycle.DoubtfulRecord, lifecycle.DoubtfulRecord)
	w.equal("which deletes", []bool{reviews[0].Delete, reviews[1].Delete}, []bool{false, true})
	w.decideAll(reviews[0], lifecycle.Approved)
	w.pass(day)
	w.wantLogins("ines@corp.example")
	w.decideAll(w.wantReviews(lifecycle.DoubtfulRecord)[0], lifecycle.Approved)
	w.pass(time.Minute)
	w.wantLogins()
	w.wantReviews()
}

func TestACorrectionTakesItsPlaceInAStatementAndNeverLooksNew(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.failHelix(helixtest.OpCreate, helixtest.Fault{Status: 400, Body: `{"code":400,"message":"bad name"}`})
	w.post("["+inesJSON+`,{"type":"offboard","effective_at":"2027-03-31","person":{"id":"E1"}}]`, http.StatusAccepted)
	w.Advance(time.Hour)
	w.pass(0)
	letter, letters := w.wantDead(refusal.Rejected)[0], dlq.Open(w.Stack)
	w.send(at(epoch.Add(time.Minute), move(event.Person{ID: "E1", LastName: "Lind"})))

	if _, err := letters.Resend(t.Context(), letter, []byte(`{"type":"update","person":{"id":"E2"}}`)); !errors.Is(err, dlq.ErrUnfit) {
		t.Errorf("a correction about someone else gave %v", err)
	}
	must(letters.Resend(t.Context(), letter, []byte(strings.Replace(inesJSON, `"Ines"`, `"Inez"`, 1))))(t)
	w.pass(time.Minute)
	w.equal("the name, and whether the departure stands", []any{w.user(inesLogin).FullName, w.record("E1").Leaving()}, []any{"Inez Lind", true})
}
