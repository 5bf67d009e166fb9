package e2e_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	leaves "github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

const grace = 72 * time.Hour

// dialect is how one client words a new last name and address, and a switch of active.
type dialect struct {
	create string
	marry  func(w *world, user string)
	turn   func(w *world, user string, active bool)
}

// echo is Okta's way: it reads the user, and puts all of it back.
func echo(w *world, user string, oldAndNew ...string) {
	w.push("PUT "+user, strings.NewReplacer(oldAndNew...).Replace(w.push("GET "+user, "").Body))
}

func dialects() map[string]dialect {
	const (
		entra = `{"schemas":["urn:ietf:params:scim:schemas:core:2.0:User","urn:ietf:params:scim:schemas:extension:enterprise:2.0User"],"externalId":"ifaber","userName":"IFaber@sso.example",
			"active":true,"addresses":null,"title":null,"roles":[],"department":null,"meta":{"resourceType":"User"},"shoeSize":39,
			"emails":[{"primary":true,"type":"work","value":"ines.faber@corp.example"}],"name":{"formatted":"Ines Faber","familyName":"Faber","givenName":"Ines"}}`
		okta = `{"schemas":["urn:ietf:params:scim:schemas:core:2.0:User"],"userName":"IFaber@sso.example","name":{"givenName":"Ines","familyName":"Faber"},
			"emails":[{"primary":true,"value":"ines.faber@corp.example","type":"work"}],"externalId":"ifaber","groups":[],"password":"Placeholder9","active":true}`
	)
	oktaMarry := func(w *world, user string) { echo(w, user, `"Faber"`, `"Berg"`, "ines.faber@", "ines.berg@") }
	return map[string]dialect{
		"Entra": {entra, func(w *world, user string) {
			w.push("PATCH "+user, operations(`{"op":"Replace","path":"emails[type eq \"work\"].value","value":"ines.berg@corp.example"}`, `{"op":"Add","path":"name.familyName","value":"Berg"}`))
		}, func(w *world, user string, active bool) {
			w.push("PATCH "+user, operations(`{"op":"Replace","path":"active","value":"`+either(active, "True", "False")+`"}`))
		}},
		"Entra with its flag": {entra, func(w *world, user string) {
			w.push("PATCH "+user, operations(replacing(`emails[type eq "work"].value`, "ines.berg@corp.example"), `{"op":"replace","value":{"name.familyName":"Berg"}}`))
		}, func(w *world, user string, active bool) { // a soft delete, and a restore
			name, last := either(active, "", strings.Repeat("0f", 16))+"IFaber@sso.example", either(active, "Berg", "Deleted")
			w.push("PATCH "+user, operations(fmt.Sprintf(`{"op":"replace","value":{"userName":%q,"name.familyName":%q,"urn:x:custom:code":1,"active":%t}}`, name, last, active)))
		}},
		"Okta by PATCH": {okta, oktaMarry, func(w *world, user string, active bool) {
			w.push("PATCH "+user, operations(fmt.Sprintf(`{"op":"replace","value":{"active":%t}}`, active)))
		}},
		"Okta by PUT": {okta, oktaMarry, func(w *world, user string, active bool) {
			echo(w, user, fmt.Sprint(`"active":`, !active), fmt.Sprint(`"active":`, active))
		}},
	}
}

func TestEachClientsWholeLifecycle(t *testing.T) {
	t.Parallel()
	const login = "IFaber@sso.example"
	for name, client := range dialects() {
		t.Run(name, func(t *testing.T) {
			w := start(t, with(stack.Parameters{LoginPattern: "{f}{last}"}))
			w.equal("the look-up before", len(w.find(`userName eq "ifaber@sso.example"`)), 0)
			id := w.push("POST /Users", client.create).ID
			user, account := "/Users/"+id, w.user(login)
			w.equal("the address", account.Email, inesLogin)
			w.equal("whether the password is stored", strings.Contains(w.table(), "placeholder9"), false)

			client.marry(w, user)
			w.equal("the account", w.user(login).FullName+" "+w.user(login).Email, "Ines Berg ines.berg@corp.example")
			for filter, want := range map[string]int{
				`userName eq "ifaber@sso.example"`: 1, `externalId eq ifaber`: 1, `id eq "` + id + `"`: 1,
				`emails[type eq "work"].value eq "Ines.Berg@corp.example"`: 1, `emails[type eq "work"].value eq "ines.faber@corp.example"`: 0,
			} {
				w.equal(filter, len(w.find(filter)), want)
			}

			client.turn(w, user, false)
			w.pass(grace - time.Minute)
			w.equal("the name in the grace", w.user(login).FullName, "Ines Berg")
			client.turn(w, user, true)
			w.pass(2 * grace)
			w.equal("the account after a return", w.user(login).ID, account.ID)

			client.turn(w, user, false)
			w.pass(grace - time.Minute)
			client.turn(w, user, false)
			w.pass(2 * time.Minute)
			w.wantLogins()
			w.contains("the inactive user", w.push("GET "+user, "").Body, `"active":false`)

			client.turn(w, user, true)
			w.wantLogins(login)
			w.push("DELETE "+user, "")
			w.wantLogins()
			w.equal("the deleted user", w.scim("GET "+user, "").Code, 404)
			w.wantHistory(id, history.Created, history.Updated, history.Deleted, history.Created, history.Deleted)
			w.wantReviews()
			w.wantDead()
		})
	}
}

func TestStatusAndTheAuditListWhoIsInTheGrace(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{ScimGraceHours: "240"}))
	id := w.pushInes()
	w.setActive(id, false)
	status := must(operate.StatusOf(t.Context(), w.Stack, day))(t)
	if len(status.InGrace) != 1 || status.InGrace[0].UserName != inesLogin || status.InGrace[0].Until.Sub(epoch).Round(time.Hour) != 10*day {
		t.Errorf("in the grace: %+v", status.InGrace)
	}
	w.pass(time.Hour)
	w.equal("findings", w.findings(), []string{"in_grace|" + id})

	// A grace that has run out excuses nothing.
	w.pause()
	w.pass(10 * day)
	w.equal("findings", w.findings(), []string{"leaver_present|" + id})
}

func TestAReactivationCountsEvenIfItsMessageIsLate(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	id := w.pushInes()
	w.setActive(id, false)
	w.pass(grace - time.Second)
	w.failAWS("scim", "SendMessageBatch")
	w.setActive(id, true)
	w.pass(day)
	w.wantHistory(id, history.Created)
}

func TestADeactivationSurvivesWhatIsWrongBesideIt(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{ScimGraceHours: "0"}))
	w.push("POST /Users", `{"userName":"taken","active":false}`)
	for i, wrong := range []string{replacing("userName", "taken"), replacing("name", 7), replacing("noSuch.thing", 7), replacing("emails[", "x")} {
		id := w.push("POST /Users", scimUser(fmt.Sprintf("p%d@corp.example", i), "Pat", "Roe")).ID
		w.equal("active", w.push("PATCH /Users/"+id, operations(wrong, replacing("active", "false"))).Active, false)
		w.wantLogins()
	}
}

func TestAUserWithoutANameWaitsAsAReview(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	id := w.push("POST /Users", `{"userName":"ifaber"}`).ID
	w.contains("the doubt", w.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, "name.givenName", "email address")
	w.wantLogins()
	w.push("PATCH /Users/"+id, operations(replacing("name.givenName", "Ines"), replacing("name.familyName", "Faber"), replacing(`emails[type eq "work"].value`, inesLogin)))
	w.wantReviews()
	w.wantLogins("ifaber")
	w.push("PUT /Users/"+id, scimUser("ifaber", "", "Berg"))
	w.wantReviews(lifecycle.DoubtfulRecord)
	w.equal("the account of a user who lost details", w.user("ifaber").FullName+" "+w.user("ifaber").Email, "Ines Berg "+inesLogin)
}

func TestAnAuditTellsOfAnAdoptedAccountWhoseLoginIsNotTheUserName(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.addAs("Ines", "Faber", "old", inesLogin)
	w.wantHistory(w.pushInes(), history.Adopted)
	w.pass(time.Hour)
	w.contains("the audit", fmt.Sprint(w.audit("{}").rows("findings.csv", "detail")), "single sign-on")
}

func TestALeaverIsListedByTheirOwnNameThoughANewcomerHasTheirUserName(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	id := w.pushInes()
	w.setActive(id, false)
	w.pass(day)
	w.push("PUT /Users/"+id, `{"active":true,`+scimUser(inesLogin, "Ingo", "Faber")[1:])
	w.ok(w.dismissal(id).Begin(t.Context(), "sam"))
	w.pass(time.Minute)
	w.send(cancel(id))
	w.equal("who left", leaves.Of(w.record(id), must(w.Ledger().History(t.Context(), id))(t), w.Now(), day)[0].Name, "Ines Faber")
}

func TestAnInactiveUserWhoseLeaveWasCancelledIsAFinding(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	id := w.pushInes()
	w.setActive(id, false)
	w.send(cancel(id))
	w.pass(2 * grace)
	w.equal("findings", w.findings(), []string{"leaver_present|" + id})
	w.setActive(id, true)
	w.equal("findings when they are active", w.findings(), []string{})
}

func TestAUserWhoIsDeletedAndMadeAgainAtOnceGetsANewAccount(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	first := w.pushInes()
	w.scim("DELETE /Users/"+first, "")
	second := w.pushInes()
	w.pass(10 * time.Minute)
	w.wantHistory(first, history.Created, history.Deleted)
	w.wantHistory(second, history.Created)
	w.wantDead()
}

func TestMovingOverFromARosterKeepsTheAccount(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	w.send(ines())
	account, id := w.user(inesLogin), w.pushInes()
	w.wantReviews(lifecycle.Handover)
	w.equal("handovers", must(operate.Handovers(t.Context(), w.Ledger(), w.Now()))(t),
		[]operate.Handover{{PersonID: id, UserName: inesLogin, UserID: account.ID, PrincipalID: inesLogin, From: "E1"}})
	w.setActive(id, false)
	w.contains("the handover of a leaver", must(operate.Handovers(t.Context(), w.Ledger(), w.Now()))(t)[0].Doubt, "inactive at the provider")
	w.link(id, account, false)
	w.pass(grace + time.Minute)
	w.wantLogins()
}

func TestUsersOfADryRunStayDue(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{DryRun: "true"}))
	w.pushInes()
	w.pass(5 * time.Minute)
	w.wantLogins()
	w.equal("the worker's result", w.last().Result, engine.WouldCreate)
	w.equal("what is still due", len(must(w.Ledger().Pending(t.Context(), time.Time{}))(t)), 1)
}

func TestForgetErasesTheScimUserToo(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	id := w.pushInes()
	w.setActive(id, false)
	if err := w.Ledger().Forget(t.Context(), id, "sam"); err == nil {
		t.Error("they were forgotten in the grace")
	}
	w.pass(grace + time.Minute)
	w.ok(w.Ledger().Forget(t.Context(), id, "sam"))
	if table := w.table(); strings.Contains(table, "faber") || strings.Contains(table, "scim-name#") {
		t.Errorf("the ledger still has %s", table)
	}
	w.equal("users", w.scim("GET /Users", "").TotalResults, 0)
	w.pushInes()
	w.wantLogins(inesLogin)
}
