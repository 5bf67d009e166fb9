package sandbox

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"github.com/aws/aws-sdk-go-v2/service/sqs/types"
	"github.com/aws/smithy-go/middleware"
)

// forever is the longest visibility timeout, in seconds.
const forever = 12 * 60 * 60

// inFlight times the received messages. The emulator knows only the real
// clock, so it hides each one for ever, and is told when to show it again.
type inFlight struct {
	sqs *sqs.Client

	mu       sync.Mutex
	messages map[string]hidden // by receipt handle
}

type hidden struct {
	queueURL string
	until    time.Time
	delayed  bool // whether it waits for a retry, and not for its function
}

// hide times a message. With a zero until, it keeps any time that it has.
func (f *inFlight) hide(queueURL, receipt string, until time.Time, delayed bool) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.messages[receipt] = hidden{queueURL, cmp.Or(until, f.messages[receipt].until, time.Unix(0, 0)), delayed}
}

// drop reports whether the message was still hidden, and stops timing it.
func (f *inFlight) drop(receipt string) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	_, ok := f.messages[receipt]
	delete(f.messages, receipt)
	return ok
}

// next returns when the first message comes back, or the zero time.
func (f *inFlight) next() (first time.Time) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, h := range f.messages {
		if first.IsZero() || h.until.Before(first) {
			first = h.until
		}
	}
	return first
}

// retryNow shows the messages that wait for a retry.
func (f *inFlight) retryNow(ctx context.Context, now time.Time) error {
	f.mu.Lock()
	for receipt, h := range f.messages {
		if h.delayed {
			f.messages[receipt] = hidden{h.queueURL, now, true}
		}
	}
	f.mu.Unlock()
	return f.surface(ctx, now)
}

// surface shows the messages whose time is up.
func (f *inFlight) surface(ctx context.Context, now time.Time) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	var errs []error
	for receipt, h := range f.messages {
		if !h.until.After(now) {
			delete(f.messages, receipt)
			_, err := f.sqs.ChangeMessageVisibility(ctx, &sqs.ChangeMessageVisibilityInput{QueueUrl: &h.queueURL, ReceiptHandle: &receipt})
			if _, gone := errors.AsType[*types.ReceiptHandleIsInvalid](err); !gone {
				errs = append(errs, err)
			}
		}
	}
	return errors.Join(errs...)
}

// watchDelays takes over the timing when a function delays a message.
func (f *inFlight) watchDelays(now func() time.Time) func(*middleware.Stack) error {
	watch := func(ctx context.Context, in middleware.InitializeInput, next middleware.InitializeHandler) (middleware.InitializeOutput, middleware.Metadata, error) {
		asked, ok := in.Parameters.(*sqs.ChangeMessageVisibilityInput)
		if !ok {
			return next.HandleInitialize(ctx, in)
		}
		in.Parameters = &sqs.ChangeMessageVisibilityInput{QueueUrl: asked.QueueUrl, ReceiptHandle: asked.ReceiptHandle, VisibilityTimeout: forever}
		out, metadata, err := next.HandleInitialize(ctx, in)
		// Even a call that failed may have hidden the message again.
		var until time.Time
		if err == nil {
			until = now().Add(time.Duration(asked.VisibilityTimeout) * time.Second)
		}
		f.hide(*asked.QueueUrl, *asked.ReceiptHandle, until, true)
		return out, metadata, err
	}
	return func(stack *middleware.Stack) error {
		return stack.Initialize.Add(middleware.InitializeMiddlewareFunc("sandbox delays", watch), middleware.Before)
	}
}
