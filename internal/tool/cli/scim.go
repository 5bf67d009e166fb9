package cli

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) scim() *cobra.Command {
	return parent("scim", "Work with the users that an identity provider sends", a.onStack(&cobra.Command{
		Use:   "links",
		Short: "Write the links that hand accounts from HR's ids to SCIM users, for 'link --file'",
		Long: `Write the links that hand accounts from HR's ids to SCIM users, as CSV for 'link --file'. It changes nothing.

A row needs the address and the name to agree. Other pairs are named on standard error, for you to decide.`,
		Example: "  helixprov scim links --stack helixprov > links.csv",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		pairs, err := operate.Handovers(ctx, s.Ledger(), s.Now())
		if err != nil {
			return err
		}
		if a.json {
			list(a, pairs, nil, nil)
			return nil
		}
		table, sure, unsent := sheet.NewWriter(os.Stdout, "person_id", "account", "note"), 0, 0
		for _, p := range pairs {
			if p.PersonID == "" {
				unsent++
				continue
			}
			if p.Doubt != "" {
				a.err.Say(term.Warn, "Left out: %s (%s) and the account %s of %s: %s.", p.UserName, p.PersonID, p.PrincipalID, p.From, p.Doubt)
				continue
			}
			table.Row(p.PersonID, p.UserID, p.PrincipalID+", from "+p.From)
			sure++
		}
		a.err.Line("%s written, and %d left out.", count(sure, "link"), len(pairs)-sure-unsent)
		if unsent > 0 {
			a.err.Say(term.Warn, "No SCIM user fits %s of HR's ids, which the provider will never remove; --json lists them.", count(unsent, "account"))
		}
		return table.Flush()
	}))
}
