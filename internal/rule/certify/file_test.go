package certify_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/pkg/helix"
)

func TestAFileChangesOnlyWhatItSaysWithoutDoubt(t *testing.T) {
	item := func(id, login string, d certify.Decision) certify.Item {
		return certify.Item{Account: certify.Account{User: helix.User{ID: id, PrincipalID: login}}, Decision: d}
	}
	roll := certify.NewRoll([]certify.Item{
		item("1", "ines", certify.Decision{}), item("1234567890123456", "long", certify.Decision{}), item("3", "007", certify.Decision{}), item("4", "sam@corp.example", certify.Decision{}),
		item("5", "kept", certify.Decision{Word: certify.Keep, By: "mara", Note: "on call"}), item("6", "doomed", certify.Decision{Word: certify.Remove, By: "mara", Note: "left IT"}),
	})
	for file, want := range map[string]string{
		"INES,, Keep ,":                        "ines keep sam ",
		",1,remove,unused":                     "ines remove sam unused",
		"ines,1,,|kept,5,unanswered,":          "",
		"ines,1,keep,|ines,1,keep,":            "ines keep sam ",
		"long,1234567890123450,keep,":          "long keep sam ",
		"7,3,keep,":                            "007 keep sam ",
		"kept,5,keep,on call|doomed,6,remove,": "",
		"doomed,6,keep,left IT":                "doomed keep sam ",
		"kept,5,remove,on call":                "line 1: kept: a removal needs a reason",
		"ines,1,remove,":                       "line 1: ines: a removal needs a reason",
		"ines,1,delete,":                       `line 1: the decision must be keep, remove or empty, and is "delete"`,
		"nobody,,,":                            `line 1: the certification has no account "nobody"`,
		"ines,5,remove,x":                      `line 1: the user id 5 is that of "kept", and not of "ines"; have the columns slipped?`,
		"ines,99,remove,x":                     `line 1: "ines" has the user id 1 in this certification, and not 99; is the file from another?`,
		"ines,1,,|ines,1,keep,|,1,remove,x":    `line 3: it says remove of "ines", and line 2 says keep`,
		"sam@corp.example,4,keep,":             "line 1: sam@corp.example: nobody certifies their own account",
	} {
		var rows []certify.Row
		for n, line := range strings.Split(file, "|") {
			cells := strings.Split(line, ",")
			rows = append(rows, certify.Row{Line: n + 1, Account: cells[0], UserID: cells[1], Word: cells[2], Note: cells[3]})
		}
		changes, problems := roll.Apply(rows, certify.Decision{By: "sam"}, "Sam@corp.example")
		got := ""
		for _, c := range changes {
			got += fmt.Sprint(c.After.User.PrincipalID, " ", c.After.Decision.Word, " ", c.After.Decision.By, " ", c.After.Decision.Note)
		}
		if len(problems) > 0 {
			got = problems[0].Error()
		}
		if got != want {
			t.Errorf("%s\n got %q\nwant %q", file, got, want)
		}
	}
}
