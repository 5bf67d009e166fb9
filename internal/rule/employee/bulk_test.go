package employee_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/scope"
	"github.com/helixprov/helixprov/pkg/helix"
)

// company is some linked people in the scope, and what a worker would store of them.
type company struct {
	known  []lifecycle.Record
	limits employee.Limits
	now    time.Time

	onLeaving employee.OnLeavingScope
}

func newCompany(people int, limits employee.Limits) *company {
	c := &company{known: make([]lifecycle.Record, people), limits: limits, now: today}
	c.read(true, nil)
	for i, r := range c.known {
		c.known[i] = r.Created(r.Profile(helix.User{ID: fmt.Sprint(i)}, c.now), c.now)
	}
	c.limits.Linked = people
	return c
}

type edit func(*employee.Record)

func terminated(r *employee.Record)  { r.Status = employee.Terminated }
func givesNotice(r *employee.Record) { r.End = in(30) }
func leavesToday(r *employee.Record) { r.End = in(0) }
func swapped(r *employee.Record)     { r.FirstName, r.LastName = r.LastName, r.FirstName }
func unlisted(r *employee.Record)    { r.ID = "" }
func department(name string) edit {
	return func(r *employee.Record) { r.Attributes.Values = []string{name} }
}

// edits are applied to the people from position from, up to to.
type edits []struct {
	from, to int
	edit     edit
}

// read sums up a read as "sent N, withheld N, told N".
func (c *company) read(whole bool, changes edits) string {
	c.now = c.now.Add(time.Hour)
	it, _ := scope.Parse(`department == "IT"`)
	reading := employee.Reading{Source: "test", Now: c.now, Zone: time.UTC, Scope: it.Judge, Whole: whole, OnLeavingScope: c.onLeaving}
	decisions := make([]employee.Decision, len(c.known))
	for i := range decisions {
		r := person(employee.Active, in(-400), none)
		r.ID, r.Email, r.FirstName, r.LastName = fmt.Sprint(i), fmt.Sprintf("p%d@corp.example", i), "Pat", fmt.Sprint("Roe", i)
		r.Attributes.Add("department", "IT")
		for _, change := range changes {
			if change.from <= i && i < change.to {
				change.edit(&r)
			}
		}
		if r.ID != "" {
			decisions[i] = reading.Compare(r, c.known[i])
		} else {
			decisions[i], _ = reading.Unlisted(c.known[i])
		}
	}
	reading.Screen(decisions, c.limits)
	var sent, withheld, told int
	for i, d := range decisions {
		for _, e := range d.Events {
			c.known[i], _ = c.known[i].Merge(e, time.UTC, c.now)
			sent++
		}
		if d.Withholding != nil {
			c.known[i] = c.known[i].Withhold(*d.Withholding, c.now)
			told++
		}
		c.known[i] = c.known[i].Tidy(c.now)
		withheld += len(c.known[i].Reviews())
	}
	return fmt.Sprintf("sent %d, withheld %d, told %d", sent, withheld, told)
}

func want(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: %s; want %s", what, got, want)
	}
}

var usual = employee.Limits{Removals: 25, Percent: 10}

func TestWhatOneReadMayDo(t *testing.T) {
	off := employee.Limits{Removals: 25, Percent: 100}
	for name, c := range map[string]struct {
		people         int
		limits         employee.Limits
		edits          edits
		sent, withheld int
	}{
		"as many leavers as the limit":    {400, usual, edits{{0, 25, terminated}}, 25, 0},
		"one more":                        {400, usual, edits{{0, 26, terminated}}, 0, 26},
		"a tenth":                         {50, usual, edits{{0, 5, terminated}}, 5, 0},
		"over a tenth":                    {49, usual, edits{{0, 5, terminated}}, 0, 5},
		"too few to count":                {4, usual, edits{{0, 4, terminated}}, 4, 0},
		"leavers of a later day":          {50, usual, edits{{0, 50, givesNotice}}, 50, 0},
		"leavers of today":                {50, usual, edits{{0, 50, leavesToday}, {0, 1, swapped}}, 1, 50},
		"four leave the scope":            {400, usual, edits{{0, 4, department("Ops")}}, 4, 0},
		"five do, beside a true leaver":   {400, usual, edits{{0, 5, department("Ops")}, {5, 6, terminated}}, 1, 5},
		"one nearly does":                 {400, usual, edits{{0, 1, department("i.t.")}}, 0, 1},
		"a fifth are renamed":             {100, usual, edits{{0, 20, swapped}}, 20, 0},
		"over a fifth, beside a leaver":   {99, usual, edits{{0, 20, swapped}, {20, 21, terminated}}, 1, 20},
		"nineteen, though that is all":    {19, usual, edits{{0, 19, swapped}}, 19, 0},
		"a notice among withheld renames": {20, usual, edits{{0, 20, swapped}, {0, 1, givesNotice}}, 1, 20},
		"a rename among withheld leaves":  {20, usual, edits{{0, 20, department("Ops")}, {0, 1, swapped}}, 1, 20},
		"both at once":                    {20, usual, edits{{0, 20, department("Ops")}, {0, 20, swapped}}, 0, 20},
		"turned off":                      {90, off, edits{{0, 30, terminated}, {30, 60, department("Ops")}, {60, 90, swapped}}, 90, 0},
	} {
		if got, want := newCompany(c.people, c.limits).read(true, c.edits), fmt.Sprintf("sent %d, withheld %d, told %[2]d", c.sent, c.withheld); got != want {
			t.Errorf("%s: %s; want %s", name, got, want)
		}
	}
}

func TestLaterReadsKeepEndAndRememberAReview(t *testing.T) {
	c := newCompany(40, usual)
	want(t, "a read of one takes nobody out of the scope", c.read(false, edits{{0, 1, department("Ops")}}), "sent 0, withheld 0, told 0")
	want(t, "a wrong column", c.read(true, edits{{0, 30, terminated}}), "sent 0, withheld 30, told 30")
	id := c.known[0].Waits.Statement.BulkID
	want(t, "the same again", c.read(true, edits{{0, 30, terminated}}), "sent 0, withheld 30, told 0")
	want(t, "the same, one by one", c.read(false, edits{{0, 30, terminated}}), "sent 0, withheld 30, told 0")
	want(t, "one more", c.read(true, edits{{0, 31, terminated}}), "sent 0, withheld 31, told 31")
	if c.known[0].Waits.Statement.BulkID == id {
		t.Error("the review grew, and kept its id")
	}
	want(t, "mended, but for a true leaver", c.read(true, edits{{30, 31, terminated}}), "sent 1, withheld 0, told 31")

	c = newCompany(40, usual)
	c.read(true, edits{{0, 5, terminated}})
	c.known[0] = c.known[0].Decided(*c.known[0].Waits.Statement, lifecycle.Rejected, c.now)
	want(t, "too few after an exception", c.read(true, edits{{0, 5, terminated}}), "sent 0, withheld 4, told 4")
	want(t, "one row is mended", c.read(true, edits{{0, 4, terminated}}), "sent 0, withheld 3, told 4")

	c = newCompany(40, usual)
	c.read(true, edits{{0, 6, department("Ops")}})
	for i, r := range c.known[:6] {
		c.known[i] = r.Decided(*r.Waits.Statement, lifecycle.Rejected, c.now)
	}
	want(t, "rejected", c.read(true, edits{{0, 6, department("Ops")}}), "sent 0, withheld 0, told 0")
	want(t, "a blank says nothing", c.read(true, edits{{0, 6, department("")}}), "sent 0, withheld 0, told 0")
	want(t, "too few for a bulk, and still rejected", c.read(true, edits{{0, 2, department("Ops")}}), "sent 0, withheld 0, told 4")
	want(t, "a termination is another matter", c.read(true, edits{{0, 1, terminated}, {1, 2, department("Ops")}}), "sent 1, withheld 0, told 1")
	want(t, "so is leaving again", c.read(true, edits{{0, 1, terminated}, {1, 3, department("Ops")}}), "sent 1, withheld 0, told 0")
}

func TestAWithheldLeaveSurvivesASendersClockThatIsAhead(t *testing.T) {
	c := newCompany(5, usual)
	c.read(true, edits{{0, 5, terminated}})
	behind := c.now.Add(-time.Minute)
	if r := c.known[0].Tidy(behind); r.Waits.Statement == nil || !r.Proposal(*r.Waits.Statement, behind).Delete {
		t.Errorf("the review is %+v", r.Waits.Statement)
	}
}
