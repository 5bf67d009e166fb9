package e2e_test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
)

// Ines has an account. On 1 March HR comes to say something of her, in each source that can say it.
func TestEverySourceComesToTheSameVerdict(t *testing.T) {
	t.Parallel()
	const (
		stays, scheduled, review, deleted = "stays", "scheduled", "review", "deleted"

		long = "2020-01-06"
	)
	type exceptions = map[string]string
	for name, c := range map[string]struct {
		record employee
		want   string
		but    exceptions // where a source's fields mean more, or less
	}{
		"at work":                       {record: employee{}, want: stays},
		"a termination to come":         {record: employee{end: "2027-03-31"}, want: scheduled},
		"a termination that has passed": {record: employee{end: "2027-02-24", inactive: true}, want: deleted},
		"last month's, and active":      {record: employee{end: "2027-01-29", code: "A"}, want: review},
		"last month's, and on leave":    {record: employee{end: "2027-01-29", onLeave: true}, want: review},
		"three days ago, and active": {record: employee{end: "2027-02-26", code: "A"}, want: deleted,
			but: exceptions{"successfactors": review}}, // only its status is dated, and so cannot lag
		"terminated, with no end": {record: employee{inactive: true}, want: deleted,
			but: exceptions{"workday": review}}, // it says only "inactive", as it may of an absence
		"terminated, with an end far ahead": {record: employee{end: "2098-12-31", inactive: true}, want: review},
		"on leave of absence":               {record: employee{onLeave: true}, want: stays},
		"out of the scope":                  {record: employee{department: "Sales"}, want: deleted},

		"a termination that is taken back": {record: employee{end: "2027-02-26", stage: "Termination Rescinded"}, want: review},
		"the same, before its day":         {record: employee{end: "2027-03-31", stage: "Resignation Withdrawn"}, want: review},

		"on leave, with a last day of work": {record: employee{lastWorked: "2027-01-20", onLeave: true}, want: stays},
		"a last day of work alone": {record: employee{lastWorked: "2027-02-25"}, want: review,
			but: exceptions{"successfactors": stays}}, // there it belongs to a termination, so this is one that was undone
		"severance": {record: employee{lastWorked: "2027-02-08", end: "2027-06-29"}, want: review,
			but: exceptions{"successfactors": deleted}}, // and so is no absence's

		"two jobs":                         {record: employee{jobs: []job{{start: long}, {start: long, department: "Sales"}}}, want: stays},
		"two jobs that have both ended":    {record: employee{jobs: []job{{start: long, end: "2027-02-24"}, {start: long, end: "2027-02-24", department: "Sales"}}}, want: deleted},
		"two jobs that end one by one":     {record: employee{jobs: []job{{start: long, end: "2027-02-24"}, {start: long, end: "2027-02-26"}}}, want: deleted},
		"two jobs that are to end":         {record: employee{jobs: []job{{start: long, end: "2027-03-10"}, {start: "2024-01-08", end: "2027-03-31"}}}, want: scheduled},
		"the older job ends":               {record: employee{jobs: []job{{start: long, end: "2027-02-24"}, {start: "2024-01-08"}}}, want: stays},
		"the job in the scope ends":        {record: employee{jobs: []job{{start: long, end: "2027-02-24"}, {start: "2024-01-08", department: "Sales"}}}, want: deleted},
		"only the older job is in scope":   {record: employee{jobs: []job{{start: long}, {start: "2024-01-08", department: "Sales"}}}, want: stays},
		"the job in the scope is on leave": {record: employee{jobs: []job{{start: long, code: "P"}, {start: "2024-01-08", department: "Sales"}}}, want: stays},
		"the newer job ends": {record: employee{jobs: []job{{start: long}, {start: "2024-01-08", end: "2027-02-24"}}}, want: review,
			but: exceptions{"successfactors": stays}}, // elsewhere the older row may be one that nobody closed
		"a conversion that is dated ahead": {record: employee{jobs: []job{{start: long}, {start: "2027-05-03", department: "Sales"}}}, want: stays},
		"a conversion over a weekend":      {record: employee{jobs: []job{{start: long, end: "2027-02-26"}, {start: "2027-03-02"}}}, want: stays},
		"a rehire after a long gap":        {record: employee{jobs: []job{{start: long, end: "2027-02-26"}, {start: "2027-05-03"}}}, want: review},
		"a rehire who has left again":      {record: employee{jobs: []job{{start: "2014-01-06", end: "2017-06-30"}, {start: long, end: "2027-02-24"}}}, want: deleted},
		"a pension's payout": {record: employee{jobs: []job{{start: long, end: "2027-02-05", code: "R"}, {start: "2027-02-06", end: "2037-02-05", code: "R"}}}, want: deleted,
			but: exceptions{"workday": review}}, // "inactive" again
	} {
		sources := []string{"roster", "workday", "successfactors", "bamboohr", "hibob"}
		if c.record.jobs != nil || c.record.lastWorked != "" {
			sources = sources[:3] // the others give one employment, with one end
		}
		if c.record.stage != "" {
			sources = []string{"roster", "bamboohr", "hibob"} // the others give codes
		}
		for _, source := range sources {
			t.Run(name+"/"+source, func(t *testing.T) {
				t.Parallel()
				v, tell := startSource(t, source)
				e := inesInHR()
				tell(colleague(), e)
				first := v.user(inesLogin).ID
				said := c.record
				said.id, said.first, said.last, said.start, said.department = e.id, e.first, e.last, e.start, cmp.Or(said.department, e.department)
				for range 2 { // the same again changes nothing
					v.Advance(time.Hour)
					tell(colleague(), said)
					got := either(len(v.reviews()) > 0, review, either(v.user(inesLogin).ID != first, deleted, either(v.record(e.id).Leaving(), scheduled, stays)))
					v.equal("the verdict", got, cmp.Or(c.but[source], c.want))
					v.equal("whether she has an account", v.user(inesLogin).ID != "", got != deleted)
				}
				v.wantDead()
			})
		}
	}
}

// startSource also returns a way to have it say what the staff are.
func startSource(t *testing.T, name string) (*vendor, func(...employee)) {
	if name != "roster" {
		v := startVendor(t, name)
		return v, func(staff ...employee) {
			for _, e := range staff {
				if name == "successfactors" && e.jobs == nil {
					e.jobs = []job{{start: e.start, end: e.end, lastWorked: e.lastWorked, code: either(e.inactive, "T", either(e.onLeave, "P", e.code))}}
				}
				v.put(e)
			}
			v.ok(v.nightly())
		}
	}
	v := &vendor{world: start(t, with(stack.Parameters{Scope: itOnly}))}
	return v, func(staff ...employee) {
		var text strings.Builder
		text.WriteString(strings.Replace(rosterHeader, "\n", ",Last Day of Work\n", 1))
		for _, person := range staff {
			for _, e := range v.rowsOf(person) {
				status := either(e.inactive, "Terminated", either(e.onLeave, "Leave", either(e.start > v.today(), "Pre-hire", "Active")))
				fmt.Fprintln(&text, strings.Join([]string{e.id, e.first, e.last, e.email(), e.department, e.start, e.end, cmp.Or(e.stage, status), e.lastWorked}, ","))
			}
		}
		v.upload(text.String())
		v.pass(0)
	}
}

// rowsOf is a person as a report has them, with a row for each job.
func (v *vendor) rowsOf(e employee) (rows []employee) {
	for _, j := range e.jobs {
		row := e
		row.start, row.end, row.department = j.start, j.end, cmp.Or(j.department, e.department)
		row.inactive, row.onLeave = j.code == "R" || j.end != "" && j.end < v.today(), j.code == "P"
		rows = append(rows, row)
	}
	if v.Now().Hour()%2 == 1 { // their order is not fixed
		slices.Reverse(rows)
	}
	return either(e.jobs == nil, []employee{e}, rows)
}
