package scope_test

import (
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/scope"
)

func TestAMissingOrBlankFieldTakesNobodyOut(t *testing.T) {
	r := employee.Record{ID: "7", Email: "a@corp.example", Attributes: employee.Attributes{Names: []string{"department", "title"}, Values: []string{"IT", ""}}}
	for text, want := range map[string]employee.Verdict{
		``:                                         employee.Undecided,
		`true`:                                     employee.In,
		`department in ["IT", "SRE"]`:              employee.In,
		`department not in ["IT"]`:                 employee.Out,
		`lower(department) == "it"`:                employee.In,
		`email endsWith "@other.example"`:          employee.Out,
		`location == "Berlin"`:                     employee.Undecided,
		`location != "Berlin"`:                     employee.Undecided,
		`not (location == "Berlin")`:               employee.Undecided,
		`location == "x" or department == "IT"`:    employee.In,
		`location == "x" or department == "HR"`:    employee.Undecided,
		`location == "x" and department == "HR"`:   employee.Out,
		`department == "IT" && location == "x"`:    employee.Undecided,
		`title == "Engineer"`:                      employee.Undecided,
		`department == "IT" and title != "Intern"`: employee.In,
		`int(department) > 3`:                      employee.Undecided,
	} {
		s, err := scope.Parse(text)
		if got, _ := s.Judge(r); err != nil || got != want {
			t.Errorf("%s: verdict %d, error %v; want %d", text, got, err, want)
		}
	}
}

func TestABadExpressionIsReportedByName(t *testing.T) {
	for _, text := range []string{`department = "IT"`, `department in [`, `department`, `department == 3`, `"IT"`, `department == "IT" or 7`} {
		if _, err := scope.Parse(text); err == nil || !strings.Contains(err.Error(), "Scope") {
			t.Errorf("%s gave %v", text, err)
		}
	}
}

func TestAPlaceholderTakesNobodyOut(t *testing.T) {
	s, _ := scope.Parse(`department == "IT"`)
	for value, want := range map[string]employee.Verdict{"-": employee.Undecided, "N/A": employee.Undecided, "#N/A": employee.Undecided, "#REF!": employee.Undecided, "NULL": employee.Undecided, "#2": employee.Out} {
		if got, _ := s.Judge(employee.Record{Attributes: employee.Attributes{Names: []string{"department"}, Values: []string{value}}}); got != want {
			t.Errorf("%s: verdict %d, want %d", value, got, want)
		}
	}
}

func TestAValueThatNearlyMatchesIsNoPlainOut(t *testing.T) {
	for _, c := range []struct {
		scope, department string
		want              employee.Verdict
	}{
		{`department == "IT"`, "it", employee.Almost},
		{`department == "IT"`, "I.T.", employee.Almost},
		{`department in ["HR", "R&D Labs"]`, "r & d  labs", employee.Almost},
		{`department == "IT" and location == "Berlin"`, "It", employee.Almost},
		{`department startsWith "IT "`, "it-Operations", employee.Almost},
		{`department matches "^IT"`, "it Operations", employee.Almost},
		{`lower(department) == "service desk"`, "ServiceDesk", employee.Almost},
		{`department == "IT"`, "IT Security", employee.Out},
		{`department contains "IT"`, "Facilities", employee.Out},
		{`department == "IT" and location == "Paris"`, "it", employee.Out},
		{`department != "Sales"`, "Sales", employee.Out},
	} {
		s, _ := scope.Parse(c.scope)
		r := employee.Record{Attributes: employee.Attributes{Names: []string{"department", "location"}, Values: []string{c.department, "BERLIN"}}}
		if got, why := s.Judge(r); got != c.want || (why != "") != (got == employee.Almost) {
			t.Errorf("%s on %q: verdict %d (%s), want %d", c.scope, c.department, got, why, c.want)
		}
	}
}
