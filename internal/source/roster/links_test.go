package roster_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/source/roster"
)

func TestReadLinks(t *testing.T) {
	for text, want := range map[string]string{
		"person_id,account\n007,ines\n":                                "2 007 ines ",
		"\ufeffLinks\r\n\r\nAccount;Note;Person ID\r\n ines ;x;E1\r\n": "4 E1 ines ",
		"person_id\taccount\nE1\tmailto:ines@corp.example\n\nE2\t42\n": "2 E1 ines@corp.example |4 E2 42 ",
		"person_id,account\nE1,ren\xe9\nperson_id,account\n":           "2 E1 rené ",
		"person_id,account\nE1,N/A\n":                                  "needs both",
		"person_id,account\n#N/A,ines\n":                               "formula",
		"person_id,account\nE1\n":                                      "needs both",
		"person_id,account\nE1,2.23607E+14\n":                          "rounded",
		"person_id,account\nE1,ines,adm-ines\n":                        "3 cells",
		"person_id,account\n\"E\n1\",ines\n":                           "line break",
		"person_id,account\n":                                          "no links",
		"E1,ines\nE2,ingo\n":                                           "person_id and account",
		"person_id,account,account\nE1,ines,ingo\n":                    "account",
	} {
		links, _, err := roster.ReadLinks([]byte(text), "")
		var lines []string
		for _, l := range links {
			lines = append(lines, fmt.Sprintf("%d %s %s %s", l.Line, l.PersonID, l.Account, l.Problem))
		}
		got := strings.Join(lines, "|")
		if err != nil {
			got = err.Error()
		}
		if exact := strings.HasSuffix(want, " "); exact && got != want || !strings.Contains(got, want) {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}
