package e2e_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/helixprov/helixprov/internal/handler/webhook"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
)

const inesJSON = `{"type":"Joiner","person":{"id":"E1","email":"ines.faber@corp.example","first_name":"Ines","last_name":"Faber"}}`

func (w *world) request(body string, header http.Header) (int, string) {
	w.t.Helper()
	req := must(http.NewRequestWithContext(w.t.Context(), http.MethodPost, w.WebhookURL, strings.NewReader(body)))(w.t)
	req.Header = header
	resp, err := http.DefaultClient.Do(req)
	w.ok(err)
	defer func() { _ = resp.Body.Close() }()
	return resp.StatusCode, string(must(io.ReadAll(resp.Body))(w.t))
}

func (w *world) post(body string, want int) string {
	w.t.Helper()
	status, reply, err := w.Post(w.t.Context(), body)
	if w.ok(err); status != want {
		w.t.Fatalf("got %d %.300s, want %d", status, reply, want)
	}
	return reply
}

func (w *world) setKeys(keys webhook.Keys) {
	w.ok(w.SetSecret(w.t.Context(), w.WebhookSecretARN, string(must(json.Marshal(keys))(w.t))))
}

func signed(t testing.TB, secret, body string, when time.Time) http.Header {
	signature := must(must(standardwebhooks.NewWebhook(secret))(t).Sign("msg_1", when, []byte(body)))(t)
	return http.Header{"Webhook-Id": {"msg_1"}, "Webhook-Timestamp": {strconv.FormatInt(when.Unix(), 10)}, "Webhook-Signature": {signature}}
}

func bearer(token string) http.Header { return http.Header{"Authorization": {"Bearer " + token}} }

func TestWebhookQueuesBySignatureOrToken(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.post("\uFEFF"+inesJSON, http.StatusAccepted)
	w.pass(0)
	w.wantLogins(inesLogin)

	status, reply := w.request(`[{"type":"leaver","person":{"id":"E1"}},{"type":"audit-search"}]`, bearer(w.Keys.BearerToken))
	w.equal("reply", []any{status, reply}, []any{http.StatusAccepted, `{"queued":2}` + "\n"})
	w.pass(0)
	w.wantLogins()
	w.equal("exports", len(must(w.Audits().Names(t.Context()))(t)), 1)
}

func TestWebhookFailsClosedAndCheaply(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	now, secret := time.Now(), w.Keys.SigningSecret
	for range 5 {
		for name, header := range map[string]http.Header{
			"no proof":       {},
			"wrong token":    bearer("wrong"),
			"blank token":    bearer(""),
			"secret as such": bearer(secret),
			"another key":    signed(t, "c29tZSBvdGhlciBrZXk=", inesJSON, now),
			"another body":   signed(t, secret, "{}", now),
			"too old":        signed(t, secret, inesJSON, now.Add(-6*time.Minute)),
			"too new":        signed(t, secret, inesJSON, now.Add(10*time.Minute)),
		} {
			status, _ := w.request(inesJSON, header)
			w.equal(name, status, http.StatusUnauthorized)
		}
	}
	w.equal("calls to AWS, of which secret reads", []int{w.countAWS("webhook", ""), w.countAWS("webhook", "GetSecretValue")}, []int{1, 1})
	w.equal("metric", w.metric("Unauthorized"), 40)
}

func TestWebhookAcceptsNobodyWhenItsKeysAreBlank(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.setKeys(webhook.Keys{})
	header := http.Header{"Webhook-Id": {"x"}, "Webhook-Timestamp": {fmt.Sprint(time.Now().Unix())}, "Webhook-Signature": {"v1,"}, "Authorization": {"Bearer "}}
	status, _ := w.request(inesJSON, header)
	w.equal("status and queued", []int{status, w.queued()}, []int{http.StatusUnauthorized, 0})
}

func TestWebhookTakesBothSecretsDuringARotation(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	const next = "whsec_bmV4dCBzaWduaW5nIHNlY3JldCBvZiB0aGUgdGVzdA=="
	w.post(inesJSON, http.StatusAccepted)
	w.setKeys(webhook.Keys{SigningSecret: w.Keys.SigningSecret + " " + next})
	w.Advance(31 * time.Second)
	status, _ := w.request(inesJSON, signed(t, next, inesJSON, time.Now()))
	w.equal("new secret", status, http.StatusAccepted)
	w.post(inesJSON, http.StatusAccepted)

	w.setKeys(webhook.Keys{SigningSecret: next})
	w.Advance(5 * time.Minute)
	w.post(inesJSON, http.StatusUnauthorized)
}

func TestWebhookQueuesTheValidAndNamesTheInvalid(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	const mistyped = `{"type":"offboard", "effective_date":"2099-01-01","person":{"id":"E1"}}`
	reply := w.post("["+inesJSON+","+mistyped+"]", http.StatusBadRequest)
	w.contains("reply", reply, `"queued":1`, `"position":1,"field":"effective_date"`)
	w.pass(0)
	w.wantLogins(inesLogin)
	letter := w.wantDead(refusal.InvalidEvent)[0]
	w.equal("letter", []string{letter.Body, letter.Queue}, []string{mistyped, "webhook"})
}

func TestWebhookKeepsABodyThatSQSCannotCarry(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.post("\xff\x00{", http.StatusBadRequest)
	letter := w.wantDead(refusal.InvalidEvent)[0]
	w.equal("letter", []string{letter.Encoding, letter.Body}, []string{"base64", base64.StdEncoding.EncodeToString([]byte("\xff\x00{"))})
}

func TestWebhookLimits(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	array := func(n int) string { return "[" + strings.Repeat(inesJSON+",", n-1) + inesJSON + "]" }
	w.contains("reply", w.post(array(event.MaxRequestEvents+1), http.StatusRequestEntityTooLarge), "limit is 500")
	w.post(inesJSON+strings.Repeat(" ", event.MaxRequestBytes), http.StatusRequestEntityTooLarge)
	w.equal("queued", w.queued(), 0)
	w.post(array(event.MaxRequestEvents), http.StatusAccepted)
	w.equal("messages, since all are about one person", w.queued(), 1)
	w.pass(0)
	w.wantLogins(inesLogin)

	long := func(n int, key string) string {
		var events []string
		for i := range n {
			events = append(events, fmt.Sprintf(`{"type":"update","person":{"id":"E1"},%s:"%d%s"}}`, key, i, strings.Repeat("x", 1000)))
		}
		return "[" + strings.ReplaceAll(strings.Join(events, ","), `},"person`, `,"full_name`) + "]"
	}
	w.post(long(300, `"metadata":{"note"`), http.StatusAccepted)
	w.contains("reply", w.post(long(300, `"person"`), http.StatusRequestEntityTooLarge), "256 KiB")
	w.equal("queued", w.queued(), 1)
}

func TestARequestsEventsAboutOnePersonAreAppliedWhole(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	account := w.user(inesLogin)
	const leaves = `{"type":"offboard","person":{"id":"E1"}}`
	w.contains("reply", w.post(`[`+leaves+`,{"type":"onboard","person":{"id":"E1","email":"`+inesLogin+`","first_name":"Ines","last_name":"Faber"}}]`, http.StatusAccepted), `"queued":2`)
	w.equal("messages", w.queued(), 1)
	w.pass(time.Minute)
	w.equal("the account", w.user(inesLogin), account)

	reply := w.post(`[`+leaves+`,{"type":"offboard","cancel":"yes","person":{"id":" E1"}},{"type":"update","person":{"id":"E2"}}]`, http.StatusBadRequest)
	w.contains("reply", reply, `"queued":1`, `{"position":0,"problem":"this offboard was not queued`, `"position":1,"field":"cancel"`)
	w.pass(time.Minute)
	w.equal("the account", w.user(inesLogin), account)
	w.wantDead(refusal.InvalidEvent, refusal.InvalidEvent)
}

func TestWebhookAnswers5xxForItsOwnFaults(t *testing.T) {
	t.Parallel()
	for _, op := range []string{"GetSecretValue", "SendMessageBatch"} {
		w := start(t, sandbox.Config{})
		w.failAWS("webhook", op)
		w.post(inesJSON, http.StatusServiceUnavailable)
	}
}

// Whatever an authenticated sender posts, each event ends on one queue.
func FuzzWebhook(f *testing.F) {
	for _, seed := range []string{inesJSON, "[" + inesJSON + ",7,null]", "", "[]", "null", "{}", "\xff\xfe[\x00", `{"type":"audit-search"}`,
		`{"type":"update","person":{"id":"` + "\uffff" + `"}}`, `{"Type":"Notification","Message":"{\"type\":\"leaver\",\"person\":{\"id\":1}}"}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, body string) {
		w := start(t, sandbox.Config{})
		if status, _ := w.request(body, bearer("wrong")); status != http.StatusUnauthorized || w.queued() > 0 {
			t.Fatalf("without proof it answered %d", status)
		}
		status, text, err := w.Post(t.Context(), body)
		w.ok(err)
		var reply struct {
			Queued  int
			Invalid []struct{}
		}
		w.ok(json.Unmarshal([]byte(text), &reply))
		if status >= 500 || (status == http.StatusBadRequest) != (len(reply.Invalid) > 0) {
			t.Fatalf("got %d %s", status, text)
		}
		w.equal("queued", w.queued(), reply.Queued)
		w.equal("dead letters", len(must(dlq.Open(w.Stack).List(t.Context()))(t)), len(reply.Invalid))

		must(w.Drain(t.Context()))(t)
		for _, o := range w.outcomes {
			if o.PersonID == "" {
				t.Errorf("a worker could not decode what the webhook queued: %s", o.Detail)
			}
		}
		w.logs.Reset() // a made-up id may look like an address
	})
}
