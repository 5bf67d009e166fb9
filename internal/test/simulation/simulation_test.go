package simulation_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/operate"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/stack"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var (
	careers = flag.Int("careers", 280, "how many careers to simulate, at least")
	seed    = flag.Int("seed", 1, "the seed of the careers")
)

func TestCareers(t *testing.T) {
	modes := helixtest.Modes()
	for name, value := range map[string]any{
		"checks": (*careers-1)/(castSize*len(modes)) + 1, "seed": *seed * 1e9, "shrinktime": "5s", "nofailfile": true,
	} {
		if err := flag.Set("rapid."+name, fmt.Sprint(value)); err != nil {
			t.Fatal(err)
		}
	}
	var played, deliveries, faults, changes atomic.Int64
	var group sync.WaitGroup
	for i, mode := range modes {
		// Not t.Parallel, which counts cores: much of a run is waiting for leases.
		group.Go(func() {
			t.Run(mode.Name, rapid.MakeCheck(func(t *rapid.T) {
				rapid.SliceOfN(rapid.Bool(), 97*i, 97*i).Draw(t, "offset, for other careers in each mode")
				r := newRun(t, mode)
				defer r.close()
				r.play()
				r.check()
				played.Add(int64(len(r.cast)))
				deliveries.Add(int64(len(r.deliveries)))
				faults.Add(int64(r.faults.injected))
				changes.Add(int64(len(r.changes)))
			}))
		})
	}
	group.Wait()
	t.Logf("%d careers, %d deliveries, %d injected faults, %d changes to Helix", played.Load(), deliveries.Load(), faults.Load(), changes.Load())
}

// run is one cast in one sandbox.
type run struct {
	*sandbox.Sandbox
	t          *rapid.T
	mode       helixtest.Mode
	cast       []career
	deliveries []delivery
	limit      int
	faults     *faults
	untouched  []helix.User

	mu       sync.Mutex
	changes  []change
	outcomes []provision.Outcome
}

type delivery struct {
	at           time.Time
	career, fact int
	byWebhook    bool
}

// change is a write that the simulated Portal carried out.
type change struct {
	at   time.Time
	op   helixtest.Op
	user helix.User
}

func newRun(t *rapid.T, mode helixtest.Mode) *run {
	r := &run{t: t, mode: mode, cast: drawCast(t), limit: rapid.SampledFrom([]int{1, 2, 25}).Draw(t, "removal limit")}
	r.drawDeliveries()
	r.faults = &faults{
		dice:    rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "dice"), 0)),
		percent: rapid.SampledFrom([]int{8, 3, 15, 0}).Draw(t, "percent of calls that fail"),
		outage:  mode.Outage, helix: &http.Transport{}, began: map[string]int64{},
	}
	var err error
	r.Sandbox, err = sandbox.Start(t.Context(), sandbox.Config{
		Start: epoch, Adjust: r.faults.adjust,
		Parameters: stack.Parameters{
			LoginPattern: rapid.SampledFrom([]string{"{f}{last}", "{email}"}).Draw(t, "pattern"), ProtectedLogins: "admin-*", RemovalLimit: fmt.Sprint(r.limit),
		},
		OnOutcome: func(o provision.Outcome) { r.outcomes = append(r.outcomes, o) },
		Portal: helixtest.Config{Mode: mode, OnChange: func(op helixtest.Op, user helix.User) {
			r.mu.Lock()
			defer r.mu.Unlock()
			r.changes = append(r.changes, change{r.Now(), op, user})
		}},
	})
	r.ok(err)
	r.faults.box = r.Sandbox
	r.Portal.Inject(r.faults.atHelix)

	r.untouched = r.Portal.Users()
	for _, u := range bystanders(r.cast) {
		r.untouched = append(r.untouched, r.Portal.Add(u))
	}
	for _, c := range r.cast {
		if c.existing == nil {
			continue
		}
		if u := r.Portal.Add(*c.existing); c.protected {
			r.untouched = append(r.untouched, u)
		}
	}
	return r
}

func (r *run) close() {
	r.faults.helix.CloseIdleConnections()
	r.ok(r.Close())
}

func (r *run) ok(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

// drawDeliveries has each fact arrive once or more, some of them very late. In
// some runs nothing arrives before one day on which everything does.
func (r *run) drawDeliveries() {
	delays := rapid.SampledFrom([]time.Duration{0, 0, time.Minute, day, 5 * day})
	var dam time.Time
	if chance(r.t, "dammed", 3) {
		dam = epoch.Add(25 * day)
	}
	for i, c := range r.cast {
		for j, f := range c.facts {
			for range rapid.IntRange(1, 2).Draw(r.t, "copies") {
				d := delivery{f.recorded.Add(delays.Draw(r.t, "delay")), i, j, chance(r.t, "by webhook", 3)}
				if d.at.Before(dam) {
					d.at = dam.Add(rapid.SampledFrom([]time.Duration{0, time.Second, time.Hour}).Draw(r.t, "after the dam"))
				}
				r.deliveries = append(r.deliveries, d)
			}
		}
	}
	r.deliveries = rapid.Permutation(r.deliveries).Draw(r.t, "order")
	slices.SortStableFunc(r.deliveries, func(a, b delivery) int { return a.at.Compare(b.at) })
}

func (r *run) play() {
	ctx := r.t.Context()
	for i, d := range r.deliveries {
		if i == 0 || d.at.After(r.deliveries[i-1].at) {
			r.ok(r.RunUntil(ctx, d.at))
		}
		r.deliver(d)
		if i%16 == 15 {
			r.approve()
		}
	}
	r.ok(r.RunUntil(ctx, r.Now().Add(12*day)))

	// The operator's part: approve what is held, and replay the conflicts, as
	// their detail says to once the other person has left.
	r.faults.stop()
	r.approve()
	r.ok(r.RunUntil(ctx, r.Now().Add(2*day)))
	r.checkEveryEventIsAccountedFor()
	letters := dlq.Open(r.Stack)
	r.ok(letters.Each(ctx, func(l dlq.Letter) (bool, error) {
		if l.Reason != queue.Conflict {
			return false, nil
		}
		_, err := letters.Resend(ctx, l, nil)
		return true, err
	}))
	r.ok(r.RunUntil(ctx, r.Now().Add(day)))
}

func (r *run) deliver(d delivery) {
	e := r.cast[d.career].event(d.fact)
	body, err := queue.Encode(e)
	r.ok(err)
	if !d.byWebhook {
		_, err = r.Send(r.t.Context(), e.Type, body)
		r.ok(err)
		return
	}
	for {
		status, reply, err := r.Post(r.t.Context(), body)
		if r.ok(err); status == http.StatusAccepted {
			return
		}
		if status < 500 {
			r.t.Fatalf("the webhook answered %d %s", status, reply)
		}
		r.Advance(5 * time.Second)
	}
}

func (r *run) approve() {
	held, err := operate.Reviews(r.t.Context(), r.Ledger(), r.Now(), func(ledger.Marker) bool { return true })
	r.ok(err)
	if len(held) > 0 {
		r.Advance(3 * time.Minute) // past the lease of any worker that died
	}
	for _, v := range held {
		r.ok(r.Ledger().Decide(r.t.Context(), v.PersonID, v.ID, lifecycle.Approved, "operator"))
	}
}
