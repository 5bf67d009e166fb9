package e2e_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/platform/queue"
)

func TestEachMetricThatAnAlarmOrTheDashboardWatchesIsEmitted(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "bamboohr")
	v.put(inesInHR())
	v.ok(v.nightly())
	v.send(crowd(26, joiner)...)
	v.send(move(leave("P000", "moved@corp.example").Person))
	v.send(crowd(26, leaver)...)
	v.add("namesake", joiner("doubted").Person.Email)
	v.send(joiner("doubted"))
	must(v.Audit(t.Context(), "{}"))(t)
	v.sendRaw(queue.Intake, "nonsense")
	v.pause()
	v.pass(2 * time.Minute)
	v.resume()
	v.hook(nil, "")
	v.scim("DELETE /Users/scim-7-aaaaaaaaaaaa", "")
	v.failAWS("scim", "GetItem")
	v.scim("GET /Users", "")
	v.onAWS(nil)
	v.failToMail()
	v.beginCertification("Q1")
	v.Portal.RotateKey()
	v.Advance(30 * day)
	v.pass(2 * time.Minute)
	v.send(joiner("late"))
	v.set(func() { v.staff = nil })
	if _, err := v.Audit(t.Context(), "{}"); err == nil || v.nightly() == nil {
		t.Fatal("an audit without credentials, or a read of nobody, succeeded")
	}

	monitoring := must(template.Nested("Monitoring"))(t)
	var watched [][]any
	for _, alarm := range monitoring.OfType("AWS::CloudWatch::Alarm") {
		if alarm.Namespace != "" {
			watched = append(watched, []any{alarm.Namespace, alarm.MetricName, alarm.Dimensions[0].Name, alarm.Dimensions[0].Value})
		}
	}
	var dashboard struct {
		Widgets []struct{ Properties struct{ Metrics [][]any } }
	}
	v.ok(json.Unmarshal([]byte(monitoring.Resources["Dashboard"].Properties.DashboardBody), &dashboard))
	for _, widget := range dashboard.Widgets {
		watched = append(watched, widget.Properties.Metrics...)
	}
	watched = slices.DeleteFunc(watched, func(m []any) bool { return strings.HasPrefix(m[0].(string), "AWS/") })
	if len(watched) < 9 {
		t.Fatalf("only %v are watched", watched)
	}
	for _, m := range watched {
		v.contains("the log", v.logs.String(), `"Namespace":"`+m[0].(string)+`","Dimensions":[["`+m[2].(string)+`"]]`, `"Stack":"`+v.Name+`"`)
		if v.metric(m[1].(string)) == 0 || m[3] != "${AWS::StackName}" {
			t.Errorf("%v was never emitted", m)
		}
	}
}
