package e2e_test

import (
	"context"
	"fmt"
	"io"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// outlast sends a joiner, a mover and a leaver into a fault that lasts a day.
func outlast(w *world, begin, end func()) {
	w.send(joiner("a"), joiner("b"))
	w.pass(time.Hour)
	begin()
	w.send(ines(), move(event.Person{ID: "a", FirstName: "Moved"}), leaver("b"))
	w.pass(day + time.Minute)
	w.wantDead()
	w.equal("queued", w.queued(), 3)
	end()
	w.pass(queue.MaxDelay)
	w.wantLogins(inesLogin, "pat.a@corp.example")
	w.equal("mover", w.user("pat.a@corp.example").FirstName, "Moved")
	w.equal("queued", w.queued(), 0)
	w.wantDead()
}

func TestADayOfOutageDeadLettersNothing(t *testing.T) {
	t.Parallel()
	for _, mode := range helixtest.Modes() {
		if mode.Name == "plain" || mode.Outage != (helixtest.Fault{}) {
			t.Run(mode.Name, func(t *testing.T) {
				t.Parallel()
				w := start(t, sandbox.Config{Portal: helixtest.Config{Mode: mode}})
				outlast(w, func() { w.Portal.SetDown(true) }, func() { w.Portal.SetDown(false) })
			})
		}
	}
}

func TestADayOfWrongCredentialsDeadLettersNothing(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	outlast(w, w.Portal.RotateKey, func() {
		w.ok(w.SetSecret(t.Context(), w.HelixSecretARN, sandbox.HelixSecret(w.Portal.Credentials())))
	})
	if w.metric("CredentialFailures") == 0 {
		t.Error("no CredentialFailures were counted")
	}
}

func TestRetriesBackOffAndHonourRetryAfter(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.failHelix(helixtest.OpCreate, helixtest.Throttled(5*time.Minute))
	w.send(ines())
	w.pass(5*time.Minute - 5*time.Second)
	w.wantLogins()
	w.pass(10 * time.Second)
	w.wantLogins(inesLogin)

	w.Portal.SetDown(true)
	w.send(joiner("a"))
	for try := range 12 {
		ceiling := min(queue.FirstDelay<<try, queue.MaxDelay)
		wait := w.NextRetry().Sub(w.Now())
		if wait > ceiling || wait < ceiling/2-3*time.Second {
			t.Errorf("pause %d is %v, want between half of %v and all of it", try, wait, ceiling)
		}
		w.pass(wait)
	}
}

func TestEveryFormOfTheHelixSecretIsCachedAndReadAgainAfterARefusal(t *testing.T) {
	t.Parallel()
	for name, form := range map[string]func(p *helixtest.Server) string{
		"key": func(p *helixtest.Server) string { return sandbox.HelixSecret(p.Credentials()) },
		"key with tenant": func(p *helixtest.Server) string {
			return strings.Replace(sandbox.HelixSecret(p.Credentials()), "{", `{"tenant_id":`+p.Users()[0].TenantID+",", 1)
		},
		"bare token":    func(p *helixtest.Server) string { return p.Token() + "\n" },
		"token in JSON": func(p *helixtest.Server) string { return fmt.Sprintf(`{"json_web_token":%q}`, p.Token()) },
	} {
		t.Run(name, func(t *testing.T) {
			w := start(t, sandbox.Config{})
			w.ok(w.SetSecret(t.Context(), w.HelixSecretARN, form(w.Portal)))
			w.send(crowd(5, joiner)...)
			w.send(joiner("a"))
			w.equal("reads", w.countAWS("onboard", "GetSecretValue"), 1)

			w.Portal.RotateKey()
			w.ok(w.SetSecret(t.Context(), w.HelixSecretARN, form(w.Portal)))
			w.send(joiner("b"))
			w.equal("accounts and retries", []int{len(w.logins()), w.metric("Retried")}, []int{7, 0})
		})
	}
}

func TestALostReplyLeadsToTheChangeAndNotToASecondOne(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{LoginPattern: "{f}{last}"}, func(w *world, mode helixtest.Mode) {
		w.failHelix(helixtest.OpCreate, helixtest.LostReply())
		w.send(ines())
		w.pass(time.Hour)
		w.wantLogins("ifaber")
		want := []history.Action{history.Created, history.Deleted}
		if !mode.ForbidPatch {
			w.failHelix(helixtest.OpUpdate, helixtest.LostReply())
			w.send(move(event.Person{ID: "E1", LastName: "Lind"}))
			w.pass(time.Hour)
			want = []history.Action{history.Created, history.Updated, history.Deleted}
		}
		w.failHelix(helixtest.OpDelete, helixtest.LostReply())
		w.send(leave("E1", ""))
		w.pass(time.Hour)
		w.wantLogins()
		w.wantHistory("E1", want...)
	})
}

func TestALeaveFindsAnAccountWhoseCreationWasNeverConfirmed(t *testing.T) {
	t.Parallel()
	eachMode(t, stack.Parameters{}, func(w *world, _ helixtest.Mode) {
		w.failHelix(helixtest.OpCreate, helixtest.LostReply())
		w.send(ines())
		w.send(leave("E1", ""))
		w.pass(time.Hour)
		w.wantLogins()
		w.wantHistory("E1", history.Created, history.Deleted)
	})
}

func TestAWorkerThatStallsPastItsLeaseMakesNoHelixCall(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	var stalled atomic.Bool
	w.onAWS(func(_ context.Context, c awsCall) error {
		if c.op == "TransactWriteItems" && !stalled.Swap(true) {
			w.Advance(3 * time.Minute)
		}
		return nil
	})
	w.send(leave("E1", ""))
	w.equal("deletions tried", w.Portal.Calls(helixtest.OpDelete), 0)
	w.pass(time.Minute)
	w.wantLogins()
}

func TestAPanicFailsOneMessage(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.onAWS(func(_ context.Context, c awsCall) error {
		if in, ok := c.input.(*dynamodb.UpdateItemInput); ok && in.Key["pk"].(*types.AttributeValueMemberS).Value == "person#P003" {
			panic("Ines Faber")
		}
		return nil
	})
	w.send(crowd(6, joiner)...)
	w.equal("accounts and queued", []int{len(w.logins()), w.queued()}, []int{5, 1})
	if logs := w.logs.String(); !strings.Contains(logs, "panic") || strings.Contains(logs, "Faber") {
		t.Errorf("the log should tell of the panic without its value: %s", logs)
	}
}

func TestWorkStopsBeforeTheDeadline(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.Portal.Inject(func(helixtest.Call) helixtest.Fault { return helixtest.Fault{Delay: time.Hour} })
	worker := must(provision.New(w.Env(&w.logs), event.Onboard))(t)
	var batch events.SQSEvent
	for _, e := range crowd(8, joiner) {
		batch.Records = append(batch.Records, events.SQSMessage{MessageId: e.Person.ID, Body: must(queue.Encode(at(epoch, e)))(t)})
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
	defer cancel()
	w.equal("failures", len(must(worker.Handle(ctx, batch))(t).BatchItemFailures), 8)

	w.Portal.Inject(nil)
	w.Advance(2 * time.Second)
	w.send(crowd(8, joiner)...)
	w.equal("accounts, since no lease outlives its invocation", len(w.logins()), 8)
}

func TestABatchIsHandledConcurrentlyWithinABound(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	var arrived, intents atomic.Int32
	full, allBegun := make(chan struct{}), make(chan struct{})
	w.onAWS(func(_ context.Context, c awsCall) error {
		if c.op == "TransactWriteItems" && intents.Add(1) == 10 {
			close(allBegun)
		}
		return nil
	})
	w.Portal.Inject(func(c helixtest.Call) helixtest.Fault {
		if c.Op != helixtest.OpCreate {
			return helixtest.Fault{}
		}
		if arrived.Add(1) == provision.Concurrency {
			<-allBegun
			time.Sleep(50 * time.Millisecond) // for any call beyond the bound to arrive
			w.equal("calls under way", int(arrived.Load()), provision.Concurrency)
			close(full)
		}
		<-full // only concurrent calls get past this
		return helixtest.Fault{}
	})
	w.send(crowd(10, joiner)...)
	w.equal("accounts and listings", []int{len(w.logins()), w.Portal.Calls(helixtest.OpSearch)}, []int{10, 1})
}

func TestReleaseCatchesUpAfterDowntimeAndDoesNotFloodInAnOutage(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(crowd(130, func(id string) event.Event { return on("2027-03-03", joiner(id)) })...)
	w.Advance(30 * day)
	w.Portal.SetDown(true)
	for range 5 { // with no worker running
		must(w.Release(t.Context()))(t)
		w.Advance(time.Minute)
	}
	w.equal("queued", w.queued(), 130)
	w.pass(time.Minute)
	w.Advance(25 * time.Hour)
	must(w.Drain(t.Context()))(t)
	w.equal("released again", must(w.Release(t.Context()))(t).Released, 0)
	w.equal("queued", w.queued(), 130)

	w.Portal.SetDown(false)
	w.pass(queue.MaxDelay)
	w.equal("accounts", len(w.logins()), 130)
}

func TestAReleaseThatCannotSendLosesNothing(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(on("2027-03-02", ines()))
	w.failAWS("release", "SendMessageBatch")
	w.until("2027-03-02T00:05:00Z")
	w.wantLogins()
	w.onAWS(nil)
	w.pass(time.Minute)
	w.wantLogins(inesLogin)
}

// SQS can deliver a message twice at once, and one delivery's success deletes it.
func TestAStepThatFailsIsNotLostWithItsMessage(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	worker := must(provision.New(w.Env(io.Discard), event.Onboard))(t)
	deleted := events.SQSMessage{MessageId: "1", ReceiptHandle: "gone", Body: must(queue.Encode(at(epoch, ines())))(t)}
	w.Portal.SetDown(true)
	w.equal("failures", len(must(worker.Handle(t.Context(), events.SQSEvent{Records: []events.SQSMessage{deleted}}))(t).BatchItemFailures), 1)
	w.Portal.SetDown(false)
	w.pass(2 * time.Hour)
	w.wantLogins(inesLogin)
}
