package bench_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/stack"
	"github.com/helixprov/helixprov/pkg/event"
)

// One in a hundred has another first name than the ledger.
func BenchmarkBambooHR(b *testing.B) {
	const people = 50_000
	rows := make([]string, people)
	for i := range rows {
		u := oldUser(i)
		rows[i] = fmt.Sprintf(`{"id":"%d","firstName":%q,"lastName":%q,"preferredName":null,"workEmail":%q,"status":"Active","hireDate":"2020-01-06","terminationDate":"0000-00-00",`+
			`"jobTitle":"Engineer","department":"IT","division":null,"location":"Berlin","employmentHistoryStatus":"Full-Time"}`, i, u.FirstName, u.LastName, u.Email)
	}
	reply := `{"employees":[` + strings.Join(rows[1:], ",") + `]}` // no id is 0
	var calls atomic.Int64
	hr := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		calls.Add(1)
		_, _ = w.Write([]byte(reply))
	}))
	defer hr.Close()
	s := start(b, sandbox.Config{Parameters: stack.Parameters{HRSystem: "bamboohr", HRURL: hr.URL, Scope: "true"}, HRSecret: `{"api_key": "key"}`})
	front := servePages(s, populate(s, people, false))
	defer front.Close()
	_, took, mib := invoke(b, build(b, "../../../functions/intake"), s, front.URL, queue.Read{}.Body())
	if movers := must(s.Depth(b.Context(), s.QueueURL(event.Update))).Total(); movers != people/100-1 {
		b.Errorf("there are %d movers", movers)
	}
	report(b, "s", took.Seconds(), 0, 60)
	report(b, "MiB", mib, 1, 1024)
	report(b, "calls", float64(calls.Load()), 1, 2)
}
