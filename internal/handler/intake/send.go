package intake

import (
	"context"
	"slices"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/pkg/event"
)

// Sender queues messages for the workers.
type Sender struct {
	sqs    *sqs.Client
	queues queue.URLs
	now    func() time.Time
}

// NewSender returns a Sender to the queues that settings name.
func NewSender(env function.Env, settings *function.Settings) Sender {
	return Sender{sqs.NewFromConfig(env.AWS), queue.URLsFrom(settings, event.Onboard, event.Update, event.Offboard), env.Now}
}

const sendChunk = 200

// Send queues one message for each decision that has a statement, and tells progress how
// many are sent so far. That number is exact even if it fails, or ctx ends.
func (s Sender) Send(ctx context.Context, decisions []employee.Decision, progress func(sent int)) error {
	return s.send(ctx, packed.Of(decisions), progress)
}

func (s Sender) send(ctx context.Context, decisions employee.Decisions, progress func(sent int)) error {
	var to event.Type
	var bodies []string
	sent, now := 0, s.now()
	flush := func() error {
		ids, err := queue.Send(ctx, s.sqs, s.queues[to], bodies...)
		sent, bodies = sent+len(slices.DeleteFunc(ids, func(id string) bool { return id == "" })), nil
		progress(sent)
		return err
	}
	for _, i := range employee.ToTell(decisions, now) {
		d := decisions.At(i)
		if decisions.Err() != nil {
			break
		}
		next, body, err := queue.Message(d.PersonID, d.Statement(), now)
		if err == nil && (next != to || len(bodies) == sendChunk) {
			err = flush()
		}
		if err != nil {
			return err
		}
		to, bodies = next, append(bodies, body)
	}
	if err := decisions.Err(); err != nil {
		return err
	}
	return flush()
}

// answer gives a worker the decision that its scheduled step waits for, in one message.
func (s Sender) answer(ctx context.Context, request queue.Read, d employee.Decision) error {
	to := event.Onboard
	if request.Deletion {
		to = event.Offboard
	}
	answer := queue.Wake{PersonID: request.PersonID, Statement: d.Statement()}
	answer.Answers = request.Before
	_, err := queue.Send(ctx, s.sqs, s.queues[to], answer.Body())
	return err
}
