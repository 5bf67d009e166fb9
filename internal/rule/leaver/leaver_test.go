package leaver_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

const target = 24 * time.Hour

var (
	left = time.Date(2027, time.March, 2, 0, 0, 0, 0, time.UTC)
	ines = helix.User{ID: "7", PrincipalID: "ines"}
)

// hour counts from left.
func hour(n int) time.Time { return left.Add(time.Duration(n) * time.Hour) }

func TestTheVerdictNamesWhoWasLate(t *testing.T) {
	for name, c := range map[string]struct {
		course leaver.Course
		want   string
	}{
		"no account, however late it was told": {leaver.Course{Recorded: hour(900)}, "true "},
		"gone at the last moment":              {leaver.Course{Recorded: hour(23), Until: hour(24)}, "true "},
		"gone before it was told":              {leaver.Course{Recorded: hour(900), Until: hour(-5)}, "true "},
		"there, and not yet due":               {leaver.Course{Recorded: hour(0), Until: hour(24), Open: true}, " "},
		"only a possible account":              {leaver.Course{Recorded: hour(900), Open: true}, " "},
		"told late and removed at once":        {leaver.Course{Recorded: hour(72), Until: hour(72)}, "false hr"},
		"told late and removed just in time":   {leaver.Course{Recorded: hour(25), Until: hour(49)}, "false hr"},
		"told with little time to spare":       {leaver.Course{Recorded: hour(20), Until: hour(26)}, "false hr"},
		"gone late, and told later still":      {leaver.Course{Recorded: hour(90), Until: hour(50)}, "false hr"},
		"told ahead":                           {leaver.Course{Recorded: hour(-900), Until: hour(25)}, "false helixprov"},
		"told soon enough":                     {leaver.Course{Recorded: hour(2), Until: hour(25)}, "false helixprov"},
		"equal shares":                         {leaver.Course{Recorded: hour(13), Until: hour(26)}, "false helixprov"},
		"told just in time and removed late":   {leaver.Course{Recorded: hour(24), Until: hour(49)}, "false helixprov"},
		"told nobody knows when":               {leaver.Course{Until: hour(25)}, "false helixprov"},
		"there, and overdue":                   {leaver.Course{Recorded: hour(0), Until: hour(25), Open: true}, "false helixprov"},
		"told late and removed late":           {leaver.Course{Recorded: hour(72), Until: hour(97)}, "false both"},
	} {
		c.course.Left = left
		var l leaver.Leaver
		l.OnTime, l.Late = c.course.Verdict(target)
		if row := l.Row(); row.OnTime+" "+row.Late != c.want {
			t.Errorf("%s: got %q and %q, want %q", name, row.OnTime, row.Late, c.want)
		}
	}
}

func offboard(told int) lifecycle.Cause {
	return lifecycle.Cause{Type: event.Offboard, OccurredAt: hour(told)}
}

func entry(action history.Action, at, told int, left time.Time) history.Entry {
	return history.Entry{ID: hour(at).Format(time.RFC3339), At: hour(at), Action: action, Event: offboard(told), Left: left, Before: &ines}
}

func certified(at int, left time.Time) history.Entry {
	e := entry(history.Deleted, at, -500, left)
	e.Event.ID, e.Event.Source, e.By = "q1", lifecycle.CertifySource, "sam"
	return e
}

func ended(told int, left time.Time) lifecycle.Record {
	return lifecycle.Record{ID: "E1", Facts: lifecycle.Facts{End: &lifecycle.End{Dated: lifecycle.Dated{Cause: offboard(told), Effective: left}}}}
}

func TestALeaveIsJudgedFromWhenItWasFirstRecorded(t *testing.T) {
	var none time.Time
	lost := func(r lifecycle.Record, at int) lifecycle.Record {
		r.Lost = &lifecycle.Removal{User: ines, At: hour(at), Certification: "q1"}
		return r
	}
	held := ended(72, left)
	held.Account = &lifecycle.Account{User: ines}
	withdrawn := ended(0, left)
	withdrawn.End.Cancelled = true
	for name, c := range map[string]struct {
		record  lifecycle.Record
		entries []history.Entry
		want    string // for each leave: the hour it was recorded, on_time, late, approved_by and detail
	}{
		"a review that each read repeated": {ended(98, left),
			[]history.Entry{entry(history.Review, 2, 2, left), entry(history.Approved, 100, 98, left), entry(history.Deleted, 101, 98, left)}, "2 false helixprov"},
		"a review of a departure without a date": {ended(98, hour(98)),
			[]history.Entry{entry(history.Review, 2, 2, hour(2)), entry(history.Approved, 100, 98, hour(98)), entry(history.Deleted, 101, 98, hour(98))},
			"2 false helixprov the departure has no date, so the target ran from 2027-03-02T02:00:00Z"},
		"a review that a corrected date ended": {ended(98, left),
			[]history.Entry{entry(history.Review, 2, 2, hour(-24)), entry(history.ReviewEnded, 98, 74, hour(-24)), entry(history.Deleted, 99, 98, left)}, "2 false helixprov"},
		"a review of whose account it is": {ended(98, left),
			[]history.Entry{entry(history.Review, 2, 2, none), entry(history.Approved, 100, 98, none), entry(history.Deleted, 101, 98, left)}, "2 false helixprov"},
		"a refusal, and the offboard sent again": {ended(98, left),
			[]history.Entry{entry(history.Refused, 2, 2, none), entry(history.Deleted, 99, 98, left)}, "2 false helixprov"},
		"a doubt that was settled long before": {ended(98, left),
			[]history.Entry{entry(history.Review, -900, -900, hour(-900)), entry(history.Rejected, -890, -900, hour(-900)), entry(history.Deleted, 99, 98, left)}, "98 false hr"},
		"two leaves": {ended(-5, left),
			[]history.Entry{entry(history.Held, -800, -800, hour(-900)), entry(history.Deleted, -700, -800, hour(-900)), entry(history.Deleted, 0, -5, left)}, "-800 false both|-5 true"},
		"an account that is still there":    {held, nil, "72 false both the removal is under way, or paused"},
		"a certification, and no departure": {lost(withdrawn, 5), []history.Entry{certified(5, none)}, ""},
		"a certification of a leaver":       {ended(1, left), []history.Entry{certified(50, left)}, "1 false helixprov sam the certification q1 removed ines"},
		"a departure after a certification": {lost(ended(72, left), -400), []history.Entry{certified(-400, none)},
			"72 true sam the certification q1 removed ines before they left"},
		"a certification that was quicker than HR": {lost(ended(400, left), 300), []history.Entry{certified(300, none)},
			"400 false hr sam the certification q1 removed ines before their departure was on record"},
		"someone who was forgotten": {ended(1, left).Erased(hour(500)), nil, "1 forgotten; they had no account by then, and earlier exports have the rest"},
	} {
		var got []string
		for _, l := range leaver.Of(c.record, c.entries, hour(1000), target) {
			r := l.Row()
			got = append(got, strings.Join(strings.Fields(fmt.Sprintln(l.RecordedAt.Sub(left).Hours(), r.OnTime, r.Late, r.ApprovedBy, r.Detail)), " "))
		}
		if got := strings.Join(got, "|"); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAPossibleAccountSuspendsOnlyAGoodVerdict(t *testing.T) {
	tally := leaver.Tally{Target: time.Hour}
	for _, removed := range []int{1, 50} {
		l := leaver.Of(ended(0, left), []history.Entry{entry(history.Deleted, removed, 0, left)}, hour(1000), time.Hour)[0]
		tally.Add(l.Row())
		l.MayHave(leaver.PossibleAccount{UserID: "8"})
		if tally.Add(l.Row()); (l.OnTime == nil) != (removed == 1) {
			t.Errorf("removed after %d hours: %+v", removed, l.Row())
		}
	}
	const want = "4 leavers: 1 on time within 1 hour, 1 late because the removal took too long, 1 was late and may still have an account, 1 may still have an account"
	if got := tally.Sentence(strconv.Itoa); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestARowOfAnEarlierExportHasNoVerdict(t *testing.T) {
	cells := leaver.Leaver{PersonID: "E1", RecordedAt: left, OnTime: new(true)}.Row().Cells()
	if r := leaver.RowOf(cells[:len(cells)-3]); r.PersonID != "E1" || r.RecordedAt+r.OnTime+r.Late != "" {
		t.Errorf("%+v", r)
	}
}
