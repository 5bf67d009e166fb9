package e2e_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
)

// slowSAP takes four minutes for a page, so that a turn gets three. It loses a snapshot as SAP's article 2990434 says.
type slowSAP struct {
	*vendor
	pages    int // that it has served, over all snapshots
	lastPage time.Time
	next     int // the page that the snapshot is at, or 0 if there is none

	// trouble may answer for a page. It is called with the vendor's lock held.
	trouble func(w http.ResponseWriter, page int) bool
}

func pat(i int) employee {
	return employee{id: fmt.Sprint("P", i), first: "Pat", last: fmt.Sprint("Long", i), department: "IT", start: "2020-01-06"}
}

// startSlowSAP has so many people, all in the scope.
func startSlowSAP(t *testing.T, name string, people int, changes ...func(*stack.Parameters)) *slowSAP {
	s := &slowSAP{vendor: startVendor(t, name, changes...)}
	for i := range people {
		s.put(pat(i))
	}
	s.fault = s.pace
	return s
}

func (s *slowSAP) pace(w http.ResponseWriter, r *http.Request) bool {
	page := 0
	if _, err := fmt.Sscan(r.FormValue("$skiptoken"), &page); err != nil && r.FormValue("paging") == "" || !s.bears(r) {
		return false
	}
	switch {
	case s.trouble != nil && s.trouble(w, page):
		return true
	case page > 0 && (s.next == 0 || s.Now().Sub(s.lastPage) > 15*time.Minute):
		loseSnapshot(w)
		return true
	case page > 0 && page != s.next:
		s.t.Errorf("page %d was asked for in place of %d, and SAP does not say what that gives", page, s.next)
	}
	s.serveSAP(w, r)
	s.Advance(4 * time.Minute)
	s.pages, s.lastPage, s.next = s.pages+1, s.Now(), (page+1)%len(s.staff)
	return true
}

func loseSnapshot(w http.ResponseWriter) {
	http.Error(w, `{"error":{"code":"COE_GENERAL_SERVER_FAILURE","message":{"value":"[COE0019][SNP]Snapshot lost"}}}`, http.StatusInternalServerError)
}

// begin runs a scheduled read's first invocation, and nothing else.
func (s *slowSAP) begin() { s.ok(s.ScheduledRead(s.t.Context())) }

// turn runs release once, and what it has sent.
func (s *slowSAP) turn() {
	must(s.Release(s.t.Context()))(s.t)
	must(s.Drain(s.t.Context()))(s.t)
}

func (s *slowSAP) long() ledger.LongRead { return must(s.Ledger().HRReads(s.t.Context()))(s.t).Long }

// finish runs the stack until no long read is under way.
func (s *slowSAP) finish() {
	s.t.Helper()
	for range 200 {
		if s.pass(0); !s.long().UnderWay() {
			s.pass(3 * time.Minute) // for the workers under whom a page has moved the clock
			return
		}
		s.Advance(s.long().NotBefore.Sub(s.Now()))
	}
	s.t.Fatalf("the read does not end: %+v", s.long())
}

func (s *slowSAP) storedParts() int {
	return len(must(export.NewS3(s.AWS).ListObjectsV2(s.t.Context(), &s3.ListObjectsV2Input{Bucket: &s.ReadBucket}))(s.t).Contents)
}

func (s *slowSAP) toWorkers(c awsCall) bool {
	sent, ok := c.input.(*sqs.SendMessageBatchInput)
	return ok && c.function == "intake" && *sent.QueueUrl != s.QueueURL(queue.Intake) && *sent.QueueUrl != s.DeadLetterQueueURL
}

func (s *slowSAP) wantNoAlarm() {
	s.t.Helper()
	s.equal("failures, retries and overdue reads", []int{s.metric("HRReadsFailed"), s.countAWS("intake", "ChangeMessageVisibility"), s.metric("HRReadOverdue")}, []int{0, 0, 0})
	s.wantDead()
}

func TestALongReadSendsNothingBeforeItsLastPageAndLeavesNothingBehind(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"successfactors", "successfactors/short-tokens", "successfactors/relative-links"} {
		t.Run(name, func(t *testing.T) {
			s := startSlowSAP(t, name, 8)
			hire := pat(0) // who is on the first page, and has no address before their first day
			hire.start = "2027-03-03"
			s.staff[0] = hire
			s.begin()
			for parts := 1; parts <= 3; parts++ {
				s.equal("parts, accounts and messages", []int{s.storedParts(), len(s.logins()), s.queued()}, []int{parts, 0, 0})
				s.turn()
			}
			s.pass(0)
			s.equal("accounts, pages, parts and reads", []int{len(s.logins()), s.pages, s.storedParts(), s.metric("HRReadsCompleted")}, []int{7, 8, 0, 1})
			s.wantNoAlarm()
			s.until("2027-03-03T00:01:00Z")
			s.equal("accounts on the hire's first day", len(s.logins()), 8)
		})
	}
}

func TestAReadThatFitsAnInvocationStoresNothing(t *testing.T) {
	t.Parallel()
	s := startSlowSAP(t, "successfactors", 3)
	s.ok(s.nightly())
	s.equal("accounts", len(s.logins()), 3)
	s.equal("calls for a token, the fields and the pages", s.reads, 5)
	s.equal("objects stored, and writes to the ledger", []int{s.countAWS("intake", "PutObject"), s.countAWS("intake", "UpdateItem")}, []int{0, 1})
}

func TestALongReadFinishesAfterACrashOrAFailureAtAnyCall(t *testing.T) {
	t.Parallel()
	run := func(t *testing.T, at int64, crash bool) (calls int64) {
		s := startSlowSAP(t, "successfactors", 7)
		var seen atomic.Int64
		s.onAWS(func(ctx context.Context, c awsCall) error {
			if s.toWorkers(c) && s.next != 0 {
				t.Errorf("events were sent before page %d", s.next)
			}
			if c.function != "intake" || c.op == "GetSecretValue" || seen.Add(1) != at {
				return nil
			}
			if crash {
				sandbox.Crash(ctx)
			}
			return errInjected
		})
		s.begin()
		s.finish()
		s.equal("accounts made", []int{len(s.logins()), s.metric("Created")}, []int{7, 7})
		if s.Now().After(epoch.Add(90 * time.Minute)) {
			t.Errorf("it took until %s, and so waited for a hidden message", s.Now())
		}
		calls = seen.Load()
		s.pass(91 * time.Minute)
		s.equal("messages left", s.queued(), 0)
		s.wantDead()
		return calls
	}
	for at := range run(t, 0, false) {
		for _, crash := range []bool{true, false} {
			t.Run(fmt.Sprint(at+1, "/", crash), func(t *testing.T) {
				t.Parallel()
				run(t, at+1, crash)
			})
		}
	}
}

func TestALongReadOutlastsTroubleAtALaterPage(t *testing.T) {
	t.Parallel()
	status := func(code int) func(http.ResponseWriter) { return func(w http.ResponseWriter) { w.WriteHeader(code) } }
	for name, c := range map[string]struct {
		answer           func(http.ResponseWriter)
		times, snapshots int
	}{
		"a 429":          {status(http.StatusTooManyRequests), 1, 1},
		"a 504":          {status(http.StatusGatewayTimeout), 2, 1},
		"a short outage": {status(http.StatusServiceUnavailable), 4, 1},
		"a pause that is too long for the snapshot": {status(http.StatusTooManyRequests), 4, 2},
		"a lost snapshot":        {loseSnapshot, 4, 2},
		"a link that is refused": {status(http.StatusBadRequest), 1, 2},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := startSlowSAP(t, "successfactors", 7)
			s.trouble = func(w http.ResponseWriter, page int) bool {
				if page != 4 || c.times == 0 {
					return false
				}
				c.times--
				c.answer(w)
				return true
			}
			s.begin()
			s.finish()
			s.equal("accounts, snapshots and parts", []int{len(s.logins()), s.reports, s.storedParts()}, []int{7, c.snapshots, 0})
			s.equal("whether it was reported", s.metric("HRReadsFailed") > 0, true)
			s.wantDead()
		})
	}
}

func TestATurnIsTakenOnceHoweverOftenItIsSent(t *testing.T) {
	t.Parallel()
	s := startSlowSAP(t, "successfactors", 7)
	s.begin()
	for s.long().UnderWay() {
		turn := queue.Read{Turn: s.long().Turn}.Body()
		s.contains("the message, which the released version must refuse", turn, `"format":3`)
		must(s.Send(t.Context(), queue.Intake, strings.Fields(strings.Repeat(turn+" ", 25))...))(t) // for both pollers
		must(s.Drain(t.Context()))(t)
	}
	s.pass(0)
	s.equal("accounts, pages and reads", []int{len(s.logins()), s.pages, s.metric("HRReadsCompleted")}, []int{7, 7, 1})
	s.wantNoAlarm()
}

func TestRequestsDuringALongReadShareOneThatFollows(t *testing.T) {
	t.Parallel()
	s := startSlowSAP(t, "successfactors", 7)
	s.begin()
	s.set(func() { s.staff[0].end = "2027-02-26" }) // whose page has been read
	s.begin()
	s.turn()
	s.begin()
	s.equal("snapshots so far", s.reports, 1)
	s.finish()
	s.equal("accounts, snapshots and parts", []int{len(s.logins()), s.reports, s.storedParts()}, []int{6, 2, 0})
	s.wantNoAlarm()
}

func TestALongReadOutranksNothingThatWasRecordedSinceItBegan(t *testing.T) {
	t.Parallel()
	s := startSlowSAP(t, "successfactors", 7)
	s.begin()
	s.finish()
	s.begin()
	s.set(func() { s.staff[0].first = "Patricia" })
	late := pat(7) // who is hired after the snapshot was made
	s.put(late)
	must(s.Send(t.Context(), queue.Intake, queue.Read{PersonID: "P0"}.Body(), queue.Read{PersonID: late.id}.Body()))(t)
	s.enqueue(leaver("P1"))
	for range 2 {
		must(s.Drain(t.Context()))(t)
	}
	s.set(func() { s.staff = s.staff[:7] })
	s.finish()
	s.equal("the name", s.user(pat(0).email()).FirstName, "Patricia")
	s.equal("who has an account", []bool{s.user(pat(1).email()).ID != "", s.user(late.email()).ID != ""}, []bool{false, true})
	s.wantReviews()
}

func TestALongReadIsMissedOnlyIfItGetsNowhere(t *testing.T) {
	t.Parallel()
	hourly := func(p *stack.Parameters) { p.HRSchedule = "rate(1 hour)" }
	t.Run("it gets on for four hours, and so does the next", func(t *testing.T) {
		t.Parallel()
		s := startSlowSAP(t, "successfactors", 60, hourly)
		s.turn()
		for next := epoch; s.Now().Before(epoch.Add(9 * time.Hour)); s.turn() {
			if !s.Now().Before(next) {
				s.begin()
				next = next.Add(time.Hour)
			}
		}
		s.equal("reads", s.metric("HRReadsCompleted"), 2)
		s.wantNoAlarm()
	})
	for name, answer := range map[string]func(http.ResponseWriter){
		"it stalls":           func(w http.ResponseWriter) { w.WriteHeader(http.StatusTooManyRequests) },
		"it is always undone": func(w http.ResponseWriter) { w.WriteHeader(http.StatusBadRequest) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := startSlowSAP(t, "successfactors", 7, hourly)
			s.trouble = func(w http.ResponseWriter, page int) bool {
				if page == 4 {
					answer(w)
				}
				return page == 4
			}
			s.turn()
			for s.begin(); s.Now().Before(epoch.Add(4 * time.Hour)); s.Advance(5 * time.Minute) {
				s.turn()
			}
			s.equal("whether it is overdue", s.metric("HRReadOverdue") > 0, true)
			s.Advance(queue.Patience)
			s.finish()
			s.wantDead(refusal.RetriesExhausted)
			s.equal("accounts and parts", []int{len(s.logins()), s.storedParts()}, []int{0, 0})
		})
	}
}

func TestALongReadThatIsNotToBeTrustedIsRefusedWhole(t *testing.T) {
	t.Parallel()
	s := startSlowSAP(t, "successfactors", 7)
	s.hidden = []string{"endDate"}
	s.begin()
	s.finish()
	s.contains("the letter", s.wantDead(refusal.InvalidEvent)[0].Detail, "termination date")
	s.equal("accounts and parts", []int{len(s.logins()), s.storedParts()}, []int{0, 0})
	s.equal("the plan's error", strings.Contains(s.preview().Error, "termination date"), true)
}

func TestAPlanOfALongReadHasEveryoneAndAppliesNothing(t *testing.T) {
	t.Parallel()
	s := startSlowSAP(t, "successfactors", 7)
	s.equal("people, accounts, parts and reads", []int{len(s.preview().Records()), len(s.logins()), s.storedParts(), s.metric("HRReadsCompleted")}, []int{7, 0, 0, 0})
	s.begin()
	s.equal("people in a plan that waits for another read", len(s.preview().Records()), 7)
	s.wantNoAlarm()
}

func TestOnePersonInALargeTenantStartsNoSnapshotOfTheirOwn(t *testing.T) {
	t.Parallel()
	s := startSlowSAP(t, "successfactors", 7)
	s.staff[0].end = "2027-03-01"
	s.begin()
	s.finish()
	s.until("2027-03-02T00:01:00Z")
	s.equal("accounts and snapshots after a scheduled leave", []int{len(s.logins()), s.reports}, []int{6, 1})

	// Whether someone else now has this leaver's address is for a long read to say.
	s.set(func() { s.staff[1].end = "2027-02-26" })
	must(s.Send(t.Context(), queue.Intake, queue.Read{PersonID: "P1"}.Body()))(t)
	must(s.Drain(t.Context()))(t)
	s.equal("leaves sent", must(s.Depth(t.Context(), s.QueueURL(event.Offboard)))(t).Total()+s.metric("Deleted"), 1)
	s.finish()
	s.equal("accounts and snapshots", []int{len(s.logins()), s.reports}, []int{5, 2})
	s.wantNoAlarm()
}

func TestPagesThatRepeatEndALongRead(t *testing.T) {
	t.Parallel()
	s := startSlowSAP(t, "successfactors", 7)
	s.trouble = func(w http.ResponseWriter, page int) bool {
		if page == 4 {
			_, _ = fmt.Fprint(w, `{"d":{"results":[{"personIdExternal":"again"}],"__next":"PerPerson?$skiptoken=4"}}`)
		}
		return page == 4
	}
	s.begin()
	s.finish()
	s.contains("the letter", s.wantDead(refusal.InvalidEvent)[0].Detail, "repeat")
	s.equal("accounts and parts", []int{len(s.logins()), s.storedParts()}, []int{0, 0})
}

func TestALongReadIsRefusedAtThePageThatPassesItsLimit(t *testing.T) {
	t.Parallel()
	s := startSlowSAP(t, "successfactors", 7)
	s.begin()
	bucket, key := export.NewS3(s.AWS), s.long().Snapshot.ID+"/0.json"
	first := must(bucket.GetObject(t.Context(), &s3.GetObjectInput{Bucket: &s.ReadBucket, Key: &key}))(t).Body
	nearlyFull := strings.Replace(string(must(io.ReadAll(first))(t)), `"people":3`, `"people":1199999`, 1)
	s.ok(first.Close())
	must(bucket.PutObject(t.Context(), &s3.PutObjectInput{Bucket: &s.ReadBucket, Key: &key, Body: strings.NewReader(nearlyFull)}))(t)
	s.finish()
	s.contains("the letter", s.wantDead(refusal.InvalidEvent)[0].Detail, "over 1,200,000 people")
	s.equal("pages, accounts and parts", []int{s.pages, len(s.logins()), s.storedParts()}, []int{5, 0, 0})
}
