package plan_test

import (
	"fmt"
	"io"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

var now = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

func person(i int) event.Person {
	return event.Person{ID: fmt.Sprint("E", i), Email: fmt.Sprintf("pat%d@corp.example", i), FirstName: "Pat", LastName: fmt.Sprint("Roe", i)}
}

// linked returns a forecast in which so many people have been linked to their accounts.
func linked(t *testing.T, people int) *plan.Forecast {
	t.Helper()
	cfg := plan.Config{Rules: rulebook.From(stack.Stack{Now: time.Now}.Env(io.Discard).Settings()), Now: now}
	var decisions []employee.Decision
	for i := range people {
		p := person(i)
		cfg.Users = append(cfg.Users, helix.User{PrincipalID: p.Email, Email: p.Email, FirstName: p.FirstName, LastName: p.LastName, CreatedDateTime: "2020-01-06T09:00:00"})
		decisions = append(decisions, employee.Decision{PersonID: p.ID, Events: []event.Event{{Type: event.Onboard, OccurredAt: now, Person: p}}})
	}
	f, err := plan.Load(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	f.Apply("staff.csv", decisions)
	return f
}

func heapInUse() int {
	var m runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&m)
	return int(m.HeapAlloc)
}

func TestAForecastTakesLittleMemoryForAPerson(t *testing.T) {
	const people, most = 20_000, 1400
	before := heapInUse()
	f := linked(t, people)
	if each := (heapInUse() - before) / people; each > most {
		t.Errorf("a person, their account and their line take %d bytes, and may take %d", each, most)
	}
	if p := f.Plan(); p.Count(plan.Link) != people {
		t.Errorf("the plan has %s", p.Totals())
	}
}

func TestEachKindOfDateComesAfterTheStepsOfToday(t *testing.T) {
	f, renamed := linked(t, 2), person(1)
	renamed.LastName += "-Berg"
	f.Send(event.Event{Type: event.Offboard, OccurredAt: f.Next(), EffectiveAt: "2027-03-10", Person: person(0)})
	f.Send(event.Event{Type: event.Update, OccurredAt: f.Next(), EffectiveAt: "2027-03-11", Person: renamed})
	f.Send(event.Event{Type: event.Onboard, OccurredAt: f.Next(), EffectiveAt: "2027-03-12", Person: person(2)})
	var got []string
	for _, l := range f.Plan().Lines {
		got = append(got, fmt.Sprint(l.Action, " ", l.PersonID, " ", l.At != nil))
	}
	if got, want := strings.Join(got, ", "), "delete E0 true, link E0 false, link E1 false, update E1 true, create E2 true"; got != want {
		t.Errorf("the steps are %s, want %s", got, want)
	}
}
