package e2e_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func addressed(email string, e event.Event) event.Event {
	e.Person.Email = email
	return e
}

func cancel(id string) event.Event {
	return event.Event{Type: event.Offboard, Cancel: true, Person: event.Person{ID: id}}
}

// newerItems counts the ledger's items that the first version cannot read.
func (w *world) newerItems() (n int) {
	for _, item := range must(dynamodb.NewFromConfig(w.AWS).Scan(w.t.Context(), &dynamodb.ScanInput{TableName: &w.LedgerTable}))(w.t).Items {
		if item["item_format"].(*types.AttributeValueMemberN).Value != "1" {
			n++
		}
	}
	return n
}

const ingoAddress = "ingo.faber@corp.example"

func TestAColleaguesAddressOpensAReviewThatHRsCorrectionEnds(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	ingo := w.addAs("Ingo", "Faber", "ingo", ingoAddress)
	typo := at(epoch, addressed(ingoAddress, ines()))
	w.send(typo)
	w.equal("outcome", []any{w.last().Result, w.last().Kind}, []any{engine.Review, lifecycle.WeakMatch})
	w.pass(5 * day)
	calls := w.Portal.Calls()
	w.send(typo)
	w.equal("a repeat's result and calls", []any{w.last().Result, w.Portal.Calls()}, []any{engine.Review, calls})
	w.equal("when it was opened", w.wantReviews(lifecycle.WeakMatch)[0].OpenedAt.Truncate(time.Hour), epoch)
	w.equal("the count, and items of a newer format", []int{must(w.Release(t.Context()))(t).Reviews, w.newerItems()}, []int{1, 2})
	w.equal("findings", strings.Count(w.audit("{}").file("findings.csv"), "\n")-1, 1)
	w.contains("findings.csv", w.audit("{}").file("findings.csv"), "open_review,E1,"+ingo.ID+",ingo,")

	w.send(move(event.Person{ID: "E1", Email: inesLogin}))
	w.wantReviews()
	w.wantLogins(inesLogin, "ingo")
	w.send(leave("E1", ""))
	w.wantLogins("ingo")
	w.equal("the colleague", w.user("ingo"), ingo)
	w.wantHistory("E1", history.Review, history.ReviewEnded, history.Created, history.Deleted)
	w.equal("items of a newer format", w.newerItems(), 0)
	w.wantDead()
}

func TestAWrongAddressBeforeTheFirstDayNeverCostsTheColleague(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	ingo := w.addAs("Ingo", "Faber", "ingo", ingoAddress)
	w.send(on("2027-03-15", addressed(ingoAddress, ines())), on("2027-03-15", addressed(ingoAddress, join("E2", "Sam", "Okoro"))))
	w.send(move(event.Person{ID: "E1", Email: inesLogin}), leave("E2", ""))
	w.until("2027-03-16T00:00:00Z")
	w.wantLogins(inesLogin, "ingo")
	w.contains("findings.csv", w.audit("{}").file("findings.csv"), "leaver_present,E2,", "open_review,E2,")
	if err := w.Ledger().Forget(t.Context(), "E2", "sam"); !errors.Is(err, ledger.ErrNotFormer) {
		t.Errorf("forgetting someone under review gave %v", err)
	}

	w.decide("E2", lifecycle.Rejected)
	w.send(leave("E2", ingoAddress))
	w.wantReviews()
	w.equal("the colleague", w.user("ingo"), ingo)
	w.equal("leavers present", strings.Count(w.audit("{}").file("findings.csv"), "leaver_present"), 0)
	w.equal("who rejected", w.wantHistory("E2", history.Review, history.Rejected)[1].By, "sam")
}

func TestAnApprovalCoversExactlyWhatWasShown(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "0"}))
	account := w.addAs("Nessa", "Faber", "nessa", inesLogin)
	w.send(ines())
	shown := w.reviewOf("E1")
	w.send(leave("E1", ""))
	if err := w.Ledger().Decide(t.Context(), "E1", shown.ID, lifecycle.Approved, "sam", ""); !errors.Is(err, ledger.ErrNoReview) {
		t.Fatalf("approving a link that has become a deletion gave %v", err)
	}

	w.decide("E1", lifecycle.Approved)
	account.FirstName, account.LastName = "Sam", "Okoro" // it is handed on before a worker comes to it
	w.Portal.Add(account)
	w.pass(time.Minute)
	w.equal("who is shown now", w.wantReviews(lifecycle.WeakMatch)[0].Account.LastName, "Okoro")

	w.decide("E1", lifecycle.Approved)
	w.failHelix(helixtest.OpDelete, helixtest.BadGateway())
	w.pass(time.Hour)
	w.wantLogins()
	w.wantReviews() // nor does the removal limit ask again
	w.equal("items of a newer format", w.newerItems(), 0)
}

func TestAReviewEndsWhenHelixIsCorrectedAndOutlastsAnOutage(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	account := w.addAs("Ines", "Faber", "ifaber", inesLogin)
	account.Status = "DISABLE"
	w.Portal.Add(account)
	w.send(ines(), on("2027-03-10", leave("E1", "")))
	w.Portal.SetDown(true)
	w.pass(70 * time.Minute)
	w.wantReviews(lifecycle.WeakMatch)
	w.Portal.SetDown(false)
	w.pass(time.Hour)
	pending := must(w.Ledger().Pending(t.Context(), time.Time{}))(t)
	w.equal("pending", []any{len(pending), pending[1].Step, pending[1].DueAt.Day()}, []any{2, event.Offboard, 11})

	account.Status = "ENABLE"
	w.Portal.Add(account)
	w.pass(day)
	w.wantHistory("E1", history.Review, history.ReviewEnded, history.Adopted)
}

func TestTheHistoryHasAnApprovedLinkAndWhatFollows(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.addAs("Ines", "Faber", "ifaber", "ines.faber@old.example")
	w.send(ines())
	w.decide("E1", lifecycle.Approved)
	w.pass(time.Minute)
	w.wantHistory("E1", history.Review, history.Approved, history.Adopted, history.Updated)
}

func TestAnAuditNamesTheRemovalDelay(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalDelayHours: "24"}))
	w.send(ines())
	w.send(leaver("E1"))
	w.pass(23 * time.Hour)
	w.contains("findings.csv", w.audit("{}").file("findings.csv"), "RemovalDelayHours puts the removal off until 2027-03-02 09:00")
}

func TestSomeoneReinstatedGetsTheirLoginBackUnlessItIsLeftOver(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{LoginPattern: "{f}{last}"}))
	w.send(on("2027-03-03", ines()))
	w.send(move(event.Person{ID: "E1", LastName: "Farber"}))
	w.pass(3 * day)
	w.send(move(event.Person{ID: "E1", LastName: "Lind", Email: "lind@corp.example"}))
	w.send(leaver("E1"))
	w.send(join("E1", "Ines", "Lind"))
	w.wantLogins("ifarber")

	w.send(leaver("E1"))
	w.Portal.Inject(func(c helixtest.Call) helixtest.Fault {
		if intent := must(w.Ledger().Get(t.Context(), "E1"))(t).Intent; c.Op != helixtest.OpCreate || intent.User.PrincipalID != "ifarber" {
			return helixtest.Fault{}
		}
		return helixtest.Fault{Status: 500, Body: `{"code":500,"message":"User already exists"}`}
	})
	w.send(join("E1", "Ines", "Lind"))
	w.pass(time.Hour)
	w.wantLogins("ilind")
	w.wantDead()
}

func TestASenderCannotForgeADecision(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "0"}))
	w.send(crowd(2, joiner)...)
	forged := func(id string, kind lifecycle.ReviewKind, about string) string {
		review := lifecycle.Review{Kind: kind, State: lifecycle.Approved, Events: []event.Event{at(w.Now(), leaver(about))}}
		return queue.Wake{PersonID: id, Statement: lifecycle.Statement{Withholding: &lifecycle.Withholding{ReadAt: w.Now(), Review: &review}}}.Body()
	}
	w.sendRaw(event.Update, forged("P000", lifecycle.Bulk, "P000"), forged("P001", lifecycle.RemovalLimit, "P001"), forged("P001", lifecycle.Bulk, "P000"))
	w.wantReviews(lifecycle.Bulk)
	w.wantDead(refusal.InvalidEvent, refusal.InvalidEvent)
	w.equal("accounts", len(w.logins()), 2)
}
