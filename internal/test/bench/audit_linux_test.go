package bench_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// populate fills the tenant, and returns the pages of a ledger with a record, and
// perhaps a history entry, for each user. Every hundredth account has drifted, and each manager has ten people.
func populate(s *sandbox.Sandbox, people int, withHistory bool) (pages []string) {
	joined := time.Now().Add(-time.Hour).UTC()
	var items []string
	add := func(id, sort string, data any) {
		items = append(items, fmt.Sprintf(`{"pk":{"S":"person#%s"},"sk":{"S":%q},"item_format":{"N":"1"},"item_data":{"S":%q}}`, id, sort, must(json.Marshal(data))))
	}
	for i := range people {
		user, id := s.Portal.Add(oldUser(i)), strconv.Itoa(i)
		e := event.Event{ID: "evt-" + id, Type: event.Onboard, OccurredAt: joined, Person: event.Person{ID: id, Email: user.Email, FirstName: user.FirstName, LastName: user.LastName}}
		e.Person.Manager, e.Person.Department, e.Person.Title = strconv.Itoa(i/10), "IT", "Engineer"
		if i%100 == 0 {
			e.Person.FirstName = "Other"
		}
		add(id, "record", must(lifecycle.Record{ID: id}.Merge(e, time.UTC, joined)).Created(user, joined).Stored())
		entry := history.Entry{ID: joined.Format("2006-01-02T15:04:05.000000000Z#") + id, PersonID: id, At: joined, Action: history.Created, Event: lifecycle.CauseOf(e), After: &user}
		if withHistory {
			add(id, "history#"+entry.ID, entry)
		}
		if i%500 == 499 { // about DynamoDB's 1 MB
			pages = append(pages, fmt.Sprintf(`{"Items":[%s],"LastEvaluatedKey":{"page":{"N":"%d"}}}`, strings.Join(items, ","), len(pages)+1))
			items = nil
		}
	}
	return append(pages, `{"Items":[]}`)
}

// servePages answers scans itself, since the emulator goes through the whole
// table for each page.
func servePages(s *sandbox.Sandbox, pages []string) *httptest.Server {
	emulator := httputil.NewSingleHostReverseProxy(must(url.Parse(s.Endpoint)))
	return httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := must(io.ReadAll(r.Body))
		if r.Body = io.NopCloser(bytes.NewReader(body)); !strings.HasSuffix(r.Header.Get("X-Amz-Target"), ".Scan") {
			emulator.ServeHTTP(w, r)
			return
		}
		page, next, _ := segmentPage(body, len(pages))
		if page >= len(pages) { // there are more segments than pages
			_, _ = io.WriteString(w, `{"Items":[]}`)
			return
		}
		items, _, _ := strings.Cut(strings.TrimSuffix(pages[page], "}"), `,"LastEvaluatedKey"`)
		_, _ = io.WriteString(w, items+next+"}")
	}))
}

// segmentPage deals a table's pages out to a scan's segments in turn. It returns the one that is
// asked for, and the reply's member that leads to the segment's next, if there is one.
func segmentPage(request []byte, pages int) (page int, next string, segments int) {
	scan := struct{ Segment, TotalSegments int }{0, 1}
	page = max(must(&scan, json.Unmarshal(request, &scan)).Segment, pageAskedFor(request))
	if page+scan.TotalSegments < pages {
		next = fmt.Sprintf(`,"LastEvaluatedKey":{"page":{"N":"%d"}}`, page+scan.TotalSegments)
	}
	return page, next, scan.TotalSegments
}

func pageAskedFor(request []byte) int {
	var scan struct {
		ExclusiveStartKey struct {
			Page struct {
				N int `json:",string"`
			}
		}
	}
	return must(&scan, json.Unmarshal(request, &scan)).ExclusiveStartKey.Page.N
}

// Each size is audited twice by one process: a first audit, and one that compares.
func BenchmarkAudit(b *testing.B) {
	program := build(b, "../../../functions/audit-search")
	audit := func(people int) (seconds, mib, callsPerPage float64) {
		s := start(b, sandbox.Config{})
		front := servePages(s, populate(s, people, true))
		defer front.Close()
		reply, took, mib := invoke(b, program, s, front.URL, "{}", "{}")
		if want := fmt.Sprintf(`{"users":%d,"findings":%d,"changes":0,"activity":0,"linked":%d}`, people+1, people/100, people); !strings.Contains(reply, want) {
			b.Fatalf("the reply is %s, want %s", reply, want)
		}
		calls := s.Portal.Calls() - s.Portal.Calls(helixtest.OpLogin, helixtest.OpUserInfo)
		return took.Seconds() / 2, mib, float64(calls) / 2 / float64(people/1000+1)
	}
	small, _, _ := audit(10_000)
	large, mib, calls := audit(100_000)
	b.ReportMetric(large, "s")
	report(b, "time-for-10x", large/small, 0, 12)
	report(b, "MiB", mib, 1, 128)
	report(b, "helix/page", calls, 1, 1)
}
