package e2e_test

import (
	"context"
	"errors"
	"path"
	"slices"
	"testing"

	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"github.com/aws/smithy-go/middleware"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// replayAll replays the dead letters, and lets tamper change the result of each call to AWS.
func (w *world) replayAll(tamper func(result any) error) error {
	s := w.Stack
	s.AWS.APIOptions = append(slices.Clone(s.AWS.APIOptions), func(stack *middleware.Stack) error {
		return stack.Initialize.Add(middleware.InitializeMiddlewareFunc("tamper", func(ctx context.Context, in middleware.InitializeInput, next middleware.InitializeHandler) (middleware.InitializeOutput, middleware.Metadata, error) {
			out, metadata, err := next.HandleInitialize(ctx, in)
			return out, metadata, errors.Join(err, tamper(out.Result))
		}), middleware.After)
	})
	q := dlq.Open(s)
	return q.Each(w.t.Context(), func(l dlq.Letter) (bool, error) {
		_, err := q.Resend(w.t.Context(), l, nil)
		return true, err
	})
}

func TestAMessageThatTheRedrivePolicyMovedGoesBackToItsQueue(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	w.Advance(day)
	// With no type, only the attribute that SQS adds, and the emulator does not, tells its queue.
	must(queue.Send(t.Context(), sqs.NewFromConfig(w.AWS), w.DeadLetterQueueURL, `{"occurred_at":"2027-03-02T08:00:00Z","person":{"id":"E1"}}`))(t)
	if err := w.replayAll(func(any) error { return nil }); !errors.Is(err, dlq.ErrUnfit) {
		t.Fatalf("a letter from no known queue gave %v", err)
	}
	w.ok(w.replayAll(func(result any) error {
		if out, ok := result.(*sqs.ReceiveMessageOutput); ok && len(out.Messages) > 0 {
			out.Messages[0].Attributes["DeadLetterQueueSourceArn"] = "arn:aws:sqs:us-east-1:000000000000:" + path.Base(w.OffboardQueueURL)
		}
		return nil
	}))
	w.pass(0)
	w.wantLogins()
	w.wantDead()
}

func TestALetterIsDeletedOnlyOnceItIsKnownToBeSent(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(leaver("E1"), leaver("E2"))
	err := w.replayAll(func(result any) error {
		_, sending := result.(*sqs.SendMessageBatchOutput)
		return either(sending, errInjected, nil)
	})
	if !errors.Is(err, errInjected) {
		t.Fatalf("the replay gave %v", err)
	}
	w.wantDead(refusal.Unmatched, refusal.Unmatched)
}
