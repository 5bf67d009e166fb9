// Package setup checks the settings of a first deployment, and writes them for the SAM CLI.
package setup

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/source/hris"
	"github.com/helixprov/helixprov/internal/source/roster"
)

// Config is a deployment's settings. A blank one has its default.
type Config struct {
	Name, Region string
	stack.Parameters

	AlarmEmail, SubnetIDs, SecurityGroupIDs, IntakeInVPC, PermissionsBoundaryARN, SecretsKMSKeyARN string
}

// Settings lists the template's parameters.
func (c *Config) Settings() []stack.Setting {
	return append(c.Parameters.Settings(), []stack.Setting{
		{Key: "AlarmEmail", Value: &c.AlarmEmail},
		{Key: "SubnetIds", Value: &c.SubnetIDs},
		{Key: "SecurityGroupIds", Value: &c.SecurityGroupIDs},
		{Key: "IntakeInVpc", Value: &c.IntakeInVPC},
		{Key: "PermissionsBoundaryArn", Value: &c.PermissionsBoundaryARN},
		{Key: "SecretsKmsKeyArn", Value: &c.SecretsKMSKeyARN},
	}...)
}

// Form is what the template demands of a parameter. A test holds these to it.
type Form struct {
	Key, Pattern, Looks string
	Most                int // the greatest length, or for a number its value
}

const (
	address   = `(https://[^\s/?#@]+|http://(127\.0\.0\.1|localhost|\[::1\])(:[0-9]+)?)(/[^\s?#]*)?`
	storedARN = `arn:[a-z-]+:secretsmanager:[a-z0-9-]+:[0-9]{12}:secret:\S+-[A-Za-z0-9]{6}`
	wholeARN  = "a secret's complete ARN, which ends in a hyphen and six characters"
	mailbox   = `[A-Za-z0-9._%+&=-]+@[A-Za-z0-9.-]+`
	number    = `^[0-9]+$`
)

// Forms lists the demands.
func Forms() []Form {
	return []Form{
		{"HelixUrl", "^" + address + "$", "an https address", 0},
		{"HRUrl", "^(" + strings.Replace(address, `[^\s?#]`, `[^\s#]`, 1) + ")?$", "an https address", 0},
		{"HRSchedule", `^(cron|rate)\(.+\)$`, "an expression such as rate(6 hours) or cron(15 4 * * ? *)", 0},
		{"CertifySchedule", `^((cron|rate)\(.+\))?$`, "an expression such as cron(0 8 2 1,4,7,10 ? *)", 0},
		{"HelixSecretArn", "^" + storedARN + "$", wholeARN, 0},
		{"HRSecretArn", "^(" + storedARN + ")?$", wholeARN, 0},
		{"ConsoleIssuer", "^(" + address + ")?$", "an https address", 0},
		{"ConsoleSecretArn", "^(" + storedARN + ")?$", wholeARN, 0},
		{"ConsoleReaders", "", "", 500},
		{"ConsoleReviewers", "", "", 500},
		{"ConsoleOperators", "", "", 500},
		{"MailFrom", "^(" + mailbox + ")?$", "one address, without a name", 0},
		{"ReviewMailTo", "^(" + mailbox + "(, *" + mailbox + "){0,49})?$", "up to 50 addresses, with commas between", 2000},
		{"TimeZone", `^[A-Za-z0-9_+/-]+$`, "a zone such as Europe/Berlin", 0},
		{"LoginPattern", `^[A-Za-z0-9._@+-]*(\{(email|first|last|f|id)\}[A-Za-z0-9._@+-]*)+$`, "a pattern such as {first}.{last}", 0},
		{"AlarmEmail", `^([^\s@]+@[^\s@]+)?$`, "one address", 0},
		{"SubnetIds", `^(subnet-[0-9a-f]+(,subnet-[0-9a-f]+)*)?$`, "ids such as subnet-0a1b, with commas and no spaces between", 0},
		{"SecurityGroupIds", `^(sg-[0-9a-f]+(,sg-[0-9a-f]+)*)?$`, "ids such as sg-0a1b, with commas and no spaces between", 0},
		{"PermissionsBoundaryArn", `^(arn:[a-z-]+:iam::([0-9]{12}|aws):policy/\S+)?$`, "a policy's ARN", 0},
		{"SecretsKmsKeyArn", `^(arn:[a-z-]+:kms:[a-z0-9-]+:[0-9]{12}:key/\S+)?$`, "a key's ARN, and not an alias", 0},
		{"EventBusName", `^[A-Za-z0-9/._-]*$`, "a bus's name, and not its ARN", 256},
		{"ProtectedLogins", "", "", 2000},
		{"Scope", "", "", 2000},
		{"RosterColumns", "", "", 500},
		{"RosterSources", roster.SourcesPattern, roster.SourcesLook, 2000},
		{"RemovalLimit", number, "a whole number", 5000},
		{"RemovalDelayHours", number, "a whole number", 720},
		{"ScimGraceHours", number, "a whole number", 720},
		{"RemovalTargetHours", number, "a whole number", 8760},
		{"CertifyDays", number, "a whole number", 366},
		{"BulkPercent", number, "a whole number", 100},
	}
}

// IsNumber reports whether Most is a value, and not a length.
func (f Form) IsNumber() bool { return f.Pattern == number }

func (f Form) check(value string) error {
	size := len([]rune(value))
	if f.IsNumber() {
		_, _ = fmt.Sscan(strings.TrimLeft(value, "0"), &size) // its pattern says if it is none
	}
	switch {
	case !regexp.MustCompile(f.Pattern).MatchString(value): // it is not quoted, since a key may have been pasted for an ARN
		return fmt.Errorf("%s must be %s", f.Key, f.Looks)
	case f.Most > 0 && size > f.Most:
		return fmt.Errorf("%s is over the limit of %d", f.Key, f.Most)
	}
	return nil
}

var (
	stackName  = regexp.MustCompile(`^([A-Za-z][A-Za-z0-9-]{0,54})?$`) // the schedules are named after it
	regionName = regexp.MustCompile(`^([a-z]{2,4}(-[a-z]+)+-[0-9]+)?$`)
)

// Check says what the template or the functions would refuse in the settings that are given.
func (c Config) Check() error {
	var errs []error
	if !stackName.MatchString(c.Name) {
		errs = append(errs, errors.New("the stack's name must begin with a letter, and have at most 55 letters, digits and hyphens"))
	}
	if !regionName.MatchString(c.Region) {
		errs = append(errs, fmt.Errorf("%q is not a region such as eu-central-1", c.Region))
	}
	settings := c.Settings()
	for _, form := range Forms() {
		if value := *settings[slices.IndexFunc(settings, func(s stack.Setting) bool { return s.Key == form.Key })].Value; value != "" {
			errs = append(errs, form.check(value))
		}
	}
	for _, arn := range []string{c.HelixSecretARN, c.HRSecretARN, c.ConsoleSecretARN, c.SecretsKMSKeyARN} {
		if parts := strings.Split(arn, ":"); len(parts) > 3 && c.Region != "" && parts[3] != c.Region {
			errs = append(errs, fmt.Errorf("%s is not in the stack's region, %s", arn, c.Region))
		}
	}
	if _, known := hris.Lookup(c.HRSystem); !known && c.HasHR() {
		errs = append(errs, fmt.Errorf("HRSystem must be none or one of %s", strings.Join(hris.Names(), ", ")))
	}
	if err := errors.Join(errs...); err != nil {
		return err
	}
	read := stack.Stack{Parameters: c.Parameters}.Env(io.Discard).Settings()
	rulebook.From(read)
	intake.NewPlanner(nil, read)
	return errors.Join(read.Err(), intake.RosterSources(read).Check(), CheckHR(c.Parameters), checkIssuer(c.ConsoleIssuer), c.checkVariables())
}

// Complete says what is missing from the settings, but for the secrets that init can store.
func (c Config) Complete() error {
	var errs []error
	for _, need := range []struct {
		missing bool
		text    string
	}{
		{c.Region == "", "give the AWS region with --region"},
		{c.HelixURL == "", "give the tenant's address with --helix-url"},
		{c.HasHR() && (c.HRURL == "" || c.HRSecretARN == ""), "an HR system needs --hr-url and --hr-credentials-arn"},
		{c.ConsoleIssuer == "" && c.ConsoleSecretARN+c.ConsoleReaders+c.ConsoleReviewers+c.ConsoleOperators != "", "the console's settings need --console-issuer"},
		{c.ReviewMailTo != "" && c.MailFrom == "", "--review-mail-to needs --mail-from"},
		{(c.SubnetIDs == "") != (c.SecurityGroupIDs == ""), "give both --subnet-ids and --security-group-ids, or neither"},
		{c.IntakeInVPC == "true" && c.SubnetIDs == "", "--intake-in-vpc needs --subnet-ids and --security-group-ids"},
	} {
		if need.missing {
			errs = append(errs, errors.New(need.text))
		}
	}
	return errors.Join(errs...)
}

// SAMConfig returns a samconfig.toml. The parameters are a table, since the SAM
// CLI splits a line of them at the quotes and spaces inside a value.
func (c Config) SAMConfig() string {
	var text strings.Builder
	fmt.Fprintf(&text, "version = 0.1\n\n[default.global.parameters]\nstack_name = %s\nregion = %s\n\n", quote(c.Name), quote(c.Region))
	text.WriteString("[default.deploy.parameters]\nresolve_s3 = true\nconfirm_changeset = true\ncapabilities = \"CAPABILITY_IAM CAPABILITY_AUTO_EXPAND\"\n\n")
	text.WriteString("# Set DryRun to \"false\" to go live. Do not use \"sam deploy --guided\", which rewrites this table.\n[default.deploy.parameters.parameter_overrides]\n")
	for _, s := range c.Settings() {
		if *s.Value != "" {
			fmt.Fprintf(&text, "%s = %s\n", s.Key, quote(againstUnquoting(*s.Value)))
		}
	}
	return text.String()
}

// againstUnquoting allows for the SAM CLI, which takes quotes from around a value, and
// a backslash from before a quote or a space.
func againstUnquoting(value string) string {
	value = strings.NewReplacer(`\"`, `\\"`, `\'`, `\\'`, `\ `, `\\ `).Replace(value)
	if first := value[0]; (first == '"' || first == '\'') && value[len(value)-1] == first {
		return `"` + value + `"`
	}
	return value
}

// quote writes a string of TOML, as one that needs no escapes if it can.
func quote(value string) string {
	if strings.Contains(value, `"`) && !strings.ContainsFunc(value, func(r rune) bool { return r < ' ' || r == '\'' || r == 0x7F }) {
		return "'" + value + "'"
	}
	text, _ := function.JSON(value) // a string always encodes, and JSON's escapes are TOML's too
	return strings.ReplaceAll(text, "\x7F", `\u007F`)
}
