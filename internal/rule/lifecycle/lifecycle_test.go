package lifecycle_test

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the command line can still choose another
	_ = flag.Set("rapid.checks", "1000")
	os.Exit(m.Run())
}

func day(n int) time.Time { return time.Date(2027, time.March, n, 12, 0, 0, 0, time.UTC) }

func merge(t interface{ Fatal(...any) }, now time.Time, events ...event.Event) lifecycle.Record {
	var r lifecycle.Record
	for _, e := range events {
		var err error
		if r, err = r.Merge(e, time.UTC, now); err != nil {
			t.Fatal(err)
		}
	}
	return r
}

// Few values and few days make ties common.
var events = rapid.Custom(func(t *rapid.T) event.Event {
	text := rapid.SampledFrom([]string{"", "a", "A", "b"})
	e := event.Event{
		ID:         text.Draw(t, "id"),
		Type:       rapid.SampledFrom([]event.Type{event.Onboard, event.Update, event.Offboard}).Draw(t, "type"),
		OccurredAt: day(rapid.IntRange(1, 3).Draw(t, "occurred")),
		Person: event.Person{
			Email: text.Draw(t, "email"), FirstName: text.Draw(t, "first"), FullName: text.Draw(t, "full"), PrincipalID: text.Draw(t, "login"),
		},
		EffectiveAt: rapid.SampledFrom([]string{"", "2027-03-02", "2027-03-06", "2027-03-08"}).Draw(t, "effective"),
	}
	e.Cancel = e.Type == event.Offboard && rapid.Bool().Draw(t, "cancel")
	return e
})

func TestOrderAndRepeatsDoNotChangeTheRecord(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		sent := rapid.SliceOfN(events, 1, 6).Draw(t, "events")
		arrived := rapid.Permutation(slices.Concat(sent, sent[:len(sent)/2])).Draw(t, "arrival")
		if diff := cmp.Diff(merge(t, day(4), sent...), merge(t, day(4), arrived...)); diff != "" {
			t.Fatal(diff)
		}
	})
}

func TestNextNamesTheFirstDayWithAStep(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		now := day(4)
		r := merge(t, now, rapid.SliceOfN(events, 1, 5).Draw(t, "events")...)
		r = r.Adopted(r.Profile(helix.User{ID: "1"}, now), now)
		if r.Plan(now).Action != lifecycle.None {
			return
		}
		var want time.Time
		for at := now.Add(12 * time.Hour); want.IsZero() && at.Before(day(12)); at = at.Add(24 * time.Hour) {
			if r.Plan(at).Action != lifecycle.None {
				want = at
			}
		}
		if got := r.Next(now).At; !got.Equal(want) {
			t.Fatalf("due %v, want %v", got, want)
		}
	})
}

func TestFullNameFollowsTheNamesUnlessGivenAsRecently(t *testing.T) {
	update := func(n int, p event.Person) event.Event {
		return event.Event{Type: event.Update, OccurredAt: day(n), Person: p}
	}
	titled := update(2, event.Person{FirstName: "Ines", LastName: "Faber", FullName: "Dr Faber"})
	for want, events := range map[string][]event.Event{
		"Dr Faber":  {titled, update(1, event.Person{LastName: "Lind"})},
		"Ines Lind": {titled, update(3, event.Person{LastName: "Lind"})},
		"Old Title": {update(1, event.Person{Email: "a@corp.example"})},
	} {
		if got := merge(t, day(9), events...).Profile(helix.User{FullName: "Old Title"}, day(9)).FullName; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnAccountOfUnknownAgeIsNotSurelyALeavers(t *testing.T) {
	r := merge(t, day(9), event.Event{Type: event.Offboard, OccurredAt: day(1), Person: event.Person{Email: "a@corp.example"}})
	for created, want := range map[string]lifecycle.Match{
		"2027-03-02T12:00:00.000000": {Address: true},
		"2027-03-02T12:00:00.000001": {Reused: true},
		"":                           {Address: true, Undated: true},
	} {
		if got := r.Clues(day(9)).Match(helix.User{Email: "A@corp.example", CreatedDateTime: created}); got != want {
			t.Errorf("created %q: got %+v, want %+v", created, got, want)
		}
	}
}

// Stored reviews and rejections are known by digests that were first made with fmt.
func TestDigestsAreThoseOfEarlierFormats(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		texts := rapid.SliceOf(rapid.OneOf(rapid.String(), rapid.StringMatching(`[a-z "\\\x7f]*`))).Draw(t, "texts")
		if got, want := lifecycle.DoubtID(texts...), fmt.Sprintf("doubt-%.5x", sha256.Sum256(fmt.Appendf(nil, "%q", texts))); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	})
}
