package bench_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

type textValue struct{ S string }

type itemKey struct {
	PK textValue `json:"pk"`
	SK textValue `json:"sk"`
}

// partitions notes the keys that are written, and answers queries from them, since the
// emulator goes through the whole table for each. All other calls go to the emulator.
type partitions struct {
	next func(*http.Request) (*http.Response, error)

	mu    sync.Mutex
	sorts map[string][]string

	latency      time.Duration
	calls, items atomic.Int64
}

func (p *partitions) Do(r *http.Request) (*http.Response, error) {
	var in struct {
		TransactItems             []struct{ Put struct{ Item itemKey } }
		ExpressionAttributeValues map[string]textValue
		ExclusiveStartKey         itemKey
		Limit                     int
	}
	body := must(io.ReadAll(r.Body))
	r.Body = must(io.NopCloser(bytes.NewReader(body)), json.Unmarshal(body, &in))
	time.Sleep(p.latency)
	p.calls.Add(1)
	switch _, op, _ := strings.Cut(r.Header.Get("X-Amz-Target"), "."); op {
	case "Query":
		return p.query(in.ExpressionAttributeValues[":pk"].S, in.ExpressionAttributeValues[":prefix"].S, in.ExclusiveStartKey.SK.S, in.Limit), nil
	case "Scan":
		panic("a search has scanned")
	}
	p.items.Add(1)
	p.mu.Lock()
	for _, write := range in.TransactItems {
		k := write.Put.Item
		p.sorts[k.PK.S] = append(p.sorts[k.PK.S], k.SK.S)
	}
	p.mu.Unlock()
	return p.next(r)
}

func (p *partitions) query(pk, prefix, after string, limit int) *http.Response {
	var out struct {
		Items            []itemKey
		LastEvaluatedKey *itemKey `json:",omitempty"`
	}
	from, _ := slices.BinarySearch(p.sorts[pk], max(prefix, after+"\x00"))
	for _, sk := range p.sorts[pk][from:] {
		if !strings.HasPrefix(sk, prefix) || out.LastEvaluatedKey != nil {
			break
		}
		if out.Items = append(out.Items, itemKey{textValue{pk}, textValue{sk}}); len(out.Items) == limit {
			out.LastEvaluatedKey = &out.Items[limit-1]
		}
	}
	p.items.Add(int64(max(len(out.Items), 1)))
	return &http.Response{StatusCode: http.StatusOK, Header: http.Header{}, Body: io.NopCloser(bytes.NewReader(must(json.Marshal(out))))}
}

// The pools are small, so names are far more common than in a real company: a whole one has about 50 bearers.
func BenchmarkSearch(b *testing.B) {
	const people = 100_000
	ctx, now := b.Context(), time.Now()
	s := start(b, sandbox.Config{}).Stack
	s.Now = func() time.Time { return now }
	must(s.Ledger().Reindex(ctx, ctx, true))
	table := &partitions{next: s.AWS.HTTPClient.Do, sorts: map[string][]string{}}
	s.AWS.HTTPClient = table
	book, dice := s.Ledger(), rand.New(rand.NewPCG(1, 2))

	var group errgroup.Group
	group.SetLimit(4)
	var everyone []event.Person
	for i := range people {
		from := drawPool(dice)
		p := event.Person{ID: fmt.Sprint("E", i), Email: fmt.Sprintf("p%d@corp.example", i), FirstName: drawWord(dice, from.given, word{}).written, LastName: drawWord(dice, from.family, word{}).written}
		if i == people/2 { // the only one, among thousands with either name
			p.FirstName, p.LastName = "Zoë", "Fischer"
		}
		everyone = append(everyone, p)
		group.Go(func() error {
			r := must(lifecycle.Record{ID: p.ID}.Merge(event.Event{Type: event.Onboard, OccurredAt: now, Person: p}, time.UTC, now))
			user := helix.User{ID: fmt.Sprint(1_000_000_000 + i), PrincipalID: p.Email, Email: p.Email, FirstName: p.FirstName, LastName: p.LastName}
			return must(book.Lease(ctx, p.ID, now.Add(time.Minute))).End(ctx, engine.Change{Record: r.Created(user, now)})
		})
	}
	must(0, group.Wait())
	indexItems := 0
	for pk, sorts := range table.sorts {
		if slices.Sort(sorts); strings.HasPrefix(pk, "index") {
			indexItems += len(sorts)
		}
	}

	table.latency = 10 * time.Millisecond
	var millis, items, calls []float64
	search := func(text string) []lifecycle.Record {
		table.items.Store(0)
		table.calls.Store(0)
		began := time.Now()
		found := must(operate.People(ctx, book, text))
		if len(found) == 0 {
			found = must(operate.Named(ctx, book, text)).Records
		}
		millis = append(millis, time.Since(began).Seconds()*1000)
		items, calls = append(items, float64(table.items.Load())), append(calls, float64(table.calls.Load()))
		return found
	}
	for _, text := range []string{"p50000@corp.example", "1000050000", "fischer zoe", "zo fisch"} {
		if found := search(text); len(found) != 1 || found[0].ID != "E50000" {
			b.Errorf("%q finds %d people", text, len(found))
		}
	}
	report(b, "items/address", items[0], 1, 6)
	for _, text := range []string{"nobody", "ma sm jo", "ma mu", "王李张刘陈"} { // which read much, and find little
		search(text)
	}
	for _, p := range everyone[:100] {
		for _, text := range []string{p.FirstName + " " + p.LastName, p.LastName, withoutAccents(p.FirstName), fmt.Sprintf("%.3s %.3s", p.LastName, p.FirstName)} {
			if len(search(text)) == 0 {
				b.Errorf("%q finds nobody", text)
			}
		}
	}
	b.ReportMetric(float64(indexItems)/people, "index-items/person")
	b.ReportMetric(slices.Sorted(slices.Values(millis))[len(millis)/2], "p50-ms")
	b.ReportMetric(slices.Sorted(slices.Values(items))[len(items)/2], "p50-items")
	b.ReportMetric(slices.Max(calls), "max-calls")
	report(b, "max-ms", slices.Max(millis), 0, 1000)
	report(b, "max-items", slices.Max(items), 1, 6200)
}
