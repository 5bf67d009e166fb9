//go:build large

package bench_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/test/sapkey"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
)

// sapSpeedUp is how much faster the clock runs while pages are read, for SAP's second and Lambda's 900 alike.
const sapSpeedUp = 60

// Each turn is the built function in a new process. The last has its true 15 minutes.
func BenchmarkLargeSuccessFactors(b *testing.B) {
	program := build(b, "../../../functions/intake")
	tenth, whole := readSlowSAP(b, program, 100_000), readSlowSAP(b, program, 1_000_000)
	b.ReportMetric(float64(whole.turns), "invocations")
	b.ReportMetric(whole.cpu.Seconds(), "cpu-s")
	report(b, "times-cpu", whole.cpu.Seconds()/tenth.cpu.Seconds(), 0, 12)
	report(b, "last-s", whole.last.Seconds(), 0, 600)
	report(b, "MiB", whole.mib, 1, 2048)
}

type sapFigures struct {
	turns     int
	cpu, last time.Duration
	mib       float64
}

// readSlowSAP reads a tenant in which one in a hundred has another first name than in the ledger, and as many more are future hires.
func readSlowSAP(b *testing.B, program string, people int) (f sapFigures) {
	var pages atomic.Int64
	hr := serveSlowSAP(people, &pages)
	defer hr.Close()
	s := start(b, sandbox.Config{Parameters: stack.Parameters{HRSystem: "successfactors", HRURL: hr.URL, Scope: "true"}, HRSecret: sapkey.Secret("api")})
	front := serveLinkedPeople(s, people)
	defer front.Close()
	movers := func() int { return must(s.Depth(b.Context(), s.QueueURL(event.Update))).Total() }

	for request, limit := (queue.Read{}), 15*time.Minute/sapSpeedUp; ; {
		began := time.Now()
		cpu, mib := invokeFor(b, program, s, front.URL, limit, fmt.Sprintf(`{"Records":[{"messageId":"1","body":%q}]}`, request.Body()))
		f = sapFigures{f.turns + 1, f.cpu + cpu, time.Since(began), max(f.mib, mib)}
		reads := must(s.Ledger().HRReads(b.Context()))
		if reads.Last != nil && reads.Last.Problem != "" {
			b.Fatal(reads.Last.Problem)
		}
		if !reads.Long.UnderWay() {
			b.Logf("%d people: %d invocations, %s of CPU; the last took %s of CPU and %.0f MiB", people, f.turns, f.cpu, cpu, mib)
			break
		}
		if movers() > 0 {
			b.Fatal("events were sent from a partial read")
		}
		if request.Turn = reads.Long.Turn; reads.Long.Snapshot.Whole {
			limit = 15 * time.Minute
		}
	}
	if movers() != people/100 || int(pages.Load()) != (people+people/100)/200 {
		b.Errorf("there are %d movers after %d pages", movers(), pages.Load())
	}
	return f
}

func serveSlowSAP(people int, pages *atomic.Int64) *httptest.Server {
	const sample = 987654321
	form := func(start time.Time) []string { return strings.Split(sapPerson(sample, start), strconv.Itoa(sample)) }
	atWork, hire := form(time.Date(2020, time.January, 6, 0, 0, 0, 0, time.UTC)), form(time.Now().AddDate(0, 1, 0).Truncate(24*time.Hour))
	person := func(i int) string {
		if i >= people {
			return strings.Join(hire, strconv.Itoa(i))
		}
		return strings.Join(atWork, strconv.Itoa(i))
	}
	second := time.NewTicker(time.Second / sapSpeedUp) // it overlaps intake's own time for a page, which is not sped up
	return httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		var results []string
		next := ""
		switch {
		case r.Method == http.MethodPost:
			_, _ = io.WriteString(w, `{"access_token":"any"}`)
			return
		case r.FormValue("paging")+r.FormValue("$skiptoken") == "":
			for _, id := range regexp.MustCompile(`[0-9]+`).FindAllString(r.FormValue("$filter"), -1) {
				results = append(results, person(must(strconv.Atoi(id))))
			}
		default:
			from := must(strconv.Atoi(cmp.Or(r.FormValue("$skiptoken"), "0")))
			for i := range 200 {
				results = append(results, person(from+i))
			}
			if pages.Add(1); from+200 < people+people/100 {
				next = fmt.Sprint("PerPerson?$skiptoken=", from+200)
			}
			<-second.C
		}
		_, _ = fmt.Fprintf(w, `{"d":{"results":[%s],"__next":%q}}`, strings.Join(results, ","), next)
	}))
}

// serveLinkedPeople answers scans with pages that it makes from two sample records. All are in the first segment.
func serveLinkedPeople(s *sandbox.Sandbox, people int) *httptest.Server {
	const sample = 987654321
	form := func(firstName string) []string {
		user, id, joined := oldUser(sample), strconv.Itoa(sample), time.Now().Add(-time.Hour).UTC()
		user.ID = id
		e := event.Event{ID: "evt-" + id, Type: event.Onboard, OccurredAt: joined, Person: event.Person{ID: id, Email: user.Email, FirstName: firstName, LastName: user.LastName}}
		e.Person.Department, e.Person.Title = "IT", "Engineer"
		data := must(json.Marshal(must(lifecycle.Record{ID: id}.Merge(e, time.UTC, joined)).Created(user, joined).Stored()))
		return strings.Split(fmt.Sprintf(`{"pk":{"S":"person#%s"},"sk":{"S":"record"},"item_format":{"N":"1"},"item_data":{"S":%q}}`, id, data), id)
	}
	forms := map[bool][]string{false: form("Old"), true: form("Other")}
	emulator := httputil.NewSingleHostReverseProxy(must(url.Parse(s.Endpoint)))
	return httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasSuffix(r.Header.Get("X-Amz-Target"), ".Scan") {
			emulator.ServeHTTP(w, r)
			return
		}
		body := must(io.ReadAll(r.Body))
		page := pageAskedFor(body)
		if page*500 >= people || bytes.Contains(body, []byte(`"Segment":`)) && !bytes.Contains(body, []byte(`"Segment":0`)) {
			_, _ = io.WriteString(w, `{"Items":[]}`)
			return
		}
		items := make([]string, 500)
		for i := range items {
			items[i] = strings.Join(forms[i%100 == 0], strconv.Itoa(page*500+i))
		}
		_, _ = fmt.Fprintf(w, `{"Items":[%s],"LastEvaluatedKey":{"page":{"N":"%d"}}}`, strings.Join(items, ","), page+1)
	}))
}

// invokeFor is [invoke] for one payload and a given time limit. It returns the process's CPU time.
func invokeFor(b *testing.B, program string, s *sandbox.Sandbox, endpoint string, limit time.Duration, payload string) (cpu time.Duration, mib float64) {
	var given atomic.Bool
	replies := make(chan string, 1)
	api := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.Method == http.MethodPost:
			replies <- string(must(io.ReadAll(r.Body)))
			w.WriteHeader(http.StatusAccepted)
		case given.Swap(true):
			<-r.Context().Done()
		default:
			w.Header().Set("Lambda-Runtime-Aws-Request-Id", "bench")
			w.Header().Set("Lambda-Runtime-Deadline-Ms", fmt.Sprint(time.Now().Add(limit).UnixMilli()))
			_, _ = io.WriteString(w, payload)
		}
	}))
	defer api.Close()
	cmd := exec.CommandContext(b.Context(), program)
	cmd.Env = []string{
		"AWS_LAMBDA_RUNTIME_API=" + api.Listener.Addr().String(), "AWS_ENDPOINT_URL=" + endpoint, "AWS_REGION=" + sandbox.Region,
		"AWS_ACCESS_KEY_ID=none", "AWS_SECRET_ACCESS_KEY=none", "AWS_EC2_METADATA_DISABLED=true", "AWS_LAMBDA_FUNCTION_MEMORY_SIZE=2048",
	}
	for _, setting := range append(s.Parameters.Settings(), s.Outputs.Settings()...) {
		cmd.Env = append(cmd.Env, setting.Variable+"="+*setting.Value)
	}
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	reply := <-replies
	mib = peakMiB(cmd.Process)
	_, _ = cmd.Process.Kill(), cmd.Wait()
	if strings.Contains(reply, "errorMessage") || strings.Contains(reply, "itemIdentifier") {
		b.Fatal(reply)
	}
	return cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), mib
}
