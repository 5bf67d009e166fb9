package hr_test

import (
	"flag"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/rule/hr"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

var today = time.Date(2027, time.March, 1, 9, 0, 0, 0, time.UTC)

var none = hr.Date{Known: true}

func in(days int) hr.Date { return hr.On(today.Truncate(24*time.Hour).AddDate(0, 0, days)) }

func person(status hr.Status, start, end hr.Date) hr.Record {
	return hr.Record{ID: "1", Email: "a@corp.example", FirstName: "A", LastName: "B", Status: status, Start: start, End: end}
}

// ledger follows one person as the workers would, in a tenant without other users.
type ledger struct {
	lifecycle.Record
	now time.Time
}

func (l *ledger) read(r hr.Record, verdict hr.Verdict) hr.Decision {
	l.now = l.now.Add(time.Minute)
	l.work()
	reading := hr.Reading{Source: "test", Now: l.now, Zone: time.UTC, Scope: func(hr.Record) (hr.Verdict, string) { return verdict, "" }}
	d := reading.Compare(r, l.Record)
	for _, e := range d.Events {
		l.Record, _ = l.Merge(e, time.UTC, l.now)
	}
	l.work()
	return d
}

func (l *ledger) work() {
	switch want := l.Want(l.now); {
	case want == lifecycle.Present && l.Account == nil:
		l.Record = l.Created(helix.User{ID: "u"}, l.now)
	case want == lifecycle.Absent && l.Account != nil:
		l.Record = l.Gone(l.End.Cause.OccurredAt, l.now)
	}
}

func TestWhatFollowsForSomeoneWithAnAccount(t *testing.T) {
	unreadable := person(hr.Terminated, in(-400), in(-1))
	unreadable.Problem = "a date cannot be read"
	renamed := person(hr.Active, in(-400), none)
	renamed.LastName = "C"
	for name, c := range map[string]struct {
		record  hr.Record
		verdict hr.Verdict
		result  hr.Result
		keeps   bool
	}{
		"no change":                          {person(hr.Active, in(-400), none), hr.In, hr.Unchanged, true},
		"a new name":                         {renamed, hr.In, hr.Mover, true},
		"only an id":                         {hr.Record{ID: "1"}, hr.Undecided, hr.Unchanged, true},
		"leave of absence":                   {person(hr.OnLeave, in(-400), none), hr.In, hr.Unchanged, true},
		"the last day is today":              {person(hr.Terminated, in(-400), in(0)), hr.In, hr.Leaver, true},
		"the last day was yesterday":         {person(hr.Active, in(-400), in(-1)), hr.In, hr.Leaver, false},
		"terminated without a date":          {person(hr.Terminated, in(-400), none), hr.Undecided, hr.Leaver, false},
		"inactive without a date":            {person(hr.Inactive, in(-400), hr.Date{}), hr.In, hr.Leaver, false},
		"the end of an earlier employment":   {person("", in(-400), in(-900)), hr.In, hr.Unchanged, true},
		"active, with an end long past":      {person(hr.Active, in(-400), in(-90)), hr.In, hr.Skipped, true},
		"an unreadable row":                  {unreadable, hr.Out, hr.Failed, true},
		"outside the scope":                  {person(hr.Active, in(-400), none), hr.Out, hr.LeftScope, false},
		"the scope cannot tell":              {person(hr.Active, in(-400), none), hr.Undecided, hr.Unchanged, true},
		"1970 is a system's way to say none": {person("", hr.Date{}, hr.On(time.Unix(0, 0).UTC())), hr.In, hr.Unchanged, true},
	} {
		l := ledger{now: today}
		l.read(person(hr.Active, in(-400), none), hr.In)
		if d := l.read(c.record, c.verdict); d.Result != c.result || (l.Account != nil) != c.keeps {
			t.Errorf("%s: %s (%s), account kept: %t; want %s, %t", name, d.Result, d.Detail, l.Account != nil, c.result, c.keeps)
		}
	}
}

func TestWhatFollowsForSomeoneNew(t *testing.T) {
	unfinished := person(hr.Active, in(-1), none)
	unfinished.Email = ""
	for name, c := range map[string]struct {
		record  hr.Record
		verdict hr.Verdict
		events  string
	}{
		"in the scope":               {person(hr.Active, in(-1), none), hr.In, "onboard"},
		"on a fixed term":            {person(hr.Active, in(-1), in(90)), hr.In, "onboard offboard"},
		"inactive until they start":  {person(hr.Inactive, in(14), none), hr.In, "onboard"},
		"outside the scope":          {person(hr.Active, in(-1), none), hr.Out, "update"},
		"outside it, yet to start":   {person(hr.Active, in(14), none), hr.Out, ""},
		"not filled in":              {unfinished, hr.In, ""},
		"onboarding without a date":  {person(hr.Onboarding, none, none), hr.In, ""},
		"inactive without any dates": {person(hr.Inactive, none, none), hr.In, ""},
		"an offer that fell through": {person(hr.Terminated, in(14), none), hr.In, ""},
		"a former employee":          {person(hr.Terminated, in(-900), in(-400)), hr.In, "offboard"},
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
	for name, back := range map[string]hr.Record{"withdrawn": person(hr.Active, in(-400), none), "rehired": person(hr.Active, in(0), in(-9))} {
		l := ledger{now: today}
		l.read(person(hr.Active, in(-400), none), hr.In)
		if l.read(person(hr.Terminated, in(-400), in(-9)), hr.In); l.Account != nil {
			t.Fatal("the leaver kept their account")
		}
		if d := l.read(back, hr.In); l.Account == nil {
			t.Errorf("%s: no account after %+v", name, d)
		}
	}
}

// Whatever HR has said before, a second read of the same record gives nothing,
// a plain leaver has no account, and a plain employee in the scope has one.
func TestAnySequenceOfRecordsSettles(t *testing.T) {
	if seed := flag.Lookup("rapid.seed"); seed.Value.String() == "0" {
		_, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "5000")
	}
	dates := rapid.SampledFrom([]hr.Date{{}, none, none, in(-400), in(-40), in(-3), in(2), in(9), in(60)})
	statuses := rapid.SampledFrom([]hr.Status{"", hr.Active, hr.Active, hr.OnLeave, hr.Onboarding, hr.Inactive, hr.Terminated})
	rapid.Check(t, func(t *rapid.T) {
		l := ledger{now: today}
		for range rapid.IntRange(1, 5).Draw(t, "reads") {
			l.now = l.now.AddDate(0, 0, rapid.SampledFrom([]int{0, 1, 7}).Draw(t, "days later"))
			r := person(statuses.Draw(t, "status"), dates.Draw(t, "start"), dates.Draw(t, "end"))
			verdict := rapid.SampledFrom([]hr.Verdict{hr.In, hr.In, hr.Out, hr.Undecided}).Draw(t, "verdict")
			first := l.read(r, verdict)
			t.Logf("%s: %s %s..%s gave %s (%s)", l.now.Format(time.DateOnly), r.Status, r.Start, r.End, first.Result, first.Detail)
			if again := l.read(r, verdict); len(again.Events) > 0 {
				t.Fatalf("a second read gave %+v", again.Events)
			}
			over := r.End.IsSet() && r.End.Day.AddDate(0, 0, 1).Before(l.now) && !r.End.Day.Before(r.Start.Day)
			if r.Status == hr.Terminated && over && l.Account != nil {
				t.Fatal("a leaver has an account")
			}
			if r.Status == hr.Active && r.End == none && r.Start.IsSet() && r.Start.Day.Before(l.now) && verdict == hr.In && l.Account == nil {
				t.Fatal("an employee has no account")
			}
		}
	})
}

func TestStatusWords(t *testing.T) {
	for words, want := range map[string]hr.Status{
		"AKTIV": hr.Active, "T - Terminated": hr.Terminated, "Inactive|Parental Leave": hr.OnLeave, "Auszeit": hr.OnLeave,
		"Active|Full-Time": hr.Active, "0": hr.Inactive, "Active|Terminated": "", "Contractor": "", "Terminated (Voluntary)": hr.Terminated, "Not Active": hr.Inactive, "Onboarding": hr.Onboarding,
	} {
		if got := hr.StatusOf(strings.Split(words, "|")...); got != want {
			t.Errorf("%s is %q, want %q", words, got, want)
		}
	}
}
