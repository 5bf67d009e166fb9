package lifecycle_test

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestFirstOverflow(t *testing.T) {
	minutes := func(offsets ...int) (times []time.Time) {
		for _, m := range offsets {
			times = append(times, day(1).Add(time.Duration(m)*time.Minute))
		}
		return times
	}
	overflow := func(minute, held int) *lifecycle.Overflow {
		return &lifecycle.Overflow{At: minutes(minute)[0], Held: held}
	}
	for name, c := range map[string]struct {
		limit            int
		earlier, planned []time.Time
		want             *lifecycle.Overflow
	}{
		"none":                    {0, nil, nil, nil},
		"a limit of 0":            {0, nil, minutes(5), overflow(5, 1)},
		"just the limit":          {2, nil, minutes(0, 0), nil},
		"one more":                {2, nil, minutes(59, 0, 0), overflow(59, 1)},
		"spread over hours":       {2, nil, minutes(0, 0, 61, 61, 122), nil},
		"with the last hour's":    {2, minutes(-30), minutes(0, 0, 0, 500), overflow(0, 2)},
		"after those have lapsed": {2, minutes(-30, -40), minutes(31, 31), nil},
	} {
		if diff := cmp.Diff(c.want, lifecycle.FirstOverflow(c.limit, c.earlier, c.planned)); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
}

func TestOnlyUnapprovedDeletionsAreCountedAhead(t *testing.T) {
	at := time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)
	due := at.AddDate(0, 0, 5)
	r, err := lifecycle.Record{ID: "1"}.Assigned(helix.User{ID: "own"}, at).WithFurther(helix.User{ID: "admin"}).
		Merge(event.Event{Type: event.Offboard, OccurredAt: at, EffectiveAt: "2027-03-05", Person: event.Person{ID: "1"}}, time.UTC, at)
	if err != nil {
		t.Fatal(err)
	}
	got := []int{r.Unapproved(due), r.ApproveRemoval(at).Unapproved(due), r.Dismiss(at).Unapproved(due)}
	if diff := cmp.Diff([]int{2, 0, 0}, got); diff != "" {
		t.Errorf("as scheduled, approved ahead and dismissed (-want +got):\n%s", diff)
	}
}
