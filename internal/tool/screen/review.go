// Package screen shows in a terminal what both the tool and the demo show.
package screen

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/helix"
)

// maxBulkRows is how many people of a bulk review are shown unasked.
const maxBulkRows = 10

// Reviews shows all that it takes to decide on each review. With whole, it
// leaves nobody in a bulk review out.
func Reviews(out *term.Printer, reviews []operate.Review, whole bool) {
	defer out.Buffer()()
	for i, v := range reviews {
		if i > 0 {
			out.Line("")
		}
		if v.Case != nil {
			out.Say(term.Bold, "%s: %s (%s, opened %s)", strings.TrimSpace(v.PersonID+" "+v.Name), v.Kind, v.ID, operate.Instant(v.OpenedAt))
			out.Line("  %s", v.Doubt)
			printCase(out, *v.Case)
		} else {
			out.Say(term.Bold, "%s: %s (people: %d, opened %s)", v.ID, v.Kind, len(v.People), operate.Instant(v.OpenedAt))
			out.Line("  %s", v.Doubt)
			printPeople(out, v, whole)
		}
		out.Line("  Approve: %s.", v.Approve)
		out.Line("  Reject:  %s.", v.Reject)
	}
}

func printCase(out *term.Printer, c operate.Case) {
	sides := c.Sides(func(u helix.User) string { return fmt.Sprintf("%s (user %s)", u.PrincipalID, u.ID) })
	header := []string{"", "", strings.ToUpper(c.Source)}
	for _, heading := range sides.Accounts {
		header = append(header, strings.ToUpper(heading))
	}
	table := term.NewTable(header...)
	for _, row := range sides.Rows {
		tone, cells := term.Plain, []string{"", row.Label, cmp.Or(row.HR, "-")}
		for _, value := range row.Accounts {
			cells = append(cells, cmp.Or(value, "-"))
		}
		if row.Differs {
			tone, cells[0] = term.Warn, "*"
		}
		table.Add(tone, cells...)
	}
	out.Aligned("  ", table)
	if c.Other != nil {
		out.Line("  The other account is linked to %s.", cmp.Or(c.Other.PersonID, "nobody"))
	}
	if !c.Left.IsZero() {
		out.Line("  Their access would end as of %s.", operate.Instant(c.Left))
	}
	out.Line("  Because of the %s.", cmp.Or(operate.Why(c.Event), "link"))
}

func printPeople(out *term.Printer, v operate.Review, whole bool) {
	shown := v.People
	if !whole {
		shown = shown[:min(len(shown), maxBulkRows)]
	}
	table := term.NewTable("PERSON", "NAME GIVEN", "PROPOSED")
	for _, c := range shown {
		table.Add(term.Plain, c.PersonID, c.HR.FullName, c.Proposed)
	}
	out.Aligned("  ", table)
	if len(shown) < len(v.People) {
		out.Line("  and %d more, which 'helixprov review list %s' shows", len(v.People)-len(shown), v.ID)
	}
	out.Line("  Because of the %s.", operate.Why(v.People[0].Event))
}
