package infra_test

import (
	"encoding/json"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/sqs"
	"github.com/aws/aws-sdk-go-v2/service/sqs/types"
	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/schedule"
	"github.com/helixprov/helixprov/internal/source/hris"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

var template = must(infratest.Load("../template.yaml"))

func equal(t *testing.T, what string, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func startSandbox(t *testing.T, cfg sandbox.Config) *sandbox.Sandbox {
	s := must(sandbox.Start(t.Context(), cfg))
	t.Cleanup(func() { _ = s.Close() })
	return s
}

// references gives, for each variable, what the template must set it to.
func references() map[string]string {
	var s stack.Stack
	want := map[string]string{"STACK_NAME": "${AWS::StackName}"}
	for _, p := range s.Parameters.Settings() {
		want[p.Variable] = "${" + p.Key + "}"
	}
	for _, o := range s.Outputs.Settings() {
		want[o.Variable] = template.Outputs[o.Key].Value
	}
	return want
}

func TestEachFunctionIsGivenExactlyTheVariablesThatItReads(t *testing.T) {
	var mu sync.Mutex
	read := map[string]map[string]string{}
	startSandbox(t, sandbox.Config{
		Console:    &sandbox.Console{},
		Parameters: stack.Parameters{HRSystem: "hibob", HRURL: "https://hr.example", EventBusName: "any", MailFrom: "it@corp.example", ReviewMailTo: "hr@corp.example"},
		Adjust: func(name string, env *function.Env) {
			getenv := env.Getenv
			read[name] = map[string]string{}
			env.Getenv = func(variable string) string {
				mu.Lock()
				defer mu.Unlock()
				read[name][variable] = references()[variable]
				return getenv(variable)
			}
		},
	})
	set := map[string]map[string]string{}
	for name, f := range template.Functions() {
		set[name] = f.Environment.Variables
	}
	for _, writesNoHistory := range []string{"release", "intake", "scim", "mail"} {
		delete(read[writesNoHistory], "HISTORY_DAYS")
	}
	equal(t, "variables", set, read)
	equal(t, "folders under functions", len(must(filepath.Glob("../functions/*"))), len(set))
}

func TestTheSandboxHasTheTemplatesTableRoutesAndQueues(t *testing.T) {
	s := startSandbox(t, sandbox.Config{})
	type schema struct {
		KeySchema, AttributeDefinitions any
		GlobalSecondaryIndexes          []struct{ IndexName, KeySchema, Projection any }
	}
	schemaOf := func(table any) (s schema) {
		if err := json.Unmarshal(must(json.Marshal(table)), &s); err != nil {
			t.Fatal(err)
		}
		return s
	}
	table := must(dynamodb.NewFromConfig(s.AWS).DescribeTable(t.Context(), &dynamodb.DescribeTableInput{TableName: &s.LedgerTable})).Table
	equal(t, "the table", schemaOf(table), schemaOf(template.Resources["Ledger"].Properties.Table("")))

	var routes []string
	for _, trigger := range template.Functions()["webhook"].Events {
		routes = append(routes, trigger.Properties.Method+" "+trigger.Properties.Path)
	}
	equal(t, "routes", sandbox.Routes(), slices.Sorted(slices.Values(routes)))
	scim := template.Functions()["scim"].Trigger("HttpApi").Properties
	equal(t, "the SCIM route", sandbox.ScimRoute, scim.Method+" "+scim.Path)
	history := template.Functions()["notify"].Trigger("DynamoDB").Properties
	equal(t, "the stream's mapping", []any{history.BatchSize, history.MaxRecordAge, history.ResponseTypes, history.Destinations.OnFailure.Destination},
		[]any{100, 3600, []string{"ReportBatchItemFailures"}, "${DeadLetterQueue.Arn}"})
	equal(t, "HR systems", append([]string{"none"}, hris.Names()...), template.Parameters["HRSystem"].AllowedValues)
	equal(t, "its schedule", template.Functions()["intake"].Trigger("ScheduleV2").Properties.Schedule, "${HRSchedule}")
	equal(t, "that schedule's default", *template.Parameters["HRSchedule"].Default, schedule.Nightly)
	equal(t, "the audit's schedule", *template.Parameters["AuditSchedule"].Default, sandbox.AuditSchedule)
	equal(t, "the nightly read", queue.Read{}.Body(), template.Functions()["intake"].Trigger("ScheduleV2").Properties.Input)

	for _, name := range queue.All() {
		url, want := s.QueueURL(name), template.Resources[infratest.ID(references()[queue.Variable(name)])].Properties
		got := must(sqs.NewFromConfig(s.AWS).GetQueueAttributes(t.Context(), &sqs.GetQueueAttributesInput{QueueUrl: &url, AttributeNames: []types.QueueAttributeName{"All"}})).Attributes
		equal(t, "the visibility timeout of "+url, got["VisibilityTimeout"], strconv.Itoa(want.VisibilityTimeout))
		if redrive := got["RedrivePolicy"]; !strings.Contains(redrive, `dead-letters","maxReceiveCount":"`+strconv.Itoa(want.RedrivePolicy.MaxReceives)+`"`) {
			t.Errorf("the redrive policy of %s is %s", url, redrive)
		}
	}
}

func TestQueuesOutlastTheirFunctionsAndADayOfRetries(t *testing.T) {
	if queue.Patience < 24*time.Hour+queue.MaxDelay {
		t.Errorf("retries end after %s", queue.Patience)
	}
	const fortnight = 14 * 24 * 60 * 60
	equal(t, "the dead letters' retention", template.Resources["DeadLetterQueue"].Properties.MessageRetentionPeriod, fortnight)
	for _, name := range queue.All() {
		f := template.Functions()[string(name)]
		source := f.Trigger("SQS").Properties
		q := template.Resources[infratest.ID(source.Queue)].Properties
		equal(t, string(name)+"'s queue", infratest.ID(source.Queue), infratest.ID(f.Environment.Variables[queue.Variable(name)]))
		equal(t, string(name)+"'s replies", source.ResponseTypes, []string{"ReportBatchItemFailures"})
		// With the shortest pauses that the jitter allows, there are the most receives.
		receives, longest := 0, time.Duration(q.VisibilityTimeout)*time.Second
		for elapsed, ceiling := time.Duration(0), queue.FirstDelay; elapsed < queue.Patience; ceiling = min(2*ceiling, queue.MaxDelay) {
			if receives++; queue.RunsLong(name) && receives > queue.QuickReceives {
				ceiling = queue.LongDelay
			}
			elapsed, longest = elapsed+ceiling/2, max(longest, ceiling)
		}
		if slowest := longest * time.Duration(q.RedrivePolicy.MaxReceives); slowest >= fortnight*time.Second/2 {
			t.Errorf("a message that crashes %s takes %s to become a dead letter", name, slowest)
		}
		if q.VisibilityTimeout < 6*f.Timeout || q.MessageRetentionPeriod != fortnight || q.RedrivePolicy.MaxReceives <= receives || q.RedrivePolicy.Target != "${DeadLetterQueue.Arn}" {
			t.Errorf("%s, with a timeout of %d s and up to %d receives, has a visibility timeout of %d s, a retention of %d s and %+v",
				name, f.Timeout, receives, q.VisibilityTimeout, q.MessageRetentionPeriod, q.RedrivePolicy)
		}
	}
}

func TestOnlyIntakeLinksWhatReadingHRNeeds(t *testing.T) {
	for name := range template.Functions() {
		linked := string(must(exec.CommandContext(t.Context(), "go", "list", "-deps", "../functions/"+name).Output()))
		for _, library := range []string{"golang.org/x/oauth2", "goxmldsig", "excelize"} {
			equal(t, "whether "+name+" links "+library, strings.Contains(linked, library), name == "intake" || name == "console" && strings.HasSuffix(library, "oauth2"))
		}
	}
}

func TestNestedStacksAreGivenTheirParameters(t *testing.T) {
	for id, p := range template.OfType("AWS::Serverless::Application") {
		equal(t, id, slices.Sorted(maps.Keys(p.Parameters)), slices.Sorted(maps.Keys(must(template.Nested(id)).Parameters)))
	}
}

func TestSendersMayOnlySendAndOnlyIntakeReadsTheHRSecret(t *testing.T) {
	access := must(template.Nested("Access"))
	var want []infratest.Permission
	for _, name := range []string{"Onboard", "Update", "Offboard", "Audit"} {
		want = append(want, infratest.Permission{Action: "sqs:SendMessage", Resource: "${" + name + "Queue.Arn}"})
	}
	equal(t, "the sender's policy", access.Resources["SenderPolicy"].Properties.Grants(), want)

	maps.Copy(access.Resources, template.Resources)
	var readers []string
	for id, r := range access.Resources {
		if slices.Contains(r.Properties.Grants(), infratest.Permission{Action: "secretsmanager:GetSecretValue", Resource: "${HRSecretArn}"}) {
			readers = append(readers, id)
		}
	}
	equal(t, "readers of the HR secret", readers, []string{"IntakeRole"})
}

func TestOnlyIntakeWritesASecretAndOnlyWorkdays(t *testing.T) {
	for _, system := range template.Parameters["HRSystem"].AllowedValues {
		for _, key := range []string{"", "a key"} {
			var got, want []string
			for id, role := range must(infratest.LoadWith("../template.yaml", map[string]string{"HRSystem": system, "HRSecretArn": "a secret", "SecretsKmsKeyArn": key})).OfType("AWS::IAM::Role") {
				for _, p := range role.Grants() {
					if service, action, _ := strings.Cut(p.Action, ":"); service == "secretsmanager" && action != "GetSecretValue" || service == "kms" && action != "Decrypt" && action != "Sign" {
						got = append(got, id+" "+action+" "+p.Resource)
					}
				}
			}
			if system == "workday" {
				want = []string{"IntakeRole PutSecretValue ${HRSecretArn}", "IntakeRole UpdateSecretVersionStage ${HRSecretArn}"}
			}
			if system == "workday" && key != "" {
				want = append(want, "IntakeRole GenerateDataKey ${SecretsKmsKeyArn}")
			}
			equal(t, system+" with "+key, got, want)
		}
	}
}

func TestTheDocsCoverEachAlarmReasonParameterAndOutput(t *testing.T) {
	runbook, reference := string(must(os.ReadFile("../docs/reference/runbook.md"))), string(must(os.ReadFile("../docs/reference/configuration.md")))
	var sections []string
	for id, alarm := range must(template.Nested("Monitoring")).OfType("AWS::CloudWatch::Alarm") {
		sections = append(sections, strings.TrimPrefix(alarm.AlarmName, "${AWS::StackName}-"))
		if !strings.Contains(alarm.AlarmDescription, "Run: helixprov ") || !slices.Contains(alarm.AlarmActions, "${AlarmTopic}") {
			t.Errorf("%s names no command, or tells nobody", id)
		}
	}
	for reason := range dlq.Remedies() {
		sections = append(sections, string(reason))
	}
	for _, name := range sections {
		if !strings.Contains(runbook, "\n### "+name+"\n") {
			t.Errorf("the runbook has no section on %s", name)
		}
	}
	for _, name := range slices.AppendSeq(slices.Collect(maps.Keys(template.Parameters)), maps.Keys(template.Outputs)) {
		if !strings.Contains(reference, "`"+name+"`") {
			t.Errorf("docs/reference/configuration.md lacks %s", name)
		}
	}
}
