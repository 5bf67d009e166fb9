package match_test

import (
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestTheDoubtOfACrossedOffboardOutlastsTheOtherAccount(t *testing.T) {
	at := time.Date(2027, time.March, 1, 0, 0, 0, 0, time.UTC)
	later := at.AddDate(0, 0, 20)
	own := helix.User{ID: "1", PrincipalID: "aokoro", Email: "ada@corp.example", FirstName: "Ada", LastName: "Okoro"}
	other := lifecycle.Holder{PersonID: "E2", User: helix.User{ID: "2", PrincipalID: "bpetrov", Email: "bruno@corp.example"}}
	byAddress := event.Event{Type: event.Offboard, OccurredAt: at, Person: event.Person{Email: other.User.Email}}
	planned := byAddress
	planned.EffectiveAt = "2027-03-15"
	next := at.Add(time.Hour)

	for name, test := range map[string]struct {
		first  event.Event
		then   []event.Event
		doubts bool
	}{
		"by address":                   {first: byAddress, doubts: true},
		"by login":                     {first: event.Event{Type: event.Offboard, OccurredAt: at, Person: event.Person{PrincipalID: "bpetrov"}}, doubts: true},
		"for a later day":              {first: planned, doubts: true},
		"cancelled, and then repeated": {byAddress, []event.Event{{Type: event.Offboard, OccurredAt: next, Cancel: true}, byAddress}, true},
		"sent again, and rightly":      {byAddress, []event.Event{{Type: event.Offboard, OccurredAt: next, Person: event.Person{Email: own.Email}}}, false},
		"an update gives the address":  {planned, []event.Event{{Type: event.Update, OccurredAt: next, Person: byAddress.Person}}, false},
		"it was never an offboard's":   {first: event.Event{Type: event.Update, OccurredAt: at, Person: byAddress.Person}},
	} {
		t.Run(name, func(t *testing.T) {
			r := lifecycle.Record{ID: "E1"}.Adopted(own, at)
			merge := func(e event.Event) {
				var err error
				if r, err = r.Merge(e, time.UTC, next); err != nil {
					t.Fatal(err)
				}
			}
			merge(test.first)
			review := match.SamePerson(r, at, match.AddressAndName, []lifecycle.Holder{other})
			if review == nil {
				t.Fatal("no review while the other account exists")
			}
			r = match.Remember(r, at, *review)
			for _, e := range test.then {
				merge(e)
			}
			if got := match.SamePerson(r, later, match.AddressAndName, nil); (got != nil) != test.doubts {
				t.Errorf("once it is deleted, the review is %+v", got)
			}
		})
	}
}
