package e2e_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/operate"
	"github.com/helixprov/helixprov/internal/tool/stack"
)

const staffSize = 30

// row is one line of a roster.
type row struct{ first, last, email, department, status string }

// staff is a roster whose rows edit may change.
func staff(edit func(i int, r *row)) string {
	text := rosterHeader
	for i := range staffSize {
		r := row{"Pat", fmt.Sprint("Roe", i), fmt.Sprintf("p%d@corp.example", i), "IT", "Active"}
		if edit != nil {
			edit(i, &r)
		}
		text += fmt.Sprintf("%d,%s,%s,%s,%s,2020-01-06,,%s\n", i, r.first, r.last, r.email, r.department, r.status)
	}
	return text
}

func TestAWrongColumnChangesNothingAndTheNextFileEndsItsReview(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	w.upload(staff(nil))
	tenant := w.Portal.Users()
	for name, edit := range map[string]func(int, *row){
		"a renamed department": func(_ int, r *row) { r.department = "Technology" },
		"shifted addresses":    func(i int, r *row) { r.email = fmt.Sprintf("p%d@corp.example", (i+1)%staffSize) },
		"swapped names":        func(_ int, r *row) { r.first, r.last = r.last, r.first },
		"an inverted status":   func(_ int, r *row) { r.status = "Terminated" },
	} {
		w.Advance(time.Hour)
		report := w.upload(staff(edit))
		review := w.wantReviews(lifecycle.Bulk)[0]
		w.contains(name+", in the report", report["7"], "review: ", review.ID)
		w.equal(name+": people", len(review.People), staffSize)
		w.equal(name+": leavers in the audit", strings.Contains(w.audit("{}").file("findings.csv"), "leaver_present"), name == "an inverted status")
		w.Advance(time.Hour)
		w.upload(staff(nil))
		w.wantReviews()
		w.equal(name+": the tenant", w.Portal.Users(), tenant)
	}
	w.equal("items of a newer format", w.newerItems(), 0)
	w.wantDead()
}

func TestAnApprovedLayoffIsNotHeldAgainAndAnExceptionIsRemembered(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly, RemovalLimit: "3"}))
	w.upload(staff(nil))
	layoff := staff(func(i int, r *row) { r.status = either(i < 29, "Terminated", "Active") })
	w.upload(layoff + "new,Nia,New,nia@corp.example,IT,2027-02-01,,Active\n")
	w.equal("accounts, with the file's joiner", len(w.logins()), staffSize+1)

	w.decide("0", lifecycle.Rejected)
	w.decideAll(w.wantReviews(lifecycle.Bulk)[0], lifecycle.Approved)
	w.pass(time.Minute)
	w.contains("the exception's row", w.upload(layoff)["0"], "skipped", "an operator has rejected this")
	w.wantReviews()
	w.wantLogins("nia@corp.example", "p0@corp.example", "p29@corp.example")
	w.equal("who approved", w.wantHistory("1", history.Created, history.Review, history.Approved, history.Deleted)[2].By, "sam")
	w.contains("findings.csv", w.audit("{}").file("findings.csv"), "leaver_present,0,", "an operator rejected the removal")
}

func TestARenamedDepartmentOfAdoptedAccountsIsOneReview(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	for i := 1; i < 6; i++ {
		w.addAs("Pat", fmt.Sprint("Roe", i), fmt.Sprint("old", i), fmt.Sprintf("p%d@corp.example", i))
	}
	w.upload(staff(nil))
	renamed := staff(func(i int, r *row) { r.department = either(i < 6, "Technology", "IT") })
	w.upload(renamed)
	review := w.wantReviews(lifecycle.Bulk)[0]
	w.equal("the review", fmt.Sprint(len(review.People), " people; ", review.Approve), "6 people; delete 1 account; a deletion is final")
	w.contains("an adopted account's part", review.People[1].Proposed, "outside the scope; old1 stays")
	w.decideAll(review, lifecycle.Approved)
	w.pass(time.Minute)
	w.equal("accounts", len(w.logins()), staffSize-1)

	w.upload(strings.Replace(renamed, "p1@corp.example,Technology,2020-01-06,", "p1@corp.example,Technology,2020-01-06,2027-03-03", 1))
	w.wantReviews()
	w.Advance(48 * time.Hour)
	w.until("2027-03-04T00:01:00Z")
	w.equal("accounts after a last day", len(w.logins()), staffSize-2)
	w.wantDead()
}

func TestOnLeavingScopeReviewAsksBeforeATransferCostsAnAccount(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly, OnLeavingScope: "review"}))
	w.upload(rosterHeader + "1,Ines,Faber,ines@corp.example,IT,2012-01-02,,Active\n")
	w.upload(rosterHeader + "1,Ines,Faber,ines@corp.example,Sales,2012-01-02,,Active\n")
	w.contains("what approving does", w.wantReviews(lifecycle.DoubtfulRecord)[0].Approve, "delete ines@corp.example")
	w.decide("1", lifecycle.Approved)
	w.pass(time.Minute)
	w.wantLogins()
}

func TestAnOldFileMakesNoAccountAgainUntilItIsApproved(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	old := strings.Replace(staff(nil), ",,Active", ",2027-09-30,Active", 1)
	current := strings.ReplaceAll(staff(func(i int, r *row) { r.status = either(i < 3, "Terminated", "Active") }), ",,Terminated", ",2027-02-15,Terminated")
	for _, file := range []string{old, current, old} {
		w.upload(file)
	}
	w.wantReviews(lifecycle.Bulk)
	w.upload(current)
	w.wantReviews()
	w.upload(old)
	review := w.wantReviews(lifecycle.Bulk)[0]
	w.equal("accounts", len(w.logins()), staffSize-3)
	w.equal("what approving does", review.Approve, "make 3 accounts again")
	w.equal("for someone on a fixed term", review.People[0].Proposed, "make their account again, and record 2027-09-30 as their last day")
	w.decideAll(review, lifecycle.Approved)
	w.pass(time.Minute)
	w.equal("accounts after the approval", len(w.logins()), staffSize)
	w.wantDead()
}

func TestAnotherCompanysFileIsOneReviewAndNothingElse(t *testing.T) {
	t.Parallel()
	const joiner = "new,Nia,New,nia@corp.example,IT,2027-02-01,,Active\n"
	foreign := staff(func(i int, r *row) {
		*r = row{"Quinn", fmt.Sprint("Ivanova", i), fmt.Sprintf("q%d@other.example", i), "IT", either(i == 0, "Terminated", "Active")}
	}) + joiner + "x1,Omar,Haddad,omar@other.example,IT,2012-01-02,2020-01-31,Terminated\nx2,Lena,,lena@other.example,IT,2012-01-02,,Active\n"
	for _, rejected := range []bool{false, true} {
		w := start(t, with(stack.Parameters{Scope: itOnly}))
		w.upload(staff(nil))
		tenant := w.Portal.Users()
		w.upload(foreign)
		if review := w.wantReviews(lifecycle.Bulk)[0]; rejected {
			w.decideAll(review, lifecycle.Rejected)
			w.contains("a row of the same file", w.upload(foreign)["0"], "an operator has rejected this")
			w.wantReviews()
		}
		w.equal("the tenant", w.Portal.Users(), tenant)

		w.upload(staff(nil) + joiner)
		w.wantReviews()
		w.equal("accounts, with the true joiner's", len(w.logins()), staffSize+1)
		w.equal("findings", strings.Count(w.audit("{}").file("findings.csv"), "\n"), 1)
		w.equal("leavers", len(must(operate.Leavers(t.Context(), w.Ledger(), time.Time{}, w.Now(), w.Now(), time.UTC))(t)), 0)
		w.equal("names on record", len(must(w.Ledger().Get(t.Context(), "1"))(t).Names()), 1)
		w.wantDead()
	}
}

func TestAMistypedDepartmentIsADoubtfulRecord(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	w.upload(staff(nil))
	w.upload(staff(func(i int, r *row) { r.department = either(i == 3, "it", "IT") }))
	w.contains("the doubt", w.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, `department is "it"`)
	w.equal("accounts", len(w.logins()), staffSize)
	w.decide("3", lifecycle.Approved)
	w.pass(time.Minute)
	w.equal("accounts", len(w.logins()), staffSize-1)
}

func TestAFormerEmployeesRowLeavesAContractorsAccountAlone(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	w.addAs("Sam", "Okoro", "contractor", "desk7@corp.example")
	w.upload(rosterHeader + "1,Ines,Faber,desk7@corp.example,IT,2012-01-02,,Terminated\n")
	w.wantReviews(lifecycle.WeakMatch)
	w.wantLogins("contractor")
}

func TestOnlyAReadOfEveryoneTakesSomeoneOutOfTheScope(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		e := inesInHR()
		v.change(e)
		e.department, e.last = "Sales", "Berg"
		v.change(e)
		v.equal("the name", v.user(inesLogin).LastName, "Berg")
		v.ok(v.nightly())
		v.wantLogins()
	})
}

func TestApprovingManyLeaversStillChecksWhoEachOneIs(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	w.upload(staff(nil))
	w.upload(staff(func(i int, r *row) {
		if r.status = either(i < 8, "Terminated", "Active"); i == 0 {
			r.last, r.email = "Roe20", "p20@corp.example"
		}
	}))
	w.decideAll(w.wantReviews(lifecycle.Bulk)[0], lifecycle.Approved)
	w.pass(time.Minute)
	w.equal("who is asked about", w.wantReviews(lifecycle.IdentityChange)[0].PersonID, "0")
	w.equal("accounts", len(w.logins()), staffSize-7)
}

func TestLeaversOfTodayAreOneReviewAndGoTonight(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly, RemovalLimit: "3", TimeZone: "Europe/Berlin"}))
	w.upload(staff(nil))
	w.upload(strings.ReplaceAll(staff(nil), ",,Active", ",2027-03-01,Active"))
	review := w.wantReviews(lifecycle.Bulk)[0]
	w.equal("what approving does", review.Approve, "delete 30 accounts; a deletion is final")
	w.decideAll(review, lifecycle.Approved)
	w.until("2027-03-01T22:59:00Z")
	w.equal("accounts before midnight", len(w.logins()), staffSize)
	w.until("2027-03-01T23:01:00Z")
	w.wantLogins()
}
