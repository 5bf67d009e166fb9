package scope_test

import (
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/hr"
	"github.com/helixprov/helixprov/internal/rule/scope"
)

func TestAMissingOrBlankFieldTakesNobodyOut(t *testing.T) {
	r := hr.Record{ID: "7", Email: "a@corp.example", Attributes: hr.Attributes{Names: []string{"department", "title"}, Values: []string{"IT", ""}}}
	for text, want := range map[string]hr.Verdict{
		``:                                         hr.Undecided,
		`true`:                                     hr.In,
		`department in ["IT", "SRE"]`:              hr.In,
		`department not in ["IT"]`:                 hr.Out,
		`lower(department) == "it"`:                hr.In,
		`email endsWith "@other.example"`:          hr.Out,
		`location == "Berlin"`:                     hr.Undecided,
		`location != "Berlin"`:                     hr.Undecided,
		`not (location == "Berlin")`:               hr.Undecided,
		`location == "x" or department == "IT"`:    hr.In,
		`location == "x" or department == "HR"`:    hr.Undecided,
		`location == "x" and department == "HR"`:   hr.Out,
		`department == "IT" && location == "x"`:    hr.Undecided,
		`title == "Engineer"`:                      hr.Undecided,
		`department == "IT" and title != "Intern"`: hr.In,
		`int(department) > 3`:                      hr.Undecided,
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
	for value, want := range map[string]hr.Verdict{"-": hr.Undecided, "N/A": hr.Undecided, "#N/A": hr.Undecided, "#REF!": hr.Undecided, "NULL": hr.Undecided, "#2": hr.Out} {
		if got, _ := s.Judge(hr.Record{Attributes: hr.Attributes{Names: []string{"department"}, Values: []string{value}}}); got != want {
			t.Errorf("%s: verdict %d, want %d", value, got, want)
		}
	}
}
