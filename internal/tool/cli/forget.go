package cli

import (
	"context"
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/helix"
)

func (a *app) forget() *cobra.Command {
	return a.withYes(a.onStack(&cobra.Command{
		Use:   "forget WHO",
		Short: "Erase a former employee's personal data from the ledger",
		Long: `Erase a former employee's names, addresses, logins, history and SCIM user from the ledger and from open
certifications. Their id and the time that they left stay, since those stop a replayed joiner.`,
		Example: "  helixprov forget --stack helixprov E1042",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		r, err := a.person(ctx, s, args[0])
		if err != nil {
			return err
		}
		if err := ledger.CanForget(r, s.Now()); err != nil {
			return found("%q: %w", r.ID, err)
		}
		ids, err := operate.ToForget(ctx, s.Ledger(), r, s.Now())
		if errors.Is(err, operate.ErrUnappliedLeave) {
			return found("%q: %w", r.ID, err)
		} else if err != nil {
			return err
		}
		switch user, err := s.Ledger().ScimUser(ctx, r.ID); {
		case err != nil:
			return err
		case user.Push.Active && s.Scim == "true":
			return found("%q is still active at the identity provider, which would create them again; deactivate them there first", r.ID)
		}
		if last, _ := export.LatestFull(ctx, s.Audits()); r.Forgotten.IsZero() && r.Removed != nil && last.StartedAt.Before(r.Removed.At) {
			a.err.Say(term.Warn, "No export has the deletion of their account yet. To keep that evidence, run 'helixprov audit run' first.")
		}
		by, err := a.confirmed(ctx, s, "Erase the details and history of %s for good?", strings.Join(ids, " and "))
		if err != nil {
			return err
		}
		for _, id := range ids {
			if err := s.Ledger().Forget(ctx, id, by); err != nil {
				return err
			}
			a.amended(history.Forgotten, id, helix.User{})
		}
		a.err.Line("Exports, closed certifications, rosters, dead letters and the table's backups keep their copies until they expire.")
		return nil
	}))
}
