package simulation_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var seed = flag.Int("seed", 1, "the seed of all that is drawn")

// tally counts what runs went through, to show that they went through something.
type tally map[string]int

// simulate plays at least the given number of runs, as many in each mode, and logs their sum.
func simulate(t *testing.T, modes []helixtest.Mode, runs int, play func(*rapid.T, helixtest.Mode) tally) {
	for name, value := range map[string]any{"checks": (runs-1)/len(modes) + 1, "seed": *seed * 1e9, "shrinktime": "5s", "nofailfile": true} {
		if err := flag.Set("rapid."+name, fmt.Sprint(value)); err != nil {
			t.Fatal(err)
		}
	}
	var mu sync.Mutex
	var group sync.WaitGroup
	sum := tally{}
	for i, mode := range modes {
		// Not t.Parallel, which counts cores: much of a run is waiting for leases.
		group.Go(func() {
			t.Run(mode.Name, rapid.MakeCheck(func(t *rapid.T) {
				rapid.SliceOfN(rapid.Bool(), 97*i, 97*i).Draw(t, "offset, for other runs in each mode")
				counts := play(t, mode)
				mu.Lock()
				defer mu.Unlock()
				for what, n := range counts {
					sum[what] += n
				}
			}))
		})
	}
	group.Wait()
	t.Log(sum)
}

// world is one sandbox under faults, and all that happened in it.
type world struct {
	*sandbox.Sandbox
	t      *rapid.T
	mode   helixtest.Mode
	faults *faults
	counts tally

	mu       sync.Mutex
	changes  []change
	outcomes []provision.Outcome

	published []string // the details of the outcome events, if the stack has a bus
}

// change is a write that the simulated Portal carried out.
type change struct {
	at   time.Time
	op   helixtest.Op
	user helix.User
}

func newWorld(t *rapid.T, mode helixtest.Mode, start time.Time, parameters stack.Parameters) *world {
	w := &world{t: t, mode: mode, counts: tally{}, faults: &faults{
		dice:    rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "dice"), 0)),
		percent: rapid.SampledFrom([]int{8, 3, 15, 0}).Draw(t, "percent of calls that fail"),
		outage:  mode.Outage, helix: &http.Transport{}, began: map[string]int64{},
	}}
	var err error
	w.Sandbox, err = sandbox.Start(t.Context(), sandbox.Config{
		Start: start, Adjust: w.faults.adjust, Parameters: parameters,
		OnOutcome: func(o provision.Outcome) { w.outcomes = append(w.outcomes, o) },
		OnPublish: func(_, detail string) { w.published = append(w.published, detail) },
		Portal: helixtest.Config{Mode: mode, OnChange: func(op helixtest.Op, user helix.User) {
			w.mu.Lock()
			defer w.mu.Unlock()
			w.changes = append(w.changes, change{w.Now(), op, user})
		}},
	})
	w.ok(err)
	w.faults.box = w.Sandbox
	w.Portal.Inject(w.faults.atHelix)
	return w
}

func (w *world) close() {
	w.faults.helix.CloseIdleConnections()
	w.ok(w.Close())
}

func (w *world) tally() tally {
	w.counts["injected faults"], w.counts["changes to Helix"] = w.faults.injected, len(w.changes)
	return w.counts
}

func (w *world) ok(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w *world) pass(d time.Duration) { w.ok(w.RunUntil(w.t.Context(), w.Now().Add(d))) }

func (w *world) send(e event.Event, byWebhook bool) {
	w.counts["deliveries"]++
	body, err := queue.Encode(e)
	w.ok(err)
	if !byWebhook {
		_, err = w.Send(w.t.Context(), e.Type, body)
		w.ok(err)
		return
	}
	for {
		status, reply, err := w.Post(w.t.Context(), body)
		if w.ok(err); status == http.StatusAccepted {
			return
		}
		if status < 500 {
			w.t.Fatalf("the webhook answered %d %s", status, reply)
		}
		w.Advance(5 * time.Second)
	}
}

// reviews returns what an operator is shown, at a moment when it can be decided.
func (w *world) reviews() []operate.Review {
	w.Advance(3 * time.Minute) // past the lease of any worker that died
	open, err := operate.Reviews(w.t.Context(), w.Ledger(), w.Now(), func(ledger.Marker) bool { return true })
	w.ok(err)
	return open
}

func (w *world) decide(kind lifecycle.ReviewKind, c operate.Case, approve bool) {
	state := lifecycle.Rejected
	if approve {
		state = lifecycle.Approved
	}
	operate.Decide(w.t.Context(), w.Ledger(), []operate.Case{c}, state, "operator", "", func(d operate.Decision) {
		w.counts[fmt.Sprint(kind, " ", d.Result)]++
	})
}

func (w *world) checkQueuesAreEmpty() {
	for _, t := range queue.All() {
		depth, err := w.Depth(w.t.Context(), w.QueueURL(t))
		if w.ok(err); depth.Total() > 0 {
			w.t.Fatalf("the %s queue is stuck: %+v", t, w.outcomes[len(w.outcomes)-1])
		}
	}
}
