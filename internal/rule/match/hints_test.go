package match_test

import (
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestWhatAnOperatorIsToldOfAnAccountFollowsItsNameAndAddress(t *testing.T) {
	at := time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)
	zoe := event.Person{ID: "1", FirstName: "Zoe", LastName: "Weber", Email: "zoe@a.example"}
	r, err := lifecycle.Record{ID: "1"}.Merge(event.Event{Type: event.Onboard, OccurredAt: at, Person: zoe}, time.UTC, at)
	if err != nil {
		t.Fatal(err)
	}
	type hints struct{ bothSigns, mayBeTheirs, resembles bool }
	for _, c := range []struct {
		user helix.User
		want hints
	}{
		{helix.User{FirstName: "Zoe", LastName: "Weber", Email: "Zoe@a.example"}, hints{true, true, true}},
		{helix.User{FirstName: "Zoe", LastName: "Weber", Email: "admin@a.example"}, hints{false, true, true}},
		{helix.User{FirstName: "Sam", LastName: "Okoro", Email: "zoe@a.example"}, hints{false, false, true}},
		{helix.User{FirstName: "Sam", LastName: "Okoro", Email: "sam@a.example", PrincipalID: "zoe@a.example"}, hints{false, false, true}},
		{helix.User{FirstName: "Sam", LastName: "Okoro", Email: "sam@a.example"}, hints{}},
	} {
		if got := (hints{match.HasBothSigns(r, at, c.user), match.MayBeTheirs(r, c.user), match.Resembles(r, c.user)}); got != c.want {
			t.Errorf("%+v gave %+v, want %+v", c.user, got, c.want)
		}
	}
}
