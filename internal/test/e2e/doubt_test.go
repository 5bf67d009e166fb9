package e2e_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

func colleague() employee {
	return employee{id: "2", first: "Sam", last: "Okoro", department: "Sales", start: "2019-01-07"}
}

func (v *vendor) refuse(status int, when func(*http.Request) bool) {
	v.set(func() {
		v.fault = func(w http.ResponseWriter, r *http.Request) bool {
			if !when(r) {
				return false
			}
			w.Header().Set("Retry-After", either(status == http.StatusForbidden, "0", "120"))
			w.WriteHeader(status)
			return true
		}
	})
}

func always(*http.Request) bool { return true }

func TestHRIsReadAgainBeforeAScheduledDeletion(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		e := inesInHR()
		e.end = "2027-03-02"
		v.change(e)
		v.put(inesInHR()) // with no webhook
		v.until("2027-03-03T02:00:00Z")
		v.wantLogins(inesLogin)

		e.end = "2027-03-04"
		v.change(e)
		v.refuse(http.StatusServiceUnavailable, always)
		v.until("2027-03-05T00:55:00Z")
		v.wantLogins(inesLogin)
		v.until("2027-03-05T01:03:00Z")
		v.wantLogins()
		v.contains("the history", v.wantHistory(e.id, history.Created, history.Deleted)[1].Detail, "HR could not be read again")
		v.equal("items of a newer format", v.newerItems(), 0)
	})
}

func TestAHireWhoFallsThroughGetsNoAccount(t *testing.T) {
	t.Parallel()
	for name, change := range map[string]func(*employee){
		"erased":                      nil,
		"terminated before the day":   func(e *employee) { e.end, e.inactive = "2027-03-02", true },
		"terminated for the very day": func(e *employee) { e.end, e.inactive = e.start, true },
		"put in another department":   func(e *employee) { e.department = "Sales" },
		"given a start in the summer": func(e *employee) { e.start = "2027-07-01" },
	} {
		t.Run(name, func(t *testing.T) {
			eachVendor(t, func(v *vendor) {
				hire := inesInHR()
				hire.start = "2027-03-03"
				v.change(hire)
				v.set(func() { v.staff = []employee{colleague()} })
				if e := hire; change != nil {
					change(&e)
					v.put(e)
				}
				v.until("2027-03-03T09:00:00Z")
				v.equal("calls that wrote", v.metric("Created"), 0)
				v.wantDead()

				v.put(hire) // they come after all
				v.ok(v.nightly())
				v.wantLogins(inesLogin)
				v.wantReviews()
			})
		})
	}
}

func TestAFutureHireIsJudgedByTheJobThatTheyWillHave(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "bamboohr")
	hire, seller := inesInHR(), colleague()
	hire.start, seller.start = "2027-03-03", "2027-03-03"
	v.put(hire, seller)
	v.ok(v.nightly())
	v.until("2027-03-03T00:02:00Z")
	v.wantLogins(inesLogin)
}

func TestSomeoneWhoVanishesFromHRIsAReviewAndAFinding(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		vanish := func() {
			v.set(func() { v.staff = []employee{colleague()} })
			v.Advance(time.Hour)
			v.ok(v.nightly())
		}
		id := inesInHR().id
		v.change(inesInHR())
		v.send(joiner("contractor")) // who was never in HR
		vanish()
		v.wantReviews(lifecycle.DoubtfulRecord)
		v.equal("findings", v.findings(), []string{"missing_from_hr|" + id, "open_review|" + id})

		v.decide(id, lifecycle.Rejected)
		vanish()
		v.wantReviews()
		v.equal("findings after a rejection", v.findings(), []string{"missing_from_hr|" + id})
		v.put(inesInHR())
		v.ok(v.nightly())
		v.equal("findings when she is back", v.findings(), []string{})

		vanish()
		v.decide(id, lifecycle.Approved)
		v.pass(time.Minute)
		v.wantLogins("pat.contractor@corp.example")
	})
}

func TestGardenLeaveEndsAccessAndGrantsNone(t *testing.T) {
	t.Parallel()
	eachOf(t, withWebhooks, func(v *vendor) {
		e := inesInHR()
		v.change(e)
		e.end, e.stage = "2027-06-30", "Garden Leave"
		other := e
		other.id, other.first = "2", "Sam"
		v.put(other)
		v.change(e)
		v.wantLogins()
		v.ok(v.nightly())
		v.wantLogins()
		v.wantReviews()
	})
}

func TestARecordThatContradictsItselfIsAReview(t *testing.T) {
	t.Parallel()
	eachOf(t, withWebhooks, func(v *vendor) {
		e := inesInHR()
		v.change(e)
		e.onLeave, v.hidden = true, []string{"employmentHistoryStatus", "lifecycleStatus"}
		v.change(e)
		v.contains("the doubt", v.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, "no word on why")
		v.hidden = nil
		v.change(e)
		v.wantReviews()

		e.onLeave, e.end = false, "2027-02-12"
		v.change(e)
		v.ok(v.nightly())
		v.contains("the doubt", v.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, "2027-02-12")
		v.wantLogins(inesLogin)
		e.inactive = true
		v.change(e)
		v.wantLogins()
		v.wantReviews()
	})
}

func TestAContractorWhoGoesOnUnderANewIDKeepsTheirAccount(t *testing.T) {
	t.Parallel()
	for _, known := range []string{"in one read", "the end first", "only at midnight"} {
		t.Run(known, func(t *testing.T) {
			eachVendor(t, func(v *vendor) {
				old, hired := inesInHR(), inesInHR()
				v.change(old)
				user := v.user(inesLogin)
				old.end, hired.id, hired.start = "2027-03-01", "77", "2027-03-02"
				if v.put(old); known != "in one read" {
					v.change(old)
				}
				if v.put(hired); known != "only at midnight" {
					v.ok(v.nightly())
				}
				v.until("2027-03-02T03:00:00Z")
				v.ok(v.nightly())
				v.contains("the doubt", v.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, "helixprov link 77 "+inesLogin)

				v.link("77", user, false)
				v.ok(v.nightly())
				v.wantReviews()
				v.equal("the account", v.user(inesLogin), user)
			})
		})
	}
}

func TestOneFailingCallDoesNotCostTheNightsLeavers(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "bamboohr")
	e, later := inesInHR(), employee{id: "3", first: "Lou", last: "Later", department: "IT", start: "2020-01-06", end: "2027-03-31"}
	v.put(e, later)
	v.ok(v.nightly())
	e.end, e.inactive = "2027-02-26", true
	v.put(e)
	v.refuse(http.StatusTooManyRequests, always)
	v.ok(v.nightly())
	v.refuse(http.StatusTooManyRequests, func(r *http.Request) bool { return r.URL.Query().Get("onlyCurrent") == "false" })
	v.pass(time.Hour)
	v.wantLogins("lou.later@corp.example")
	v.equal("whether the hidden leave stands", v.record("3").Leaving(), true)
	v.contains("the shortfall", v.wantDead(refusal.InvalidEvent)[0].Detail, "coming terminations")
}

func TestADisabledKeyIsToldFromAHiddenPerson(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "bamboohr")
	v.refuse(http.StatusForbidden, always)
	v.change(inesInHR())
	v.equal("credential failures", v.metric("CredentialFailures"), 1)
	v.wantDead()
	v.refuse(http.StatusForbidden, func(r *http.Request) bool { return r.Method == http.MethodGet })
	v.pass(time.Minute)
	v.wantDead(refusal.Forbidden)
}

func TestWhatIsSkippedReachesAnOperatorOnce(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		unfinished, future, unreadable := inesInHR(), inesInHR(), colleague()
		unfinished.noEmail, future.noEmail, future.id, future.start, unreadable.end = true, true, "3", "2027-06-01", "last spring"
		v.change(unfinished)
		v.wantReviews()
		v.put(future, unreadable)
		v.ok(v.nightly())
		v.equal("status", must(operate.StatusOf(v.t.Context(), v.Stack, day))(v.t).Reviews, []operate.ReviewCount{{Kind: lifecycle.DoubtfulRecord, People: 2}})
		v.equal("what the alarm watches", must(v.Release(v.t.Context()))(v.t).Reviews, 2)

		v.decide(unfinished.id, lifecycle.Approved)
		v.put(colleague())
		reads := v.reads
		v.ok(v.nightly())
		v.pass(2 * day)
		v.wantReviews()
		v.equal("calls to HR", v.reads-reads, map[string]int{"hibob": 1, "bamboohr": 2, "workday": 1, "successfactors": 5}[v.system])
		v.wantHistory(unfinished.id, history.Review, history.Approved)
		v.wantLogins()
		v.wantDead()
	})
}
