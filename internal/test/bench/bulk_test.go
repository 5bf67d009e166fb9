package bench_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
)

// largest keeps the greatest sizes in requests to AWS, which the emulator does
// not limit. An item's JSON is longer than DynamoDB's own count of it.
type largest struct {
	mu                                                  sync.Mutex
	item, transactionItems, transaction, message, batch int
}

func (l *largest) see(c infratest.Call) {
	type put struct{ Item json.RawMessage }
	var r struct {
		put
		TransactItems []struct{ Put put }
		Entries       []struct{ MessageBody string }
	}
	_ = json.Unmarshal(c.Body, &r) // other requests have none of it
	l.mu.Lock()
	defer l.mu.Unlock()
	l.item, l.transactionItems = max(l.item, len(r.Item)), max(l.transactionItems, len(r.TransactItems))
	for _, write := range r.TransactItems {
		l.item, l.transaction = max(l.item, len(write.Put.Item)), max(l.transaction, len(c.Body))
	}
	batch := 0
	for _, entry := range r.Entries {
		batch += len(entry.MessageBody)
		l.message, l.batch = max(l.message, len(entry.MessageBody)), max(l.batch, batch)
	}
}

// inOnePage takes the limit out of scans, since the emulator sorts the whole table for each page.
type inOnePage struct{ aws.HTTPClient }

func (c inOnePage) Do(r *http.Request) (*http.Response, error) {
	if strings.HasSuffix(r.Header.Get("X-Amz-Target"), ".Scan") {
		var scan map[string]json.RawMessage
		delete(*must(&scan, json.NewDecoder(r.Body).Decode(&scan)), "Limit")
		body := must(json.Marshal(scan))
		r.Body, r.ContentLength = io.NopCloser(bytes.NewReader(body)), int64(len(body))
	}
	return c.HTTPClient.Do(r)
}

// seedLinked stores people as intake and a worker would have, and returns their records in HR.
func seedLinked(b *testing.B, s *sandbox.Sandbox, people int) []employee.Record {
	ctx, book, joined := b.Context(), s.Ledger(), s.Now().Add(-time.Hour)
	records := make([]employee.Record, people)
	var group errgroup.Group
	group.SetLimit(8)
	for i := range people {
		user, id := s.Portal.Add(oldUser(i)), strconv.Itoa(i)
		records[i] = employee.Record{ID: id, Email: user.Email, FirstName: user.FirstName, LastName: user.LastName, Status: employee.Active}
		e := event.Event{Type: event.Onboard, Source: "intake:roster", OccurredAt: joined, Person: event.Person{ID: id, Email: user.Email, FirstName: user.FirstName, LastName: user.LastName}}
		group.Go(func() error {
			lease := must(book.Lease(ctx, id, s.Now().Add(time.Minute)))
			return lease.End(ctx, engine.Change{Record: must(lease.Record().Merge(e, time.UTC, joined)).Adopted(user, joined)})
		})
	}
	check(b, group.Wait())
	return records
}

// A whole company moves to a new domain.
func BenchmarkBulkReview(b *testing.B) {
	const people = 50_000
	var most largest
	tap := func(next aws.HTTPClient) *http.Client {
		return &http.Client{Transport: infratest.Tap{Next: inOnePage{next}.Do, See: most.see}}
	}
	s := start(b, sandbox.Config{Parameters: stack.Parameters{Scope: "true"}, Adjust: func(_ string, env *function.Env) { env.AWS.HTTPClient = tap(env.AWS.HTTPClient) }})
	ctx, tool := b.Context(), s.Stack
	tool.AWS.HTTPClient = tap(s.AWS.HTTPClient)
	records := seedLinked(b, s, people)
	for i := range records {
		records[i].Email = fmt.Sprintf("old%d@new.example", i)
	}
	timed := func(unit string, do func()) {
		began := time.Now()
		do()
		b.ReportMetric(time.Since(began).Seconds(), unit)
	}

	timed("open-s", func() {
		applyRoster(b, tool, records)
		must(s.Drain(ctx))
	})
	var open []operate.Review
	timed("list-s", func() {
		open = must(operate.Reviews(ctx, tool.Ledger(), s.Now(), func(ledger.Marker) bool { return true }))
	})
	if len(open) != 1 || len(open[0].People) != people || s.Portal.Calls() > 0 {
		b.Fatalf("%d reviews are open after %d calls to Helix, want one of everyone after none", len(open), s.Portal.Calls())
	}
	approved := 0
	timed("decide-s", func() {
		operate.Decide(ctx, tool.Ledger(), open[0].People, lifecycle.Approved, "operator", "", func(d operate.Decision) {
			if d.Err == nil {
				approved++
			}
		})
	})
	report(b, "approved", float64(approved), people, people)
	report(b, "due", float64(countDue(ctx, s)), people, people)
	report(b, "left-open", float64(len(must(s.Ledger().Markers(ctx)))), 0, 0)

	report(b, "item-KB", float64(most.item)/1000, 0.01, 400)
	report(b, "items/transaction", float64(most.transactionItems), 1, 100)
	report(b, "transaction-KB", float64(most.transaction)/1000, 0.01, 4000)
	report(b, "message-KiB", float64(most.message)/1024, 0.01, 256)
	report(b, "batch-KiB", float64(most.batch)/1024, 0.01, 256)
}

func countDue(ctx context.Context, s *sandbox.Sandbox) int {
	due := 0
	err := s.Ledger().EachDue(ctx, s.Now(), func(ledger.DueRecord) error {
		due++
		return nil
	})
	return must(due, err)
}
