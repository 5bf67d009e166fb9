//go:build unix

package compat_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/helix"
)

// operatorSession notes what plans, reviews, dismissals, a pause, SCIM and outcome events give a script.
func operatorSession(t *testing.T) *session {
	const header = "Employee ID,First Name,Last Name,Work Email,Hire Date,Status\n"
	var outcomes []string
	s := newSession(t, sandbox.Config{
		Parameters: stack.Parameters{RemovalLimit: "0", Scope: "true", ProtectedLogins: "root-*", EventBusName: "any"},
		OnPublish:  func(detailType, detail string) { outcomes = append(outcomes, keysOf(detailType, []byte(detail))...) },
	}, map[string]string{
		"staff.csv":  header + "R1,Rae,Quist,rae@corp.example,2020-01-06,Active\n",
		"layoff.csv": header + "R1,Rae,Quist,rae@corp.example,2020-01-06,Terminated\n",
		"links.csv":  "person_id,account\nE1,adm-ines\nE2,adm-sam\nE4,root-lou\nR1,adm-rae\n",
		"joiners.jsonl": `{"id":"1","source":"hr","type":"onboard","person":{"id":"E1","email":"ines@corp.example","first_name":"Ines","last_name":"Faber"}}
			{"id":"2","source":"hr","type":"onboard","person":{"id":"E2","email":"sam@corp.example","first_name":"Sam","last_name":"Okoro"}}
			{"id":"3","source":"hr","type":"onboard","person":{"id":"E3","email":"kim@corp.example","first_name":"Kim","last_name":"Lind"}}
			{"id":"4","source":"hr","type":"onboard","person":{"id":"E4","email":"lou@corp.example","first_name":"Lou","last_name":"Later"}}
			{"id":"5","source":"hr","type":"onboard","person":{"id":"E5","email":"noa@corp.example","first_name":"Noa","last_name":"Reyes"}}`,
		"changes.jsonl": `{"id":"6","source":"hr","type":"update","person":{"id":"E1","last_name":"Berg","email":"berg@corp.example"}}
			{"id":"7","source":"hr","type":"offboard","person":{"id":"E2"}}
			{"id":"8","source":"hr","type":"offboard","person":{"id":"E3","email":"lou@corp.example"}}
			{"id":"9","source":"hr","type":"offboard","effective_at":"2099-01-30","person":{"id":"E4"}}
			{"id":"10","source":"hr","type":"onboard","person":{"id":"W1","email":"desk@corp.example","first_name":"Wim","last_name":"Weak"}}
			{"id":"11","source":"hr","type":"onboard","person":{"id":"W2","email":"help@corp.example","first_name":"Wen","last_name":"Wary"}}`,
		"rename.json": `{"type":"update","person":{"id":"E2","first_name":"Samuel"}}`,
		"twin.json":   `{"id":"12","source":"hr","type":"onboard","person":{"id":"T1","email":"noa@corp.example","first_name":"Tom","last_name":"Twin"}}`,
	})
	for _, login := range []string{"adm-ines", "adm-sam", "adm-rae", "root-lou", "desk", "help"} {
		s.Portal.Add(helix.User{PrincipalID: login, Email: login + "@corp.example", FirstName: "Old", LastName: "Name", FullName: "Old Name"})
	}

	s.run("send joiners.jsonl --yes", "roster apply staff.csv --yes", "link --file links.csv --also --yes", "send rename.json --wait --yes",
		"plan", "plan --hr", "plan staff.csv", "plan changes.jsonl --out plan.csv", "plan twin.json",
		"pause --reason drill --yes", "status --days 30", "send changes.jsonl --yes", "resume --yes", "send twin.json --yes",
		"roster plan layoff.csv", "roster apply layoff.csv --yes",
		"review list", "review list --kind none", "status --days 30", "show E1", "show E2", "show E3", "show W1", "show R1",
		"removals list --until 2099-12-31", "removals approve --until 2099-12-31 --yes",
		"review approve W1 --yes", "review reject W2 --yes", "review approve nobody --yes", "review approve --all")
	s.noteColumns("plan --out", must(os.ReadFile(filepath.Join(s.dir, "plan.csv"))))

	s.Portal.Add(helix.User{PrincipalID: "test-ines", Email: "test@corp.example", FirstName: "Ines", LastName: "Berg", FullName: "Ines Berg"})
	s.run("dismiss E1", "dismiss E1 --yes", "dismiss E4 --yes", "dismiss W2 --yes", "dismiss T1 --yes", "dismiss nobody --yes")

	s.askScim()
	s.run("scim links", "status --days 30", "audit leavers", "audit leavers --from 2020-01-01 --to 2099-12-31", "notify", "notify --from 2020-01-01 --yes")
	s.noteColumns("scim links", must(s.command("scim links").Output()))
	s.noteColumns("audit leavers --csv", must(s.command("audit leavers --from 2020-01-01 --to 2099-12-31 --csv").Output()))

	keeps(t, "outcomes.txt", outcomes)
	return s
}

// askScim notes the status and the keys of each reply. It leaves one user in their
// grace, and one who lacks the account that HR's id has.
func (s *session) askScim() {
	const (
		user   = `{"externalId":"x-%[1]s","userName":"%[1]s@corp.example","name":{"givenName":%[1]q,"familyName":"Reyes"},"emails":[{"value":"%[1]s@corp.example","type":"work","primary":true}]}`
		off    = `{"schemas":["urn:ietf:params:scim:api:messages:2.0:PatchOp"],"Operations":[{"op":"replace","path":"active","value":false}]}`
		search = `{"schemas":["urn:ietf:params:scim:api:messages:2.0:SearchRequest"]}`
	)
	var lines []string
	var id string
	ask := func(request, body string) {
		status, reply, err := s.AskScim(s.t.Context(), strings.Replace(request, "{id}", id, 1), body)
		must(0, err)
		must(0, s.Settle(s.t.Context()))
		name := fmt.Sprintf("%s: %d", request, status)
		lines = append(append(lines, name), keysOf(name, []byte(reply))...)
		if status == http.StatusCreated {
			var created struct{ ID string }
			must(0, json.Unmarshal([]byte(reply), &created))
			id = created.ID
		}
	}
	ask("POST /Users", fmt.Sprintf(user, "noa"))
	ask("POST /Users", fmt.Sprintf(user, "noa"))
	ask("POST /Users", fmt.Sprintf(user, "eli"))
	ask("DELETE /Users/{id}", "")
	ask("GET /Users/{id}", "")
	ask("POST /Users", fmt.Sprintf(user, "uma"))
	ask("PUT /Users/{id}", fmt.Sprintf(user, "uma"))
	ask("PATCH /Users/{id}", off)
	ask("POST /Users/.search", search)
	ask("POST /.search", search)
	ask("POST /Groups", "{}")
	for _, path := range []string{"Users", "Users/{id}", "Groups", "ServiceProviderConfig", "ResourceTypes", "Schemas", "Me"} {
		ask("GET /"+path, "")
	}
	s.run("show uma@corp.example")
	keeps(s.t, "scim.txt", lines)
}
