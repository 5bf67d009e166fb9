package bench_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// seedNamed stores what change makes of each joiner, who may have the account that it is given.
// The pools are small, so names are far more common than in a real company: among 100,000, a whole one has about 50 bearers.
func seedNamed(b *testing.B, book *ledger.Ledger, people int, now time.Time, change func(int, lifecycle.Record, helix.User) engine.Change) (everyone []event.Person) {
	ctx, dice := b.Context(), rand.New(rand.NewPCG(1, 2))
	var group errgroup.Group
	group.SetLimit(4)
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
			return must(book.Lease(ctx, p.ID, now.Add(time.Minute))).End(ctx, change(i, r, user))
		})
	}
	check(b, group.Wait())
	return everyone
}

func BenchmarkSearch(b *testing.B) {
	const people = 100_000
	ctx, now := b.Context(), time.Now()
	s := start(b, sandbox.Config{}).Stack
	s.Now = func() time.Time { return now }
	must(s.Ledger().Reindex(ctx, ctx, true))
	table := newPartitions(s.AWS.HTTPClient)
	s.AWS.HTTPClient = table
	book := s.Ledger()
	everyone := seedNamed(b, book, people, now, func(_ int, r lifecycle.Record, u helix.User) engine.Change {
		return engine.Change{Record: r.Created(u, now)}
	})
	table.sort()
	indexItems := 0
	for pk, sorts := range table.sorts {
		if strings.HasPrefix(pk, "index") {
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
