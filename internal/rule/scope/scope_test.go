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
