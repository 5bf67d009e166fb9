//go:build large

package bench_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/aws/aws-lambda-go/events"

	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/tenant/lookup"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// paddedTenant lists made-up users between the newest and the oldest of the simulated
// Portal, and passes every other call on to it.
type paddedTenant struct {
	*sandbox.Sandbox
	padding  int
	pageTime time.Duration
	calls    atomic.Int64
	slots    chan struct{} // for the pages under way

	mu   sync.Mutex
	real []helix.User // oldest first
}

// oldestUsers is how many real users come after the padding: the access key, and two leavers.
const oldestUsers = 3

func startPadded(b *testing.B, users int, pageTime time.Duration) *paddedTenant {
	p := &paddedTenant{padding: users - oldestUsers, pageTime: pageTime, slots: make(chan struct{}, provision.Concurrency)}
	p.Sandbox = start(b, sandbox.Config{Portal: helixtest.Config{OnChange: func(op helixtest.Op, u helix.User) {
		p.mu.Lock()
		defer p.mu.Unlock()
		if op == helixtest.OpCreate {
			p.real = append(p.real, u)
		}
	}}})
	for i := range oldestUsers - 1 {
		p.Portal.Add(helix.User{PrincipalID: fmt.Sprint("leaver", i), Email: fmt.Sprintf("p%d@corp.example", i), FirstName: "Pat", LastName: string(event.Offboard)})
	}
	p.real = p.Portal.Users()
	portal := httputil.NewSingleHostReverseProxy(must(url.Parse(p.Portal.URL)))
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if p.calls.Add(1); !strings.HasSuffix(r.URL.Path, "/search") {
			portal.ServeHTTP(w, r)
			return
		}
		select {
		case p.slots <- struct{}{}:
		default:
			b.Error("a worker asks for too many pages at a time")
			return
		}
		due := time.After(p.pageTime)
		page := p.page(must(strconv.Atoi(r.FormValue("page"))), min(must(strconv.Atoi(r.FormValue("size"))), 1000))
		<-due
		<-p.slots
		_, _ = w.Write(page)
	}))
	b.Cleanup(front.Close)
	p.HelixURL = front.URL
	return p
}

func (p *paddedTenant) page(number, size int) []byte {
	p.mu.Lock()
	defer p.mu.Unlock()
	total, records := len(p.real)+p.padding, make([]byte, 0, 400*size)
	for position := number * size; position < min((number+1)*size, total); position++ {
		switch age := total - 1 - position; {
		case age < oldestUsers:
			records = append(records, must(json.Marshal(p.real[age]))...)
		case age >= oldestUsers+p.padding:
			records = append(records, must(json.Marshal(p.real[age-p.padding]))...)
		default:
			records = fmt.Appendf(records, `{"user_id":"%d","principal_id":"olivia.oldman%[2]d@corp.example","tenant_id":"1903033870","email":"Olivia.Oldman%[2]d@corp.example",`+
				`"first_name":"Olivia","last_name":"Oldman%[2]d","full_name":"Olivia Oldman%[2]d","status":"ENABLE","type":"PERSON","auth_type":"IMS_AUTH","created_date_time":"2020-01-01T00:00:%02d.%06d"}`,
				int(1e14)+age*899_999_963, age, age/1e6, age%1e6)
		}
		records = append(records, ',')
	}
	return fmt.Appendf(nil, `{"records":[%s],"_metadata":{"page":%d,"records_per_page":%d,"page_count":%d,"total_count":%d}}`,
		records[:max(len(records)-1, 0)], number, size, (total+size-1)/size, total)
}

// inBatches makes a worker's payloads. Without a time of sending, each batch counts as just sent.
func inBatches(bodies []string, size int, sent time.Time) (payloads []string) {
	for chunk := range slices.Chunk(bodies, size) {
		var batch events.SQSEvent
		for i, body := range chunk {
			msg := events.SQSMessage{MessageId: strconv.Itoa(i), Body: body}
			if !sent.IsZero() {
				msg.Attributes = map[string]string{"ApproximateReceiveCount": "1", "SentTimestamp": fmt.Sprint(sent.UnixMilli())}
			}
			batch.Records = append(batch.Records, msg)
		}
		payloads = append(payloads, string(must(json.Marshal(batch))))
	}
	return payloads
}

const (
	workSeconds = 110          // of a worker's 120, without its reserve
	workerMiB   = 256 - 32     // with room for Lambda's own processes
	workerCores = 256.0 / 1769 // Lambda gives one core for 1,769 MB
)

// One joiner comes to a cold worker, and each page really takes 0.3 s.
func BenchmarkLargeTenantJoiner(b *testing.B) {
	program := build(b, "../../../functions/onboard")
	join := func(users int) (seconds, cpu, mib, calls float64) {
		p, before := startPadded(b, users, 300*time.Millisecond), cpuOfChildren(b)
		_, took, mib := invoke(b, program, p.Sandbox, p.Endpoint, inBatches([]string{hrEvent(event.Onboard, oldestUsers)}, 1, time.Time{})...)
		if created := p.Portal.Calls(helixtest.OpCreate); created != 1 {
			b.Fatalf("%d accounts were created", created)
		}
		return took.Seconds(), cpuOfChildren(b) - before, mib, float64(p.calls.Load())
	}
	smallSeconds, smallCPU, _, _ := join(100_000)
	seconds, cpu, mib, calls := join(1_000_000)
	b.ReportMetric(calls, "helix/lone-joiner")
	b.ReportMetric(cpu/smallCPU, "cpu-for-10x")
	report(b, "s", seconds, 0, workSeconds)
	report(b, "s-of-a-worker's-cpu", cpu/workerCores, 0, workSeconds)
	report(b, "time-for-10x", seconds/smallSeconds, 0, 12)
	report(b, "MiB", mib, 1, workerMiB)
}

// Two leavers are on the last page of the largest tenant, and each has it listed anew. Pages take no time.
func BenchmarkLargeTenantLeavers(b *testing.B) {
	program, p := build(b, "../../../functions/offboard"), startPadded(b, lookup.MaxUsers, 0)
	_, _, mib := invoke(b, program, p.Sandbox, p.Endpoint, inBatches(hrEvents(event.Offboard, oldestUsers-1), 1, time.Time{})...)
	report(b, "deleted", float64(p.Portal.Calls(helixtest.OpDelete)), 2, 2)
	report(b, "MiB", mib, 1, workerMiB)
}

// A worker lists the tenant every five minutes, so the average depends on how many joiners
// it gets in that time. This finds how many it takes to meet the target, when they are all
// on the queue at once, and when each batch is sent after the one before. Pages take no time.
func BenchmarkLargeTenantCalls(b *testing.B) {
	const joiners, target = 2000, 1.2
	program := build(b, "../../../functions/onboard")
	for name, c := range map[string]struct {
		sent time.Time
		most float64
	}{"backlog": {time.Now().Add(-time.Second), 5500}, "batch-by-batch": {time.Time{}, 11_000}} {
		b.Run(name, func(b *testing.B) {
			p := startPadded(b, 1_000_000, 0)
			var once sync.Once
			var forListing float64
			p.Portal.Inject(func(call helixtest.Call) helixtest.Fault {
				if call.Op == helixtest.OpCreate {
					once.Do(func() { forListing = float64(p.calls.Load()) })
				}
				return helixtest.Fault{}
			})
			invoke(b, program, p.Sandbox, p.Endpoint, inBatches(hrEvents(event.Onboard, oldestUsers+joiners)[oldestUsers:], 10, c.sent)...)
			report(b, "created", float64(p.Portal.Calls(helixtest.OpCreate)), joiners, joiners)
			calls := float64(p.calls.Load())
			each := (calls - forListing) / joiners
			b.ReportMetric(calls/joiners, "helix/joiner-of-2000")
			b.ReportMetric(each, "helix/further-joiner")
			report(b, "joiners-for-1.2", forListing/(target-each), 1, c.most)
		})
	}
}
