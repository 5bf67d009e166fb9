package cli

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/tool/doctor"
	"github.com/helixprov/helixprov/internal/tool/setup"
	"github.com/helixprov/helixprov/internal/tool/term"
)

type initFlags struct {
	setup.Config
	out                                 string
	store, untriable, scim, intakeInVPC bool
}

func (f *initFlags) all() []parameterFlag {
	return slices.Concat(parameterFlags(&f.Parameters), sourceFlags(&f.Parameters), []parameterFlag{
		{&f.Name, "stack", "helixprov", "the stack's `name`"},
		{&f.Region, "region", "", "the AWS region's `name`"},
		{&f.HelixURL, "helix-url", "", "the tenant's Portal `address` (default $HELIX_URL)"},
		{&f.HelixSecretARN, "helix-credentials-arn", "", "the `ARN` of a secret that has the Helix key already"},
		{&f.AlarmEmail, "alarm-email", "", "the `address` that is told of alarms"},
		{&f.HRSchedule, "hr-schedule", "", "the `expression` for when everyone in HR is read (default: nightly, and for Workday also when its day has turned)"},
		{&f.HRSecretARN, "hr-credentials-arn", "", "the `ARN` of the HR secret"},
		{&f.EventBusName, "event-bus", "", "the `name` of the EventBridge bus for outcome events"},
		{&f.ConsoleIssuer, "console-issuer", "", "the `URL` of the OpenID Connect issuer through which people sign in to the console"},
		{&f.ConsoleSecretARN, "console-credentials-arn", "", "the `ARN` of a secret that has the console's client id and secret already"},
		{&f.ConsoleReaders, "console-readers", "", "the `roles` or groups that may look in the console, with commas between"},
		{&f.ConsoleReviewers, "console-reviewers", "", "the `roles` or groups that may also decide reviews"},
		{&f.ConsoleOperators, "console-operators", "", "the `roles` or groups that may do everything in the console"},
		{&f.SubnetIDs, "subnet-ids", "", "the subnets' `ids`, with commas between, for a tenant in a private network"},
		{&f.SecurityGroupIDs, "security-group-ids", "", "the security groups' `ids`, with commas between"},
		{&f.PermissionsBoundaryARN, "permissions-boundary-arn", "", "the `ARN` of the boundary for every role"},
		{&f.SecretsKMSKeyARN, "kms-arn", "", "the `ARN` of your own key for the secrets"},
	})
}

// unquoteARNs takes each secret's ARN as the AWS CLI prints one.
func (f *initFlags) unquoteARNs() {
	for _, arn := range []*string{&f.HelixSecretARN, &f.HRSecretARN, &f.ConsoleSecretARN} {
		*arn = strings.Trim(*arn, `"`)
	}
}

func (a *app) initialize() *cobra.Command {
	var f initFlags
	cmd := a.withYes(&cobra.Command{
		Use:   "init",
		Short: "Check the settings of a first deployment, and write its samconfig.toml",
		Long: `Check the settings of a first deployment, try the Helix key, and write a samconfig.toml that starts as a dry run.

On a terminal it asks for what no flag gives, unless --yes is given. The key comes from HELIX_ACCESS_KEY and
HELIX_ACCESS_SECRET_KEY, and a private authority's certificate from the file that HELIX_CA_FILE names.
The console's client comes from CONSOLE_CLIENT_ID and CONSOLE_CLIENT_SECRET, and is stored as STACK/console.`,
		Example: `  helixprov init
  helixprov init --region eu-central-1 --helix-url https://tenant.onbmc.example --store-credentials --time-zone Europe/Berlin --yes`,
		Args: cobra.NoArgs,
	})
	cmd.RunE = a.does(func(ctx context.Context, _ []string) error { return a.setUp(ctx, cmd.Flags(), &f) })
	for _, flag := range f.all() {
		if flag.value == &f.OnLeavingScope { // the template's default is for the stacks that have always deleted
			flag.fallback = string(employee.ReviewAccount)
		}
		cmd.Flags().StringVar(flag.value, flag.name, flag.fallback, flag.usage)
	}
	cmd.Flags().StringVar(&a.profile, "profile", "", "the AWS profile's `name`")
	cmd.Flags().StringVar(&f.out, "out", "samconfig.toml", "the `file` to write, which must not exist")
	cmd.Flags().BoolVar(&f.scim, "scim", false, "serve SCIM, for Entra ID or Okta")
	cmd.Flags().BoolVar(&f.intakeInVPC, "intake-in-vpc", false, "read the HR system from those subnets too, so that it sees their outbound address")
	cmd.Flags().BoolVar(&f.store, "store-credentials", false, "store the Helix key in Secrets Manager, as STACK/helix")
	cmd.Flags().BoolVar(&f.untriable, "no-try", false, "do not try the key, as when only the stack's network reaches the tenant")
	cmd.MarkFlagsMutuallyExclusive("store-credentials", "helix-credentials-arn")
	return cmd
}

func (a *app) setUp(ctx context.Context, flags *pflag.FlagSet, f *initFlags) error {
	if _, err := os.Stat(f.out); err == nil {
		return misuse("%s exists; edit it, or remove it first", f.out)
	}
	if _, err := os.Stat(filepath.Dir(f.out)); err != nil {
		return misuse("--out: %w", err)
	}
	for _, flag := range f.all() {
		*flag.value = strings.TrimSpace(*flag.value)
	}
	cfg, err := function.LoadAWS(ctx, config.WithSharedConfigProfile(a.profile), config.WithRegion(f.Region))
	if err != nil {
		return err
	}
	f.Region, f.HelixURL, f.DryRun = cfg.Region, cmp.Or(f.HelixURL, os.Getenv("HELIX_URL")), "true"
	f.unquoteARNs()
	if f.scim {
		f.Scim = "true"
	}
	asking := !a.yes && term.IsTerminal(os.Stdin)
	if err = f.Check(); err == nil && asking {
		err = a.interview(ctx, flags, f, bufio.NewReader(os.Stdin))
	}
	if f.intakeInVPC {
		f.IntakeInVPC = "true"
	}
	f.HRSchedule = cmp.Or(f.HRSchedule, setup.HRSchedule(f.Parameters, time.Now()))
	if err = cmp.Or(err, f.Check(), f.Complete()); err != nil {
		return misuse("%w", err)
	}
	if cfg.Region = f.Region; f.HelixSecretARN == "" && !f.store && !asking {
		return misuse("give --store-credentials, or --helix-credentials-arn")
	}
	client, err := a.consoleClient(ctx, f, asking)
	if err != nil {
		return err
	}
	if err := a.settleKey(ctx, cfg, f, asking); err != nil {
		return err
	}
	if err := a.storeClient(ctx, cfg, f, client); err != nil {
		return err
	}
	if err := os.WriteFile(f.out, []byte(f.SAMConfig()), 0o600); err != nil {
		return fmt.Errorf("%w; run this again with --helix-credentials-arn %s", err, f.HelixSecretARN)
	}
	if f.ProtectedLogins == "" {
		a.err.Say(term.Warn, "No login is protected. Put your administrators and break-glass accounts in ProtectedLogins before you go live.")
	}
	if f.AlarmEmail == "" {
		a.err.Say(term.Warn, "No address is told of alarms. Set AlarmEmail before you go live.")
	}
	for _, w := range append(setup.HRWarnings(f.Parameters, time.Now()), setup.ConsoleWarnings(f.Parameters)...) {
		a.err.Say(term.Warn, "%s. %s", w.Detail, w.Remedy)
	}
	a.out.Line("Wrote %s, as a dry run. Deploy it with 'make deploy', or in the bundle with 'sam deploy'. Then run 'helixprov doctor --stack %s'.", f.out, f.Name)
	if f.ConsoleIssuer != "" {
		a.out.Line("The console's redirect address will be the stack's output ConsoleUrl followed by %s, as in https://ID.execute-api.%s.amazonaws.com%[1]s. "+
			"Register it with the issuer once 'helixprov doctor' shows it.", signin.CallbackPath, f.Region)
	}
	return nil
}

// interview asks for each setting that matters and has no flag, until the answer is a good one.
func (a *app) interview(ctx context.Context, flags *pflag.FlagSet, f *initFlags, in *bufio.Reader) error {
	for _, q := range []struct {
		flag, question string
		value          *string
		required       bool
		after          *string // the setting without which it is not asked
	}{
		{"stack", "The stack's name", &f.Name, true, nil},
		{"region", "AWS region", &f.Region, true, nil},
		{"helix-url", "The tenant's Portal address", &f.HelixURL, true, nil},
		{"time-zone", "The time zone in which a last day ends, such as Europe/Berlin", &f.TimeZone, true, nil},
		{"protected-logins", "Logins that must never be changed or deleted, with commas between", &f.ProtectedLogins, false, nil},
		{"alarm-email", "The address that is told of alarms", &f.AlarmEmail, false, nil},
		{"scope", `Who in HR's records gets an account, such as department == "IT"; nothing if you only send events`, &f.Scope, false, nil},
		{"review-mail-to", "The addresses that are told of new reviews, with commas between; nothing for no mail", &f.ReviewMailTo, false, nil},
		{"mail-from", "The address that the mail comes from, which SES must have verified", &f.MailFrom, true, &f.ReviewMailTo},
		{"console-issuer", "The URL of the OpenID Connect issuer for the web console; nothing for no console", &f.ConsoleIssuer, false, nil},
		{"console-readers", "Its roles or groups that may look, with commas between", &f.ConsoleReaders, false, &f.ConsoleIssuer},
		{"console-reviewers", "Those that may also decide reviews", &f.ConsoleReviewers, false, &f.ConsoleIssuer},
		{"console-operators", "Those that may do everything", &f.ConsoleOperators, false, &f.ConsoleIssuer},
		{"console-credentials-arn", "The ARN of a secret that has the console's client id and secret; nothing to store them now", &f.ConsoleSecretARN, false, &f.ConsoleIssuer},
		{"helix-credentials-arn", "The ARN of a secret that has the Helix key; nothing to store the key now", &f.HelixSecretARN, false, nil},
	} {
		if flags.Changed(q.flag) || q.value == &f.HelixSecretARN && f.store || q.after != nil && *q.after == "" {
			continue
		}
		for fallback := *q.value; ; {
			answer, err := a.ask(ctx, in, strings.TrimSuffix(q.question+" ["+fallback+"]", " []")+":")
			if err != nil {
				return err
			}
			*q.value = cmp.Or(answer, fallback)
			f.unquoteARNs()
			if err := f.Check(); err != nil {
				a.err.Lines(term.Bad, "%v", err)
			} else if *q.value != "" || !q.required {
				break
			} else {
				a.err.Line("This one needs an answer.")
			}
		}
	}
	if f.SubnetIDs == "" || !f.HasHR() || flags.Changed("intake-in-vpc") {
		return nil
	}
	answer, err := a.ask(ctx, in, "Read the HR system from these subnets too, so that it sees their outbound address? [y/N]")
	f.intakeInVPC = isYes(answer)
	return err
}

// settleKey tries the key, and stores it unless it is in a secret.
func (a *app) settleKey(ctx context.Context, cfg aws.Config, f *initFlags, asking bool) error {
	key, err := a.keyToTry(ctx, cfg, f, asking)
	if err != nil {
		return err
	}
	failed, advice := false, ""
	if !f.untriable {
		doctor.Doctor{Report: func(c doctor.Check) {
			if failed = failed || c.Result == doctor.Fail; c.Result != doctor.OK || c.Name == "tenant" {
				a.printCheck(c)
			}
			if c.Result == doctor.Fail && strings.Contains(c.Detail, "dial tcp") {
				advice = "; if only the stack's network reaches the tenant, give --no-try"
			}
		}}.Tenant(ctx, f.HelixURL, key)
	}
	if failed {
		return found("the key could not be used, and nothing was written%s", advice)
	}
	if f.HelixSecretARN != "" {
		return nil
	}
	f.HelixSecretARN, err = a.storeSecret(ctx, cfg, f, newSecret{
		name: f.Name + "/helix", value: key.JSON(), what: "key", other: "another key or certificate", flag: "--helix-credentials-arn",
		same: func(text string) bool {
			stored, err := secret.ParseHelix(text)
			return err == nil && stored == key
		},
	})
	return err
}

func (a *app) keyToTry(ctx context.Context, cfg aws.Config, f *initFlags, asking bool) (key secret.Helix, err error) {
	if f.HelixSecretARN != "" {
		if os.Getenv("HELIX_CA_FILE") != "" {
			a.err.Say(term.Warn, "HELIX_CA_FILE is not added to a secret that exists. The stack trusts only what that has as ca_certificate.")
		}
		if f.untriable {
			return key, nil
		}
		value, err := secret.NewCache(stack.Stack{AWS: cfg, Now: time.Now}.Env(io.Discard), f.HelixSecretARN).Value(ctx)
		if err != nil {
			return key, err
		}
		return secret.ParseHelix(value)
	}
	if key, err = keyVariables(); err != nil || !asking {
		return key, cmp.Or(err, wholeKey(key))
	}
	if key.AccessKey == "" {
		key.AccessKey, err = a.askHidden(ctx, "The Helix access key (it is not shown):")
	}
	if key.AccessSecretKey == "" && err == nil {
		key.AccessSecretKey, err = a.askHidden(ctx, "Its secret key:")
	}
	return key, cmp.Or(err, wholeKey(key))
}
