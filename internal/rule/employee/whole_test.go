package employee_test

import (
	"slices"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

func leftLastWeek(r *employee.Record) { r.End, r.Status = in(-8), employee.Terminated }
func stranger(r *employee.Record) {
	r.FirstName, r.LastName, r.Email = "Quinn", "Ivanova", "q"+r.ID+"@other.example"
}

// afterLeavers is a company of 40, whose first few have left and lost their accounts.
func afterLeavers(n int) *company {
	c := newCompany(40, usual)
	c.read(true, edits{{0, n, leftLastWeek}})
	for i, r := range c.known[:n] {
		c.known[i] = r.Gone(r.End.Cause.OccurredAt, c.now)
	}
	c.limits.Linked -= n
	return c
}

func TestPastLeaversWhoComeBackTogetherAreAReview(t *testing.T) {
	rehired := func(r *employee.Record) { r.Start = in(-1) }
	for name, c := range map[string]struct {
		edits edits
		want  string
	}{
		"three, with no end":         {edits{{3, 4, leftLastWeek}}, "sent 0, withheld 3, told 3"},
		"with a later end":           {edits{{0, 4, givesNotice}}, "sent 0, withheld 4, told 4"},
		"with an end tonight":        {edits{{0, 4, leavesToday}}, "sent 0, withheld 4, told 4"},
		"two":                        {edits{{2, 4, leftLastWeek}}, "sent 2, withheld 0, told 0"},
		"two of four are rehired":    {edits{{0, 2, rehired}}, "sent 4, withheld 0, told 0"},
		"one is in the scope":        {edits{{1, 4, ops}}, "sent 0, withheld 4, told 4"},
		"none is":                    {edits{{0, 4, ops}}, "sent 4, withheld 0, told 0"},
		"beside the file's own news": {edits{{9, 10, swapped}}, "sent 1, withheld 4, told 4"},
	} {
		company := afterLeavers(4)
		want(t, name, company.read(true, c.edits), c.want)
		r := company.known[0]
		if v := r.Waits.Statement; v != nil && !r.Proposal(*v, company.now).Again {
			t.Errorf("%s: the proposal is %+v", name, r.Proposal(*v, company.now))
		}
		if _, why := r.WithheldLeave(); why != "" {
			t.Errorf("%s: it is taken for a departure", name)
		}
	}
	c := afterLeavers(4)
	c.limits.Percent = 100
	want(t, "turned off", c.read(true, nil), "sent 4, withheld 0, told 0")
}

func TestTheReviewOfAnOldFileStandsEndsAndIsRemembered(t *testing.T) {
	c := afterLeavers(3)
	c.read(true, nil)
	want(t, "again", c.read(true, nil), "sent 0, withheld 3, told 0")
	want(t, "one by one", c.read(false, nil), "sent 0, withheld 3, told 0")
	want(t, "one row is mended", c.read(true, edits{{0, 1, leftLastWeek}}), "sent 0, withheld 2, told 3")
	want(t, "the correct file", c.read(true, edits{{0, 2, leftLastWeek}, {2, 3, unlisted}}), "sent 0, withheld 0, told 2")

	untold := c.known[0]
	c.read(true, nil)
	c.known[0] = untold
	c.rejectEveryone()
	want(t, "one part was late", c.read(true, nil), "sent 0, withheld 1, told 1")
	c.rejectEveryone()
	want(t, "rejected", c.read(true, nil), "sent 0, withheld 0, told 0")
	want(t, "rejected, one by one", c.read(false, nil), "sent 0, withheld 0, told 0")
	want(t, "too few, and still rejected", c.read(true, edits{{1, 3, leftLastWeek}}), "sent 0, withheld 0, told 2")
	want(t, "one who is truly back", c.read(true, edits{{2, 3, leftLastWeek}}), "sent 1, withheld 0, told 0")
}

func TestWhenAFileIsOfOtherPeople(t *testing.T) {
	nameless := func(r *employee.Record) { r.FirstName, r.LastName, r.Email = "", "", "" }
	for name, c := range map[string]struct {
		people, percent int
		edits           edits
		want            string
	}{
		"five of nine, and a leaver": {9, 10, edits{{0, 5, stranger}, {8, 9, terminated}}, "sent 0, withheld 6, told 6"},
		"five of ten":                {10, 10, edits{{0, 5, stranger}}, "sent 5, withheld 0, told 0"},
		"four of four":               {4, 10, edits{{0, 4, stranger}}, "sent 4, withheld 0, told 0"},
		"a part of the staff":        {40, 10, edits{{0, 5, stranger}, {5, 40, unlisted}}, "sent 0, withheld 5, told 5"},
		"only ids and a status":      {9, 10, edits{{0, 9, nameless}, {8, 9, terminated}}, "sent 1, withheld 0, told 0"},
		"turned off":                 {9, 100, edits{{0, 9, stranger}}, "sent 9, withheld 0, told 0"},
	} {
		want(t, name, newCompany(c.people, employee.Limits{Removals: 25, Percent: c.percent}).read(true, c.edits), c.want)
	}
}

func TestAFileThatAgreesWithTheAccountsIsNotOfOtherPeople(t *testing.T) {
	c := newCompany(9, usual)
	c.read(false, edits{{0, 9, stranger}})
	want(t, "the correction", c.read(true, nil), "sent 9, withheld 0, told 0")
}

func TestAFileOfOtherPeopleLeavesNoTrace(t *testing.T) {
	unreadable := func(r *employee.Record) { r.Problem = "a date cannot be read" }
	// Of the ids that the ledger does not have, 20 is a true joiner's.
	foreign := edits{{0, 20, stranger}, {21, 24, stranger}, {3, 4, leftLastWeek}, {4, 5, unreadable}, {5, 6, department("it")}, {6, 7, givesNotice}, {21, 22, leftLastWeek}}
	usualDay := edits{{0, 1, department("it")}, {1, 2, department("it")}, {2, 3, unreadable}, {20, 24, unlisted}}
	correct := slices.Concat(usualDay[:3], edits{{3, 4, leftLastWeek}, {21, 24, unlisted}})
	for _, rejected := range []bool{false, true} {
		c := newCompany(20, usual)
		c.known = append(c.known, make([]lifecycle.Record, 4)...)
		c.read(true, usualDay[1:])
		c.rejectEveryone() // a deletion, and a notice
		c.read(true, usualDay)

		want(t, "the file", c.read(true, foreign), "sent 0, withheld 23, told 22")
		want(t, "again", c.read(true, foreign), "sent 0, withheld 23, told 0")
		if p := c.known[6].Proposal(*c.known[6].Waits.Statement, c.now); p.Delete || p.After.FirstName != "Quinn" || p.LastDay != in(30).String() {
			t.Errorf("a stranger with notice is proposed as %+v", p)
		}
		for i, r := range c.known {
			if v := r.Waits.Statement; rejected && v.IsWhole() {
				c.known[i] = r.Decided(*v, lifecycle.Rejected, c.now)
			}
			if _, why := c.known[i].WithheldLeave(); why != "" {
				t.Errorf("%d is taken for a leaver", i)
			}
		}
		if rejected {
			want(t, "rejected", c.read(true, foreign), "sent 0, withheld 1, told 0")
		}

		// Its leaver and its joiner go ahead, and the one earlier review is all that is open.
		if got := c.read(true, correct); got[:len("sent 2, withheld 1,")] != "sent 2, withheld 1," {
			t.Errorf("the correct file, after a rejection (%t): %s", rejected, got)
		}
		if !c.losesAccount(3, c.now) || !c.known[20].GetsAccount(c.now) || c.losesAccount(1, c.now) || c.known[0].Waits.Statement == nil {
			t.Errorf("the correct file, after a rejection (%t), did not do just what it says", rejected)
		}
		want(t, "and again", c.read(true, correct), "sent 0, withheld 1, told 0")
	}
}
