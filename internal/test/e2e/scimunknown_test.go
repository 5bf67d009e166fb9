package e2e_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

func TestOnlyAnAuthenticatedWriteToAnUnknownUserRaisesTheAlarm(t *testing.T) {
	t.Parallel()
	w := start(t, sandbox.Config{})
	const lost = "scim-7-aaaaaaaaaaaa"
	known, off, renamed := w.pushInes(), operations(replacing("active", false)), operations(replacing("name.givenName", "Ines"))
	token := w.ScimToken
	w.ScimToken = "stale"
	w.equal("the status with a wrong token", w.scim("DELETE /Users/"+lost, "").Code, 401)
	w.ScimToken = token

	var want []string
	for _, c := range []struct {
		request, body string
		status        int
		logged        string
	}{
		{"GET /Users/" + lost, "", 404, ""},
		{"DELETE /Users", "", 405, ""},
		{"DELETE /Groups/" + lost, "", 501, ""},
		{"PATCH /Users/" + known, renamed, 200, ""},
		{"PATCH /Users/" + known, "{", 400, ""},
		{"DELETE /Users/" + known, "", 204, ""},

		{"DELETE /Users/" + known, "", 404, "DELETE true " + known},
		{"PATCH /Users/" + lost, off, 404, "PATCH true " + lost},
		{"PATCH /Users/" + lost, renamed, 404, "PATCH false " + lost},
		{"PATCH /Users/" + lost, operations(replacing("active", "True")), 404, "PATCH false " + lost},
		{"PATCH /Users/" + lost, "{", 400, "PATCH false " + lost},
		{"PUT /Users/" + lost, `{"userName":"ines.faber@corp.example","active":false}`, 404, "PUT true " + lost},
		{"PUT /Users/" + lost, `{"userName":"ines.faber@corp.example","active":true}`, 404, "PUT false " + lost},
		{"PATCH /Users/ines.faber@corp.example", off, 404, "PATCH true "},
	} {
		w.equal(c.request+" "+c.body, w.scim(c.request, c.body).Code, c.status)
		if c.logged != "" {
			want = append(want, c.logged)
		}
		w.equal("the metric after "+c.request+" "+c.body, w.metric("ScimUnknownWrites"), len(want))
	}

	var got []string
	for line := range strings.Lines(w.logs.String()) {
		var entry struct {
			Method       string
			Deactivation bool
			PersonID     string `json:"person_id"`
		}
		if strings.Contains(line, `"write to an unknown user"`) {
			w.ok(json.Unmarshal([]byte(line), &entry))
			got = append(got, fmt.Sprintf("%s %t %s", entry.Method, entry.Deactivation, entry.PersonID))
		}
	}
	w.equal("the log", got, want)
}
