package bench_test

import (
	"cmp"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/test/sapkey"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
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
	readHR(b, people, "bamboohr", hr.URL, `{"api_key": "key"}`)
	report(b, "calls", float64(calls.Load()), 1, 2)
}

// readHR has the built intake read an HR system that has all of a ledger's people but the first.
func readHR(b *testing.B, people int, system, url, secret string) {
	s := start(b, sandbox.Config{Parameters: stack.Parameters{HRSystem: system, HRURL: url, Scope: "true"}, HRSecret: secret})
	front := servePages(s, populate(s, people, false))
	defer front.Close()
	_, took, mib := invoke(b, build(b, "../../../functions/intake"), s, front.URL, queue.Read{}.Body())
	if movers := must(s.Depth(b.Context(), s.QueueURL(event.Update))).Total(); movers != people/100-1 {
		b.Errorf("there are %d movers", movers)
	}
	if letters := must(s.Depth(b.Context(), s.DeadLetterQueueURL)).Total(); letters > 0 {
		b.Error("the read fell short")
	}
	report(b, "s", took.Seconds(), 0, 60)
	report(b, "MiB", mib, 1, 1024)
}

const enterprise = 100_000

func BenchmarkWorkday(b *testing.B) {
	rows := []string{`{"Employee_ID":"gone","First_Name":"Gus","Last_Name":"Gone","Primary_Work_Email":"gus@corp.example","Hire_Date":"2019-01-07","Termination_Date":"2025-06-30","Active_Status":"0"}`}
	for i := 1; i < enterprise; i++ {
		u := oldUser(i)
		rows = append(rows, fmt.Sprintf(`{"Employee_ID":"%d","First_Name":%q,"Last_Name":%q,"Primary_Work_Email":%q,"Hire_Date":"2020-01-06","Active_Status":"1",`+
			`"Worker_Type":"Employee","Supervisory_Organization":"IT","Location":"Berlin","Business_Title":"Engineer"}`, i, u.FirstName, u.LastName, u.Email))
	}
	reply := []byte(`{"Report_Entry":[` + strings.Join(rows, ",") + `]}`)
	hr := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(reply) }))
	defer hr.Close()
	readHR(b, enterprise, "workday", hr.URL+"/report", `{"username": "isu", "password": "any"}`)
}

func sapPerson(i int, start time.Time) string {
	const meta = `"__metadata":{"uri":"https://api.example/odata/v2/EmpJob(seqNumber=1L,startDate=datetime'2020-01-06T00:00:00',userId='70412')","type":"SFOData.EmpJob"},`
	u := oldUser(i)
	return strings.ReplaceAll(fmt.Sprintf(`{~"personIdExternal":"%d","personalInfoNav":{"results":[{~"firstName":%q,"lastName":%q}]},`+
		`"emailNav":{"results":[{~"emailAddress":%q,"emailTypeNav":{~"externalCode":"B"}}]},"employmentNav":{"results":[{~"userId":"%[1]d","startDate":"/Date(%[5]d)/",`+
		`"endDate":null,"lastDateWorked":null,"assignmentClass":"ST","isContingentWorker":false,"hiringNotCompleted":false,"jobInfoNav":{"results":[{~"jobTitle":"Engineer",`+
		`"emplStatusNav":{~"externalCode":"A"},"departmentNav":{~"name":"IT"},"divisionNav":null,"locationNav":{~"name":"Berlin"}}]}}]}}`, i, u.FirstName, u.LastName, u.Email, start.UnixMilli()), "~", meta)
}

// A further one in a hundred is a future hire, who is read again.
func BenchmarkSuccessFactors(b *testing.B) {
	person := func(i int) string {
		if i >= enterprise {
			return sapPerson(i, time.Now().AddDate(0, 1, 0).Truncate(24*time.Hour))
		}
		return sapPerson(i, time.Date(2020, time.January, 6, 0, 0, 0, 0, time.UTC))
	}
	var calls atomic.Int64
	hr := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		calls.Add(1)
		w.Header().Set("Content-Type", "application/json")
		from, _ := strconv.Atoi(cmp.Or(r.FormValue("$skiptoken"), "1"))
		var people []string
		switch ids := regexp.MustCompile(`[0-9]+`).FindAllString(r.FormValue("$filter"), -1); {
		case r.Method == http.MethodPost:
			_, _ = fmt.Fprint(w, `{"access_token":"any"}`)
		case ids != nil:
			for _, id := range ids {
				people = append(people, person(must(strconv.Atoi(id))))
			}
			_, _ = fmt.Fprintf(w, `{"d":{"results":[%s]}}`, strings.Join(people, ","))
		default:
			const all = enterprise + enterprise/100
			for i := from; i < min(from+200, all); i++ {
				people = append(people, person(i))
			}
			next := map[bool]string{true: fmt.Sprint("PerPerson?$skiptoken=", from+200)}[from+200 < all]
			_, _ = fmt.Fprintf(w, `{"d":{"results":[%s],"__next":%q}}`, strings.Join(people, ","), next)
		}
	}))
	defer hr.Close()
	readHR(b, enterprise, "successfactors", hr.URL, sapkey.Secret("api"))
	b.ReportMetric(float64(calls.Load()), "calls")
}
