package roster_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/roster"
)

// withColumns reads two people, whose rows end in the same further cells.
func withColumns(t *testing.T, headers, cells string, choices ...string) roster.Roster {
	t.Helper()
	file, err := roster.Read([]byte("Employee ID,First Name,Last Name,Work Email,"+headers+"\n"+
		"zweber,Zoe,Weber,zoe@a.example,"+cells+"\nbkato,Ben,Kato,ben@a.example,"+cells+"\n"), roster.Options{Columns: choices})
	if err != nil {
		t.Fatalf("%s: %v", headers, err)
	}
	return file
}

func TestAManagerIsAnAddressOrAnIDAndNeverAName(t *testing.T) {
	for _, c := range []struct{ headers, cells, choice, want string }{
		{"Manager Email", "ida@a.example", "", "ida@a.example"},
		{"Manager's Work E-Mail", "mailto:ida@a.example", "", "ida@a.example"},
		{"E-Mail Vorgesetzter", "ida@a.example", "", "ida@a.example"},
		{"Reports To", "ida@a.example", "", "ida@a.example"},
		{"manager.id", "E7", "", "E7"},
		{"Supervisor Employee #", `"=""007"""`, "", "007"},
		{"Reports To Associate ID", "ILUND", "", "ILUND"},
		{"Mgr_ID", "1", "", "1"},
		{"Manager", "E7", "", "E7"},
		{"Manager", "bkato", "", "bkato"},
		{"Manager,Manager ID,Manager Email", "Ida Lund,E7,ida@a.example", "", "ida@a.example"},
		{"Manager,Manager ID,Manager Email", "Ida Lund,E7,", "", "E7"},
		{"Boss", "E7", "manager=Boss", "E7"},

		{"Manager", "Ida Lund", "", ""},
		{"Manager", "Lund", "", ""},
		{"Manager", "Ida Lund (410)", "", ""},
		{"Manager", "1", "", ""},
		{"Manager Name", "E7", "", ""},
		{"Manager ID", "Ida Lund", "", ""},
		{"Manager ID", "410; 411", "", ""},
		{"Manager ID", "0", "", ""},
		{"Manager ID", "#N/A", "", ""},
		{"Manager ID", "1.23E+11", "", ""},
		{"Manager Position ID,Second Level Manager Email", "P7,ida@a.example", "", ""},
		{"Manager Email", "ida@a.example", "ignore=Manager Email", ""},
		{"Boss", "Ida Lund", "manager=Boss", ""},
	} {
		choices := slices.DeleteFunc([]string{c.choice}, func(choice string) bool { return choice == "" })
		if got := withColumns(t, c.headers, c.cells, choices...).Records[0].Manager; got != c.want {
			t.Errorf("%s with %s gives %q, want %q", c.headers, c.cells, got, c.want)
		}
	}
}

func TestTheScopeKeepsItsNamesForAManagersColumns(t *testing.T) {
	file := withColumns(t, "Manager,Manager Email,Supervisor ID,Dept,Job Title", "Ida Lund,ida@a.example,E7,IT,Planner")
	r := file.Records[0]
	if got := strings.Join(r.Attributes.Names, " "); got != "manager manager_email supervisor_id department dept title" {
		t.Errorf("the names are %s", got)
	}
	if name, _ := r.Field("manager"); name != "Ida Lund" || r.Position != (lifecycle.Position{Manager: "ida@a.example", Department: "IT", Title: "Planner"}) {
		t.Errorf("the scope's manager is %q, and the position %+v", name, r.Position)
	}
}

func TestWhatSaysNothingIsNoPartOfAPosition(t *testing.T) {
	for _, cells := range []string{"-,Mrs.", "#REF!,n/a", "\"two\nlines\"," + strings.Repeat("x", 1025)} {
		if r := withColumns(t, "Department,Title", cells).Records[0]; r.Position != (lifecycle.Position{}) || r.Problem != "" {
			t.Errorf("%.30q gives %+v, %q", cells, r.Position, r.Problem)
		}
	}
}
