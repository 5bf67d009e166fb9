// Package console is the web application for HR, the help desk, managers and auditors.
//
// It is ordinary net/http, with pages that the server renders and no JavaScript. [Routes]
// says who may ask for what, and nothing else is answered. A handler gathers what package
// operate knows, and puts it in plain words; it holds no rule about accounts.
//
// The console has no key to Helix or to HR, so it shows what the ledger and the last audit
// know. What a page reads is bounded, whatever the size of the ledger.
package console

import (
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"net/http"
	"strconv"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/gateway"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/platform/signin"
)

type console struct {
	stack  stack.Stack
	ledger *ledger.Ledger
	zone   *time.Location
	gate   *signin.Gate
	grants grants
	log    *slog.Logger
}

// New returns the function's handler.
func New(env function.Env) (gateway.Handler, error) {
	settings := env.Settings()
	c := &console{
		stack: stackFrom(env, settings), ledger: ledger.FromEnv(env, settings), zone: settings.Zone(),
		grants: grantsFrom(settings), log: env.Logger(),
	}
	client := secret.NewCache(env, settings.Required("CONSOLE_SECRET_ARN"))
	var err error
	c.gate, err = signin.New(signin.Config{
		Issuer: settings.Required("CONSOLE_ISSUER"),
		Client: func(ctx context.Context) (signin.Client, error) { return readClient(ctx, client) },
		Key:    secret.NewCache(env, settings.Required("CONSOLE_KEY_ARN")).Value,
		Groups: c.grants.groups(),
		HTTP:   &http.Client{Transport: env.Transport, Timeout: 10 * time.Second},
		Now:    time.Now, // tokens are dated by the issuer's clock, which no sandbox moves
	})
	settings.Check("CONSOLE_ISSUER", err)
	return gateway.Serve(c.handler()), settings.Err()
}

// stackFrom returns the part of the stack that the console is told of. It has neither Helix's secret nor HR's.
func stackFrom(env function.Env, settings *function.Settings) stack.Stack {
	return stack.Stack{
		Name: settings.Text("STACK_NAME", ""), AWS: env.AWS, Now: env.Now,
		Parameters: stack.Parameters{
			TimeZone: settings.Text("TIME_ZONE", ""), DryRun: strconv.FormatBool(settings.Flag("DRY_RUN")), HRSystem: settings.Text("HR_SYSTEM", ""),
			ProtectedLogins: settings.Text("PROTECTED_LOGINS", ""), HistoryDays: settings.Text("HISTORY_DAYS", ""),
		},
		Outputs: stack.Outputs{
			LedgerTable: settings.Required("LEDGER_TABLE"), AuditBucket: settings.Required("AUDIT_BUCKET"), DeadLetterQueueURL: settings.Required("DEAD_LETTER_QUEUE_URL"),
			OnboardQueueURL: settings.Required("ONBOARD_QUEUE_URL"), OffboardQueueURL: settings.Required("OFFBOARD_QUEUE_URL"), AuditQueueURL: settings.Required("AUDIT_QUEUE_URL"),
		},
	}
}

func readClient(ctx context.Context, cache *secret.Cache) (client signin.Client, err error) {
	value, err := cache.Value(ctx)
	if err == nil && (json.Unmarshal([]byte(value), &client) != nil || client.ID == "" || client.Secret == "") {
		err = errors.New(`the console's secret must be {"client_id": "...", "client_secret": "..."}`)
	}
	return client, err
}

// now is in the stack's zone, as is every time on a page.
func (c *console) now() time.Time { return c.stack.Now().In(c.zone) }
