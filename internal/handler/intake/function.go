// Package intake is the function that reads HR systems and roster files,
// compares them with the ledger, and sends the events that follow.
package intake

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/s3"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/source/hris"
)

type intake struct {
	Planner
	sender   Sender
	consumer queue.Consumer
	log      *slog.Logger
	metrics  metric.Writer
	now      func() time.Time

	s3     *s3.Client
	bucket string

	system string
	hris   *hris.Client // nil if there is no HR system
	last   lastListing
	book   *ledger.Ledger
	parts  partStore
}

// New returns the function's handler. It takes a batch from its queue, or
// from its schedule a request to read everyone.
func New(env function.Env) (function.Handler[json.RawMessage, events.SQSEventResponse], error) {
	settings := env.Settings()
	book := ledger.FromEnv(env, settings)
	in := &intake{
		book: book, Planner: NewPlanner(book, settings), sender: NewSender(env, settings),
		consumer: queue.NewConsumer(env, settings, string(queue.Intake), queue.Variable(queue.Intake)),
		log:      env.Logger(), metrics: metric.NewWriter(env), now: env.Now,
		s3: export.NewS3(env.AWS), bucket: settings.Required("ROSTER_BUCKET"),
		system: settings.Text("HR_SYSTEM", "none"),
	}
	in.parts = partStore{in.s3, settings.Text("READ_BUCKET", "")}
	if vendor, ok := hris.Lookup(in.system); ok {
		var err error
		in.hris, err = hris.NewClient(hris.Config{
			Vendor: vendor, URL: settings.Text("HR_URL", ""), Secret: secret.NewCache(env, settings.Required("HR_SECRET_ARN")),
			Now: env.Now, Zone: in.zone, Report: in.sources.Unnamed, ScopeFields: in.scope.Fields(), Transport: env.Transport, OnUnstored: in.unstored,
		})
		settings.Check("HR_URL", err)
		if vendor.ReadsInParts() {
			settings.Required("READ_BUCKET")
		}
	} else if in.system != "none" {
		settings.Check("HR_SYSTEM", fmt.Errorf("must be none or one of %s", strings.Join(hris.Names(), ", ")))
	}
	return in.handle, settings.Err()
}

func (in *intake) handle(ctx context.Context, payload json.RawMessage) (events.SQSEventResponse, error) {
	work, _, cancel := function.Budget(ctx)
	defer cancel()
	var batch events.SQSEvent
	if json.Unmarshal(payload, &batch) != nil || batch.Records == nil {
		err := in.logged(ctx, "everyone", func() error { return in.read(work, queue.Read{}, in.now()) })
		if errors.Is(err, hris.ErrThrottled) {
			err = in.consumer.Defer(ctx, queue.Read{NotBefore: in.now().Add(hris.Pause(err))}.Body())
		}
		return events.SQSEventResponse{}, err
	}
	began := in.now()
	failures, counts := in.consumer.ServeEach(ctx, batch, func(msg events.SQSMessage) error {
		serve := func() error { return in.logged(ctx, msg.MessageId, func() error { return in.serve(work, msg) }) }
		switch read, _ := queue.ParseRead(msg.Body); {
		case read == nil:
		case read.NotBefore.After(in.now()):
			return tooEarly(read.NotBefore.Sub(in.now()))
		case read.Turn != "": // release sends it again for as long as it is needed
			if in.now().Sub(began) < latestTurn {
				_ = serve()
			}
			return nil
		}
		return serve()
	})
	in.metrics.Write(counts)
	return events.SQSEventResponse{BatchItemFailures: failures}, nil
}

// tooEarly keeps a message on the queue for so long.
type tooEarly time.Duration

func (e tooEarly) Error() string { return "the read is put off for " + time.Duration(e).String() }

func (e tooEarly) RetryAfter() time.Duration { return time.Duration(e) }

// logged does some work, and logs its failure.
func (in *intake) logged(ctx context.Context, request string, do func() error) error {
	err := function.Safely(do)
	if err != nil {
		in.log.ErrorContext(ctx, "outcome", slog.String("function", "intake"), slog.String("result", "failed"),
			slog.String("request", request), slog.String("error", err.Error()))
	}
	if errors.Is(err, hris.ErrCredentials) {
		in.metrics.Write(metric.Counts{metric.CredentialFailures: 1})
	}
	return err
}

func (in *intake) serve(ctx context.Context, msg events.SQSMessage) error {
	read, err := queue.ParseRead(msg.Body)
	switch {
	case err != nil:
		return err
	case read != nil:
		if err = in.read(ctx, *read, queue.AsOf(msg, in.now())); errors.Is(err, hris.ErrPartial) && read.PersonID == "" {
			return refusal.New(refusal.InvalidEvent, "%v. Mend that, then replay.", err)
		}
		return err
	}
	return in.takeUploads(ctx, msg)
}

// apply sends the events of decisions, and logs and returns what they came to.
func (in *intake) apply(ctx context.Context, source string, decisions employee.Decisions) (Summary, error) {
	if err := in.sender.send(ctx, decisions, func(int) {}); err != nil {
		return Summary{}, err
	}
	return in.logDecisions(ctx, source, decisions), nil
}

func (in *intake) logDecisions(ctx context.Context, source string, decisions employee.Decisions) Summary {
	summary := summarize(decisions)
	attrs := []slog.Attr{slog.String("function", "intake"), slog.String("source", source), slog.String("result", summary.String()), slog.Int("events", summary.Events)}
	if decisions.Len() == 1 {
		attrs = append(attrs, slog.String("person_id", decisions.At(0).PersonID))
	}
	in.log.LogAttrs(ctx, slog.LevelInfo, "outcome", attrs...)
	return summary
}

// alone is a read that has come to one decision.
func alone(d employee.Decision) employee.Decisions { return packed.Of([]employee.Decision{d}) }
