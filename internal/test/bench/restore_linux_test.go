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
	"os/exec"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	peopleInAPage = 200 // about DynamoDB's 1 MB
	entriesEach   = 4
)

// backupPage has the items of a page of a ledger, with PAGE in the place of its number. Of each hundred
// people, one has a leave ahead. The links are those of the page OTHER, as a scan has them far from their records.
func backupPage() string {
	joined := time.Now().Add(-time.Hour).UTC()
	var items []string
	add := func(id, sort string, data []byte) {
		items = append(items, fmt.Sprintf(`{"pk":{"S":"person#%s"},"sk":{"S":%q},"item_format":{"N":"1"},"item_data":{"S":%q}}`, id, sort, data))
	}
	for i := range peopleInAPage {
		id := fmt.Sprint("PAGE-", i)
		user := helix.User{ID: "u" + id, PrincipalID: id + "@corp.example", Email: id + "@corp.example", FirstName: "Pat", LastName: "Name" + id}
		e := event.Event{ID: "evt-" + id, Type: event.Onboard, OccurredAt: joined, Person: event.Person{ID: id, Email: user.Email, FirstName: user.FirstName, LastName: user.LastName}}
		r := must(lifecycle.Record{ID: id}.Merge(e, time.UTC, joined)).Created(user, joined)
		if i%100 == 0 {
			r = must(r.Merge(event.Event{Type: event.Offboard, OccurredAt: joined.Add(time.Minute), EffectiveAt: "2099-01-05"}, time.UTC, joined))
		}
		add(id, "record", must(json.Marshal(r.Stored())))
		for n := range entriesEach {
			entry := history.Entry{ID: joined.Format("2006-01-02T15:04:05.000000000Z#") + strconv.Itoa(n), PersonID: id, At: joined, Action: history.Updated, Event: lifecycle.CauseOf(e), Before: &user, After: &user}
			add(id, "history#"+entry.ID, must(json.Marshal(entry)))
		}
		for _, kind := range []string{"account", "address"} {
			items = append(items, fmt.Sprintf(`{"pk":{"S":"%s#OTHER-%d"},"sk":{"S":"link"},"item_format":{"N":"1"},"person_id":{"S":"OTHER-%[2]d"}}`, kind, i))
		}
	}
	return strings.Join(items, ",")
}

// serveTables stands in for DynamoDB, since the emulator would be most of what is measured. Every scan gets the
// same pages, so the stack's own table is as full as when a restore is repeated. Writes are counted and dropped.
func serveTables(s *sandbox.Sandbox, pages int, written *atomic.Int64) *httptest.Server {
	emulator, page := httputil.NewSingleHostReverseProxy(must(url.Parse(s.Endpoint))), backupPage()
	return httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		service, op, _ := strings.Cut(r.Header.Get("X-Amz-Target"), ".")
		if !strings.HasPrefix(service, "DynamoDB") {
			emulator.ServeHTTP(w, r)
			return
		}
		body, reply := must(io.ReadAll(r.Body)), "{}"
		written.Add(int64(bytes.Count(body, []byte(`"Item":`))))
		if op == "Scan" {
			n := pageAskedFor(body)
			if reply = `{"Items":[]}`; n < pages {
				items := strings.ReplaceAll(strings.ReplaceAll(page, "PAGE", strconv.Itoa(n)), "OTHER", strconv.Itoa(pages-1-n))
				reply = fmt.Sprintf(`{"Items":[%s],"LastEvaluatedKey":{"page":{"N":"%d"}}}`, items, n+1)
			}
		}
		_, _ = io.WriteString(w, reply)
	}))
}

func BenchmarkRestore(b *testing.B) {
	tool, s := build(b, "../../../cmd/helixprov"), start(b, sandbox.Config{})
	restore := func(people int) (seconds, mib, itemsEach float64) {
		var written atomic.Int64
		front := serveTables(s, people/peopleInAPage, &written)
		defer front.Close()
		cmd := exec.CommandContext(b.Context(), tool, "ledger", "restore", "--stack", s.Name, "--from", "backup", "--yes", "--json")
		cmd.Env = []string{"AWS_ENDPOINT_URL=" + front.URL, "AWS_REGION=" + sandbox.Region, "AWS_ACCESS_KEY_ID=none", "AWS_SECRET_ACCESS_KEY=none", "AWS_EC2_METADATA_DISABLED=true"}
		output, seconds, mib := watch(b, cmd)
		want := fmt.Sprintf(`"people":%d,"people_from_exports":0,"history_entries":%d,"leaves_in_review":%d,`, people, people*entriesEach, people/100)
		if !strings.Contains(output, want) {
			b.Fatalf("the result is %s, want %s", output, want)
		}
		return seconds, mib, float64(written.Load()) / float64(people)
	}
	smallSeconds, smallMiB, _ := restore(10_000)
	seconds, mib, items := restore(100_000)
	b.ReportMetric(smallSeconds, "s-for-10k")
	b.ReportMetric(smallMiB, "MiB-for-10k")
	b.ReportMetric(seconds, "s")
	report(b, "time-for-10x", seconds/smallSeconds, 0, 12)
	report(b, "MiB", mib, 1, 128)
	b.ReportMetric(items, "items/person")
}
