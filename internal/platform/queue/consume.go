package queue

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// The retry schedule. The queues' redrive policy must allow for more receives
// than fit into Patience.
const (
	FirstDelay = 10 * time.Second
	MaxDelay   = 15 * time.Minute

	// LongDelay takes the place of MaxDelay after QuickReceives, on the queues whose
	// function may run for long. A crash hides a message there for 90 minutes, so they
	// allow far fewer receives.
	LongDelay     = 45 * time.Minute
	QuickReceives = 30

	// Patience outlasts an outage of a whole day.
	Patience = 30 * time.Hour

	// minReceives gives a message its tries even if its function was off for days.
	minReceives = 10

	maxRetention = 14 * 24 * time.Hour
)

// Consumer settles the messages of one queue.
type Consumer struct {
	client *sqs.Client
	url    string
	dead   DeadLetterSender
	now    func() time.Time
	long   bool
}

// NewConsumer returns a Consumer of the queue whose URL is in the given
// variable. Its dead letters call that queue name.
func NewConsumer(env function.Env, settings *function.Settings, name, variable string) Consumer {
	client := sqs.NewFromConfig(env.AWS)
	return Consumer{client: client, url: settings.Required(variable), dead: NewDeadLetterSender(env, settings, client, name), now: env.Now, long: RunsLong(event.Type(name))}
}

// RunsLong reports whether a queue's function may run for Lambda's longest time.
func RunsLong(name event.Type) bool { return name == Intake || name == event.AuditSearch }

// Fate is what became of a message.
type Fate struct {
	// Refusal is set if the message is now on the dead-letter queue.
	Refusal *refusal.Error

	// Retry is set if the message must stay on its queue, and says why.
	Retry error
}

// Settle acts on the result of handling msg: a [Refusal] is dead-lettered, and
// any other error delays the next delivery. If the fate is Retry, the caller
// must report msg as failed.
func (c Consumer) Settle(ctx context.Context, msg events.SQSMessage, result error) Fate {
	if result == nil {
		return Fate{}
	}
	if refused := c.Refusal(msg, result); refused != nil {
		err := c.dead.Send(ctx, Letter{msg.Body, *refused})
		if err == nil {
			return Fate{Refusal: refused}
		}
		result = fmt.Errorf("dead-letter as %s: %w", refused.Reason, err)
	}
	_, err := c.client.ChangeMessageVisibility(ctx, &sqs.ChangeMessageVisibilityInput{
		QueueUrl:          &c.url,
		ReceiptHandle:     &msg.ReceiptHandle,
		VisibilityTimeout: int32(c.delay(receives(msg), result).Seconds()),
	})
	if err != nil {
		// The message still comes back, after the queue's own visibility timeout.
		result = fmt.Errorf("%w (and the retry could not be scheduled: %w)", result, err)
	}
	return Fate{Retry: result}
}

// DeadLetter reports work that no message is left to stand for.
func (c Consumer) DeadLetter(ctx context.Context, body string, refused *refusal.Error) error {
	return c.dead.Send(ctx, Letter{body, *refused})
}

// Defer puts work on the queue, whose retries outlast a schedule's.
func (c Consumer) Defer(ctx context.Context, body string) error {
	_, err := Send(ctx, c.client, c.url, body)
	return err
}

// ServeEach serves and settles the messages of a batch one after another. It
// returns those that must stay on the queue, and the metrics of their fates.
func (c Consumer) ServeEach(ctx context.Context, batch events.SQSEvent, serve func(events.SQSMessage) error) ([]events.SQSBatchItemFailure, metric.Counts) {
	failures, counts := []events.SQSBatchItemFailure{}, metric.Counts{}
	for _, msg := range batch.Records {
		switch fate := c.Settle(ctx, msg, serve(msg)); {
		case fate.Retry != nil:
			failures = append(failures, events.SQSBatchItemFailure{ItemIdentifier: msg.MessageId})
			counts[metric.Retried]++
		case fate.Refusal != nil:
			counts[metric.DeadLettered]++
		}
	}
	return failures, counts
}

// Refusal returns the reason to dead-letter msg after result, or nil if it
// should be tried again.
func (c Consumer) Refusal(msg events.SQSMessage, result error) *refusal.Error {
	if refused, ok := errors.AsType[*refusal.Error](result); ok || result == nil {
		return refused
	}
	if errors.Is(result, helix.ErrForbidden) {
		return refusal.New(refusal.Forbidden, "The credentials work, but Helix refuses this call. Give the access key's role the permission for it, then replay. %v", result)
	}
	first := cmp.Or(timestamp(msg, "ApproximateFirstReceiveTimestamp"), Sent(msg))
	if receives(msg) < minReceives || first.IsZero() || c.now().Sub(first) < Patience {
		return nil
	}
	return refusal.New(refusal.RetriesExhausted, "It failed %d times since %s. Mend the cause, then replay it. The last failure: %v",
		receives(msg), first.UTC().Format(time.RFC3339), result)
}

// Sent returns when msg was put on its queue, or the zero time.
func Sent(msg events.SQSMessage) time.Time { return timestamp(msg, "SentTimestamp") }

// AsOf returns the time from which on a reading of Helix is recent enough for
// msg. On the first delivery that is when it was sent, which lets a backlog
// share one reading. A retry needs a new one.
func AsOf(msg events.SQSMessage, now time.Time) time.Time {
	sent := Sent(msg).Add(time.Millisecond) // it is rounded down
	if receives(msg) != 1 || sent.After(now) || now.Sub(sent) > maxRetention {
		return now
	}
	return sent
}

// delay doubles with each receive. Its jitter keeps the messages of an outage
// from coming back all at once.
func (c Consumer) delay(receives int, cause error) time.Duration {
	ceiling := min(FirstDelay<<min(max(receives-1, 0), 16), MaxDelay)
	if c.long && receives > QuickReceives {
		ceiling = LongDelay
	}
	wait := ceiling/2 + rand.N(ceiling/2) //nolint:gosec // jitter needs no secrecy
	var asked time.Duration
	if e, ok := errors.AsType[*helix.Error](cause); ok {
		asked = e.RetryAfter
	} else if e, ok := errors.AsType[throttled](cause); ok {
		asked = e.RetryAfter()
	}
	return max(wait, min(asked+time.Second-1, MaxDelay))
}

// throttled is an error that says how long to wait.
type throttled interface {
	error
	RetryAfter() time.Duration
}

func receives(msg events.SQSMessage) int {
	n, _ := strconv.Atoi(msg.Attributes["ApproximateReceiveCount"])
	return n
}

func timestamp(msg events.SQSMessage, name string) time.Time {
	millis, err := strconv.ParseInt(msg.Attributes[name], 10, 64)
	if err != nil || millis <= 0 {
		return time.Time{}
	}
	return time.UnixMilli(millis)
}
