package employee_test

import (
	"flag"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

var today = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

var none = employee.Date{Known: true}

func in(days int) employee.Date { return employee.On(today.Truncate(24*time.Hour).AddDate(0, 0, days)) }

func person(status employee.Status, start, end employee.Date) employee.Record {
	return employee.Record{ID: "1", Email: "a@corp.example", FirstName: "A", LastName: "B", Status: status, Start: start, End: end}
}

func unstarted(start, end employee.Date) employee.Record {
	r := person(employee.Onboarding, start, end)
	r.Unstarted = true
	return r
}

// ledger follows one person as the workers would, in a tenant without other users.
type ledger struct {
	lifecycle.Record
	now time.Time

	// delayed keeps an account that is due to go, as a removal delay does.
	delayed bool
}

func (l *ledger) read(r employee.Record, verdict employee.Verdict) employee.Decision {
	l.now = l.now.Add(time.Minute)
	l.work()
	reading := employee.Reading{Source: "test", Now: l.now, Zone: time.UTC, Scope: func(employee.Record) (employee.Verdict, string) { return verdict, "" }}
	reading.Whole = true
	decisions := []employee.Decision{reading.Compare(r, l.Record)}
	reading.Screen(decisions, employee.Limits{Percent: 100})
	d := decisions[0]
	for _, e := range d.Events {
		l.Record, _ = l.Merge(e, time.UTC, l.now)
	}
	if d.Withholding != nil {
		l.Record = l.Withhold(*d.Withholding, l.now)
	}
	l.work()
	return d
}

func (l *ledger) work() {
	switch want := l.Want(l.now); {
	case want == lifecycle.Present && l.Account == nil:
		l.Record = l.Created(helix.User{ID: "u"}, l.now)
	case want == lifecycle.Absent && l.Account != nil && !l.delayed:
		l.Record = l.Gone(l.End.Cause.OccurredAt, l.now)
	}
}

func TestWhatFollowsForSomeoneWithAnAccount(t *testing.T) {
	unreadable := person(employee.Terminated, in(-400), in(-1))
	unreadable.Problem = "a date cannot be read"
	renamed := person(employee.Active, in(-400), none)
	renamed.LastName = "C"
	for name, c := range map[string]struct {
		record  employee.Record
		verdict employee.Verdict
		result  employee.Result
		keeps   bool
	}{
		"no change":                          {person(employee.Active, in(-400), none), employee.In, employee.Unchanged, true},
		"a new name":                         {renamed, employee.In, employee.Mover, true},
		"only an id":                         {employee.Record{ID: "1"}, employee.Undecided, employee.Unchanged, true},
		"leave of absence":                   {person(employee.OnLeave, in(-400), none), employee.In, employee.Unchanged, true},
		"the last day is today":              {person(employee.Terminated, in(-400), in(0)), employee.In, employee.Leaver, true},
		"the last day was yesterday":         {person(employee.Active, in(-400), in(-1)), employee.In, employee.Leaver, false},
		"terminated without a date":          {person(employee.Terminated, in(-400), none), employee.Undecided, employee.Leaver, false},
		"inactive without a date":            {person(employee.Inactive, in(-400), employee.Date{}), employee.In, employee.Leaver, false},
		"the end of an earlier employment":   {person(employee.Active, in(-400), in(-900)), employee.In, employee.Unchanged, true},
		"a new one of those, and no status":  {person("", in(-400), in(-900)), employee.In, employee.Review, true},
		"active, with an end long past":      {person(employee.Active, in(-400), in(-90)), employee.In, employee.Review, true},
		"active, with an end two weeks past": {person(employee.Active, in(-400), in(-14)), employee.In, employee.Review, true},
		"on garden leave":                    {person(employee.GardenLeave, in(-400), in(90)), employee.In, employee.Leaver, false},
		"a start put off by days":            {unstarted(in(5), none), employee.In, employee.Joiner, true},
		"a start put off by weeks":           {unstarted(in(30), none), employee.In, employee.Review, true},
		"a hiring that is taken back":        {unstarted(in(-400), none), employee.In, employee.Review, true},
		"the row of their next contract":     {person(employee.Onboarding, in(30), none), employee.In, employee.Joiner, true},
		"an unreadable row":                  {unreadable, employee.Out, employee.Failed, true},
		"outside the scope":                  {person(employee.Active, in(-400), none), employee.Out, employee.LeftScope, false},
		"the scope cannot tell":              {person(employee.Active, in(-400), none), employee.Undecided, employee.Unchanged, true},
		"1970 is a system's way to say none": {person("", employee.Date{}, employee.On(time.Unix(0, 0).UTC())), employee.In, employee.Unchanged, true},
	} {
		l := ledger{now: today}
		l.read(person(employee.Active, in(-400), none), employee.In)
		if d := l.read(c.record, c.verdict); d.Result != c.result || (l.Account != nil) != c.keeps {
			t.Errorf("%s: %s (%s), account kept: %t; want %s, %t", name, d.Result, d.Detail, l.Account != nil, c.result, c.keeps)
		}
	}
}

func TestWhatFollowsForSomeoneNew(t *testing.T) {
	unfinished := person(employee.Active, in(-1), none)
	unfinished.Email = ""
	for name, c := range map[string]struct {
		record  employee.Record
		verdict employee.Verdict
		events  string
	}{
		"in the scope":               {person(employee.Active, in(-1), none), employee.In, "onboard"},
		"on a fixed term":            {person(employee.Active, in(-1), in(90)), employee.In, "onboard offboard"},
		"inactive until they start":  {person(employee.Inactive, in(14), none), employee.In, "onboard"},
		"outside the scope":          {person(employee.Active, in(-1), none), employee.Out, "update"},
		"outside it, yet to start":   {person(employee.Active, in(14), none), employee.Out, ""},
		"not filled in":              {unfinished, employee.In, ""},
		"onboarding without a date":  {person(employee.Onboarding, none, none), employee.In, ""},
		"inactive without any dates": {person(employee.Inactive, none, none), employee.In, ""},
		"an offer that fell through": {person(employee.Terminated, in(14), none), employee.In, ""},
		"a former employee":          {person(employee.Terminated, in(-900), in(-400)), employee.In, "offboard"},
	} {
		var types []string
		for _, e := range (&ledger{now: today}).read(c.record, c.verdict).Events {
			types = append(types, string(e.Type))
		}
		if got := strings.Join(types, " "); got != c.events {
			t.Errorf("%s: events %q, want %q", name, got, c.events)
		}
	}
}

func TestAWithdrawnTerminationAndARehireBringTheAccountBack(t *testing.T) {
	for name, back := range map[string]employee.Record{"withdrawn": person(employee.Active, in(-400), none), "rehired": person(employee.Active, in(0), in(-9))} {
		l := ledger{now: today}
		l.read(person(employee.Active, in(-400), none), employee.In)
		if l.read(person(employee.Terminated, in(-400), in(-9)), employee.In); l.Account != nil {
			t.Fatal("the leaver kept their account")
		}
		if d := l.read(back, employee.In); l.Account == nil {
			t.Errorf("%s: no account after %+v", name, d)
		}
	}
}

func TestARehiredPersonCanBeBetweenEmploymentsAgain(t *testing.T) {
	l := ledger{now: today}
	l.read(person(employee.Terminated, in(-900), in(-500)), employee.In)
	l.read(person(employee.Active, in(-400), none), employee.In)
	if d := l.read(person(employee.Inactive, in(30), in(-9)), employee.In); d.Result != employee.Review {
		t.Errorf("%s (%s), want a review", d.Result, d.Detail)
	}
}

func TestARehiresFixedTermDoesNotBringTheAccountBackEarly(t *testing.T) {
	back := person(employee.Onboarding, in(30), in(200))
	unfinished := back
	unfinished.Email = ""
	for name, c := range map[string]struct {
		record  employee.Record
		verdict employee.Verdict
	}{"in the scope": {back, employee.In}, "the scope cannot tell": {back, employee.Undecided}, "no address yet": {unfinished, employee.In}} {
		l := ledger{now: today}
		l.read(person(employee.Active, in(-400), none), employee.In)
		l.read(person(employee.Terminated, in(-400), in(-9)), employee.In)
		if d := l.read(c.record, c.verdict); l.Account != nil {
			t.Errorf("%s: an account a month early, after %+v", name, d.Events)
		}
		l.now = in(30).Day
		if l.read(back, employee.In); l.Account == nil {
			t.Errorf("%s: no account on the first day", name)
		}
		l.now = in(201).Day
		if l.work(); l.Account != nil {
			t.Errorf("%s: an account after the term", name)
		}
	}
}

// Whatever HR has said before, a second read of the same record gives nothing,
// a plain leaver has no account, a plain employee in the scope has one, and
// nobody gets one whom HR's record does not give it to.
func TestAnySequenceOfRecordsSettles(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		_, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "5000")
	}
	dates := rapid.SampledFrom([]employee.Date{{}, none, none, in(-400), in(-40), in(-3), in(2), in(9), in(60)})
	statuses := rapid.SampledFrom([]employee.Status{"", employee.Active, employee.Active, employee.OnLeave, employee.Onboarding, employee.Inactive, employee.Terminated})
	rapid.Check(t, func(t *rapid.T) {
		l := ledger{now: today}
		for range rapid.IntRange(1, 5).Draw(t, "reads") {
			l.now = l.now.AddDate(0, 0, rapid.SampledFrom([]int{0, 1, 7}).Draw(t, "days later"))
			r := person(statuses.Draw(t, "status"), dates.Draw(t, "start"), dates.Draw(t, "end"))
			verdict := rapid.SampledFrom([]employee.Verdict{employee.In, employee.In, employee.Out, employee.Undecided}).Draw(t, "verdict")
			l.work()
			had := l.Account != nil
			first := l.read(r, verdict)
			t.Logf("%s: %s %s..%s gave %s (%s)", l.now.Format(time.DateOnly), r.Status, r.Start, r.End, first.Result, first.Detail)
			if !had && l.Account != nil && (r.Start.Day.After(l.now) || verdict == employee.Out) {
				t.Fatal("an account is made before the start, or outside the scope")
			}
			if again := l.read(r, verdict); len(again.Events) > 0 {
				t.Fatalf("a second read gave %+v", again.Events)
			}
			over := r.End.IsSet() && r.End.Day.AddDate(0, 0, 1).Before(l.now) && !r.End.Day.Before(r.Start.Day)
			if r.Status == employee.Terminated && over && l.Account != nil && (first.Result != employee.Review || r.End.Day.After(l.Start.Effective)) {
				t.Fatal("a leaver has an account, and their end is not before the start on record")
			}
			if r.Status == employee.Active && r.End == none && r.Start.IsSet() && r.Start.Day.Before(l.now) && verdict == employee.In && l.Account == nil {
				t.Fatal("an employee has no account")
			}
		}
	})
}

func TestStatusWords(t *testing.T) {
	for words, want := range map[string]employee.Status{
		"AKTIV": employee.Active, "T - Terminated": employee.Terminated, "Inactive|Parental Leave": employee.OnLeave, "Auszeit": employee.OnLeave,
		"Active|Full-Time": employee.Active, "T": "", "Active|Terminated": "", "Contractor": "", "Terminated (Voluntary)": employee.Terminated, "Not Active": employee.Inactive, "Onboarding": employee.Onboarding,
	} {
		if got := employee.StatusOf(strings.Split(words, "|")...); got != want {
			t.Errorf("%s is %q, want %q", words, got, want)
		}
	}
}
