package intake

import (
	"context"
	"iter"
	"slices"

	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// Message is an event, or word of a review, for a worker.
type Message struct {
	Queue    event.Type
	Body     string
	Line     int
	PersonID string
	OfReview bool
}

// Events yields the events of decisions, each with its line. Leavers come last,
// so that current employees claim their accounts first.
func Events(decisions []employee.Decision) iter.Seq2[int, event.Event] {
	return func(yield func(int, event.Event) bool) {
		for _, t := range []event.Type{event.Update, event.Onboard, event.Offboard} {
			for _, d := range decisions {
				for _, e := range d.Events {
					if e.Type == t && !yield(d.Line, e) {
						return
					}
				}
			}
		}
	}
}

// Messages yields what decisions come to: word of their reviews, and then their events.
func Messages(decisions []employee.Decision) iter.Seq2[Message, error] {
	return func(yield func(Message, error) bool) {
		for _, d := range decisions {
			if d.Withholding != nil && !yield(Message{event.Update, queue.Wake{PersonID: d.PersonID, Statement: lifecycle.Statement{Withholding: d.Withholding}}.Body(), d.Line, d.PersonID, true}, nil) {
				return
			}
		}
		for line, e := range Events(decisions) {
			if body, err := queue.Encode(e); !yield(Message{e.Type, body, line, e.Person.ID, false}, err) {
				return
			}
		}
	}
}

// Sender queues messages for the workers.
type Sender struct {
	sqs    *sqs.Client
	queues queue.URLs
}

// NewSender returns a Sender to the queues that settings name.
func NewSender(env function.Env, settings *function.Settings) Sender {
	return Sender{sqs.NewFromConfig(env.AWS), queue.URLsFrom(settings, event.Onboard, event.Update, event.Offboard)}
}

const sendChunk = 200

// Send queues the messages of decisions, and tells progress how many are sent so
// far. That number is exact even if it fails, or ctx ends.
func (s Sender) Send(ctx context.Context, decisions []employee.Decision, progress func(sent int)) error {
	var to event.Type
	var bodies []string
	sent := 0
	flush := func() error {
		ids, err := queue.Send(ctx, s.sqs, s.queues[to], bodies...)
		sent, bodies = sent+len(slices.DeleteFunc(ids, func(id string) bool { return id == "" })), nil
		progress(sent)
		return err
	}
	for m, err := range Messages(decisions) {
		if err == nil && (m.Queue != to || len(bodies) == sendChunk) {
			err = flush()
		}
		if err != nil {
			return err
		}
		to, bodies = m.Queue, append(bodies, m.Body)
	}
	return flush()
}

// answer gives a worker the decision that its scheduled step waits for, in one message.
func (s Sender) answer(ctx context.Context, request queue.Read, d employee.Decision) error {
	to := event.Onboard
	if request.Deletion {
		to = event.Offboard
	}
	_, err := queue.Send(ctx, s.sqs, s.queues[to], queue.Wake{PersonID: request.PersonID, Statement: lifecycle.Statement{Answers: request.Before, Events: d.Events, Withholding: d.Withholding}}.Body())
	return err
}
