package e2e_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var badRequest = helixtest.Fault{Status: 400, Body: `{"code":400,"message":"BAD_REQUEST","error":"Faber is not allowed"}`}

func TestEachDeadLetterReason(t *testing.T) {
	t.Parallel()
	rename := move(event.Person{ID: "E1", LastName: "Lind"})
	for _, c := range []struct {
		reason refusal.Reason
		cfg    sandbox.Config
		before func(w *world)
		event  event.Event
		detail string
	}{
		{refusal.InvalidEvent, with(stack.Parameters{LoginPattern: "{f}{last}"}), nil, join("E1", "Ines", "☃"), "{last}"},
		{refusal.Rejected, sandbox.Config{}, func(w *world) { w.failHelix(helixtest.OpCreate, badRequest) }, ines(), "Faber is not allowed"},
		{refusal.Forbidden, sandbox.Config{Portal: helixtest.Config{Mode: helixtest.Mode{ForbidPatch: true}}}, func(w *world) { w.send(ines()) }, rename, "permission"},
		{refusal.Conflict, sandbox.Config{}, func(w *world) { w.send(join("E2", "Ines", "Faber")) }, ines(), `linked to person "E2"`},
		{refusal.Ambiguous, sandbox.Config{}, func(w *world) { w.add("a", inesLogin); w.add("b", strings.ToUpper(inesLogin)) }, leave("E1", inesLogin), `"b"`},
		{refusal.Unmatched, sandbox.Config{}, nil, leave("E1", ""), "person.email"},
		{refusal.Protected, with(stack.Parameters{ProtectedLogins: "ADMIN*"}), func(w *world) { w.add("admin1", inesLogin) }, leave("E1", inesLogin), "ProtectedLogins"},
		{refusal.AccountMissing, sandbox.Config{}, func(w *world) { w.send(ines()); w.Portal.Remove(w.user(inesLogin).ID) }, rename, "newer onboard"},
		{refusal.RetriesExhausted, sandbox.Config{}, func(w *world) { w.Portal.SetDown(true) }, ines(), "HTTP 502"},
	} {
		t.Run(string(c.reason), func(t *testing.T) {
			w := start(t, c.cfg)
			if c.before != nil {
				c.before(w)
			}
			tenant, sent := w.Portal.Users(), w.Now()
			body := "\n " + must(queue.Encode(at(sent, c.event)))(t)
			w.sendRaw(c.event.Type, body)
			w.pass(2 * day)

			letter := w.wantDead(c.reason)[0]
			w.equal("body and queue", []string{letter.Body, letter.Queue}, []string{body, string(c.event.Type)})
			w.contains("detail", letter.Detail, c.detail)
			if waited := letter.FailedAt.Sub(sent); waited < -time.Second || (waited > day) != (c.reason == refusal.RetriesExhausted) {
				t.Errorf("it failed after %v", waited)
			}
			w.equal("tenant", w.Portal.Users(), tenant)
			w.equal("left on the queues, and metric", []int{w.queued(), w.metric("DeadLettered")}, []int{0, 1})
			entries := must(w.Ledger().History(t.Context(), "E1"))(t)
			last := entries[len(entries)-1]
			w.equal("history", []any{last.Action, last.Reason}, []any{history.Refused, string(c.reason)})
		})
	}
}

func TestBadMessagesDoNotAffectTheirBatch(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	good := func(id string) string { return must(queue.Encode(at(epoch, joiner(id))))(t) }
	w.sendRaw(event.Onboard, good("a"), "not JSON", `{"type":"offboard","occurred_at":"2027-01-01T00:00:00Z","person":{"id":"a"}}`,
		`{"person":{"id":"x","email":"x@corp.example","first_name":"X","last_name":"Y"}}`, good("b"))
	w.wantLogins("pat.a@corp.example", "pat.b@corp.example")
	var details string
	for _, l := range w.wantDead(refusal.InvalidEvent, refusal.InvalidEvent, refusal.InvalidEvent) {
		details += l.Detail
	}
	w.contains("details", details, "not valid JSON", "this is the onboard queue", "occurred_at: is required")
}

func TestAMessageStaysIfItsDeadLetterCannotBeSent(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.onAWS(func(_ context.Context, c awsCall) error {
		if in, ok := c.input.(*sqs.SendMessageBatchInput); ok && *in.QueueUrl == w.DeadLetterQueueURL {
			return errInjected
		}
		return nil
	})
	w.sendRaw(event.Update, "not JSON")
	w.wantDead()
	w.equal("queued", w.queued(), 1)

	w.onAWS(nil)
	w.pass(time.Minute)
	w.wantDead(refusal.InvalidEvent)
	w.equal("queued", w.queued(), 0)
}

func TestAnUnmatchedLeaveStillStopsAnOlderJoiner(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(leave("E1", ""))
	w.wantDead(refusal.Unmatched)
	w.send(at(epoch.Add(-day), ines()))
	w.wantLogins()
}

func TestOnlyANewerOnboardRecreatesAMissingAccount(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	first := at(epoch, ines())
	w.send(first)
	w.Portal.Remove(w.user(inesLogin).ID)
	w.send(first)
	w.wantLogins()
	w.send(ines())
	w.wantLogins(inesLogin)
	w.wantHistory("E1", history.Created, history.Vanished, history.Created)
}

func TestABare404IsNotProofThatAnAccountIsGone(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	w.failHelix(helixtest.OpGet, helixtest.Fault{Status: 404, Body: "no route"})
	w.send(leave("E1", ""))
	w.pass(time.Minute)
	w.wantHistory("E1", history.Created, history.Deleted)
}
