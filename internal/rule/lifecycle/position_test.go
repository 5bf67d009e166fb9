package lifecycle_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

var placedAt = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

func TestPositionsMergeAlikeInAnyOrderAndHoweverOften(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	value := func() string { return []string{"", "", "a", "A", "b"}[random.IntN(5)] }
	for range 2000 {
		placements := make([]lifecycle.Placement, 5)
		for i := range placements {
			placements[i] = lifecycle.Placement{
				Position: lifecycle.Position{Manager: value(), Department: value(), Title: value()},
				From:     placedAt.AddDate(0, 0, random.IntN(4)-1),
				Cause:    lifecycle.Cause{Type: event.Update, OccurredAt: placedAt.Add(-time.Duration(random.IntN(3)) * time.Hour)},
			}
		}
		var once, shuffled lifecycle.Record
		for _, p := range placements {
			once = once.Place(p, placedAt)
		}
		for _, i := range random.Perm(2 * len(placements)) {
			shuffled = shuffled.Place(placements[i/2], placedAt)
		}
		if diff := cmp.Diff(once.Placements, shuffled.Placements); diff != "" {
			t.Fatalf("%+v\n%s", placements, diff)
		}
	}
}

func TestOfTooManyScheduledPositionsTheSoonestAreKept(t *testing.T) {
	var r lifecycle.Record
	for day := range 400 {
		cause := lifecycle.Cause{Type: event.Update, OccurredAt: placedAt.Add(time.Duration(day-400) * time.Second)}
		r = r.Place(lifecycle.Placement{Position: lifecycle.Position{Title: time.Weekday(day % 7).String()}, From: placedAt.AddDate(0, 0, day), Cause: cause}, placedAt)
	}
	if n, tomorrow := len(r.Placements), r.Position(placedAt.AddDate(0, 0, 1)).Title; n < 30 || n > 35 || tomorrow != "Monday" {
		t.Errorf("%d are kept, and tomorrow's is %q", n, tomorrow)
	}
}

func TestAPersonStandsInStoredDigestsAsBeforeTheyHadAPosition(t *testing.T) {
	p := event.Person{ID: "1", Email: "zoe@a.example", FirstName: `Zoë "Z"`, LastName: "Weber", Department: "IT"}
	if got, want := lifecycle.Identity(p), `{"1" "zoe@a.example" "Zoë \"Z\"" "Weber" "" "" ""}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
