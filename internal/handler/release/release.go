// Package release is the function that queues the people whose next step has
// come due, and keeps the ledger's index complete.
package release

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/pkg/event"
)

const (
	// requeueAfter is when a record comes due again if no worker takes its
	// message, as when a queue was purged. A worker that does take it moves
	// the due time on for as long as Helix is down, so an outage adds no messages.
	requeueAfter = 24 * time.Hour

	chunk          = 100
	parallelWrites = 10
)

// Report is the function's reply.
type Report struct {
	Released int `json:"released"`
	Held     int `json:"held"`    // removals that wait for an operator
	Reviews  int `json:"reviews"` // other open reviews, by person, up to 1,000
}

// Tick is the schedule's payload, which is ignored.
type Tick struct{}

type releaser struct {
	ledger  *ledger.Ledger
	sqs     *sqs.Client
	queues  queue.URLs
	log     *slog.Logger
	metrics metric.Writer
	now     func() time.Time
	dryRun  bool
	hr      hrWatch

	reindexed atomic.Bool // whether this process has looked at the index
}

// New returns the function's handler.
func New(env function.Env) (function.Handler[Tick, Report], error) {
	settings := env.Settings()
	r := &releaser{
		ledger:  ledger.FromEnv(env, settings),
		sqs:     sqs.NewFromConfig(env.AWS),
		queues:  queue.URLsFrom(settings, event.Onboard, event.Update, event.Offboard),
		log:     env.Logger(),
		metrics: metric.NewWriter(env),
		now:     env.Now,
		dryRun:  settings.Flag("DRY_RUN"),
		hr:      newHRWatch(env, settings),
	}
	return r.handle, settings.Err()
}

func (r *releaser) handle(ctx context.Context, _ Tick) (Report, error) {
	var report Report
	var err, heldErr, reviewErr error
	// Repeating the counts keeps their alarms on for as long as anything waits.
	counts := metric.Counts{}
	if report.Held, heldErr = r.ledger.HeldCount(ctx); heldErr == nil {
		counts[metric.RemovalsHeld] = report.Held
	}
	if report.Reviews, reviewErr = r.ledger.ReviewCount(ctx); reviewErr == nil {
		counts[metric.ReviewsOpen] = report.Reviews
	}
	pause, pauseErr := r.ledger.Paused(ctx)
	if pause != nil {
		counts[metric.PausedMinutes] = int(r.now().Sub(pause.At).Minutes())
	}
	overdue, hrErr := r.hr.look(ctx, r.ledger, r.now())
	if overdue {
		counts[metric.HRReadOverdue] = 1
	}
	certifications, certifyErr := r.ledger.Certifications(ctx)
	for _, c := range certifications {
		if c.Overdue(r.now()) {
			counts[metric.CertificationsOverdue]++
		}
	}
	r.metrics.Write(counts)
	// A dry run would use the messages up, and in a pause the workers could only
	// return them, so due records wait for the end of either.
	if !r.dryRun && pause == nil {
		report.Released, err = r.releaseAll(ctx)
	}
	if report.Released > 0 {
		r.log.InfoContext(ctx, "released", slog.Int("people", report.Released))
	}
	return report, errors.Join(err, heldErr, reviewErr, pauseErr, hrErr, certifyErr, r.reindex(ctx))
}

// reindex has the time that due records have left. It touches no account, so it goes on in a pause.
func (r *releaser) reindex(ctx context.Context) error {
	if r.dryRun { // which writes nothing to the ledger; searches scan meanwhile
		return nil
	}
	work, _, cancel := function.Budget(ctx)
	defer cancel()
	mended, err := r.ledger.Reindex(ctx, work, !r.reindexed.Load())
	if mended > 0 {
		r.log.InfoContext(ctx, "indexed", slog.Int("people", mended))
	}
	if err == nil {
		r.reindexed.Store(true)
	}
	return err
}

var errOutOfTime = errors.New("out of time")

// releaseAll goes on until nothing is due or time is short. What is left stays
// due for the next run.
func (r *releaser) releaseAll(ctx context.Context) (released int, err error) {
	work, _, cancel := function.Budget(ctx)
	defer cancel()
	var pending []ledger.DueRecord
	flush := func() error {
		err := r.release(ctx, pending)
		if err == nil {
			released += len(pending)
		}
		pending = nil
		return err
	}
	err = r.ledger.EachDue(ctx, r.now(), func(due ledger.DueRecord) error {
		if work.Err() != nil {
			return errOutOfTime
		}
		if pending = append(pending, due); len(pending) < chunk {
			return nil
		}
		return flush()
	})
	if errors.Is(err, errOutOfTime) {
		err = nil
	}
	err = errors.Join(err, flush())
	return released, err
}

// release sends first and postpones afterwards, so that a failure in between
// repeats a message and loses none.
func (r *releaser) release(ctx context.Context, records []ledger.DueRecord) error {
	byQueue := map[event.Type][]ledger.DueRecord{}
	for _, record := range records {
		to := record.Queue
		if r.queues[to] == "" {
			to = event.Update // any worker passes a step on to its owner
		}
		byQueue[to] = append(byQueue[to], record)
	}

	var group errgroup.Group
	group.SetLimit(parallelWrites)
	var errs []error
	for to, records := range byQueue {
		bodies := make([]string, len(records))
		for i, record := range records {
			bodies[i] = queue.Wake{PersonID: record.PersonID}.Body()
		}
		if _, err := queue.Send(ctx, r.sqs, r.queues[to], bodies...); err != nil {
			errs = append(errs, err)
			continue
		}
		for _, record := range records {
			group.Go(func() error { return r.ledger.Postpone(ctx, record, r.now().Add(requeueAfter)) })
		}
	}
	return errors.Join(append(errs, group.Wait())...)
}
