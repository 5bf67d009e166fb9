package e2e_test

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	awsmiddleware "github.com/aws/aws-sdk-go-v2/aws/middleware"
	"github.com/aws/smithy-go/middleware"
	gocmp "github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

const day = 24 * time.Hour

// epoch is when every test begins: Monday 1 March 2027, 09:00 UTC.
var epoch = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

// world is a sandbox whose helpers fail the test.
type world struct {
	*sandbox.Sandbox
	t testing.TB

	logs     bytes.Buffer
	outcomes []provision.Outcome

	mu    sync.Mutex
	calls []awsCall
	hook  func(context.Context, awsCall) error
}

type awsCall struct {
	function, op string
	input        any
}

func start(t testing.TB, cfg sandbox.Config) *world {
	t.Helper()
	w := &world{t: t}
	cfg.Start, cfg.Log = cmp.Or(cfg.Start, epoch), &w.logs
	cfg.OnOutcome = func(o provision.Outcome) { w.outcomes = append(w.outcomes, o) }
	cfg.Adjust = func(name string, env *function.Env) {
		w.holdToTemplate(name, env)
		env.AWS.APIOptions = append(env.AWS.APIOptions, func(s *middleware.Stack) error {
			return s.Initialize.Add(middleware.InitializeMiddlewareFunc("test", func(ctx context.Context, in middleware.InitializeInput, next middleware.InitializeHandler) (middleware.InitializeOutput, middleware.Metadata, error) {
				if err := w.see(ctx, awsCall{name, awsmiddleware.GetOperationName(ctx), in.Parameters}); err != nil {
					return middleware.InitializeOutput{}, middleware.Metadata{}, err
				}
				return next.HandleInitialize(ctx, in)
			}), middleware.After)
		})
	}
	w.Sandbox = must(sandbox.Start(t.Context(), cfg))(t)
	t.Cleanup(func() {
		w.checkLogs()
		w.ok(w.Close())
	})
	return w
}

func with(p stack.Parameters) sandbox.Config { return sandbox.Config{Parameters: p} }

// eachMode runs a test under every reading of Portal's documentation.
func eachMode(t *testing.T, p stack.Parameters, test func(w *world, mode helixtest.Mode)) {
	for _, mode := range helixtest.Modes() {
		t.Run(mode.Name, func(t *testing.T) {
			test(start(t, sandbox.Config{Parameters: p, Portal: helixtest.Config{Mode: mode}}), mode)
		})
	}
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func (w *world) ok(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w *world) equal(what string, got, want any) {
	w.t.Helper()
	if diff := gocmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		w.t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func (w *world) contains(what, text string, parts ...string) {
	w.t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			w.t.Errorf("%s lacks %q: %.2000s", what, part, text)
		}
	}
}

func (w *world) see(ctx context.Context, call awsCall) error {
	w.mu.Lock()
	w.calls = append(w.calls, call)
	hook := w.hook
	w.mu.Unlock()
	if hook == nil {
		return nil
	}
	return hook(ctx, call)
}

// onAWS runs hook before each call of a function to AWS. An error fails the call.
func (w *world) onAWS(hook func(context.Context, awsCall) error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.hook = hook
}

var errInjected = errors.New("injected fault")

func (w *world) failAWS(function, op string) {
	w.onAWS(func(_ context.Context, c awsCall) error {
		if c.function == function && c.op == op {
			return errInjected
		}
		return nil
	})
}

func (w *world) countAWS(function, op string) (n int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, c := range w.calls {
		if (function == "" || c.function == function) && (op == "" || c.op == op) {
			n++
		}
	}
	return n
}

// failHelix gives the next calls to one endpoint the faults, in turn.
func (w *world) failHelix(op helixtest.Op, faults ...helixtest.Fault) {
	var mu sync.Mutex
	w.Portal.Inject(func(c helixtest.Call) (fault helixtest.Fault) {
		mu.Lock()
		defer mu.Unlock()
		if c.Op == op && len(faults) > 0 {
			fault, faults = faults[0], faults[1:]
		}
		return fault
	})
}

// checkLogs holds every test to the rule that logs carry ids alone.
func (w *world) checkLogs() {
	private := []string{"@", "Faber", "faber", "Ines", "eyJ", "hr-token", "PRIVATE KEY", w.Keys.SigningSecret, w.Keys.BearerToken, w.ScimToken, w.Portal.Credentials().AccessSecretKey}
	for line := range strings.Lines(w.logs.String()) {
		leaks := slices.ContainsFunc(private, func(text string) bool { return strings.Contains(line, text) })
		if !json.Valid([]byte(line)) || leaks && !strings.Contains(line, "goroutine") {
			w.t.Errorf("a log line is not JSON, or has private text: %s", line)
		}
	}
}

// metric sums what the functions have emitted for a metric.
func (w *world) metric(name string) (sum int) {
	for line := range strings.Lines(w.logs.String()) {
		var values map[string]any
		w.ok(json.Unmarshal([]byte(line), &values))
		if n, ok := values[name].(float64); ok && strings.Contains(line, fmt.Sprintf(`{"Name":%q`, name)) {
			sum += int(n)
		}
	}
	return sum
}

func join(id, first, last string) event.Event {
	email := strings.ToLower(first+"."+last) + "@corp.example"
	return event.Event{Type: event.Onboard, Person: event.Person{ID: id, FirstName: first, LastName: last, Email: email}}
}

func ines() event.Event { return join("E1", "Ines", "Faber") }

func move(p event.Person) event.Event { return event.Event{Type: event.Update, Person: p} }

func leave(id, email string) event.Event {
	return event.Event{Type: event.Offboard, Person: event.Person{ID: id, Email: email}}
}

func on(effective string, e event.Event) event.Event {
	e.EffectiveAt = effective
	return e
}

func at(occurred time.Time, e event.Event) event.Event {
	e.OccurredAt = occurred
	return e
}

func crowd(n int, each func(id string) event.Event) []event.Event {
	events := make([]event.Event, n)
	for i := range events {
		events[i] = each(fmt.Sprintf("P%03d", i))
	}
	return events
}

func joiner(id string) event.Event { return join(id, "Pat", id) }
func leaver(id string) event.Event { return leave(id, "") }

// enqueue puts events on their queues, and runs nothing.
func (w *world) enqueue(events ...event.Event) {
	w.t.Helper()
	bodies := map[event.Type][]string{}
	for _, e := range events {
		e.OccurredAt = cmp.Or(e.OccurredAt, w.Now())
		bodies[e.Type] = append(bodies[e.Type], must(queue.Encode(e))(w.t))
	}
	for to, bodies := range bodies {
		must(w.Send(w.t.Context(), to, bodies...))(w.t)
	}
}

// send delivers events together, and lets the stack settle.
func (w *world) send(events ...event.Event) {
	w.t.Helper()
	w.enqueue(events...)
	w.pass(0)
}

func (w *world) sendRaw(to event.Type, bodies ...string) {
	w.t.Helper()
	must(w.Send(w.t.Context(), to, bodies...))(w.t)
	w.pass(0)
}

func (w *world) pass(d time.Duration) {
	w.t.Helper()
	w.ok(w.RunUntil(w.t.Context(), w.Now().Add(d)))
}

func (w *world) until(instant string) {
	w.t.Helper()
	w.ok(w.RunUntil(w.t.Context(), must(time.Parse(time.RFC3339, instant))(w.t)))
}

func (w *world) last() provision.Outcome { return w.outcomes[len(w.outcomes)-1] }

// add puts an old account in the tenant.
func (w *world) add(login, email string) helix.User {
	return w.Portal.Add(helix.User{PrincipalID: login, Email: email, FirstName: "Old", LastName: "Name"})
}

// addAs puts an old account with a name in the tenant.
func (w *world) addAs(first, last, login, email string) helix.User {
	return w.Portal.Add(helix.User{PrincipalID: login, Email: email, FirstName: first, LastName: last})
}

// addNew puts an account in the tenant as if someone had just made it.
func (w *world) addNew(login, email string) {
	w.Portal.Add(helix.User{PrincipalID: login, Email: email, FirstName: "New", LastName: "Name", CreatedDateTime: w.Now().UTC().Format("2006-01-02T15:04:05.000000")})
}

// user returns the account with a login, or the zero User.
func (w *world) user(login string) helix.User {
	for _, u := range w.Portal.Users() {
		if u.PrincipalID == login {
			return u
		}
	}
	return helix.User{}
}

func (w *world) logins() []string {
	var logins []string
	for _, u := range w.Portal.Users()[1:] { // the first is the stack's own
		logins = append(logins, u.PrincipalID)
	}
	slices.Sort(logins)
	return logins
}

func (w *world) wantLogins(logins ...string) {
	w.t.Helper()
	w.equal("logins", w.logins(), logins)
}

// wantDead checks the reasons of all dead letters, and returns the letters.
func (w *world) wantDead(reasons ...refusal.Reason) []dlq.Letter {
	w.t.Helper()
	letters := must(dlq.Open(w.Stack).List(w.t.Context()))(w.t)
	if !slices.EqualFunc(letters, reasons, func(l dlq.Letter, r refusal.Reason) bool { return l.Reason == r }) {
		w.t.Fatalf("dead letters are %+v, want %v", letters, reasons)
	}
	return letters
}

func (w *world) queued() (n int) {
	for _, t := range queue.All() {
		n += must(w.Depth(w.t.Context(), w.QueueURL(t)))(w.t).Total()
	}
	return n
}

// wantHistory checks the actions in a person's history, and returns the entries.
func (w *world) wantHistory(personID string, actions ...history.Action) []history.Entry {
	w.t.Helper()
	entries := must(w.Ledger().History(w.t.Context(), personID))(w.t)
	var got []history.Action
	for _, e := range entries {
		got = append(got, e.Action)
	}
	if !slices.Equal(got, actions) {
		w.t.Fatalf("the history of %s is %v, want %v", personID, got, actions)
	}
	return entries
}

func (w *world) reviews() []operate.Review {
	return must(operate.Reviews(w.t.Context(), w.Ledger(), w.Now(), func(ledger.Marker) bool { return true }))(w.t)
}

// wantReviews checks the kinds of all open reviews, and returns the reviews.
func (w *world) wantReviews(kinds ...lifecycle.ReviewKind) []operate.Review {
	w.t.Helper()
	reviews := w.reviews()
	if !slices.EqualFunc(reviews, kinds, func(v operate.Review, kind lifecycle.ReviewKind) bool { return v.Kind == kind }) {
		w.t.Fatalf("the reviews are %.3000s, want %v", must(json.Marshal(reviews))(w.t), kinds)
	}
	return reviews
}

func (w *world) reviewOf(personID string) operate.Review {
	w.t.Helper()
	reviews := operate.ReviewsOf(w.Now(), must(w.Ledger().Get(w.t.Context(), personID))(w.t))
	if len(reviews) != 1 {
		w.t.Fatalf("%s has the reviews %+v", personID, reviews)
	}
	return reviews[0]
}

// decide settles a person's one review, and runs nothing.
func (w *world) decide(personID string, state lifecycle.ReviewState) {
	w.t.Helper()
	w.decideAll(w.reviewOf(personID), state)
}

func (w *world) decideAll(v operate.Review, state lifecycle.ReviewState) {
	operate.Decide(w.t.Context(), w.Ledger(), v.Cases(), state, "sam", "", func(d operate.Decision) {
		if d.Err != nil {
			w.t.Error(d.Err)
		}
	})
}
