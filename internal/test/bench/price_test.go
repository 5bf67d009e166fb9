package bench_test

import (
	"cmp"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// applyRoster does what "helixprov roster apply" does with a file's records.
func applyRoster(b *testing.B, s stack.Stack, records []employee.Record) []employee.Decision {
	env := s.Env(io.Discard)
	planner := intake.NewPlanner(s.Ledger(), env.Settings())
	decisions := must(planner.Plan(b.Context(), lifecycle.Roster, s.Now(), records))
	check(b, intake.NewSender(env, env.Settings()).Send(b.Context(), decisions, func(int) {}))
	return decisions
}

// approveAll returns the reviews that were open.
func approveAll(b *testing.B, s stack.Stack) []operate.Review {
	open := must(operate.Reviews(b.Context(), s.Ledger(), s.Now(), func(ledger.Marker) bool { return true }))
	for _, v := range open {
		operate.Decide(b.Context(), s.Ledger(), v.Cases(), lifecycle.Approved, "operator", "", func(d operate.Decision) {
			if d.Err != nil {
				b.Error(d.Err)
			}
		})
	}
	return open
}

var importDay = time.Date(2027, time.January, 4, 0, 0, 0, 0, time.UTC)

// firstImport generates a company with its old accounts, and imports it. It returns
// how many accounts there were, and how many reviews opened for each cause.
func firstImport(b *testing.B, seed uint64) (s *sandbox.Sandbox, c *company, accounts int, causes map[string]int) {
	s = start(b, sandbox.Config{Start: importDay, Parameters: stack.Parameters{Scope: `department != "Plant"`}})
	c = &company{dice: rand.New(rand.NewPCG(seed, 0)), mailboxes: map[string]int{}}
	byID := map[string]*worker{}
	for range 5000 {
		w := c.hire(importDay.AddDate(-1-c.dice.IntN(10), 0, 0))
		if byID[w.id] = w; c.chance(withAccount) && (w.department != "Plant" || c.chance(50)) {
			s.Portal.Add(c.oldAccount(w))
			accounts++
		}
	}
	applyRoster(b, s.Stack, c.records(importDay))
	check(b, s.Settle(b.Context()))
	causes = map[string]int{}
	for _, v := range approveAll(b, s.Stack) {
		causes[cmp.Or(byID[v.PersonID].differs, "spelling")]++
	}
	check(b, s.Settle(b.Context()))
	checkAccounts(b, s, c)
	return s, c, accounts, causes
}

// HR is never wrong here, so each review is a price paid for nothing. One
// company has too few for a steady figure.
func BenchmarkReviewsOfAFirstImport(b *testing.B) {
	allReviews, allAccounts := 0, 0
	for seed := range uint64(5) {
		_, _, accounts, causes := firstImport(b, seed+1)
		reviews := 0
		for _, n := range causes {
			reviews += n
		}
		b.Logf("%d reviews for %d accounts: %v", reviews, accounts, causes)
		allReviews, allAccounts = allReviews+reviews, allAccounts+accounts
	}
	report(b, "%-of-accounts", 100*float64(allReviews)/float64(allAccounts), 0, 0.99)
}

func BenchmarkReviewsOfAYear(b *testing.B) {
	const weeks = 52
	s, c, _, _ := firstImport(b, 1)
	today := importDay
	events, waited, kinds := 0, 0, map[lifecycle.ReviewKind]int{}
	for week := range weeks + 1 {
		today = today.AddDate(0, 0, 7)
		check(b, s.RunUntil(b.Context(), today))
		if week < weeks {
			c.live(today, weeks)
			for _, d := range applyRoster(b, s.Stack, c.records(today)) {
				if events += len(d.Events); d.Withholding != nil && d.Withholding.Review != nil {
					events += len(d.Withholding.Review.Events)
				}
			}
			check(b, s.Settle(b.Context()))
		}
		for _, v := range approveAll(b, s.Stack) {
			kinds[v.Kind] += len(v.Cases())
			waited += len(v.Cases())
		}
	}
	check(b, s.Settle(b.Context()))
	b.Logf("%d of %d events waited in a review: %v", waited, events, kinds)
	report(b, "%-of-events", 100*float64(waited)/float64(events), 0, 0.49)
	checkAccounts(b, s, c)
}

// checkAccounts makes sure that reviews were not saved by doing the wrong thing.
func checkAccounts(b *testing.B, s *sandbox.Sandbox, c *company) {
	if letters := must(s.Depth(b.Context(), s.DeadLetterQueueURL)).Total(); letters > 0 {
		b.Errorf("%d dead letters", letters)
	}
	held := map[string]int{}
	for _, u := range s.Portal.Users() {
		held[u.Email]++
	}
	for _, w := range c.workers {
		gone, working := !w.end.IsZero() && w.end.AddDate(0, 0, 1).Before(s.Now()), w.start.Before(s.Now())
		if n := held[w.email]; n > 1 || gone && n > 0 || !gone && working && w.department != "Plant" && n == 0 {
			b.Errorf("%s, of %s from %v to %v, has %d accounts", w.id, w.department, w.start, w.end, n)
		}
	}
}
