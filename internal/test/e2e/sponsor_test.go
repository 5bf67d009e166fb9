package e2e_test

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/sponsor"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var cleo = event.Person{Email: "cleo@agency.example", FirstName: "Cleo", LastName: "Marsh"}

func (w *world) sponsorBook() sponsor.Book {
	return must(operate.SponsorBook(w.t.Context(), w.Stack))(w.t)
}

func (w *world) lastDay(date string) time.Time {
	return must(sponsor.End(date, must(w.Zone())(w.t), w.Now()))(w.t)
}

// place stores an order, lets the stack settle, and returns the sponsorship's id.
func (w *world) place(o sponsor.Order, err error) string {
	w.t.Helper()
	w.ok(err)
	must(operate.BeginSponsoring(w.t.Context(), w.Stack, o, "sam"))(w.t)
	w.pass(0)
	return o.Record.ID
}

func (w *world) findingsByLogin() []string {
	return sorted(w.audit("{}").rows("findings.csv", "finding", "principal_id"))
}

func (w *world) wantLeavers(ids ...string) {
	w.t.Helper()
	var got []string
	for _, l := range must(operate.Leavers(w.t.Context(), w.Ledger(), epoch.Add(-day), w.Now(), w.Now(), time.UTC))(w.t) {
		got = append(got, l.PersonID)
	}
	w.equal("leavers", got, ids)
}

func TestAContractorsAccountGoesWhenTheLastDayEndsInTheStacksZone(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{TimeZone: "Asia/Tokyo"}))
	w.send(ines())
	// Both operators have checked the order before either stores it.
	order, err := w.sponsorBook().Make(cleo, inesLogin, w.lastDay("2027-03-03"))
	w.place(order, err)
	id := w.place(order, err)
	w.equal("findings", w.findingsByLogin(), []string{})

	w.until("2027-03-03T14:59:00Z")
	w.wantLogins(cleo.Email, inesLogin)
	w.pass(2 * time.Minute)
	w.wantLogins(inesLogin)
	w.equal("who sponsored", w.wantHistory(id, history.Sponsored, history.Created, history.Deleted)[0].By, "sam")
	w.wantLeavers()
	w.equal("activity", w.audit("{}").rows("activity.csv", "action", "source", "employment_ended"), []string{"deleted|helixprov:sponsor|"})
	w.equal("sponsorships", len(must(operate.Sponsorships(t.Context(), w.Stack, false))(t)), 0)
	w.equal("when it went", must(operate.Sponsorships(t.Context(), w.Stack, true))(t)[0].RemovedAt.Format(time.DateOnly), "2027-03-03")
}

func TestAContractorWhoKeepsAnAccountAfterTheLastDayIsAFinding(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "0"}))
	w.send(ines())
	w.place(w.sponsorBook().Make(cleo, inesLogin, w.lastDay("2027-03-01")))
	w.pass(day)
	w.equal("findings", w.findingsByLogin(), []string{"leaver_present|" + cleo.Email})
}

func TestTheDailyLookAtASponsorIsNoComingStepAndNoCallToHelix(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	w.place(w.sponsorBook().Take(w.add("kiosk", ""), inesLogin, time.Time{}))
	ending := w.place(w.sponsorBook().Take(w.add("till", ""), inesLogin, w.lastDay("2027-03-06")))
	w.send(move(event.Person{ID: "E1", LastName: "Berg", Email: "ines.berg@corp.example"}))
	looks := len(w.outcomes)
	w.Portal.Inject(func(c helixtest.Call) helixtest.Fault {
		t.Errorf("Helix was called: %v", c.Op)
		return helixtest.Fault{}
	})
	w.pass(3*day + time.Hour)
	if looks = len(w.outcomes) - looks; looks < 6 {
		t.Errorf("there were %d looks", looks)
	}
	coming := must(operate.StatusOf(t.Context(), w.Stack, 7*day))(t).Coming
	if len(coming) != 1 || coming[0].PersonID != ending || coming[0].Step != event.Offboard {
		t.Errorf("what is coming is %+v", coming)
	}
	w.wantReviews()
}

func TestASponsorsLeaveOpensEveryReviewWithinMinutesThoughTheFirstTriesFail(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	const kiosks = 110 // more than a transaction has items
	for i := range kiosks {
		w.ok(w.Ledger().Sponsor(t.Context(), must(w.sponsorBook().Take(w.add(fmt.Sprint("kiosk", i), ""), inesLogin, time.Time{}))(t), "sam"))
	}
	w.failAWS("release", "SendMessageBatch")
	w.send(leaver("E1"))
	w.wantReviews()
	w.onAWS(func(context.Context, awsCall) error { return nil })
	w.pass(3 * time.Minute)
	w.equal("reviews", len(w.reviews()), kiosks)
}

func TestAnAuditSaysWhenNobodyAnswersForASponsoredAccount(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines(), joiner("ben"))
	kiosk := w.place(w.sponsorBook().Take(w.add("kiosk", ""), inesLogin, time.Time{}))
	w.addAs("Cleo", "Marsh-Lind", "cmarsh", cleo.Email)
	found := w.place(w.sponsorBook().Make(cleo, "ben", w.lastDay("2027-03-01")))
	w.equal("findings", w.findingsByLogin(), []string{})

	w.send(leaver("E1"))
	w.pass(day)
	w.wantReviews(lifecycle.Unsponsored, lifecycle.Unsponsored)
	w.equal("findings", w.findingsByLogin(), []string{"open_review|cmarsh", "open_review|kiosk"})
	w.decide(kiosk, lifecycle.Rejected)
	w.decide(found, lifecycle.Rejected)
	w.pass(2 * day)
	w.equal("findings", w.findingsByLogin(), []string{"unmanaged|cmarsh", "unmanaged|kiosk"})
	w.wantHistory(kiosk, history.Sponsored, history.Linked, history.Review, history.Rejected)

	w.place(w.sponsorBook().Extend("kiosk", "ben", time.Time{}))
	w.place(w.sponsorBook().Extend("cmarsh", "", w.lastDay("2027-12-31")))
	w.equal("findings", w.findingsByLogin(), []string{})
	w.wantLeavers("E1")
	w.wantDead()
}

func TestTheReleasedVersionLeavesSponsorshipsAlone(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	id := w.place(w.sponsorBook().Make(cleo, inesLogin, w.lastDay("2027-03-31")))
	for _, id := range []string{id, "E1"} {
		key := map[string]types.AttributeValue{"pk": &types.AttributeValueMemberS{Value: "person#" + id}, "sk": &types.AttributeValueMemberS{Value: "record"}}
		item := must(dynamodb.NewFromConfig(w.AWS).GetItem(t.Context(), &dynamodb.GetItemInput{TableName: &w.LedgerTable, Key: key}))(t).Item
		w.equal("the format of "+id, item["item_format"].(*types.AttributeValueMemberN).Value, "3")
	}
}

func (w *world) dismissAccount(u helix.User) *operate.Dismissal {
	w.t.Helper()
	d := must(operate.PrepareAccountDismissal(w.t.Context(), w.Stack, u.PrincipalID))(w.t)
	d.Reason = "left over from the pilot"
	w.ok(d.Begin(w.t.Context(), "sam"))
	return d
}

func TestAnAccountThatIsDismissedAsNobodysIsThisStacksDeletionAndNoLeaver(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{RemovalLimit: "0", RemovalDelayHours: "48"}))
	old := w.addAs("Dan", "Fox", "old", "team@corp.example")
	w.addAs("Dan", "Fox", "namesake", "team@corp.example")
	w.audit("{}")
	w.pass(time.Hour)
	d := w.dismissAccount(old)
	w.pass(time.Minute)
	w.equal("what is left", d.Check(t.Context()), []string{})

	export := w.audit("{}")
	w.equal("findings", export.rows("findings.csv", "finding", "principal_id"), []string{"unmanaged|namesake"})
	w.equal("changes", export.rows("changes.csv", "change", "principal_id", "by_this_stack"), []string{"removed|old|true"})
	w.equal("activity", export.rows("activity.csv", "action", "principal_id", "by", "employment_ended", "detail"),
		[]string{"dismissed|old|sam||note: left over from the pilot", "deleted|old|||"})
	w.contains("the report", strings.Join(strings.Fields(export.file("report.html")), " "), "Accounts deleted</dt><dd>1<", `id="worst">–`)
	w.wantLeavers()
}

func TestADismissedAccountThatHelixKeepsIsStillAFinding(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.dismissAccount(w.add("old", ""))
	w.equal("findings", w.findingsByLogin(), []string{"unmanaged|old"})
}

func TestADismissedAccountDoesNotHideADismissedEmployeeWithItsAddress(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	_, err := w.dismiss()
	w.ok(err)
	w.dismissAccount(w.add("till", inesLogin))
	w.pass(time.Minute)
	w.send(join("E9", "Ines", "Faber"))
	w.wantReviews(lifecycle.Handover)
}
