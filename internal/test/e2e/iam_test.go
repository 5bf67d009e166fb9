package e2e_test

import (
	"flag"
	"fmt"
	"net/http"
	"os"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
)

var (
	template  infratest.Template
	functions map[string]infratest.Properties
	usage     = map[string]*infratest.Usage{}
)

// TestMain holds each function's role to the calls that it made in all tests:
// the role must allow each one, and grant nothing else.
func TestMain(m *testing.M) {
	var err error
	if template, err = infratest.Load("../../../template.yaml"); err != nil {
		panic(err)
	}
	functions = template.Functions()
	for name, f := range functions {
		usage[name] = &infratest.Usage{}
		usage[name].Note(f.LambdaNeeds()...)
	}
	code := m.Run()
	given := func(name string) bool { return flag.Lookup("test."+name).Value.String() != "" }
	allRan := code == 0 && !given("run") && !given("skip") && !given("list") && !given("fuzz")
	for name, f := range functions {
		denied, unused := usage[name].Compare(template.Resources[infratest.ID(f.Role)].Properties.Grants())
		if len(denied) > 0 || allRan && len(unused) > 0 {
			fmt.Printf("FAIL: the role of %s lacks %v, and never uses %v\n", name, denied, unused)
			code = 1
		}
	}
	os.Exit(code)
}

// holdToTemplate gives a function only the template's variables, and records its calls.
func (w *world) holdToTemplate(name string, env *function.Env) {
	getenv := env.Getenv
	env.Getenv = func(variable string) string {
		if _, ok := functions[name].Environment.Variables[variable]; !ok {
			return ""
		}
		return getenv(variable)
	}
	env.AWS.HTTPClient = &http.Client{Transport: infratest.Tap{
		Next: env.AWS.HTTPClient.Do,
		See:  func(c infratest.Call) { usage[name].Note(template.Needs(w.Stack, c)...) },
	}}
}

// Any worker may adopt, update and unlink, whichever queue the event came by.
func TestEachWorkerFinishesAStepThatAnotherLeftOpen(t *testing.T) {
	t.Parallel()
	for _, role := range []event.Type{event.Onboard, event.Update, event.Offboard} {
		t.Run(string(role), func(t *testing.T) {
			w := start(t, with(stack.Parameters{}))
			w.send(ines())
			w.add("old", "old@corp.example")
			w.Portal.SetDown(true)
			w.send(move(event.Person{ID: "E1", Email: "ines@corp.example"}), move(event.Person{ID: "E2", Email: "old@corp.example"}))
			w.Portal.SetDown(false)
			w.sendRaw(role, `{"due":{"format":1,"person_id":"E1"}}`, `{"due":{"format":1,"person_id":"E2"}}`)

			w.equal("the address", w.user("ines.faber@corp.example").Email, "ines@corp.example")
			w.wantHistory("E2", "adopted")
		})
	}
}

func TestEachQueueKeepsWhatFailsForNowAndDeadLettersWhatIsInvalid(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	for _, name := range []event.Type{event.Onboard, event.Update, event.Offboard, event.AuditSearch, "intake"} {
		w.failAWS(string(name), "SendMessageBatch")
		w.sendRaw(name, "nonsense")
		w.equal("queued", w.queued(), 1)
		w.onAWS(nil)
		w.pass(time.Minute)
		w.equal("queued", w.queued(), 0)
	}
	w.wantDead("invalid_event", "invalid_event", "invalid_event", "invalid_event", "invalid_event")
}
