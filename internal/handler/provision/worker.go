// Package provision is the onboard, update and offboard functions.
//
// All three do the same with each message: decode it, take the person's lease, and
// drive a turn of the engine, whose requests they answer from Helix and the ledger.
// They differ only in their role: onboard alone creates, and offboard alone deletes.
package provision

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/platform/witness"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tenant/lookup"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	// Concurrency is how many calls to Helix a worker makes at a time.
	Concurrency = 5

	// maxPeople is how many are handled at a time. It is more, so that Helix is
	// not left idle while some are busy with the ledger.
	maxPeople = 2 * Concurrency
)

// Worker handles the messages of one queue.
type Worker struct {
	// OnOutcome, if set, is called with the outcome of each message. The calls
	// for one batch do not overlap.
	OnOutcome func(Outcome)

	role      event.Type
	helix     *helix.Client
	callSlots chan struct{} // has an element for each call to Helix under way
	allBusy   chan struct{} // tells a batch that waits for it that callSlots is full
	accounts  *lookup.Index
	ledger    *ledger.Ledger
	exports   export.Store // nil if the stack names none
	consumer  queue.Consumer
	sqs       *sqs.Client
	intakeURL string // where to have HR read again
	log       *slog.Logger
	metrics   metric.Writer
	now       func() time.Time

	engine engine.Config
	dryRun bool

	selfMu sync.Mutex
	selfID string
}

// New returns the worker of role's queue.
func New(env function.Env, role event.Type) (*Worker, error) {
	settings := env.Settings()
	client := secret.HelixClient(env, settings)
	w := &Worker{
		role:      role,
		helix:     client,
		callSlots: make(chan struct{}, Concurrency),
		allBusy:   make(chan struct{}),
		ledger:    ledger.FromEnv(env, settings),
		consumer:  queue.NewConsumer(env, settings, string(role), queue.Variable(role)),
		sqs:       sqs.NewFromConfig(env.AWS),
		log:       env.Logger(),
		metrics:   metric.NewWriter(env),
		now:       env.Now,

		engine: engine.Config{Rules: rulebook.From(settings), Fits: ledger.Fits},
		dryRun: settings.Flag("DRY_RUN"),
	}
	if bucket := settings.Text("AUDIT_BUCKET", ""); bucket != "" {
		w.exports = export.NewBucket(env.AWS, bucket)
	}
	if role != event.Update {
		w.intakeURL = settings.Text(queue.Variable(queue.Intake), "")
	}
	if w.engine.AsksHR = w.intakeURL != ""; !w.dryRun {
		w.engine.Role = role
	}
	w.accounts = lookup.New(searcher{w}, env.Now)
	return w, settings.Err()
}

// For returns the builder of role's Lambda handler.
func For(role event.Type) func(function.Env) (function.Handler[events.SQSEvent, events.SQSEventResponse], error) {
	return func(env function.Env) (function.Handler[events.SQSEvent, events.SQSEventResponse], error) {
		w, err := New(env, role)
		return w.Handle, err
	}
}

// task is one decoded message.
type task struct {
	msg        events.SQSMessage
	queue.Wake       // of which an event is the simplest kind
	err        error // set if the message cannot be used
}

// budget is the time that one invocation has.
type budget struct {
	work     context.Context // for Helix; it ends before the invocation, to leave time for saving
	reserve  time.Duration
	began    time.Time
	leaseEnd time.Time

	hearWitness func() error // once for the whole batch
}

// Handle works through a batch and reports the messages that must stay on the
// queue. Its error is always nil, since an error would fail them all.
func (w *Worker) Handle(ctx context.Context, batch events.SQSEvent) (events.SQSEventResponse, error) {
	work, reserve, cancel := function.Budget(ctx)
	defer cancel()
	deadline, _ := work.Deadline()
	now := w.now()
	b := budget{work: work, reserve: reserve, began: now, leaseEnd: now.Add(time.Until(deadline) + reserve)}
	b.hearWitness = sync.OnceValue(func() error { return witness.Hear(work, w.ledger, w.exports) })

	var (
		mu     sync.Mutex
		reply  = events.SQSEventResponse{BatchItemFailures: []events.SQSBatchItemFailure{}}
		counts = metric.Counts{}
		group  errgroup.Group
	)
	group.SetLimit(maxPeople)
	for i, tasks := range w.byPerson(batch.Records) {
		if i == Concurrency {
			w.headStart()
		}
		group.Go(func() error {
			for _, t := range tasks {
				outcome := w.settle(ctx, b, t)
				mu.Lock()
				w.report(ctx, outcome, counts)
				if outcome.Result == engine.Retrying {
					reply.BatchItemFailures = append(reply.BatchItemFailures, events.SQSBatchItemFailure{ItemIdentifier: t.msg.MessageId})
				}
				mu.Unlock()
			}
			return nil
		})
	}
	_ = group.Wait() // no goroutine fails
	w.metrics.Write(counts)
	return reply, nil
}

// byPerson decodes messages and groups them by person, oldest first. Offboards
// go newest first, so that a leave is not acted on ahead of its withdrawal.
func (w *Worker) byPerson(messages []events.SQSMessage) [][]task {
	var groups [][]task
	position := map[string]int{}
	for _, msg := range messages {
		t := task{msg: msg}
		t.err = function.Safely(func() error { return w.decode(&t) })
		i, ok := position[t.PersonID]
		if !ok || t.err != nil {
			i, groups = len(groups), append(groups, nil)
			position[t.PersonID] = i
		}
		groups[i] = append(groups[i], t)
	}
	occurred := func(t task) time.Time {
		if len(t.Events) == 0 {
			return time.Time{}
		}
		return t.Events[0].OccurredAt
	}
	for _, tasks := range groups {
		slices.SortStableFunc(tasks, func(a, b task) int { return occurred(a).Compare(occurred(b)) })
		if w.role == event.Offboard {
			slices.Reverse(tasks)
		}
	}
	return groups
}

func (w *Worker) decode(t *task) error {
	if wake, err := queue.ParseWake(t.msg.Body); err != nil || wake.PersonID != "" {
		t.Wake = wake
		return cmp.Or(err, wake.Check(w.now()))
	}
	e, err := event.Decode([]byte(t.msg.Body), event.Options{Queue: w.role, Now: w.now()})
	if err != nil {
		return refusal.Invalid(err)
	}
	t.PersonID, t.Events = e.Person.ID, []event.Event{e}
	return nil
}

var errOutOfTime = errors.New("the invocation has too little time left")

// settle handles one message, and then dead-letters or delays it if need be.
func (w *Worker) settle(ctx context.Context, b budget, t task) Outcome {
	outcome := Outcome{MessageID: t.msg.MessageId, PersonID: t.PersonID, Type: w.role}
	if len(t.Events) > 0 {
		outcome.EventID = t.Events[0].ID
	}
	err := t.err
	switch {
	case err != nil:
	case b.work.Err() != nil:
		err = errOutOfTime
	default:
		err = function.Safely(func() (err error) {
			outcome.Outcome, err = (&job{Worker: w, budget: b, task: t}).run(ctx)
			return err
		})
	}

	switch fate := w.consumer.Settle(ctx, t.msg, err); {
	case fate.Refusal != nil:
		outcome.Result, outcome.Reason, outcome.Detail = engine.DeadLettered, fate.Refusal.Reason, fate.Refusal.Detail
	case fate.Retry != nil:
		outcome.Result, outcome.Detail, outcome.Err = engine.Retrying, fate.Retry.Error(), fate.Retry
	}
	return outcome
}
