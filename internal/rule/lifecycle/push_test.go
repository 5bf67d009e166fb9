package lifecycle_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

var pushedAt = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

func pushed(active bool, lastName string) lifecycle.Pushed {
	p := lifecycle.Pushed{Active: active, Grace: time.Hour, Person: event.Person{PrincipalID: "ines", Email: "ines@corp.example", FirstName: "Ines", LastName: lastName}}
	if lastName == "" {
		p.Doubt = "no last name"
	}
	return p
}

type pushResult struct {
	Present, Doubted bool
	LastName         string
}

func resultOf(r lifecycle.Record, now time.Time) pushResult {
	return pushResult{r.Want(now) == lifecycle.Present, r.Waits.Statement != nil, r.Profile(helix.User{}, now).LastName}
}

func TestWhatARunOfPushesMeans(t *testing.T) {
	deleted := lifecycle.Pushed{Deleted: true}
	for name, c := range map[string]struct {
		requests []lifecycle.Pushed
		queue    event.Type // of the last
		want     pushResult
	}{
		"a joiner":                          {[]lifecycle.Pushed{pushed(true, "Faber")}, event.Onboard, pushResult{true, false, "Faber"}},
		"a repeat":                          {[]lifecycle.Pushed{pushed(true, "Faber"), pushed(true, "Faber")}, "", pushResult{true, false, "Faber"}},
		"a mover":                           {[]lifecycle.Pushed{pushed(true, "Faber"), pushed(true, "Berg")}, event.Update, pushResult{true, false, "Berg"}},
		"incomplete":                        {[]lifecycle.Pushed{pushed(true, "")}, event.Onboard, pushResult{false, true, ""}},
		"completed":                         {[]lifecycle.Pushed{pushed(true, ""), pushed(true, "Faber")}, event.Onboard, pushResult{true, false, "Faber"}},
		"a name is lost":                    {[]lifecycle.Pushed{pushed(true, "Faber"), pushed(true, "")}, event.Update, pushResult{true, true, "Faber"}},
		"a departure brings no name":        {[]lifecycle.Pushed{pushed(true, "Faber"), pushed(false, "Mangled")}, event.Offboard, pushResult{false, false, "Faber"}},
		"a repeated leave keeps its grace":  {[]lifecycle.Pushed{pushed(true, "Faber"), pushed(false, "Faber"), pushed(false, "Berg")}, "", pushResult{false, false, "Faber"}},
		"a return brings the name":          {[]lifecycle.Pushed{pushed(true, "Faber"), pushed(false, "Berg"), pushed(true, "Berg")}, event.Onboard, pushResult{true, false, "Berg"}},
		"a departure ends the doubt":        {[]lifecycle.Pushed{pushed(true, "Faber"), pushed(true, ""), pushed(false, "")}, event.Offboard, pushResult{false, false, "Faber"}},
		"an incomplete return still counts": {[]lifecycle.Pushed{pushed(true, "Faber"), pushed(false, "Faber"), pushed(true, "")}, event.Onboard, pushResult{true, true, "Faber"}},
		"a deletion":                        {[]lifecycle.Pushed{pushed(true, "Faber"), deleted}, event.Offboard, pushResult{false, false, "Faber"}},
	} {
		var push lifecycle.Push
		var queue event.Type
		for _, request := range c.requests {
			push, queue = push.Next(request, pushedAt) // the clock stands still
		}
		now := pushedAt.Add(time.Second)
		if got := resultOf(lifecycle.Record{ID: "s"}.Receive(push, now), now); got != c.want || queue != c.queue {
			t.Errorf("%s: got %+v for %q, want %+v for %q", name, got, queue, c.want, c.queue)
		}
	}
}

func TestItDoesNotMatterWhichPushesARecordSaw(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var push lifecycle.Push
		record, now := lifecycle.Record{ID: "s"}, pushedAt
		for range rapid.IntRange(1, 8).Draw(t, "requests") {
			now = now.Add(time.Minute)
			push, _ = push.Next(pushed(rapid.Bool().Draw(t, "active"), rapid.SampledFrom([]string{"Faber", "Berg"}).Draw(t, "name")), now)
			for range rapid.IntRange(0, 2).Draw(t, "receipts") {
				if record = record.Receive(push, now); !push.Active {
					record.Removed = &lifecycle.Removal{At: now}
				}
			}
		}
		got, want := resultOf(record.Receive(push, now), now), resultOf(lifecycle.Record{ID: "s"}.Receive(push, now), now)
		if !push.Active {
			got.LastName = want.LastName // nobody writes it
		}
		if diff := cmp.Diff(want, got); diff != "" || got.Present != push.Active {
			t.Fatal(diff, push.Active)
		}
	})
}
