package scope_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/scope"
)

func TestASourcesNameIsNeverBlank(t *testing.T) {
	s, _ := scope.Parse(`source == "sub"`)
	column := func(value string) employee.Record {
		return employee.Record{Attributes: employee.Attributes{Names: []string{"source"}, Values: []string{value}}}
	}
	named := column("Agency")
	named.Source = employee.Source{Name: "sub", Known: true}
	for name, c := range map[string]struct {
		record employee.Record
		want   employee.Verdict
	}{
		"that source":                      {employee.Record{}.Of("sub"), employee.In},
		"no name":                          {employee.Record{}.Of(""), employee.Out},
		"a name that reads as nothing":     {employee.Record{}.Of("unknown"), employee.Out},
		"no name, and a column":            {column("sub").Of(""), employee.In},
		"no name, and an empty cell":       {column("").Of(""), employee.Undecided},
		"a name, and a column":             {named, employee.In},
		"no source listed, and no column":  {employee.Record{}, employee.Undecided},
		"the name in another letter case ": {employee.Record{}.Of("SUB"), employee.Almost},
	} {
		if got, _ := s.Judge(c.record); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestAFileNeedsOnlyTheFieldsThatItsSourceIsJudgedBy(t *testing.T) {
	const each = `source == "sub" and team == "7" or not (source == "sub") and department == "IT"`
	for _, c := range []struct{ scope, sources, want string }{
		{`source == "sub" or department == "IT"`, "sub", ""},
		{`source == "sub" or department == "IT"`, "", "department"},
		{each, "sub", "team"},
		{each, "", "department"},
		{each, "sub,acme", "department team"},
		{`source + team == "sub7"`, "", "team"},
		{``, "sub", ""},
	} {
		s, _ := scope.Parse(c.scope)
		var records []employee.Record
		for source := range strings.SplitSeq(c.sources, ",") {
			records = append(records, employee.Record{}.Of(source))
		}
		if got := strings.Join(s.Unknown(slices.Values(records)), " "); got != c.want {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}
