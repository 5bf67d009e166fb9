package employee_test

import (
	"testing"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/proof"
)

func lastWorked(worked, termination employee.Date) employee.Record {
	r := person("", none, none)
	r.Report(proof.Employment{Start: in(-400), Status: employee.Active, Ends: []proof.End{{Kind: proof.LastWorked, Date: worked}, {Kind: proof.Termination, Date: termination}}})
	return r
}

// doubtful are records that may be a leaver's, of someone whom [atWork] has.
var doubtful = map[string]employee.Record{
	"active after the end":         person(employee.Active, in(-400), in(-20)),
	"a last day of work alone":     lastWorked(in(-4), none),
	"severance":                    lastWorked(in(-21), in(500)),
	"gone, with an end far ahead":  person(employee.Terminated, in(-400), in(500)),
	"a year that is mistyped":      person("", in(-400), in(-3650)),
	"the hire date in both":        person("", in(-400), in(-400)),
	"the hire date as an end only": person("", employee.Date{}, in(-400)),
}

func atWork() *ledger {
	l := &ledger{now: today}
	l.read(person("", in(-400), none), employee.In)
	return l
}

func (l *ledger) decide(t *testing.T, state lifecycle.ReviewState) {
	t.Helper()
	if len(l.Reviews()) != 1 || l.Account == nil {
		t.Fatalf("%d reviews and the account %v, want one of each", len(l.Reviews()), l.Account)
	}
	l.Record = l.Decided(l.Reviews()[0], state, l.now)
}

func TestAnApprovedDeletionLastsWhileHRSaysTheSame(t *testing.T) {
	for name, r := range doubtful {
		t.Run(name, func(t *testing.T) {
			l := atWork()
			l.read(r, employee.In)
			l.decide(t, lifecycle.Approved)
			l.delayed = true
			for _, days := range []int{0, 1, 380, 110, 30} {
				l.now = l.now.AddDate(0, 0, days)
				if d := l.read(r, employee.In); len(d.Events)+len(l.Reviews()) > 0 || !l.delayed && l.Account != nil {
					t.Fatalf("on %s: %+v", l.now, d)
				}
				l.delayed = false
			}
		})
	}
}

func TestAfterARejectionSomeoneWhoWorksGoesOn(t *testing.T) {
	for name, r := range doubtful {
		t.Run(name, func(t *testing.T) {
			l := atWork()
			l.read(r, employee.In)
			l.decide(t, lifecycle.Rejected)
			r.LastName = "C"
			for range 3 {
				if l.read(r, employee.In); l.Account == nil || len(l.Reviews()) > 0 {
					t.Fatalf("the account is %v, with reviews %+v", l.Account, l.Reviews())
				}
			}
			if renamed := l.LastName.At(l.now).Value == "C"; renamed == r.Status.Off() {
				t.Errorf("the new name is taken: %t", renamed)
			}
		})
	}
	l := ledger{now: today}
	l.read(doubtful["active after the end"], employee.In)
	l.Record = l.Decided(l.Reviews()[0], lifecycle.Rejected, l.now)
	if l.read(doubtful["active after the end"], employee.In); l.Account == nil {
		t.Error("a newcomer gets no account")
	}
}

func TestADoubtHoldsALeaveThatHasComeDue(t *testing.T) {
	for name, r := range doubtful {
		for _, dismissed := range []bool{false, true} {
			l := atWork()
			l.read(person(employee.Active, in(-400), in(1)), employee.In)
			if l.delayed, l.now = true, in(3).Day; dismissed {
				l.Record = l.Dismiss(l.now)
			}
			l.read(r, employee.In)
			l.delayed = false
			if l.work(); (l.Account == nil) != dismissed || (len(l.Reviews()) == 0) != dismissed {
				t.Errorf("%s, dismissed %t: the account is %v, with %d reviews", name, dismissed, l.Account, len(l.Reviews()))
			}
		}
	}
}

func TestARehiresOldEndCostsNoReview(t *testing.T) {
	rehire, first, left := person("", in(-5), in(-200)), person("", in(-900), none), person("", in(-900), in(-200))
	renamed := rehire
	renamed.LastName = "C"
	for name, before := range map[string][]employee.Record{
		"there from the first read": nil,
		"the departure was seen":    {first, left},
		"it was not":                {first},
		"only the departure was":    {left},
		"a later departure was":     {first, person("", in(-900), in(-100))},
	} {
		for _, verdicts := range [][]employee.Verdict{{employee.In}, {employee.Out}, {employee.Out, employee.In}, {employee.In, employee.Out}} {
			l := ledger{now: in(-199).Day}
			for _, r := range before {
				l.read(r, verdicts[0])
			}
			l.now = today
			for i, r := range []employee.Record{rehire, rehire, renamed, renamed, renamed} {
				if d := l.read(r, verdicts[i%len(verdicts)]); len(l.Reviews()) > 0 {
					t.Errorf("%s, scope %v, read %d: %s", name, verdicts, i, d.Detail)
				}
			}
		}
	}
}
