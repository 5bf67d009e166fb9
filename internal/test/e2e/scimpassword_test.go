package e2e_test

import (
	"encoding/json"
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

// password has only small letters, so that no encoding or folding hides it.
const password = "correcthorsebattery"

// requestsWithAPassword has each place where a client can put one, as a request and its body.
func requestsWithAPassword(user string) (all [][2]string) {
	fill := strings.NewReplacer("PW", password).Replace
	for _, attributes := range []string{
		`"password":"PW"`, `"PassWord":["PW"]`, `"password":{"value":"PW"}`, `"urn:ietf:params:scim:schemas:core:2.0:User:password":"PW"`,
		`"urn:x:custom":{"password":"PW"}`, `"name":{"password":"PW"}`, `"password":"PW","name":7`, `"password":"PW","active":"PW"`,
		`"password":PW`, `"password":"PW`, `"password":"PW\x"`, `"password":"PW` + "\xff" + `"`, `"password":"PW","title":"` + strings.Repeat("x", 256<<10) + `"`,
	} {
		attributes = fill(attributes)
		all = append(all,
			[2]string{"POST /Users", fmt.Sprintf(`{"userName":"p%d",%s}`, len(all), attributes)},
			[2]string{"PUT " + user, `{"userName":"` + inesLogin + `",` + attributes + `}`},
			[2]string{"PATCH " + user, operations(`{"op":"replace","value":{` + attributes + `}}`)})
	}
	for _, operation := range []string{
		replacing("password", "PW"), replacing("password", "PW") + "," + replacing("name", 7), `{"op":"set","path":"password","value":"PW"}`, `{"op":"add","value":"PW"}`,
		`{"op":"remove","path":"password","value":"PW"}`, replacing(`password[value eq "PW"]`, 1), replacing(`password eq "PW"`, 1), `{"op":"add","path":"password=PW"}`,
	} {
		all = append(all, [2]string{"PATCH " + user, operations(fill(operation))}, [2]string{"PATCH /Users/nobody", operations(fill(operation))})
	}
	for _, filter := range []string{`password eq "PW"`, `password eq PW`, `userName eq "a" and password eq "PW"`, `password eq "PW" and`, `password eq "PW`, `password="PW"`} {
		all = append(all, [2]string{"GET /Users?filter=" + url.QueryEscape(fill(filter)), ""}, [2]string{"POST /Users/.search", fmt.Sprintf(`{"filter":%q}`, fill(filter))})
	}
	for _, request := range []string{"GET /Users?password=PW", "GET /Users?password=PW%zz", "GET " + user + "?attributes=password&password=PW", "GET /Nothing/PW", "POST /Bulk", "POST /Groups", "POST /Me"} {
		all = append(all, [2]string{fill(request), fill(`{"password":"PW"}`)})
	}
	return append(all, [2]string{"POST /Users", fill(`{"userName":"` + inesLogin + `","password":"PW"}`)})
}

func TestNoPasswordReachesALogAReplyOrAnythingThatIsStored(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{EventBusName: "any"}))
	lacksIt := func(where, text string) {
		t.Helper()
		if strings.Contains(strings.ToLower(text), password) {
			t.Errorf("the password is in %s: %.500s", where, text)
		}
	}
	create := func(userName, first string) string {
		return w.push("POST /Users", fmt.Sprintf(`{"userName":%q,"name":{"givenName":%q,"familyName":"Faber"},"emails":[{"type":"work","value":%q}],"password":%q}`, userName, first, inesLogin, password)).ID
	}
	id := create(inesLogin, "Ines")
	create("ruth@corp.example", "Ruth") // who has the same address, and becomes a dead letter

	statuses := map[int]bool{}
	sendAll := func() {
		for _, r := range requestsWithAPassword("/Users/" + id) {
			reply := w.scim(r[0], r[1])
			statuses[reply.Code] = true
			lacksIt("the reply to "+r[0], reply.Body)
		}
		w.onAWS(nil)
		w.pass(2 * time.Minute)
	}
	sendAll()
	for _, op := range []string{"TransactWriteItems", "GetItem", "SendMessageBatch"} {
		w.failAWS("scim", op)
		sendAll()
	}
	w.ScimToken = password
	sendAll()
	w.equal("the statuses", statuses, map[int]bool{200: true, 201: true, 400: true, 401: true, 404: true, 409: true, 413: true, 429: true, 501: true})

	text := func(value any) string { return string(must(json.Marshal(value))(t)) }
	lacksIt("a log", w.logs.String())
	lacksIt("the ledger", w.table())
	lacksIt("the history", text(must(w.Ledger().History(t.Context(), id))(t)))
	lacksIt("a dead letter", text(w.wantDead(refusal.Conflict)))
	lacksIt("Helix", text(w.Portal.Users()))
	for _, call := range w.calls { // which has each message, item and outcome event, even of calls that failed
		lacksIt(call.function+"'s "+call.op, text(call.input))
	}
}
