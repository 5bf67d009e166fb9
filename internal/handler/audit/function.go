// Package audit is the audit-search function. It exports the tenant's users,
// and in a full audit compares them with the ledger and with the last export.
// An audit reports, and never repairs. The function also starts and closes
// certifications, each with an audit of its own.
package audit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/platform/signing"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/protect"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Reply answers a batch from the queue with its failures, and any other
// invocation with its export.
type Reply struct {
	BatchItemFailures []events.SQSBatchItemFailure `json:"batchItemFailures,omitzero"`

	Export string         `json:"export,omitempty"` // its name
	URL    string         `json:"url,omitempty"`
	Counts *export.Counts `json:"counts,omitempty"`
}

type auditor struct {
	helix     *helix.Client
	ledger    *ledger.Ledger
	bucket    export.Bucket
	consumer  queue.Consumer
	protected protect.List
	zone      *time.Location
	target    time.Duration // for a leaver's removal

	sqs         *sqs.Client
	offboardURL string
	certifyDays int

	log     *slog.Logger
	metrics metric.Writer
	now     func() time.Time
}

// New returns the function's handler.
func New(env function.Env) (function.Handler[json.RawMessage, Reply], error) {
	settings := env.Settings()
	a := &auditor{
		helix:     secret.HelixClient(env, settings),
		ledger:    ledger.FromEnv(env, settings),
		bucket:    export.NewBucket(env.AWS, settings.Required("AUDIT_BUCKET")).SignedBy(signing.FromEnv(env, settings)),
		consumer:  queue.NewConsumer(env, settings, string(event.AuditSearch), queue.Variable(event.AuditSearch)),
		protected: protect.Parse(settings.Text("PROTECTED_LOGINS", "")),
		zone:      settings.Zone(),
		target:    time.Duration(settings.Count("REMOVAL_TARGET_HOURS", leaver.DefaultTargetHours)) * time.Hour,
		log:       env.Logger(),
		metrics:   metric.NewWriter(env),
		now:       env.Now,

		sqs:         sqs.NewFromConfig(env.AWS),
		offboardURL: settings.Required(queue.Variable(event.Offboard)),
		certifyDays: settings.Count("CERTIFY_DAYS", defaultCertifyDays),
	}
	return a.handle, settings.Err()
}

func (a *auditor) handle(ctx context.Context, payload json.RawMessage) (Reply, error) {
	var batch events.SQSEvent
	if json.Unmarshal(payload, &batch) == nil && batch.Records != nil {
		failures, counts := a.consumer.ServeEach(ctx, batch, func(msg events.SQSMessage) error {
			_, err := a.serve(ctx, []byte(msg.Body))
			return err
		})
		a.metrics.Write(counts)
		return Reply{BatchItemFailures: failures}, nil
	}
	if len(payload) == 0 || string(payload) == "null" {
		payload = json.RawMessage("{}")
	}
	m, err := a.serve(ctx, payload)
	if refused, ok := errors.AsType[*refusal.Error](err); ok {
		return Reply{}, errors.New(refused.Detail)
	}
	if err != nil {
		return Reply{}, errors.New(function.Loggable(err)) // Lambda logs it
	}
	if m.Name == "" { // a certification's step
		return Reply{}, nil
	}
	return Reply{Export: m.Name, URL: a.bucket.URL(m.Name), Counts: &m.Counts}, nil
}

// serve answers one request, and logs how that went.
func (a *auditor) serve(ctx context.Context, body []byte) (m export.Manifest, err error) {
	switch message, err := queue.ParseCertify(string(body)); {
	case err != nil:
		return m, refusal.Invalid(err)
	case message != nil:
		return m, a.advance(ctx, *message)
	}
	request, err := event.Decode(body, event.Options{Queue: event.AuditSearch, Now: a.now()})
	if err != nil {
		err = refusal.Invalid(err)
	} else {
		err = function.Safely(func() error {
			return a.exclusively(ctx, func(work context.Context) (err error) { m, err = a.run(work, request, nil); return err })
		})
	}
	if errors.Is(err, helix.ErrRejected) && len(request.Filters) > 0 {
		var fields []string
		for _, f := range request.Filters {
			fields = append(fields, f.Field)
		}
		err = refusal.New(refusal.Rejected, "Helix refused to search by %q. Correct the filters and ask again. %s", fields, function.Loggable(err))
	}

	attrs := []slog.Attr{slog.String("function", string(event.AuditSearch)), slog.String("event_id", fmt.Sprintf("%.200s", request.ID))}
	if err != nil {
		counts := metric.Counts{metric.AuditsFailed: 1}
		if errors.Is(err, helix.ErrCredentials) {
			counts[metric.CredentialFailures] = 1
		}
		a.metrics.Write(counts)
		a.log.LogAttrs(ctx, slog.LevelError, "outcome", append(attrs, slog.String("result", "failed"), slog.String("error", function.Loggable(err)))...)
		return m, err
	}
	a.log.LogAttrs(ctx, slog.LevelInfo, "outcome", append(attrs, slog.String("result", "exported"),
		slog.String("export", m.Name), slog.Int("users", m.Counts.Users), slog.Int("findings", m.Counts.Findings))...)
	return m, nil
}

// exclusively runs one audit at a time, so that each export has one successor.
func (a *auditor) exclusively(ctx context.Context, do func(work context.Context) error) error {
	work, reserve, cancel := function.Budget(ctx)
	defer cancel()
	deadline, _ := work.Deadline()
	for {
		unlock, err := a.ledger.Lock(work, "audit", a.now().Add(time.Until(deadline)+reserve))
		if err == nil {
			defer func() { _ = unlock(ctx) }() // a lock that stays ends by itself
			return do(work)
		}
		if !errors.Is(err, ledger.ErrBusy) || function.Sleep(work, 250*time.Millisecond) != nil {
			return err
		}
	}
}
