package employee_test

import (
	"testing"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

func (c *company) rejectEveryone() {
	for i, r := range c.known {
		if r.Waits.Statement != nil {
			c.known[i] = r.Decided(*r.Waits.Statement, lifecycle.Rejected, c.now)
		}
	}
}

func TestANewNameInRejectedColumnsIsWithheldToo(t *testing.T) {
	marries := func(r *employee.Record) { r.LastName = "Lind" }
	c := newCompany(40, usual)
	c.read(true, edits{{0, 40, swapped}})
	c.rejectEveryone()
	if got, want := c.read(true, edits{{0, 1, marries}, {0, 40, swapped}}), "sent 0, withheld 1, told 1"; got != want {
		t.Errorf("still swapped: %s; want %s", got, want)
	}
	if got, want := c.read(true, edits{{0, 1, marries}}), "sent 1, withheld 0, told 40"; got != want {
		t.Errorf("mended: %s; want %s", got, want)
	}
}

func TestRejectingADeletionDoesNotRejectTheChangeBesideIt(t *testing.T) {
	newDomain := func(r *employee.Record) { r.Email += ".example" }
	c := newCompany(40, usual)
	c.read(true, edits{{0, 40, newDomain}, {0, 40, department("Ops")}})
	c.rejectEveryone()
	if got, want := c.read(true, edits{{0, 40, newDomain}}), "sent 0, withheld 40, told 40"; got != want {
		t.Errorf("%s; want %s", got, want)
	}
}

func TestSomeoneWhoseReviewIsLateIsNotDeletedOnceTheOthersAreRejected(t *testing.T) {
	for name, wrong := range map[string]edit{"a renamed department": department("Ops"), "wrong terminations": terminated} {
		c := newCompany(40, usual)
		untold := c.known[0]
		c.read(true, edits{{0, 10, wrong}})
		c.known[0] = untold
		c.rejectEveryone()
		c.now = c.now.AddDate(0, 1, 0)
		if got, want := c.read(true, edits{{0, 10, wrong}}), "sent 0, withheld 1, told 1"; got != want {
			t.Errorf("%s: %s; want %s", name, got, want)
		}
	}
}

func TestSomeoneWhoseReviewIsLateJoinsWhatIsLeftOfIt(t *testing.T) {
	for name, wrong := range map[string]edit{"a renamed department": department("Ops"), "wrong terminations": terminated} {
		c := newCompany(40, usual)
		untold := c.known[0]
		c.read(true, edits{{0, 5, wrong}})
		c.known[0] = untold
		if got, want := c.read(true, edits{{0, 4, wrong}}), "sent 0, withheld 4, told 5"; got != want {
			t.Errorf("%s: %s; want %s", name, got, want)
		}
	}
}

func TestSomeoneWhoseAccountIsBeingMadeWaitsWithTheOthers(t *testing.T) {
	for name, wrong := range map[string]edit{"a renamed department": department("Ops"), "wrong terminations": terminated} {
		c := newCompany(40, usual)
		c.known[0] = c.known[0].Unlinked()
		if got, want := c.read(true, edits{{0, 10, wrong}}), "sent 0, withheld 10, told 10"; got != want {
			t.Errorf("%s: %s; want %s", name, got, want)
		}
	}
}

func TestAnOpenReviewOfTheScopeDoesNotHoldUpALeaver(t *testing.T) {
	c := newCompany(400, usual)
	c.read(true, edits{{0, 5, department("Ops")}})
	want(t, "a leaver", c.read(true, edits{{0, 5, department("Ops")}, {5, 6, terminated}}), "sent 1, withheld 5, told 0")
}
