package employee_test

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// adopt makes the accounts from one position up to another older than the stack.
func (c *company) adopt(from, to int) *company {
	for i := from; i < to; i++ {
		c.known[i] = c.known[i].Adopted(c.known[i].Account.User, c.now)
	}
	return c
}

func (c *company) losesAccount(i int, at time.Time) bool {
	return c.known[i].Want(at) == lifecycle.Absent
}

var ops = department("Ops")

func TestOnLeavingScopeDecidesOnAGrantedAccount(t *testing.T) {
	const sent, reviewed, nothing = "sent 1, withheld 0, told 0", "sent 0, withheld 1, told 1", "sent 0, withheld 0, told 0"
	startsLater := func(r *employee.Record) { r.Start = in(30) }
	for on, result := range map[employee.OnLeavingScope]string{employee.DeleteAccount: sent, employee.ReviewAccount: reviewed, employee.KeepAccount: nothing} {
		c := newCompany(3, usual)
		c.onLeaving, c.known[1], c.known[2] = on, c.known[1].Unlinked(), lifecycle.Record{}
		c.read(true, edits{{2, 3, startsLater}})
		for i, who := range []string{"with an account", "whose account is being made", "yet to start"} {
			one := *c
			one.known = append([]lifecycle.Record{}, c.known...)
			if who == "yet to start" {
				result = sent
			}
			want(t, string(on)+", "+who, one.read(true, edits{{2, 3, startsLater}, {i, i + 1, ops}}), result)
		}
	}
}

func TestSomeoneWhoIsKeptOutsideTheScopeStillLeavesOnTime(t *testing.T) {
	for _, on := range []employee.OnLeavingScope{employee.ReviewAccount, employee.KeepAccount} {
		c := newCompany(1, usual)
		c.onLeaving = on
		c.read(true, edits{{0, 1, ops}})
		c.rejectEveryone()
		c.read(true, edits{{0, 1, ops}, {0, 1, givesNotice}})
		want(t, string(on)+", again", c.read(true, edits{{0, 1, ops}, {0, 1, givesNotice}}), "sent 0, withheld 0, told 0")
		if c.losesAccount(0, in(30).Day) || !c.losesAccount(0, in(31).Day) {
			t.Errorf("%s: the end is %+v", on, c.known[0].End)
		}
	}
}

func TestReviewedTransfersAreOneReviewOnlyIfTheyComeAtOnce(t *testing.T) {
	c := newCompany(40, usual)
	c.onLeaving = employee.ReviewAccount
	want(t, "a read of one", c.read(false, edits{{0, 1, ops}}), "sent 0, withheld 0, told 0")
	for n := 1; n <= 12; n++ {
		c.read(true, edits{{0, n, ops}})
		c.read(false, edits{{0, n, ops}})
		r := c.known[n-1]
		if v := r.Reviews(); len(v) != 1 || v[0].Kind != lifecycle.DoubtfulRecord || !r.Proposal(v[0], c.now).Delete {
			t.Fatalf("transfer %d has the reviews %+v", n, v)
		}
		if n == 6 {
			c.rejectEveryone()
		}
	}
	c.rejectEveryone()
	want(t, "a leaver beside them", c.read(true, edits{{0, 12, ops}, {39, 40, terminated}}), "sent 1, withheld 0, told 0")
	c.read(true, edits{{0, 17, ops}, {39, 40, terminated}})
	if v := c.known[16].Reviews(); len(v) != 1 || v[0].Kind != lifecycle.Bulk {
		t.Errorf("five at once have the reviews %+v", v)
	}
}

func TestAdoptedAccountsCountOnceTowardsAReviewOfTheScope(t *testing.T) {
	c := newCompany(60, usual).adopt(1, 60)
	want(t, "a renamed department", c.read(true, edits{{0, 44, ops}}), "sent 0, withheld 44, told 44")
	want(t, "one by one", c.read(false, edits{{0, 44, ops}}), "sent 0, withheld 44, told 0")
	want(t, "mended", c.read(true, nil), "sent 0, withheld 0, told 44")
	want(t, "near misses", c.read(true, edits{{1, 44, department("it")}}), "sent 0, withheld 0, told 0")
	want(t, "no account would go", c.read(true, edits{{1, 44, ops}}), "sent 43, withheld 0, told 0")
	want(t, "one more, later", c.read(true, edits{{0, 44, ops}}), "sent 1, withheld 0, told 0")
	if !c.losesAccount(0, c.now) || c.losesAccount(1, c.now) {
		t.Error("not just the granted account goes")
	}
	want(t, "back", c.read(true, nil), "sent 44, withheld 0, told 0")
	want(t, "renamed again", c.read(true, edits{{0, 44, ops}}), "sent 0, withheld 44, told 44")
}

func TestWrongDetailsWaitThoughLeavingTheScopeCostsNoAccount(t *testing.T) {
	c := newCompany(40, usual).adopt(0, 40)
	want(t, "shifted columns", c.read(true, edits{{0, 40, ops}, {0, 40, swapped}}), "sent 40, withheld 40, told 40")
	want(t, "again", c.read(true, edits{{0, 40, ops}, {0, 40, swapped}}), "sent 0, withheld 40, told 0")
}

func TestAnAdoptedAccountOutsideTheScopeGoesWhenItsHolderLeaves(t *testing.T) {
	c := newCompany(1, usual).adopt(0, 1)
	notice := edits{{0, 1, ops}, {0, 1, givesNotice}}
	c.read(true, notice[:1])
	want(t, "notice", c.read(true, notice), "sent 1, withheld 0, told 0")
	want(t, "again", c.read(true, notice), "sent 0, withheld 0, told 0")
	if c.losesAccount(0, in(30).Day) || !c.losesAccount(0, in(31).Day) {
		t.Errorf("the end is %+v", c.known[0].End)
	}
	want(t, "withdrawn", c.read(true, notice[:1]), "sent 2, withheld 0, told 0")
	want(t, "again", c.read(true, notice[:1]), "sent 0, withheld 0, told 0")
	if c.losesAccount(0, in(31).Day) || !c.known[0].LeftScope() {
		t.Errorf("the end is %+v", c.known[0].End)
	}
}

func TestWordOfTheScopeNeverReplacesALeaveThatIsOnItsWay(t *testing.T) {
	for name, reads := range map[string][]edits{"leaving it": {{{0, 1, ops}}}, "coming back": {{{0, 1, ops}}, nil}} {
		c := newCompany(1, usual).adopt(0, 1)
		late := event.Event{Type: event.Offboard, OccurredAt: c.now.Add(time.Minute), Person: event.Person{ID: "0"}}
		for _, changes := range reads {
			c.read(true, changes)
		}
		if c.known[0], _ = c.known[0].Merge(late, time.UTC, c.now); !c.losesAccount(0, c.now) {
			t.Errorf("%s: the leaver keeps their account", name)
		}
	}
}

// An adopted account goes at the same time whether or not its holder is in the scope, and a second read gives nothing.
func TestTheScopeNeverDecidesOnAnAdoptedAccount(t *testing.T) {
	dates := rapid.SampledFrom([]employee.Date{{}, none, none, in(-400), in(-400), in(-3), in(2), in(9), in(60)})
	statuses := rapid.SampledFrom([]employee.Status{"", employee.Active, employee.Active, employee.OnLeave, employee.Inactive, employee.Terminated})
	rapid.Check(t, func(t *rapid.T) {
		stays := ledger{now: today}
		stays.read(person(employee.Active, in(-400), none), employee.In)
		stays.Record = stays.Adopted(stays.Account.User, stays.now)
		moves := stays
		for range rapid.IntRange(1, 6).Draw(t, "reads") {
			days := rapid.SampledFrom([]int{0, 1, 7}).Draw(t, "days later")
			stays.now, moves.now = stays.now.AddDate(0, 0, days), moves.now.AddDate(0, 0, days)
			if stays.Want(stays.now) != lifecycle.Present {
				return
			}
			r := person(statuses.Draw(t, "status"), in(-400), dates.Draw(t, "end"))
			verdict := rapid.SampledFrom([]employee.Verdict{employee.In, employee.Out, employee.Almost, employee.Undecided}).Draw(t, "verdict")
			stays.read(r, employee.In)
			moves.read(r, verdict)
			if again := moves.read(r, verdict); len(again.Events) > 0 {
				t.Fatalf("a second read gave %+v", again.Events)
			}
			for _, at := range []time.Time{moves.now, in(4).Day, in(11).Day, in(62).Day} {
				if at.Before(moves.now) {
					continue
				}
				if (stays.Want(at) == lifecycle.Absent) != (moves.Want(at) == lifecycle.Absent) {
					t.Fatalf("at %s the ends differ: %+v in the scope, and %+v", at, stays.End, moves.End)
				}
			}
		}
	})
}
