package e2e_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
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

func TestTheReviewOfARenamedDepartmentCountsOnlyTheAccountsThatGo(t *testing.T) {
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
}

func TestTheReviewOfAnOldFileSumsUpWhatApprovingDoes(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{Scope: itOnly}))
	current := strings.ReplaceAll(staff(func(i int, r *row) { r.status = either(i < 3, "Terminated", "Active") }), ",,Terminated", ",2027-02-15,Terminated")
	for _, file := range []string{staff(nil), current, staff(nil)} {
		w.upload(file)
	}
	review := w.wantReviews(lifecycle.Bulk)[0]
	w.equal("what approving does", review.Approve, "make 3 accounts again")
	w.decideAll(review, lifecycle.Approved)
	w.pass(time.Minute)
	w.equal("accounts after the approval", len(w.logins()), staffSize)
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
