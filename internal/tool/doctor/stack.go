package doctor

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/handler/scimserver"
	"github.com/helixprov/helixprov/internal/handler/webhook"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/scope"
	"github.com/helixprov/helixprov/internal/source/hrhook"
	"github.com/helixprov/helixprov/internal/source/hris"
	"github.com/helixprov/helixprov/internal/tool/setup"
)

const (
	redeploy  = "Correct the parameter, and deploy again."
	getAccess = "Check that it exists, and that you have the policy in the stack's output OperatorPolicyArn."
)

// Stack checks a stack, and then its tenant with the stack's own key.
func (d Doctor) Stack(ctx context.Context, s stack.Stack) {
	vendor, hasHR := hris.Lookup(s.HRSystem)
	d.settings(s)
	d.pause(ctx, s)
	d.scope(s, vendor, hasHR)
	d.queues(ctx, s)
	d.concurrency(ctx, s)
	d.subscribers(ctx, s)
	d.webhookSecret(ctx, s)
	d.eventBus(ctx, s)
	if s.Scim == "true" {
		d.scimSecret(ctx, s)
	}
	if s.ConsoleIssuer != "" {
		d.console(ctx, s)
	}
	if s.MailFrom != "" {
		d.mail(ctx, s)
	}
	if hasHR {
		d.hr(ctx, s)
	}

	value, err := secret.NewCache(s.Env(io.Discard), s.HelixSecretARN).Get(ctx, 0)
	if d.failed("helix secret", err, getAccess) {
		return
	}
	key, err := secret.ParseHelix(value)
	switch {
	case d.failed("helix secret", err, "Give the secret a value of that form."):
		return
	case key.AccessKey == "":
		d.warn("helix secret", "is a ready token, which lasts 15 minutes", "Store an access key, unless something renews the token.")
	default:
		d.ok("helix secret", "is an access key")
	}
	d.AuthType = cmp.Or(d.AuthType, s.AuthType)
	d.Tenant(ctx, s.HelixURL, key)
}

func (d Doctor) settings(s stack.Stack) {
	settings := s.Env(io.Discard).Settings()
	_, err := function.ParseZone(strings.TrimSpace(s.TimeZone)) // a deployed stack has its defaults, so a blank is a fault
	settings.Check("TIME_ZONE", err)
	rules, sources := rulebook.From(settings), intake.RosterSources(settings)
	if !d.failed("settings", errors.Join(settings.Err(), sources.Check(), setup.CheckHR(s.Parameters)), redeploy) {
		d.ok("settings", "dates are in %s", rules.Zone)
		if !sources.IsEmpty() {
			d.ok("roster sources", "%s", strings.Join(sources.Names(), ", "))
		}
	}
	if s.IsDryRun() {
		d.warn("dry run", "is on: events are logged and then forgotten", "When the logs look right, deploy with DryRun=false and send the events again.")
	}
}

func (d Doctor) pause(ctx context.Context, s stack.Stack) {
	if pause, err := s.Ledger().Paused(ctx); !d.failed("ledger", err, getAccess) && pause != nil {
		d.warn("paused", operate.DescribePause(*pause), "When the cause is mended, run 'helixprov resume'.")
	}
}

func (d Doctor) scope(s stack.Stack, vendor hris.Vendor, hasHR bool) {
	parsed, err := scope.Parse(s.Scope)
	sample := employee.Record{
		Start: employee.Date{Known: true}, End: employee.Date{Known: true}, Status: employee.Active, Attributes: employee.Attributes{Names: vendor.Fields, Values: vendor.Fields},
	}
	if s.RosterSources != "" {
		sample = sample.Of("")
	}
	switch unknown := parsed.Unknown(slices.Values([]employee.Record{sample})); {
	case d.failed("scope", err, redeploy+" Until then intake does not start."):
	case s.Scope == "" && hasHR:
		d.warn("scope", "is empty, so the HR system gives nobody an account", "Set the Scope parameter.")
	case s.Scope == "":
		d.ok("scope", "is empty: events apply, and rosters give nobody an account")
	case vendor.Fields != nil && len(unknown) > 0:
		d.failed("scope", fmt.Errorf("%s has no field %s", s.HRSystem, strings.Join(unknown, ", ")), "Use "+strings.Join(vendor.Fields, ", ")+". "+redeploy)
	default:
		d.ok("scope", "%s", s.Scope)
	}
}

func (d Doctor) queues(ctx context.Context, s stack.Stack) {
	status, err := operate.StatusOf(ctx, s, 0)
	if d.failed("queues", err, getAccess) {
		return
	}
	waiting := 0
	for _, q := range status.Queues {
		waiting += q.Total()
	}
	d.ok("queues", "the queues, the ledger and the exports can be read; messages queued: %d", waiting)
	if status.DeadLetters > 0 {
		d.warn("dead letters", fmt.Sprint(status.DeadLetters), "helixprov dlq list")
	}
	if status.HeldRemovals > 0 {
		d.warn("held removals", fmt.Sprint(status.HeldRemovals), "helixprov review list --kind removal_limit")
	}
	if status.AuditProblem != "" {
		d.warn("last audit", status.AuditProblem, "helixprov audit verify")
	}
}

func (d Doctor) webhookSecret(ctx context.Context, s stack.Stack) {
	const name = "webhook secret"
	_, sendsHooks := hrhook.Lookup(s.HRSystem)
	value, err := secret.NewCache(s.Env(io.Discard), s.WebhookSecretARN).Get(ctx, 0)
	if d.failed(name, err, getAccess) {
		return
	}
	var keys webhook.Keys
	signing := []string(nil)
	if json.Unmarshal([]byte(value), &keys) == nil {
		signing = strings.Fields(keys.SigningSecret)
	}
	switch {
	case len(signing) == 0 || slices.ContainsFunc(signing, func(key string) bool { return !webhook.Usable(key) }):
		d.failed(name, errors.New("it is not a JSON object whose signing_secret is base64"), "Restore its previous version, or store a new signing_secret.")
	case sendsHooks && keys.HRSigningKey == "":
		d.warn(name, "has no hr_signing_key, so the HR system's webhooks are refused", "Add the key that "+s.HRSystem+" shows for the webhook.")
	default:
		d.ok(name, "signing secrets: %d; bearer token: %t", len(signing), keys.BearerToken != "")
	}
}

func (d Doctor) scimSecret(ctx context.Context, s stack.Stack) {
	const name = "scim secret"
	value, err := secret.NewCache(s.Env(io.Discard), s.ScimSecretARN).Get(ctx, 0)
	if d.failed(name, err, getAccess) {
		return
	}
	var keys scimserver.Keys
	if json.Unmarshal([]byte(value), &keys) != nil || strings.TrimSpace(keys.BearerToken) == "" {
		d.failed(name, errors.New("it is not a JSON object with a bearer_token, so every request is refused"), "Restore its previous version, or store a new bearer_token.")
		return
	}
	d.ok(name, "bearer tokens: %d", len(strings.Fields(keys.BearerToken)))
}
