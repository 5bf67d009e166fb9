package sandbox

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/handler/audit"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/handler/notify"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/handler/release"
	"github.com/helixprov/helixprov/internal/handler/scimserver"
	"github.com/helixprov/helixprov/internal/handler/webhook"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/pkg/event"
)

// The functions' timeouts, as in template.yaml.
const (
	webhookTimeout = 20 * time.Second
	scimTimeout    = 29 * time.Second
	notifyTimeout  = time.Minute
	releaseTimeout = 55 * time.Second
	workerTimeout  = 2 * time.Minute
	longTimeout    = 15 * time.Minute
)

type apiLambda = lambda[events.APIGatewayV2HTTPRequest, events.APIGatewayV2HTTPResponse]

type functions struct {
	webhook, scim *apiLambda
	release       *lambda[release.Tick, release.Report]
	notify        *lambda[events.DynamoDBEvent, events.DynamoDBEventResponse]
	audit         *lambda[json.RawMessage, audit.Reply]
	intake        *lambda[json.RawMessage, events.SQSEventResponse]
}

func (s *Sandbox) deployFunctions(context.Context) (err error) {
	for _, role := range []event.Type{event.Onboard, event.Update, event.Offboard} {
		worker, err := deploy(s, string(role), workerTimeout, func(env function.Env) (function.Handler[events.SQSEvent, events.SQSEventResponse], error) {
			w, err := provision.New(env, role)
			w.OnOutcome = s.tell
			return w.Handle, err
		})
		if err != nil {
			return err
		}
		s.addPoller(s.QueueURL(role), 10, workerTimeout, worker.invoke)
	}

	f := &s.functions
	if f.webhook, err = deploy(s, "webhook", webhookTimeout, webhook.New); err != nil {
		return err
	}
	if f.scim, err = deploy(s, "scim", scimTimeout, scimserver.New); err != nil {
		return err
	}
	if s.EventBusName != "" {
		if f.notify, err = deploy(s, "notify", notifyTimeout, notify.New); err != nil {
			return err
		}
	}
	if f.release, err = deploy(s, "release", releaseTimeout, release.New); err != nil {
		return err
	}
	if f.audit, err = deploy(s, "audit-search", longTimeout, audit.New); err != nil {
		return err
	}
	s.addPoller(s.AuditQueueURL, 1, longTimeout, func(ctx context.Context, batch events.SQSEvent) (events.SQSEventResponse, error) {
		reply, err := s.Audit(ctx, jsonText(batch))
		return events.SQSEventResponse{BatchItemFailures: reply.BatchItemFailures}, err
	})
	if f.intake, err = deploy(s, "intake", longTimeout, intake.New); err != nil {
		return err
	}
	s.addPoller(s.IntakeQueueURL, 10, longTimeout, func(ctx context.Context, batch events.SQSEvent) (events.SQSEventResponse, error) {
		return f.intake.invoke(ctx, json.RawMessage(jsonText(batch)))
	})
	return nil
}

// ScheduledRead fires the schedule of the nightly read of the HR system.
func (s *Sandbox) ScheduledRead(ctx context.Context) error {
	payload := queue.Read{}.Body()
	_, err := withRetries(func() (events.SQSEventResponse, error) {
		return s.functions.intake.invoke(ctx, json.RawMessage(payload))
	})
	return s.onFailure(ctx, "IntakeFunction", payload, err)
}

// Audit invokes the audit-search function directly.
func (s *Sandbox) Audit(ctx context.Context, payload string) (audit.Reply, error) {
	return s.functions.audit.invoke(ctx, json.RawMessage(payload))
}

// ScheduledAudit fires the audit's schedule for the given time.
func (s *Sandbox) ScheduledAudit(ctx context.Context, at time.Time) (audit.Reply, error) {
	return s.fireAudit(ctx, fmt.Sprintf(`{"type":"audit-search","source":%q,"id":%q}`, audit.ScheduleSource, at.UTC().Format(time.RFC3339)))
}

func (s *Sandbox) fireAudit(ctx context.Context, payload string) (audit.Reply, error) {
	reply, err := withRetries(func() (audit.Reply, error) { return s.Audit(ctx, payload) })
	return reply, s.onFailure(ctx, "AuditSearchFunction", payload, err)
}

// withRetries tries twice more, as Lambda does when a schedule's invocation fails.
func withRetries[T any](invoke func() (T, error)) (reply T, err error) {
	for range 3 {
		if reply, err = invoke(); err == nil {
			break
		}
	}
	return reply, err
}

// onFailure is a scheduled function's failure destination.
func (s *Sandbox) onFailure(ctx context.Context, logicalID, payload string, failure error) error {
	if failure == nil {
		return nil
	}
	record := fmt.Sprintf(`{"version":"1.0","timestamp":%s,`+
		`"requestContext":{"functionArn":"arn:aws:lambda:%s:%s:function:%s-%s:$LATEST","condition":"RetriesExhausted"},`+
		`"requestPayload":%s,"responsePayload":{"errorMessage":%s}}`,
		jsonText(s.Now().UTC()), Region, account, s.Name, logicalID, payload, jsonText(failure.Error()))
	_, err := queue.Send(ctx, sqs.NewFromConfig(s.AWS), s.DeadLetterQueueURL, record)
	return errors.Join(failure, err)
}
