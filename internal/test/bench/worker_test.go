package bench_test

import (
	"fmt"
	"math"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/test/infratest"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// report prints a figure, and fails if it is outside its target to two decimals.
func report(b *testing.B, unit string, value, least, most float64) {
	b.Helper()
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(value, unit)
	if rounded := math.Round(value*100) / 100; rounded < least || rounded > most {
		b.Errorf("%s is %.3f, and the target is %g to %g", unit, value, least, most)
	}
}

func start(b *testing.B, cfg sandbox.Config) *sandbox.Sandbox {
	s := must(sandbox.Start(b.Context(), cfg))
	b.Cleanup(func() { _ = s.Close() })
	return s
}

func oldUser(i int) helix.User {
	address := fmt.Sprintf("old%d@corp.example", i)
	return helix.User{PrincipalID: address, Email: address, FirstName: "Old", LastName: fmt.Sprint("Name", i)}
}

func hrEvent(kind event.Type, i int) string {
	return fmt.Sprintf(`{"type":%q,"occurred_at":%q,"person":{"id":%d,"email":"p%[3]d@corp.example","first_name":"Pat","last_name":%[1]q}}`,
		kind, time.Now().Format(time.RFC3339Nano), i)
}

func hrEvents(kind event.Type, n int) []string {
	bodies := make([]string, n)
	for i := range bodies {
		bodies[i] = hrEvent(kind, i)
	}
	return bodies
}

func atNewDomain(bodies []string) []string {
	for i, body := range bodies {
		bodies[i] = strings.Replace(body, "@corp.", "@new.", 1)
	}
	return bodies
}

// Each batch is sent only when the one before is done, so none shares a look-up.
func BenchmarkCallsPerEvent(b *testing.B) {
	const events = 2000
	for _, users := range []int{500, 50_000} {
		b.Run(fmt.Sprint("tenant=", users), func(b *testing.B) {
			var awsCalls atomic.Int64
			s := start(b, sandbox.Config{Parameters: stack.Parameters{RemovalLimit: "5000"}, Adjust: func(_ string, env *function.Env) {
				env.AWS.HTTPClient = &http.Client{Transport: infratest.Tap{Next: env.AWS.HTTPClient.Do, See: func(infratest.Call) { awsCalls.Add(1) }}}
			}})
			for i := range users {
				s.Portal.Add(oldUser(i))
			}
			measure := func(name string, kind event.Type, bodies []string, helixTarget, awsTarget float64) {
				helixBefore, awsBefore := s.Portal.Calls(), awsCalls.Load()
				for batch := range slices.Chunk(bodies, 10) {
					must(s.Send(b.Context(), kind, batch...))
					must(s.Drain(b.Context()))
				}
				report(b, "helix/"+name, float64(s.Portal.Calls()-helixBefore)/events, min(helixTarget, 1), helixTarget)
				report(b, "aws/"+name, float64(awsCalls.Load()-awsBefore)/events, 1, awsTarget)
			}
			joiners := hrEvents(event.Onboard, events)
			measure("joiner", event.Onboard, joiners, 1.2, 4.2) // one looks for them under another id, and one in a batch for a lost ledger
			measure("repeat", event.Onboard, joiners, 0, 4)
			measure("mover", event.Update, hrEvents(event.Update, events), 1, 4)
			measure("new-address", event.Update, atNewDomain(hrEvents(event.Update, events)), 1.2, 4)
			measure("leaver", event.Offboard, atNewDomain(hrEvents(event.Offboard, events)), 2, 5) // one looks whether they go on under another id
			if deleted := s.Portal.Calls(helixtest.OpDelete); deleted != events {
				b.Errorf("%d accounts were deleted", deleted)
			}
		})
	}
}

var slowPortal = helixtest.Config{Latency: 50 * time.Millisecond}

// bareRate is how many users a second a client creates that does nothing else.
func bareRate(b *testing.B, users int) float64 {
	portal := helixtest.NewServer(slowPortal)
	defer portal.Close()
	client := must(helix.New(helix.Config{URL: portal.URL, Credentials: helix.Static(portal.Credentials())}))
	var group errgroup.Group
	group.SetLimit(2 * provision.Concurrency) // two copies of the worker run
	began := time.Now()
	for i := range users {
		u := oldUser(i)
		group.Go(func() error {
			_, err := client.CreateUser(b.Context(), helix.NewUser{PrincipalID: u.PrincipalID, AuthType: "IMS_AUTH", Email: u.Email, FirstName: u.FirstName, LastName: u.LastName})
			return err
		})
	}
	return must(float64(users), group.Wait()) / time.Since(began).Seconds()
}

// burstRate is how many joiners a second cold workers take from a full queue.
func burstRate(b *testing.B, joiners int) float64 {
	s := must(sandbox.Start(b.Context(), sandbox.Config{Portal: slowPortal}))
	defer func() { _ = s.Close() }() // or the next run would share the cores with it
	must(s.Send(b.Context(), event.Onboard, hrEvents(event.Onboard, joiners)...))
	began := time.Now()
	must(s.Drain(b.Context()))
	took := time.Since(began)
	if created := len(s.Portal.Users()) - 1; created != joiners {
		b.Fatalf("%d of %d joiners have an account", created, joiners)
	}
	return float64(joiners) / took.Seconds()
}

// Each run of the workers is compared with the bare run just before it.
func BenchmarkThroughput(b *testing.B) {
	const runs, joiners = 5, 2000
	var rates, shares []float64
	for range runs {
		bare, rate := bareRate(b, joiners), burstRate(b, joiners)
		rates, shares = append(rates, rate), append(shares, 100*rate/bare)
	}
	slices.Sort(rates)
	slices.Sort(shares)
	b.ReportMetric(rates[runs/2], "joiners/s")
	b.ReportMetric(shares[0], "least-%")
	report(b, "%-of-bare", shares[runs/2], 85, 101) // the aim is 95
}

func BenchmarkLongBurst(b *testing.B) {
	report(b, "time-for-10x", 10*burstRate(b, 2000)/burstRate(b, 20_000), 0, 11)
}

func BenchmarkWebhookToAccount(b *testing.B) {
	created := make(chan time.Time)
	s := start(b, sandbox.Config{Portal: helixtest.Config{OnChange: func(helixtest.Op, helix.User) { created <- time.Now() }}})
	go func() { _ = s.Serve(b.Context()) }()
	millis := make([]float64, 1000)
	for i := range millis {
		began := time.Now()
		if status, _, err := s.Post(b.Context(), hrEvent(event.Onboard, i)); status != http.StatusAccepted {
			b.Fatal(status, err)
		}
		millis[i] = (<-created).Sub(began).Seconds() * 1000
	}
	slices.Sort(millis)
	b.ReportMetric(millis[len(millis)/2], "p50-ms")
	report(b, "p99-ms", millis[len(millis)*99/100], 0, 100)
}
