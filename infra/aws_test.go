package infra_test

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/tool/setup"
)

// watchers returns the alarms on a metric of a resource.
func watchers(metric, id string) (found []infratest.Properties) {
	for _, alarm := range must(template.Nested("Monitoring")).OfType("AWS::CloudWatch::Alarm") {
		metrics := []infratest.Properties{alarm}
		for _, m := range alarm.Metrics {
			metrics = append(metrics, m.Stat.Metric)
		}
		if slices.ContainsFunc(metrics, func(m infratest.Properties) bool {
			return m.MetricName == metric && m.Dimensions[0].Value == "${"+id+"}"
		}) {
			found = append(found, alarm)
		}
	}
	return found
}

func TestNoFunctionFailsInSilence(t *testing.T) {
	atOnce := func(a infratest.Properties) bool { return a.EvaluationPeriods == "1" }
	for id, f := range template.OfType("AWS::Serverless::Function") {
		if len(watchers("Errors", id)) == 0 || len(watchers("Throttles", id)) == 0 {
			t.Errorf("%s can crash or be throttled without an alarm", id)
		}
		hidden := template.Resources[infratest.ID(f.Trigger("SQS").Properties.Queue)].Properties.VisibilityTimeout
		if hidden > 15*60 && !slices.ContainsFunc(watchers("Errors", id), atOnce) {
			t.Errorf("the crashes of %s are too far apart for its alarm", id)
		}
	}
	stopped := watchers("Invocations", "ReleaseFunction")
	if len(stopped) == 0 || stopped[0].TreatMissingData != "breaching" || len(watchers("5xx", "WebhookApi")) == 0 || len(watchers("Unauthorized", "AWS::StackName")) == 0 {
		t.Error("release can stop, or the webhook fail or refuse, without an alarm")
	}
}

func TestNoAlarmHasMoreMetricsThanCloudWatchTakes(t *testing.T) {
	for id, alarm := range must(template.Nested("Monitoring")).OfType("AWS::CloudWatch::Alarm") {
		if n := len(alarm.Metrics) - 1; n > 10 { // one is the expression
			t.Errorf("%s has %d metrics", id, n)
		}
	}
}

func TestTheConsoleHasNeitherTheHelixNorTheHRSecret(t *testing.T) {
	console := template.Functions()["console"]
	if has := fmt.Sprint(console.Environment.Variables, template.Resources[infratest.ID(console.Role)].Properties.Grants()); strings.Contains(has, "${Helix") || strings.Contains(has, "${HRSecret") {
		t.Errorf("it has %s", has)
	}
}

func TestEveryRoleHasTheBoundary(t *testing.T) {
	for id, role := range template.OfType("AWS::IAM::Role") {
		equal(t, id, role.Boundary, "${PermissionsBoundaryArn}")
	}
	for name, f := range template.Functions() {
		if schedule := f.Trigger("ScheduleV2"); schedule.Type != "" {
			equal(t, name+"'s schedule", schedule.Properties.Boundary, "${PermissionsBoundaryArn}")
		}
	}
}

func TestWhatCallsHelixIsInTheVPCAndIntakeOnlyIfItIsAskedFor(t *testing.T) {
	for _, given := range []map[string]string{
		{}, {"SubnetIds": "subnet-1", "SecurityGroupIds": "sg-1"}, {"SubnetIds": "subnet-1", "SecurityGroupIds": "sg-1", "IntakeInVpc": "true"},
	} {
		deployed := must(infratest.LoadWith("../template.yaml", given))
		for name, f := range deployed.Functions() {
			want := given["SubnetIds"] != "" && f.Environment.Variables["HELIX_URL"] != "" || given["IntakeInVpc"] != "" && name == "intake"
			may := slices.Contains(deployed.Resources[infratest.ID(f.Role)].Properties.Grants(), infratest.Permission{Action: "ec2:CreateNetworkInterface", Resource: "*"})
			equal(t, fmt.Sprint("whether ", name, " is in the VPC, and may be, with ", given), []bool{f.VpcConfig != nil, may}, []bool{want, want})
		}
	}
}

func TestNoDailyScheduleFallsInAnHourThatIsSkipped(t *testing.T) {
	daily := regexp.MustCompile(`^cron\((\d+) (\d+) \* \* \? \*\)$`)
	for _, expression := range []string{*template.Parameters["HRSchedule"].Default, *template.Parameters["AuditSchedule"].Default} {
		at := daily.FindStringSubmatch(expression)
		minute, hour := must(strconv.Atoi(at[1])), must(strconv.Atoi(at[2]))
		for _, zone := range []string{"Europe/London", "Europe/Berlin", "Europe/Helsinki", "America/New_York", "America/Santiago", "America/Nuuk", "Africa/Cairo", "Pacific/Chatham"} {
			location := must(time.LoadLocation(zone))
			for day := range 366 {
				if got := time.Date(2027, time.January, 1+day, hour, minute, 0, 0, location); got.Hour() != hour {
					t.Errorf("%s is skipped in %s on %s", expression, zone, got.Format(time.DateOnly))
				}
			}
		}
	}
}

func TestTheLedgerCannotBeDeletedNorBlockANewStackByItsName(t *testing.T) {
	ledger := template.Resources["Ledger"]
	equal(t, "its deletion protection", ledger.Properties.Protected, true)
	equal(t, "its policy on a replacement", ledger.UpdateReplacePolicy, "Retain")
	equal(t, "its fixed name", ledger.Properties.TableName, "")
}

func TestWhatIsKeptBlocksNeitherARetryNorADeletion(t *testing.T) {
	resources := must(template.Nested("Access")).Resources
	maps.Copy(resources, template.Resources)
	for id, r := range resources {
		switch {
		case r.Properties.Protected: // a rollback that tried to delete it would fail
			equal(t, id, r.DeletionPolicy, "Retain")
		case r.DeletionPolicy != "" || r.Type == "AWS::IAM::ManagedPolicy":
			equal(t, id, r.DeletionPolicy, "RetainExceptOnCreate")
		}
	}
	// An expired roster is a noncurrent version, whose own days only then begin.
	days, _ := strconv.Atoi(template.Resources["RosterBucket"].Properties.Lifecycle.Rules[0].Noncurrent.Days)
	if kept := time.Duration(days) * 24 * time.Hour; kept < queue.Patience || days > 2 {
		t.Errorf("a roster that has expired or was overwritten is kept for %s", kept)
	}
}

func TestTheWebhooksSecretIsNeverMadeAnewAndNoAccessLogHasContents(t *testing.T) {
	text := string(must(os.ReadFile("../template.yaml")))
	_, block, _ := strings.Cut(text, "GenerateSecretString:")
	block, _, _ = strings.Cut(regexp.MustCompile(`#.*`).ReplaceAllString(block, ""), "\n\n")
	equal(t, "the secret's recipe", strings.Join(strings.Fields(block), " "), `SecretStringTemplate: "{}" GenerateStringKey: signing_secret PasswordLength: 48 ExcludePunctuation: true`)
	equal(t, "what is logged", regexp.MustCompile(`\$context\.[\w.]+`).FindAllString(text, -1), []string{
		"$context.requestTime", "$context.requestId", "$context.identity.sourceIp", "$context.routeKey", "$context.status", "$context.responseLatency", "$context.error.responseType",
		"$context.requestTime", "$context.requestId", "$context.identity.sourceIp", "$context.httpMethod", "$context.status", "$context.responseLatency", "$context.error.responseType",
	})
}

func TestTheAccessLogIsAVendedOneAndTheEarlierGroupIsNotReplaced(t *testing.T) {
	for id, api := range template.OfType("AWS::Serverless::HttpApi") {
		group := template.Resources[infratest.ID(api.AccessLog.Destination)]
		if name := group.Properties.LogGroupName; !strings.HasPrefix(name, "/aws/vendedlogs/") || !strings.Contains(name, "${AWS::StackName}") {
			t.Errorf("the access log of %s is %q", id, name)
		}
	}
	equal(t, "the earlier group's name", template.Resources["WebhookAccessLogs"].Properties.LogGroupName, "")
}

func TestInitDemandsWhatTheTemplateDoes(t *testing.T) {
	for _, form := range setup.Forms() {
		p := template.Parameters[form.Key]
		if equal(t, form.Key+"'s limit", form.Most, cmp.Or(p.MaxLength, p.MaxValue)); !form.IsNumber() {
			equal(t, form.Key+"'s pattern", form.Pattern, p.AllowedPattern)
		}
	}
	for _, s := range new(setup.Config).Settings() {
		if p, ok := template.Parameters[s.Key]; !ok || p.AllowedPattern != "" && !strings.Contains(fmt.Sprint(setup.Forms()), s.Key) {
			t.Errorf("%s is no parameter, or is not checked", s.Key)
		}
	}
}
