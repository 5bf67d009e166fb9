// Package scimserver is the function that an identity provider provisions over SCIM.
//
// It never calls Helix. It stores each user in the ledger, marked as due, and
// then wakes a worker. If that message is lost, the release function sends another.
package scimserver

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/gateway"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/source/scim"
	"github.com/helixprov/helixprov/pkg/event"
)

// Path is where the endpoint is served.
const Path = "/scim/v2"

// retryAfter is in seconds. Okta tries ten times and doubles its wait, so this outlasts hours of trouble.
const retryAfter = "60"

// Keys is the value of the SCIM secret.
type Keys struct {
	// BearerToken is one or, during a rotation, several tokens with spaces between.
	BearerToken string `json:"bearer_token"`
}

type server struct {
	keyring gateway.Keyring[Keys]
	ledger  *ledger.Ledger
	sqs     *sqs.Client
	queues  queue.URLs
	log     *slog.Logger
	metrics metric.Writer
	now     func() time.Time
	grace   time.Duration
}

// New returns the function's handler.
func New(env function.Env) (gateway.Handler, error) {
	settings := env.Settings()
	s := &server{
		keyring: gateway.Keyring[Keys]{
			Secret:    secret.NewCache(env, settings.Required("SCIM_SECRET_ARN")),
			Malformed: errors.New(`the SCIM secret must be a JSON object with the text "bearer_token"`),
		},
		ledger:  ledger.FromEnv(env, settings),
		sqs:     sqs.NewFromConfig(env.AWS),
		queues:  queue.URLsFrom(settings, event.Onboard, event.Update, event.Offboard),
		log:     env.Logger(),
		metrics: metric.NewWriter(env),
		now:     env.Now,
		grace:   time.Duration(settings.CountUpTo("SCIM_GRACE_HOURS", 72, 720)) * time.Hour,
	}
	return s.handle, settings.Err()
}

// request is a call whose sender is known.
type request struct {
	id, method string
	base       string // the endpoint's URL
	query      string
	body       []byte
}

// reply is the answer to a call that was carried out.
type reply struct {
	status   int
	body     json.RawMessage
	location string
	personID string // for the log, as is the next
	warning  error
}

func (s *server) handle(ctx context.Context, in events.APIGatewayV2HTTPRequest) (events.APIGatewayV2HTTPResponse, error) {
	work, _, cancel := function.Budget(ctx)
	defer cancel()
	var r reply
	err := function.Safely(func() (err error) { r, err = s.serve(work, in); return err })

	headers := map[string]string{"Content-Type": "application/scim+json", "X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"}
	level, attrs := slog.LevelInfo, []slog.Attr{slog.String("method", in.RequestContext.HTTP.Method)}
	refusal, refused := errors.AsType[*scim.Error](err)
	switch {
	case err != nil && !refused:
		// Okta tries again after no other status.
		refusal = &scim.Error{Status: http.StatusTooManyRequests, Detail: "the request could not be completed; send it again"}
		headers["Retry-After"] = retryAfter
		level, attrs = slog.LevelError, append(attrs, slog.String("error", err.Error()))
		s.metrics.Write(metric.Counts{metric.ScimFaults: 1})
	case refused && refusal.Status == http.StatusUnauthorized:
		headers["WWW-Authenticate"] = "Bearer"
		s.metrics.Write(metric.Counts{metric.Unauthorized: 1})
	case r.warning != nil:
		level, attrs = slog.LevelWarn, append(attrs, slog.String("error", r.warning.Error()))
	}
	if refusal != nil {
		r.status, r.body, attrs = refusal.Status, refusal.JSON(), append(attrs, slog.String("scim_type", string(refusal.Type)))
	}
	if r.location != "" {
		headers["Location"] = r.location
	}
	if r.personID != "" {
		attrs = append(attrs, slog.String("person_id", r.personID))
	}
	s.log.LogAttrs(ctx, level, "request", append(attrs, slog.Int("status", r.status))...)
	return events.APIGatewayV2HTTPResponse{StatusCode: r.status, Headers: headers, Body: string(r.body)}, nil
}

func (s *server) serve(ctx context.Context, in events.APIGatewayV2HTTPRequest) (reply, error) {
	call, unreadable := gateway.Read(in)
	proven, err := call.BearerToken() != "", error(nil)
	if proven {
		proven, err = s.keyring.Proves(ctx, func(keys Keys) (bool, error) {
			return slices.ContainsFunc(strings.Fields(keys.BearerToken), call.Bears), nil
		})
	}
	switch {
	case err != nil:
		return reply{}, err
	case !proven:
		return reply{}, scim.Refuse(http.StatusUnauthorized, "the header Authorization must be Bearer, and the bearer_token of the stack's SCIM secret")
	case unreadable != nil:
		return reply{}, scim.Invalid(scim.InvalidSyntax, "%v", unreadable)
	case len(call.Body) > scim.MaxBytes:
		return reply{}, scim.Refuse(http.StatusRequestEntityTooLarge, "the body is %d bytes long, and the limit is %d", len(call.Body), scim.MaxBytes)
	}
	scheme := "https://"
	if call.Header.Get("X-Forwarded-Proto") == "http" { // a sandbox
		scheme = "http://"
	}
	_, path, _ := strings.Cut(in.RawPath, Path)
	return s.route(ctx, path, request{
		id: in.RequestContext.RequestID, method: in.RequestContext.HTTP.Method,
		base: scheme + in.RequestContext.DomainName + Path, query: in.RawQueryString, body: call.Body,
	})
}

// reportUnknown raises an alarm if the request that ended with err was a write to a user
// who is not there. The ledger may have lost them, and nothing else would tell of their leave.
func (s *server) reportUnknown(ctx context.Context, req request, id string, err error) {
	writes := slices.Contains([]string{http.MethodPut, http.MethodPatch, http.MethodDelete}, req.method)
	if _, refused := errors.AsType[*scim.Error](err); !refused || !writes || id == "" {
		return
	}
	if !errors.Is(err, errNoUser) { // it may have been refused before anyone looked
		if user, err := s.ledger.ScimUser(ctx, id); err != nil || user.Resource != nil {
			return
		}
	}
	attrs := []slog.Attr{slog.String("method", req.method), slog.Bool("deactivation", req.method == http.MethodDelete || scim.MayDeactivate(req.body))}
	if ledger.IsScimID(id) { // any other text could be a name or an address
		attrs = append(attrs, slog.String("person_id", id))
	}
	s.log.LogAttrs(ctx, slog.LevelWarn, "write to an unknown user", attrs...)
	s.metrics.Write(metric.Counts{metric.ScimUnknownWrites: 1})
}
