package e2e_test

import (
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/handler/audit"
	"github.com/helixprov/helixprov/internal/handler/console"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/handler/mail"
	"github.com/helixprov/helixprov/internal/handler/notify"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/handler/release"
	"github.com/helixprov/helixprov/internal/handler/scimserver"
	"github.com/helixprov/helixprov/internal/handler/webhook"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/pkg/event"
)

func invokeSample[In, Out any](w *world, name string, build func(function.Env) (function.Handler[In, Out], error)) string {
	var in In
	w.ok(json.Unmarshal(must(os.ReadFile("../../../events/lambda/"+name+".json"))(w.t), &in))
	return string(must(json.Marshal(must(must(build(w.Env(io.Discard)))(w.t)(w.t.Context(), in))(w.t)))(w.t))
}

// The tool's scripts run the other samples.
func TestTheSampleLambdaPayloads(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "bamboohr")
	w := v.world
	invokeSample(w, "onboard", provision.For(event.Onboard))
	invokeSample(w, "update", provision.For(event.Update))
	w.equal("the last name", w.user(inesLogin).LastName, "Lindqvist")
	w.contains("the audit's reply", invokeSample(w, "audit-search", audit.New), `"users":2`)
	invokeSample(w, "offboard", provision.For(event.Offboard))
	w.wantLogins()
	w.equal("release's reply", invokeSample(w, "release", release.New), `{"released":0,"held":0,"reviews":0}`)
	w.ok(w.SetSecret(t.Context(), w.WebhookSecretARN, `{"bearer_token": "sample-token"}`))
	w.contains("the webhook's reply", invokeSample(w, "webhook", webhook.New), `"statusCode":202`)
	w.ok(w.SetSecret(t.Context(), w.ScimSecretARN, `{"bearer_token": "sample-token"}`))
	w.contains("the SCIM reply", invokeSample(w, "scim", scimserver.New), `"statusCode":201`, "https://api.example/scim/v2/Users/scim-1-")
	w.EventBusName = "default"
	w.equal("notify's reply", invokeSample(w, "notify", notify.New), `{"batchItemFailures":[]}`)
	w.MailFrom, w.ReviewMailTo = mailing.MailFrom, mailing.ReviewMailTo
	w.equal("mail's reply", invokeSample(w, "mail", mail.New), `{"new":0,"reminded":0}`)
	w.ConsoleIssuer, w.ConsoleSecretARN, w.ConsoleKeyARN = "https://login.corp.example", "unread", "unread"
	w.contains("the console's reply", invokeSample(w, "console", console.New), `"statusCode":200`, "text/css")
	v.put(inesInHR())
	invokeSample(w, "intake", intake.New)
	w.equal("queued", w.queued(), 3)

	w.equal("payloads", len(must(filepath.Glob("../../../events/lambda/*"))(t)), len(functions))
	script := string(must(os.ReadFile("../../tool/cli/testdata/run.txtar"))(t))
	for _, path := range must(filepath.Glob("../../../events/*.*"))(t) {
		if !strings.Contains(script, "$EVENTS/"+filepath.Base(path)) {
			t.Errorf("no test runs %s", path)
		}
	}
}
