package e2e_test

import (
	"testing"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

func TestALeftoverMappingGets200AndChangesNothing(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	user := "/Users/" + w.push("POST /Users", `{"userName":"ines.faber@corp.example","name":{"givenName":"Ines","familyName":"Faber"},"deskNumber":"D-17"}`).ID
	before, table := w.push("GET "+user, "").Body, w.table()
	reply := w.push("PATCH "+user, operations(replacing("deskNumber", "D-18")))
	w.equal("the reply", []any{reply.Code, reply.Body}, []any{200, before})
	w.equal("the ledger", w.table(), table)
	w.wantReviews()
}

func TestARefusedRequestThatMayBeALeaveOpensAReview(t *testing.T) {
	t.Parallel()
	w := start(t, with(stack.Parameters{ScimGraceHours: "0"}))
	id := w.pushInes()
	refuse := func(method, body string) {
		t.Helper()
		w.equal(body, w.scim(method+" /Users/"+id, body).Code, 400)
		w.pass(0)
	}
	refuse("PATCH", operations(replacing("name", 7)))
	refuse("PUT", `{"userName":"a","name":7,"active":true}`)
	w.wantReviews()

	for _, c := range [][2]string{
		{"PATCH", operations(replacing("isActive", false))},
		{"PATCH", operations(replacing("active", 0))},
		{"PATCH", operations(`{"op":"update","path":"active","value":false}`)},
		{"PATCH", operations(replacing("active", false), replacing("id", "other"))},
		{"PATCH", `{"active":false}`},
		{"PATCH", `{"Operations":[{"op":"replace","value":{active:False}}]}`},
		{"PUT", `{"active":false}`},
	} {
		refuse(c[0], c[1])
		w.contains(c[1], w.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, "deactivate", "dismiss")
		w.wantLogins(inesLogin)
		w.setActive(id, true)
		w.wantReviews()
	}

	refuse("PATCH", operations(replacing("active", "no")))
	w.setActive(id, false)
	w.wantLogins()
	refuse("PATCH", operations(replacing("active", "no")))
	w.wantReviews()
	w.wantLogins()
}
