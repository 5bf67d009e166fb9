package setup

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/schedule"
)

// variablesLimit is Lambda's, in bytes, on the JSON object of a function's variables.
const variablesLimit = 4096

const workerVariables = "HELIX_URL HELIX_SECRET_ARN LEDGER_TABLE DEAD_LETTER_QUEUE_URL DRY_RUN TIME_ZONE LOGIN_PATTERN AUTH_TYPE PROTECTED_LOGINS " +
	"REMOVAL_LIMIT REMOVAL_DELAY_HOURS MATCH_ON ON_LEAVING_SCOPE HISTORY_DAYS AUDIT_BUCKET "

const workerQueues = "ONBOARD_QUEUE_URL UPDATE_QUEUE_URL OFFBOARD_QUEUE_URL "

// variablesOf names each function's variables, but for STACK_NAME. A test holds these and the defaults to the template.
var variablesOf = map[string]string{
	"onboard":  workerVariables + "ONBOARD_QUEUE_URL INTAKE_QUEUE_URL",
	"update":   workerVariables + "UPDATE_QUEUE_URL",
	"offboard": workerVariables + "OFFBOARD_QUEUE_URL INTAKE_QUEUE_URL",
	"release":  workerQueues + "INTAKE_QUEUE_URL LEDGER_TABLE DRY_RUN TIME_ZONE HR_SYSTEM HR_SCHEDULE",
	"audit-search": "SIGNING_KEY_ARN HELIX_URL HELIX_SECRET_ARN LEDGER_TABLE AUDIT_QUEUE_URL DEAD_LETTER_QUEUE_URL AUDIT_BUCKET PROTECTED_LOGINS TIME_ZONE " +
		"REMOVAL_TARGET_HOURS CERTIFY_DAYS HISTORY_DAYS OFFBOARD_QUEUE_URL",
	"intake": workerQueues + "LEDGER_TABLE INTAKE_QUEUE_URL DEAD_LETTER_QUEUE_URL TIME_ZONE SCOPE ON_LEAVING_SCOPE REMOVAL_LIMIT BULK_PERCENT " +
		"HR_SYSTEM HR_URL HR_SECRET_ARN ROSTER_BUCKET READ_BUCKET ROSTER_DATE_ORDER ROSTER_ENCODING ROSTER_COLUMNS ROSTER_SOURCES",
	"webhook": workerQueues + "WEBHOOK_SECRET_ARN AUDIT_QUEUE_URL INTAKE_QUEUE_URL DEAD_LETTER_QUEUE_URL HR_SYSTEM",
	"scim":    workerQueues + "SCIM_SECRET_ARN SCIM_GRACE_HOURS LEDGER_TABLE",
	"notify":  "EVENT_BUS_NAME",
	"mail":    "LEDGER_TABLE TIME_ZONE MAIL_FROM REVIEW_MAIL_TO CONSOLE_URL",
	"console": "ONBOARD_QUEUE_URL OFFBOARD_QUEUE_URL AUDIT_QUEUE_URL DEAD_LETTER_QUEUE_URL LEDGER_TABLE AUDIT_BUCKET DRY_RUN TIME_ZONE PROTECTED_LOGINS HISTORY_DAYS HR_SYSTEM " +
		"CONSOLE_ISSUER CONSOLE_SECRET_ARN CONSOLE_KEY_ARN CONSOLE_READERS CONSOLE_REVIEWERS CONSOLE_OPERATORS",
}

var defaults = map[string]string{
	"DryRun": "false", "TimeZone": stack.DefaultZone, "LoginPattern": "{email}", "AuthType": "IMS_AUTH", "RemovalLimit": "25", "RemovalDelayHours": "0",
	"MatchOn": "address_and_name", "BulkPercent": "10", "HistoryDays": "400", "ScimGraceHours": "72",
	"HRSystem": "none", "HRSchedule": schedule.Nightly, "OnLeavingScope": "delete", "RemovalTargetHours": "24", "CertifyDays": "21",
}

// Variables returns the variables of each function, by the name of its folder, as they will be once the stack
// is live. What AWS has yet to name has a stand-in that is at least as long.
func (c Config) Variables() map[string]map[string]string {
	c.DryRun = ""
	c.HelixSecretARN = cmp.Or(c.HelixSecretARN, c.secretARN(c.Name+"/helix"))
	if c.ConsoleIssuer != "" {
		c.ConsoleSecretARN = cmp.Or(c.ConsoleSecretARN, c.secretARN(c.Name+"/console"))
	}
	values := map[string]string{}
	for _, s := range c.Parameters.Settings() {
		values[s.Variable] = cmp.Or(*s.Value, defaults[s.Key])
	}
	for _, s := range new(stack.Outputs).Settings() {
		values[s.Variable] = c.standIn(s.Key)
	}
	functions := map[string]map[string]string{}
	for name, variables := range variablesOf {
		functions[name] = map[string]string{"STACK_NAME": c.Name}
		for variable := range strings.FieldsSeq(variables) {
			functions[name][variable] = values[variable]
		}
	}
	return functions
}

// standIn is for an output. CloudFormation names a resource after its stack, its logical id and up to 13 random characters.
func (c Config) standIn(output string) string {
	name := func(id string) string { return c.Name + "-" + id + "-" + strings.Repeat("x", 13) }
	if id, ok := strings.CutSuffix(output, "Url"); ok {
		return "https://sqs." + c.Region + ".amazonaws.com.cn/111122223333/" + name(id)
	}
	if id, ok := strings.CutSuffix(output, "Arn"); ok {
		return c.secretARN(name(id))
	}
	return name(output)
}

func (c Config) secretARN(name string) string {
	return "arn:aws-us-gov:secretsmanager:" + c.Region + ":111122223333:secret:" + name + "-xxxxxx"
}

// checkVariables says which function would have too much, and which settings take the room.
func (c Config) checkVariables() error {
	var errs []error
	functions, blamed := c.Variables(), map[string]bool{}
	if c.ConsoleIssuer == "" {
		delete(functions, "console")
	}
	bySize := func(a, b string) int { return cmp.Or(size(functions[b])-size(functions[a]), strings.Compare(a, b)) }
	for _, name := range slices.SortedFunc(maps.Keys(functions), bySize) {
		total := size(functions[name])
		if total <= variablesLimit {
			break
		}
		// The workers share their settings, so the largest speaks for all.
		if longest := c.longest(functions[name]); !blamed[longest] {
			blamed[longest] = true
			errs = append(errs, fmt.Errorf("the %s function would have about %d bytes of environment variables, and Lambda allows %d; shorten its settings by %d: %s",
				name, total, variablesLimit, total-variablesLimit, longest))
		}
	}
	return errors.Join(errs...)
}

// longest describes the three parameters that take most of a function's variables.
func (c Config) longest(variables map[string]string) string {
	settings := c.Parameters.Settings()
	bytesOf := func(s stack.Setting) int { return size(variables[s.Variable]) - len(`""`) }
	slices.SortStableFunc(settings, func(a, b stack.Setting) int { return bytesOf(b) - bytesOf(a) })
	var parts []string
	for _, s := range settings[:3] {
		if bytesOf(s) > 0 {
			parts = append(parts, fmt.Sprintf("%s takes %d bytes", s.Key, bytesOf(s)))
		}
	}
	return strings.Join(parts, ", ")
}

// size counts as Lambda does, so that a quote takes two bytes, and a letter outside ASCII up to four.
func size[T string | map[string]string](value T) int {
	text, _ := function.JSON(value) // both always encode
	return len(text)
}
