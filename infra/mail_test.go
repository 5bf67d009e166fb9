package infra_test

import (
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/handler/mail"
	"github.com/helixprov/helixprov/internal/rule/digest"
)

func TestAStackHasAMailFunctionOnlyWithASender(t *testing.T) {
	equal(t, "without one", naming(t, "MailFunction", nil), []string(nil))
	equal(t, "with one", naming(t, "MailFunction", map[string]string{"MailFrom": "it@corp.example"}), []string{"MailFunction", "Monitoring"})
}

func TestMailMayOnlySendAsMailFromAndWriteItsOwnItems(t *testing.T) {
	limits := map[string]string{}
	for _, s := range template.Resources["MailRole"].Properties.Policies[0].PolicyDocument.Statement {
		if s.Condition != nil {
			limits[fmt.Sprint(s.Action)] = fmt.Sprint(s.Condition)
		}
	}
	equal(t, "its conditions", limits, map[string]string{
		"[ses:SendEmail]":                        "map[StringEquals:map[ses:FromAddress:[${MailFrom}]]]",
		"[dynamodb:PutItem dynamodb:DeleteItem]": "map[ForAllValues:StringEquals:map[dynamodb:LeadingKeys:[mail]]]",
	})
}

func TestMailsTimesAreTheTemplatesAndOutlastAWorker(t *testing.T) {
	f := template.Functions()["mail"]
	equal(t, "its timeout", time.Duration(f.Timeout)*time.Second, mail.Timeout)
	equal(t, "its schedule", f.Trigger("ScheduleV2").Properties.Schedule, fmt.Sprintf("rate(%.0f minutes)", mail.Every.Minutes()))
	for _, worker := range []string{"onboard", "update", "offboard"} {
		if life := time.Duration(template.Functions()[worker].Timeout) * time.Second; 2*life > digest.Settling {
			t.Errorf("%s can store a marker %s after its time", worker, life)
		}
	}
}

func TestNoWorkerLinksWhatMailNeeds(t *testing.T) {
	linked := string(must(exec.CommandContext(t.Context(), "go", "list", "-tags", "lambda.norpc", "-deps", "../functions/onboard", "../functions/update", "../functions/offboard", "../functions/release").Output()))
	if strings.Contains(linked, "sesv2") || strings.Contains(linked, "html/template") {
		t.Error("one of them links the SES client or html/template")
	}
}
