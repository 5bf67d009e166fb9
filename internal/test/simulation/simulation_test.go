package simulation_test

import (
	"flag"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

var careers = flag.Int("careers", 280, "how many careers to simulate, at least")

func TestCareers(t *testing.T) {
	simulate(t, helixtest.Modes(), (*careers-1)/castSize+1, func(t *rapid.T, mode helixtest.Mode) tally {
		r := newRun(t, mode)
		defer r.close()
		r.play()
		r.check()
		r.counts["careers"] = len(r.cast)
		return r.tally()
	})
}

// run is one cast in one world. Its HR department is always right.
type run struct {
	*world
	cast       []career
	deliveries []delivery
	limit      int
	untouched  []helix.User
}

func newRun(t *rapid.T, mode helixtest.Mode) *run {
	r := &run{cast: drawCast(t), limit: rapid.SampledFrom([]int{1, 2, 25}).Draw(t, "removal limit")}
	var events []event.Event
	for _, c := range r.cast {
		for i := range c.facts {
			events = append(events, c.event(i))
		}
	}
	r.deliveries = drawDeliveries(t, events, nil)
	r.world = newWorld(t, mode, epoch, stack.Parameters{LoginPattern: patterns.Draw(t, "pattern"), ProtectedLogins: "admin-*", RemovalLimit: fmt.Sprint(r.limit)})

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

func (r *run) play() {
	r.deliver(r.deliveries, 16, func() { r.review() })
	r.pass(12 * day)

	// The operator's part: decide what is open, and replay the conflicts, as
	// their detail says to once the other person has left.
	r.faults.stop()
	r.reviewAll()
	r.pass(2 * day)
	r.checkEveryEventIsAccountedFor()
	ctx, letters := r.t.Context(), dlq.Open(r.Stack)
	r.ok(letters.Each(ctx, func(l dlq.Letter) (bool, error) {
		if l.Reason != refusal.Conflict {
			return false, nil
		}
		_, err := letters.Resend(ctx, l, nil)
		return true, err
	}))
	r.pass(day)
	r.reviewAll()
}

// review decides as someone who knows whose each account is, and reports whether there was anything to decide.
func (r *run) review() bool {
	open := r.reviews()
	for _, v := range open {
		c := r.cast[slices.IndexFunc(r.cast, func(c career) bool { return c.id == v.PersonID })]
		r.decide(v.Kind, *v.Case, r.isOf(c, *v.Account))
	}
	return len(open) > 0
}

// reviewAll goes on until nothing is open, since one decision can bring up the next.
func (r *run) reviewAll() {
	for round := 0; r.review(); round++ {
		if r.pass(day); round == maxRounds {
			r.t.Fatalf("reviews keep opening: %+v", r.reviews())
		}
	}
}

const maxRounds = 8
