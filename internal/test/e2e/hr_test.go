package e2e_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/source/hris"
	"github.com/helixprov/helixprov/internal/tool/dlq"
)

// Her id is too long for a float.
func inesInHR() employee {
	return employee{id: "3332883884017713238", first: "Ines", last: "Faber", department: "IT", start: "2020-01-06"}
}

func TestHRTakesAPersonThroughACareer(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		e := inesInHR()
		e.noEmail, e.start = true, ""
		v.change(e)
		v.equal("Helix calls for a record that is not filled in", v.Portal.Calls(), 0)

		e.noEmail, e.start = false, "2027-03-03"
		v.change(e)
		v.wantLogins()
		v.until("2027-03-03T00:01:00Z")
		v.wantLogins(inesLogin)

		calls, outcomes := v.Portal.Calls(), len(v.outcomes)
		v.change(e)
		v.equal("Helix calls and events for no change", []int{v.Portal.Calls(), len(v.outcomes)}, []int{calls, outcomes})

		e.last, e.onLeave = "Berg", true
		v.change(e)
		v.equal("the address", v.user(inesLogin).Email, "ines.berg@corp.example")

		e.end, e.onLeave = "2027-03-05", false
		v.change(e)
		e.end = ""
		v.change(e)
		v.until("2027-03-08T00:00:00Z")
		v.wantLogins(inesLogin)

		e.end = "2027-03-09"
		v.change(e)
		v.until("2027-03-09T23:59:00Z")
		v.wantLogins(inesLogin)
		v.until("2027-03-10T00:01:00Z")
		v.wantLogins()
		v.wantDead()
	})
}

func TestAnHRWebhookWithoutProofQueuesNothing(t *testing.T) {
	t.Parallel()
	eachOf(t, withWebhooks, func(v *vendor) {
		const body = `{"type":"employee.updated","data":{"employeeId":"7"}}`
		for name, header := range map[string]http.Header{
			"none": {}, "another key": v.signature("other", body), "no key": v.signature("", body), "another body": v.signature(v.Keys.HRSigningKey, body+" "),
		} {
			v.equal(name, v.hook(header, body), http.StatusUnauthorized)
		}
		v.equal("an unsigned ping", v.hook(http.Header{}, "Ping test"), either(v.system == "hibob", http.StatusOK, http.StatusUnauthorized))
		v.equal("queued", v.queued(), 0)

		v.failAWS("webhook", "SendMessageBatch")
		v.equal("when the queue fails", v.hook(v.signature(v.Keys.HRSigningKey, body), body), http.StatusServiceUnavailable)
		v.system = either(v.system == "hibob", "bamboohr", "hibob")
		v.equal("the other vendor's route", v.hook(v.signature(v.Keys.HRSigningKey, body), body), http.StatusNotFound)
	})
}

func TestTheNightlyReadCatchesWhatSentNoWebhook(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		v.addAs("Gus", "Gone", "gone", "gus.gone@corp.example")
		v.addAs("Sam", "Seller", "seller", "sam.seller@corp.example")
		mover := employee{id: "4", first: "Mo", last: "Ver", department: "IT", start: "2021-01-04"}
		v.put(inesInHR(), mover,
			employee{id: "2", first: "Gus", last: "Gone", department: "IT", start: "2019-01-07", end: "2025-06-30", inactive: true},
			employee{id: "3", first: "Sam", last: "Seller", department: "Sales", start: "2019-01-07"})
		v.ok(v.nightly())
		v.wantLogins(inesLogin, "mo.ver@corp.example", "seller")

		calls := v.Portal.Calls()
		v.ok(v.nightly())
		v.equal("Helix calls in the second night", v.Portal.Calls(), calls)

		mover.department = "Sales"
		v.set(func() { v.staff = v.staff[1:] }) // absence removes nobody
		v.put(mover)
		v.ok(v.nightly())
		v.wantLogins(inesLogin, "seller")
		v.equal("completed reads", v.metric("HRReadsCompleted"), 3)
		v.wantDead()
	})
}

func TestAFailedEmptyOrPartialReadRemovesNobodyAndRaisesAnError(t *testing.T) {
	t.Parallel()
	answer := func(status int, body string) func(*vendor) {
		return func(v *vendor) {
			v.fault = func(w http.ResponseWriter, r *http.Request) bool {
				if strings.HasSuffix(r.URL.Path, "/token") {
					return false
				}
				w.Header().Set("Location", "/elsewhere")
				w.WriteHeader(status)
				_, _ = w.Write([]byte(body))
				return true
			}
		}
	}
	for name, spoil := range map[string]func(*vendor){
		"forbidden":         answer(http.StatusForbidden, ""),
		"redirect":          answer(http.StatusFound, ""),
		"a login page":      answer(http.StatusOK, "<html>"),
		"cut off":           answer(http.StatusOK, `{"employees":[{"id":"9"`),
		"a cut report":      answer(http.StatusOK, `{"Report_Entry":[{"Employee_ID":"3332883884017713238","Work_Email":"a@corp.example","Termination_Date":"2027-02-26"}]`),
		"an error with 200": answer(http.StatusOK, `{"error":"invalid request"}`),
		"nothing":           answer(http.StatusOK, ""),
		"too large":         answer(http.StatusNotAcceptable, ""),
		"another shape":     answer(http.StatusOK, `{}`),
		"empty":             func(v *vendor) { v.staff = nil },
		"no addresses":      func(v *vendor) { v.hidden = []string{"workEmail", "email", "Primary_Work_Email", "emailAddress"} },
		"no end dates": func(v *vendor) {
			v.hidden = []string{"terminationDate", "endDate", "Termination_Date", "Active_Status"}
		},
	} {
		for _, system := range hris.Names() {
			t.Run(name+"/"+system, func(t *testing.T) {
				v := startVendor(t, system)
				e := inesInHR()
				v.change(e)
				e.end, e.inactive = "2027-02-26", true
				v.put(e, employee{id: "2", first: "A", last: "B"}, employee{id: "3", first: "C", last: "D"})
				v.set(func() { spoil(v) })
				if v.nightly() == nil {
					t.Error("the read succeeded")
				}
				v.wantLogins(inesLogin)
				v.equal("metrics", []int{v.metric("HRReadsFailed"), v.metric("HRReadsCompleted")}, []int{3, 0}) // with the schedule's two retries
				letter := v.wantDead(refusal.RetriesExhausted)[0]
				v.equal("where a replay goes", dlq.Open(v.Stack).Destination(letter, nil), queue.Intake)
			})
		}
	}
}

func TestAFieldThatGoesMissingTakesNobodyOutOfTheScope(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		v.change(inesInHR())
		v.set(func() { v.hidden = []string{"department", "Department", "departmentNav"} })
		v.change(inesInHR())
		v.ok(v.nightly())
		v.contains("the shortfall", v.wantDead(refusal.InvalidEvent)[0].Detail, "Scope names department")
		v.wantLogins(inesLogin)
	})
}

func TestIntakeWaitsAsLongAsTheVendorAsks(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		v.fault = func(w http.ResponseWriter, _ *http.Request) bool {
			w.Header().Set("Retry-After", "600")
			w.WriteHeader(http.StatusTooManyRequests)
			return true
		}
		v.change(inesInHR())
		v.set(func() { v.fault = nil })
		v.pass(9 * time.Minute)
		v.equal("reads", v.reads, 1)
		v.pass(2 * time.Minute)
		v.wantLogins(inesLogin)
	})
}

func TestWrongHRCredentialsLoseNothing(t *testing.T) {
	t.Parallel()
	eachOf(t, append(hris.Names(), "workday/oauth"), func(v *vendor) {
		wrong := strings.NewReplacer("hr-key", "old", "hr-token", "old", "acme\",", "other\",").Replace(v.secret)
		for _, secret := range []string{wrong, "{}", strings.Replace(wrong, "MII", "", 1)} {
			before := v.metric("CredentialFailures")
			v.ok(v.SetSecret(t.Context(), v.HRSecretARN, secret))
			v.Advance(time.Minute)
			v.change(inesInHR())
			v.equal("whether it alarms", v.metric("CredentialFailures") > before, true)
		}
		v.ok(v.SetSecret(t.Context(), v.HRSecretARN, v.secret))
		v.pass(5 * time.Minute)
		v.wantLogins(inesLogin)
		v.wantDead()
	})
}

func TestAShortCareerUnderEveryReadingOfWhatIsUnknown(t *testing.T) {
	t.Parallel()
	var names []string
	for _, mode := range workdayModes {
		names = append(names, "workday/"+mode)
	}
	for _, mode := range sapModes {
		names = append(names, "successfactors/"+mode)
	}
	eachOf(t, names, func(v *vendor) {
		e := inesInHR()
		e.start, e.end = "2027-03-02", "2027-03-03"
		v.put(e, colleague())
		for _, want := range [][]string{nil, {inesLogin}, {inesLogin}, nil} {
			v.ok(v.nightly())
			v.wantLogins(want...)
			v.pass(day)
		}
		v.wantReviews()
		v.wantDead()
		v.equal("failures", v.metric("HRReadsFailed")+v.metric("CredentialFailures"), 0)
	})
}

func TestTheAlarmForAMissingReadFollowsTheSchedule(t *testing.T) {
	t.Parallel()
	for schedule, due := range map[string]time.Duration{"": 18*time.Hour + 15*time.Minute, "rate(1 hour)": time.Hour, "cron(0 10 ? * SUN *)": 6 * day} {
		v := startVendor(t, "workday", func(p *stack.Parameters) { p.HRSchedule, p.TimeZone = schedule, "Europe/Berlin" })
		v.put(inesInHR())
		overdue := func(after time.Duration) bool {
			before := v.metric("HRReadOverdue")
			v.Advance(after)
			must(v.Release(t.Context()))(t)
			return v.metric("HRReadOverdue") > before
		}
		v.equal(schedule, []bool{overdue(0), overdue(due + 119*time.Minute), overdue(2 * time.Minute)}, []bool{false, false, true})
		v.ok(v.nightly())
		v.equal(schedule+" after a read", overdue(time.Hour), false)
	}
}

func TestAnErasedOrUnreadableRecordIsNoLeaver(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		e := inesInHR()
		v.change(e)
		v.set(func() { v.staff = []employee{colleague()} })
		v.notify("employee.deleted", e.id)
		e.end = "last spring"
		v.change(e)
		v.wantLogins(inesLogin)
		v.contains("the detail", v.wantDead(refusal.InvalidEvent)[0].Detail, "cannot be used", "Date")
	})
}

func TestAFormerEmployeesWebhookLeavesTheAddressToItsNewHolder(t *testing.T) {
	t.Parallel()
	eachVendor(t, func(v *vendor) {
		v.addAs("Ines", "Faber", "ifaber", inesLogin)
		v.put(inesInHR())
		v.change(employee{id: "5", first: "Ines", last: "Faber", start: "2012-01-02", end: "2018-12-31", inactive: true})
		v.wantLogins("ifaber")
		v.wantDead()
	})
}

func TestRevokedAccessEndsAtOnceAndNoLaterReadBringsItBack(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "hibob")
	e := inesInHR()
	v.change(e)
	v.notify("employee.access.revoked.immediately", e.id)
	v.wantLogins()
	v.change(e)
	e.end = "2027-04-30"
	v.change(e)
	v.ok(v.nightly())
	v.wantLogins()
}
