package cli

import (
	"context"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
)

func (a *app) notTheirs() *cobra.Command {
	return a.withYes(a.onStack(&cobra.Command{
		Use:   "not-theirs ID ACCOUNT",
		Short: "Say that an unlinked account is not a leaver's",
		Long: `Say that an unlinked account, named by its user id, login or address, is not that of the leaver with an
HR id. Plans and audits then stop naming it as theirs. Nothing changes in Helix, and the history has who said so.

If it turns out to be theirs after all, 'helixprov link ID ACCOUNT' has it deleted.`,
		Example: "  helixprov audit leavers not-theirs --stack helixprov E1042 ifaber2",
		Args:    cobra.ExactArgs(2),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		client, err := s.Helix()
		if err != nil {
			return err
		}
		user, err := operate.Account(ctx, client, strings.TrimSpace(args[1]))
		if err != nil {
			return err
		}
		r, err := s.Ledger().Get(ctx, strings.TrimSpace(args[0]))
		if err != nil {
			return err
		}
		if err := ledger.CanRuleOut(r, user, s.Now()); err != nil {
			return found("%q: %w", r.ID, err)
		}
		by, err := a.confirmed(ctx, s, "Record that %s is not an account of the leaver %s? It stays in Helix.", describeAccount(user), r.ID)
		if err == nil && !r.Disowns(user.ID) {
			err = s.Ledger().RuleOut(ctx, r.ID, user, by)
		}
		if err != nil {
			return err
		}
		if a.json {
			a.amended(history.Unlinked, r.ID, user)
		} else {
			a.out.Line("%s: %s is not theirs", r.ID, user.PrincipalID)
		}
		return nil
	}))
}
