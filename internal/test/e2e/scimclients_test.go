package e2e_test

import (
	"fmt"
	"testing"

	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

const enterprise = "urn:ietf:params:scim:schemas:extension:enterprise:2.0:User"

// Each request has the shape of one that broke another server, in the report beside it.
func TestRequestsThatBrokeOtherServersAreCarriedOut(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	for i, c := range []struct{ report, body, attributes, want string }{
		{
			"github.com/thomaspoignant/scim-patch/issues/453", // Entra filters an attribute that has one value
			operations(`{"op":"remove","path":"manager[value eq \"m1\"]"}`),
			enterprise, `:{"department":"IT"}}`,
		}, {
			"github.com/Captain-P-Goldfish/SCIM-SDK/issues/516", // Entra's roles are JSON within a text
			operations(`{"op":"Add","path":"roles","value":[{"value":"{\"id\":\"r1\",\"value\":\"Agent\"}"},{"value":"{\"id\":\"r2\",\"value\":\"Lead\"}"}]}`),
			"roles", `"roles":[{"value":"{\"id\":\"r1\",\"value\":\"Agent\"}"},{"value":"{\"id\":\"r2\",\"value\":\"Lead\"}"}]}`,
		}, {
			"github.com/Captain-P-Goldfish/SCIM-SDK/pull/653", // an empty text for an object, and one operation without its list
			`{"schemas":["` + enterprise + `"],"Operations":{"op":"replace","path":"manager","value":""}}`,
			enterprise, `:{"department":"IT"}}`,
		}, {
			"github.com/apache/directory-scimple/issues/704", // a dot after the schema
			operations(replacing(enterprise+".employeeNumber", "77"), `{"op":"replace","path":"`+enterprise+`.manager","value":{"value":"m2"}}`, replacing("urn:x:schemas:Lucky.number", "7")),
			enterprise, `:{"employeeNumber":"77","department":"IT","manager":{"value":"m2"}}}`,
		}, {
			"github.com/elimity-com/scim/issues/204", // a whole user without a path, with extensions as keys
			operations(`{"op":"replace","value":{"name":{"givenName":"Pat","familyName":"Roe"},"active":false,"addresses":[{"locality":"Ulm"}],
				"emails":[{"primary":false,"type":"work","value":"b@corp.example"},{"primary":true,"type":"work","value":"a@corp.example"}],
				"` + enterprise + `":{"organization":"Corp"},"urn:x:schemas:Site":{"floor":2}}}`),
			"active,organization", `"active":false,"` + enterprise + `":{"organization":"Corp"}}`,
		},
	} {
		user := "/Users/" + w.scim("POST /Users", fmt.Sprintf(`{"userName":"p%d",%q:{"department":"IT","manager":{"value":"m1"}}}`, i, enterprise)).ID
		w.equal(c.report, w.scim("PATCH "+user, c.body).Code, 200)
		w.contains(c.report, w.scim("GET "+user+"?attributes="+c.attributes, "").Body, c.want)
	}
}
