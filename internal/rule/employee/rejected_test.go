package employee_test

import (
	"testing"
	"time"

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
		for wait, want := range map[time.Duration]string{0: "sent 0, withheld 1, told 1", 23 * time.Hour: "sent 1, withheld 0, told 0"} {
			c := newCompany(40, usual)
			untold := c.known[0]
			c.read(true, edits{{0, 10, wrong}})
			c.known[0] = untold
			c.rejectEveryone()
			c.now = c.now.Add(wait)
			if got := c.read(true, edits{{0, 10, wrong}}); got != want {
				t.Errorf("%s, after %s: %s; want %s", name, wait, got, want)
			}
		}
	}
}
