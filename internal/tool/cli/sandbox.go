package cli

import (
	"cmp"
	"context"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/source/hris"
	"github.com/helixprov/helixprov/internal/tool/sample"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// sandboxFlags are the template's parameters, for a sandbox.
type sandboxFlags struct {
	stack.Parameters
	users string
}

// parameterFlag is the flag of one of the template's parameters.
type parameterFlag struct {
	value                 *string
	name, fallback, usage string
}

func parameterFlags(p *stack.Parameters) []parameterFlag {
	return []parameterFlag{
		{&p.TimeZone, "time-zone", "UTC", "the `zone` of dates that name none"},
		{&p.LoginPattern, "login-pattern", "{email}", "the `pattern` of new logins"},
		{&p.AuthType, "auth-type", "IMS_AUTH", "the auth `type` of new accounts"},
		{&p.ProtectedLogins, "protected-logins", "", "a comma-separated `list` of logins or addresses never to change"},
		{&p.Scope, "scope", "", scopeUsage},
		{&p.OnLeavingScope, "on-leaving-scope", "delete", "the `fate` of an account that the scope granted, when its holder leaves the scope: delete, review or keep"},
		{&p.RemovalLimit, "removal-limit", "25", "the greatest `number` of deletions in an hour"},
		{&p.RemovalDelayHours, "removal-delay-hours", "0", "the `number` of hours from a departure's recording to the deletion, at least"},
		{&p.MatchOn, "match-on", "address_and_name", "the `signs` that link an account: address_and_name, or address"},
		{&p.BulkPercent, "bulk-percent", "10", "the `share` of people whom one roster may remove without a review; 100 for no bulk reviews"},
		{&p.RosterSources, "roster-sources", "", "the `names` of further companies whose rosters have ids of their own, as in 'acme,sub(date-order=dmy;id=Staff No)'"},
	}
}

// sourceFlags are the parameters that only a stack which stays up can use.
func sourceFlags(p *stack.Parameters) []parameterFlag {
	return []parameterFlag{
		{&p.HRSystem, "hr-system", "", "the HR system's `name`: " + strings.Join(hris.Names(), ", ")},
		{&p.HRURL, "hr-url", "", "the `address` of the HR system's API, or of its report"},
		{&p.RosterColumns, "roster-columns", "", "the `columns` of rosters and reports that are not recognised, as in 'id=Staff No;email=Mail'"},
		{&p.RosterDateOrder, "roster-date-order", "", "the `order` in their dates: dmy or mdy"},
		{&p.ScimGraceHours, "scim-grace-hours", "72", "the `number` of hours from a deactivation over SCIM to the deletion"},
		{&p.CertifySchedule, "certify-schedule", "", "the `expression` for when a certification starts by itself, as time is let pass"},
		{&p.MailFrom, "mail-from", "", "the `address` that mail comes from"},
		{&p.ReviewMailTo, "review-mail-to", "", "the `addresses` that are told of new reviews, with commas between"},
	}
}

func (f *sandboxFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.users, "users", "", "fill the simulated Portal from an export's users.jsonl `file`")
	for _, flag := range parameterFlags(&f.Parameters) {
		cmd.Flags().StringVar(flag.value, flag.name, flag.fallback, flag.usage)
	}
}

// override sets those of a stack's parameters whose flags were given.
func override(flags *pflag.FlagSet, p *stack.Parameters) {
	for _, flag := range parameterFlags(p) {
		if given := flags.Lookup(flag.name); given.Changed {
			*flag.value = given.Value.String()
		}
	}
}

func (f *sandboxFlags) fill(ctx context.Context, s *sandbox.Sandbox) error {
	users, err := readUsers(ctx, f.users)
	for _, user := range users {
		s.Portal.Add(user)
	}
	return err
}

func (a *app) sandbox() *cobra.Command {
	var f sandboxFlags
	var cfg sandbox.Config
	var console sandbox.Console
	var logs, company, sign bool
	var start string
	cmd := &cobra.Command{
		Use:   "sandbox",
		Short: "Keep a whole stack, its console and a simulated Portal running on loopback",
		Long: `Keep a whole stack, its console and a simulated Portal running on loopback, until Ctrl-C.

It prints the settings that point helixprov, the AWS CLI and other tools at it.
Its keys are made for this run, and open nothing else. Nothing is kept.

With --hr-system, it reads that system on "plan --hr", "apply --hr" and "sandbox advance", with the secret in $HR_SECRET.`,
		Example: "  helixprov sandbox\n  helixprov sandbox --port 8080 > sandbox.env    # then, in another shell: . ./sandbox.env",
		Args:    cobra.NoArgs,
		RunE: a.does(func(ctx context.Context, _ []string) error {
			cfg.Parameters, cfg.HRSecret = f.Parameters, os.Getenv("HR_SECRET")
			if f.HRSystem != "" && cfg.HRSecret == "" {
				return misuse("--hr-system needs the JSON of its secret in the variable HR_SECRET")
			}
			if f.ReviewMailTo != "" && f.MailFrom == "" {
				return misuse("--review-mail-to needs --mail-from")
			}
			cfg.Parameters.EventBusName, cfg.OnMail, cfg.Console = sandbox.Alias, a.printMail, &console
			cfg.Parameters.SignExports = strconv.FormatBool(sign)
			var err error
			if company {
				cfg.Start, cfg.Parameters.Scope = sample.Start(), cmp.Or(f.Scope, sample.Scope)
			} else if cfg.Start, err = morningOf(start, f.TimeZone); err != nil {
				return err
			}
			cfg.OnPublish = func(detailType, detail string) { a.err.Line("event %s: %s", detailType, detail) }
			if logs {
				cfg.Log, cfg.OnPublish = os.Stderr, nil
			} else {
				cfg.OnOutcome = a.printOutcome
			}
			s, err := sandbox.Start(ctx, cfg)
			if err != nil {
				return err
			}
			defer func() { _ = s.Close() }() // it holds nothing that outlives the process
			a.showTimesOf(s.Stack)
			if err := f.fill(ctx, s); err != nil {
				return err
			}
			if company {
				if err := s.Quietly(func() error { return sample.Fill(ctx, s, a.weeksPlayed) }); err != nil {
					return err
				}
			}
			a.printSettings(s)
			return s.Serve(ctx)
		}),
	}
	f.add(cmd)
	cmd.AddCommand(a.sandboxAdvance(), a.sandboxPortal())
	cmd.Flags().IntVar(&cfg.Port, "port", 0, "listen on this `port` of 127.0.0.1 (default: any free one)")
	for _, flag := range sourceFlags(&f.Parameters) {
		cmd.Flags().StringVar(flag.value, flag.name, flag.fallback, flag.usage)
	}
	cmd.Flags().IntVar(&console.Port, "console-port", 0, "serve the console on this `port` of 127.0.0.1 (default: any free one)")
	cmd.Flags().BoolVar(&company, "sample", false, "begin with an invented company, seven weeks of its history, and open reviews")
	cmd.Flags().StringVar(&start, "start", "", "begin at 09:00 on this `date` (default: now)")
	cmd.MarkFlagsMutuallyExclusive("sample", "start")
	cmd.Flags().BoolVar(&sign, "sign-exports", false, "sign exports, with a key that is made for this run")
	cmd.Flags().BoolVar(&logs, "logs", false, "show the functions' JSON logs and metrics")
	return cmd
}

// morningOf is the zero time for no date.
func morningOf(date, zoneName string) (time.Time, error) {
	if date == "" {
		return time.Time{}, nil
	}
	zone, err := time.LoadLocation(zoneName)
	if err != nil {
		return time.Time{}, misuse("--time-zone: %v", err)
	}
	at, err := time.ParseInLocation("2006-01-02 15", date+" 09", zone)
	if err != nil || at.Year() < 2000 || at.Year() > 2100 {
		return time.Time{}, misuse("--start must be a date from 2000 to 2100, such as 2027-01-04")
	}
	return at, nil
}

func (a *app) weeksPlayed(week, of int) { a.err.Progress("Playing the sample's weeks", week, of) }

func (a *app) printSettings(s *sandbox.Sandbox) {
	key := s.Portal.Credentials()
	a.out.Line("# A sandbox is running. Send it a joiner:")
	a.out.Line("#")
	a.out.Line(`#   curl -sS %s -H 'Authorization: Bearer %s' -H 'Content-Type: application/json' -d '%s'`, s.WebhookURL, s.Keys.BearerToken,
		`{"type":"onboard","person":{"id":"E1042","email":"ines.faber@corp.example","first_name":"Ines","last_name":"Faber"}}`)
	a.out.Line("#")
	a.out.Line("# Point other tools at it:")
	a.out.Line("unset AWS_PROFILE AWS_SESSION_TOKEN")
	for _, setting := range [][2]string{
		{"AWS_ENDPOINT_URL", s.Endpoint}, {"AWS_REGION", sandbox.Region}, {"AWS_DEFAULT_REGION", sandbox.Region},
		{"AWS_ACCESS_KEY_ID", sandbox.AccessKey}, {"AWS_SECRET_ACCESS_KEY", sandbox.AccessKey},
		{"HELIX_URL", s.HelixURL}, {"HELIX_ACCESS_KEY", key.AccessKey}, {"HELIX_ACCESS_SECRET_KEY", key.AccessSecretKey},
		{"WEBHOOK_URL", s.WebhookURL}, {"WEBHOOK_SIGNING_SECRET", s.Keys.SigningSecret}, {"WEBHOOK_BEARER_TOKEN", s.Keys.BearerToken},
		{"SCIM_URL", s.ScimURL}, {"SCIM_BEARER_TOKEN", s.ScimToken},
		{"CONSOLE_URL", s.ConsoleURL}, {stackVariable, sandbox.Alias},
	} {
		a.out.Line("export %s=%s", setting[0], setting[1])
	}
	a.err.Line("Listening on %s. Stop with Ctrl-C.", s.Endpoint)
	a.err.Say(term.Bold, "The console is at %s", s.ConsoleURL)
}

func (a *app) printOutcome(o provision.Outcome) {
	for _, other := range o.Besides() {
		a.err.Line("%s %s %s %s", o.Type, o.PersonID, other.Result, other.User.PrincipalID)
	}
	tone := term.Plain
	if o.Detail != "" {
		tone = term.Bad
	}
	words := append([]string{string(o.Type), o.PersonID, string(o.Result), o.User.PrincipalID, string(o.Reason), string(o.Kind), o.Detail}, o.Notes...)
	a.err.Say(tone, "%s", strings.Join(strings.Fields(strings.Join(words, " ")), " "))
}
