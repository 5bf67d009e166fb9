package employee_test

import (
	"testing"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

func (c *company) rejectEveryone() {
	for i, r := range c.known {
		if r.Withheld != nil {
			c.known[i] = r.Decided(*r.Withheld, lifecycle.Rejected, c.now)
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
