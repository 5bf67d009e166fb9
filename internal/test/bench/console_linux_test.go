package bench_test

import (
	"bytes"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"slices"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/internal/tool/issuer"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// underReview makes 5,000 of the first people wait: 3,000 for a link, 1,000 for a deletion, and 1,000 in a bulk review. The next 500 leave soon.
func underReview(now time.Time) func(int, lifecycle.Record, helix.User) engine.Change {
	return func(i int, r lifecycle.Record, u helix.User) engine.Change {
		leave := event.Event{Type: event.Offboard, Source: "intake:roster", OccurredAt: now.Add(time.Second), Person: event.Person{ID: r.ID}}
		withheld := lifecycle.Review{Kind: lifecycle.DoubtfulRecord, Doubt: "The status is active, but the last day was 2026-01-31.", Events: []event.Event{leave}}
		created := []history.Entry{{At: now, Action: history.Created, After: &u}}
		switch {
		case i < 3000:
			u.FirstName = "Sam"
			r, created = r.Asking(lifecycle.Review{Kind: lifecycle.WeakMatch, Doubt: "The account has their address, but not their name.", Account: &u}, nil, now), nil
		case i < 5000:
			if i >= 4000 {
				withheld.Kind, withheld.BulkID = lifecycle.Bulk, "bulk-0a0b0c0d"
			}
			r = r.Created(u, now).Withhold(lifecycle.Withholding{ReadAt: leave.OccurredAt, Review: &withheld}, now)
		case i < 5500:
			leave.EffectiveAt = now.AddDate(0, 0, i%12).Format(time.DateOnly)
			r = must(r.Created(u, now).Merge(leave, time.UTC, now))
		default:
			r = r.Created(u, now)
		}
		change := engine.Amended(r, now)
		change.History = created
		return change
	}
}

// publishAudit stores an export with a finding for one in twenty, and a year's leavers at 15%.
func publishAudit(b *testing.B, s *sandbox.Sandbox, people int) {
	draft, now := must(export.NewDraft()), s.Now()
	defer draft.Discard()
	check(b, draft.Write(export.FindingsCSV, func(out io.Writer) error {
		table := sheet.NewWriter(out, "finding", "person_id", "user_id", "principal_id", "email", "detail")
		for i := range people / 20 {
			table.Row("open_review", fmt.Sprint("E", i), fmt.Sprint(i), "login@corp.example", "login@corp.example", "the account has their address, but not their name")
		}
		return table.Flush()
	}))
	check(b, draft.Write(export.LeaversCSV, func(out io.Writer) error {
		table, leavers := sheet.NewWriter(out, leaver.Columns()...), people*15/100
		for i := range leavers {
			left := now.Add(-time.Duration(i*365*24/leavers) * time.Hour)
			table.Row(leaver.Leaver{
				PersonID: fmt.Sprint("L", i), Name: "Pat Leaver", LastDay: left.Format(time.DateOnly), LeftAt: left, RemovedAt: &left, Hours: new(0.1),
				Accounts: []leaver.Account{{UserID: fmt.Sprint(i), PrincipalID: "pat.leaver@corp.example"}},
			}.Row().Cells()...)
		}
		return table.Flush()
	}))
	check(b, draft.Publish(b.Context(), s.Audits(), &export.Manifest{
		Name: export.Name(now), StartedAt: now, Counts: export.Counts{Users: people, Findings: people / 20},
		Findings: []export.Tally{{Kind: "open_review", Count: people / 20}}, Weeks: slices.Repeat([]export.Week{{From: "2027-01-04", Made: 300, Deleted: 280}}, 8),
	}))
}

type pageCost struct{ p99, items, kb float64 }

func costOfPages(b *testing.B, people int) map[string]pageCost {
	table := newPartitions(nil)
	s := start(b, sandbox.Config{Console: &sandbox.Console{}, Adjust: func(name string, env *function.Env) {
		if name == "console" {
			table.next, env.AWS.HTTPClient = env.AWS.HTTPClient, table
		}
	}})
	ctx, now, seeder := b.Context(), s.Now().Add(-time.Minute), s.Stack
	must(s.Ledger().Reindex(ctx, ctx, true))
	seeder.AWS.HTTPClient = table
	everyone := seedNamed(b, seeder.Ledger(), people, now, underReview(now))
	table.sort()
	publishAudit(b, s, people)

	browser := &http.Client{Jar: must(cookiejar.New(nil))}
	check(b, must(issuer.SignIn(ctx, browser, s.ConsoleURL+"/people", "omar.haddad@corp.example")).Body.Close()) //nolint:bodyclose // it is closed
	review := func(i int) string {
		return fmt.Sprintf("/reviews/%s?person=E%d", operate.ReviewsOf(s.Now(), must(s.Ledger().Get(ctx, fmt.Sprint("E", i))))[0].ID, i)
	}
	costs := map[string]pageCost{}
	for _, page := range []struct {
		name, has string
		path      func(i int) string
	}{
		{"overview", "Over 100 people", func(int) string { return "/" }},
		{"reviews", "Many people at once", func(int) string { return "/reviews" }},
		{"topic", "Next page", func(i int) string { return fmt.Sprintf("/reviews?about=weak_match&after=E%d", 1000+i) }},
		{"review", "The two sides", func(i int) string { return review(i * 13) }},
		{"bulk", "100 people on this page", func(i int) string { return fmt.Sprintf("/reviews/bulk-0a0b0c0d?after=E%d", 4000+i) }},
		{"search", "corp.example", func(i int) string {
			p := everyone[i]
			return "/people?q=" + url.QueryEscape([]string{p.FirstName + " " + p.LastName, p.LastName, p.Email}[i%3])
		}},
		{"person", "History", func(i int) string { return fmt.Sprint("/people/E", i*31) }},
		{"audits", "people left", func(int) string { return "/audits" }},
	} {
		var cost pageCost
		var millis []float64
		for i := range 300 {
			must(s.Ledger().Reindex(ctx, ctx, false)) // as the release function would, or searches scan
			request := must(http.NewRequestWithContext(ctx, http.MethodGet, s.ConsoleURL+page.path(i), nil))
			table.items.Store(0)
			began := time.Now()
			resp := must(browser.Do(request)) //nolint:bodyclose // it is closed below
			body := must(io.ReadAll(resp.Body))
			if millis = append(millis, time.Since(began).Seconds()*1000); resp.Body.Close() != nil || !bytes.Contains(body, []byte(page.has)) {
				b.Fatalf("%s lacks %q: %s", request.URL, page.has, body)
			}
			cost.items, cost.kb = max(cost.items, float64(table.items.Load())), max(cost.kb, float64(len(body))/1000)
		}
		cost.p99 = slices.Sorted(slices.Values(millis))[len(millis)*99/100-1]
		costs[page.name] = cost
	}
	return costs
}

func BenchmarkConsole(b *testing.B) {
	small := costOfPages(b, 10_000)
	for name, large := range costOfPages(b, 100_000) {
		most := small[name].items
		if name == "search" { // whose reads grow with a name's bearers, up to its bound
			most = 6200
		}
		report(b, "p99-ms/"+name, large.p99, 0, 100)
		report(b, "items/"+name, large.items, 0, most)
		report(b, "KB/"+name, large.kb, 1, 100)
	}
	report(b, "zip-MB", zipMB(b, "console"), 1, 8)
}
