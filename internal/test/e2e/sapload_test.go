package e2e_test

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

// refuses answers each call whose query has some text with an error. One for a snapshot counts as a snapshot.
func (v *vendor) refuses(text string, status int, code string) {
	v.set(func() {
		v.fault = func(w http.ResponseWriter, r *http.Request) bool {
			if !strings.Contains(r.URL.RawQuery, text) {
				return false
			}
			if r.FormValue("paging") != "" {
				v.reports++
			}
			http.Error(w, `{"error":{"code":"`+code+`"}}`, status)
			return true
		}
	})
}

func TestA504IsFollowedByFiveMinutesWithoutACall(t *testing.T) {
	t.Parallel()
	eachOf(t, []string{"successfactors", "workday"}, func(v *vendor) {
		v.put(inesInHR(), colleague())
		v.refuses(either(v.system == "workday", "format", "$skiptoken"), http.StatusGatewayTimeout, "")
		var deferred string
		v.onAWS(func(_ context.Context, c awsCall) error {
			if sent, ok := c.input.(*sqs.SendMessageBatchInput); ok && *sent.QueueUrl == v.QueueURL(queue.Intake) {
				deferred = *sent.Entries[0].MessageBody
			}
			return nil
		})
		v.ok(v.nightly())
		v.set(func() { v.fault = nil })
		v.pass(299 * time.Second)
		v.equal("calls", v.reads, either(v.system == "workday", 1, 4)) // a token, the fields, and two pages
		v.pass(time.Minute)
		v.wantLogins(inesLogin)
		v.wantDead()

		// On AWS the message can reach an instance that knows nothing of the 504.
		cold := startVendor(v.t.(*testing.T), v.system)
		cold.put(inesInHR(), colleague())
		cold.sendRaw(queue.Intake, deferred)
		cold.pass(299 * time.Second)
		cold.equal("calls of another instance", cold.reads, 0)
		cold.pass(time.Minute)
		cold.wantLogins(inesLogin)
	})
}

func TestAFaultThatLastsStartsFewSnapshotsAndRaisesTheAlarm(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		at               string
		status           int
		code             string
		snapshots, calls int // at most, in half an hour
	}{
		"504 on page 2":      {"$skiptoken", http.StatusGatewayTimeout, "", 3, 10},
		"504 on page 1":      {"paging", http.StatusGatewayTimeout, "", 3, 7},
		"502 on page 1":      {"paging", http.StatusBadGateway, "", 3, 7},
		"a snapshot is lost": {"$skiptoken", http.StatusBadRequest, "COE_SNAPSHOT_BAD_REQUEST", 3, 10},
		"SAP's block":        {"paging", http.StatusBadRequest, "COE_SNAPSHOT_BAD_REQUEST", 1, 3},
	} {
		for _, scheduled := range []bool{true, false} {
			t.Run(fmt.Sprint(name, "/", scheduled), func(t *testing.T) {
				t.Parallel()
				v := startVendor(t, "successfactors")
				v.put(inesInHR(), colleague())
				if v.refuses(c.at, c.status, c.code); scheduled {
					v.ok(v.nightly())
				} else {
					v.sendRaw(queue.Intake, queue.Read{}.Body())
				}
				for failures := 0; v.Now().Before(epoch.Add(59 * time.Minute)); failures = v.metric("HRReadsFailed") {
					v.pass(30*time.Minute - time.Second)
					if v.reports > c.snapshots || v.reads > c.calls || v.metric("HRReadsFailed") == failures {
						t.Errorf("%d snapshots, %d calls and %d failures", v.reports, v.reads, v.metric("HRReadsFailed")-failures)
					}
					v.set(func() { v.reports, v.reads = 0, 0 })
				}
				v.set(func() { v.fault = nil })
				v.pass(45 * time.Minute)
				v.wantLogins(inesLogin)
				v.wantDead()
			})
		}
	}
}

func TestA504ThatOutlastsTheRetriesIsADeadLetter(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "successfactors")
	v.refuses("format", http.StatusGatewayTimeout, "")
	v.ok(v.nightly())
	v.Advance(queue.Patience)
	v.pass(3 * time.Hour)
	v.contains("the dead letter", v.wantDead(refusal.RetriesExhausted)[0].Detail, "504")
}

func TestSuccessFactorsIsLeftAloneForFiveMinutesAfterA429(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "successfactors")
	v.fault = func(w http.ResponseWriter, _ *http.Request) bool {
		w.WriteHeader(http.StatusTooManyRequests)
		return true
	}
	v.change(inesInHR())
	v.set(func() { v.fault = nil })
	v.pass(4 * time.Minute)
	v.equal("calls", v.reads, 1)
	v.pass(2 * time.Minute)
	v.wantLogins(inesLogin)
}

func TestPreHiresAreReadTogetherByTheirFirstDay(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		status, calls int // what an "in" gets, and how many calls have a filter
	}{
		"it works":      {0, 3},
		"it is refused": {http.StatusBadRequest, 3 + 15},
		"it is ignored": {http.StatusOK, 3 + 15},
	} {
		t.Run(name, func(t *testing.T) {
			v := startVendor(t, "successfactors")
			v.put(colleague())
			var ids []string
			for i := range 15 { // eleven of these ids fill a filter
				ids = append(ids, fmt.Sprintf("O'Neil, %s&%02d", strings.Repeat("é", 45), i))
				v.put(employee{id: ids[i], first: "Pat", last: fmt.Sprint("Hire", i), department: "IT", start: either(i < 2, "2027-03-03", "2027-03-04")})
			}
			calls, longest := 0, 0
			v.fault = func(w http.ResponseWriter, r *http.Request) bool {
				filter := r.FormValue("$filter")
				calls, longest = calls+min(len(filter), 1), max(longest, len(r.RequestURI))
				if c.status == 0 || !strings.HasPrefix(filter, "personIdExternal in") {
					return false
				}
				http.Error(w, `{"d":{"results":[{"personIdExternal":"other"}]}}`, c.status)
				return true
			}
			v.ok(v.nightly())
			v.equal("calls with a filter, and whether one is over 5 KB", []any{calls, longest > 5000}, []any{c.calls, false})
			v.until("2027-03-04T00:01:00Z")
			v.equal("accounts", len(v.logins()), len(ids))
			v.wantDead()
		})
	}
}

func TestAnEndThatCannotBeCheckedDeletesNobodyAndHoldsUpNoOtherLeaver(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "successfactors")
	e, gus := inesInHR(), employee{id: "2", first: "Gus", last: "Gone", department: "IT", start: "2019-01-07"}
	v.put(e, gus)
	v.ok(v.nightly())
	e.jobs, gus.end = []job{{start: e.start, end: "2027-02-28", code: "A"}}, "2027-02-28"
	v.put(e, gus)
	v.refuses("asOfDate", http.StatusGatewayTimeout, "")
	v.pass(time.Minute)
	v.ok(v.nightly())
	v.wantLogins(inesLogin)
	v.wantReviews(lifecycle.DoubtfulRecord)
	v.contains("the shortfall", v.wantDead(refusal.InvalidEvent)[0].Detail, "504")
}
