package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/operate"
	"github.com/helixprov/helixprov/internal/tool/stack"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/helix"
)

// amended prints what an operator's change did.
func (a *app) amended(action ledger.Action, personID string, user helix.User) {
	if a.json {
		term.JSON(a.out, struct {
			Result      ledger.Action `json:"result"`
			PersonID    string        `json:"person_id"`
			UserID      string        `json:"user_id,omitempty"`
			PrincipalID string        `json:"principal_id,omitempty"`
		}{action, personID, user.ID, user.PrincipalID})
		return
	}
	a.out.Line("%s", strings.TrimSpace(fmt.Sprintf("%s: %s %s", personID, action, user.PrincipalID)))
}

func (a *app) link() *cobra.Command {
	return a.withYes(a.onStack(&cobra.Command{
		Use:   "link ID ACCOUNT",
		Short: "Say that an account is a person's",
		Long: `Say that an account, named by its user id, login or address, is that of the person with an HR id.

If it is another person's, it is handed over with its roles: that is how a contractor who is hired
under a new id keeps their account. The old id's offboard then leaves it alone.`,
		Example: "  helixprov link --stack helixprov E1042 ifaber",
		Args:    cobra.ExactArgs(2),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		book, personID := s.Ledger(), strings.TrimSpace(args[0])
		client, err := s.Helix()
		if err != nil {
			return err
		}
		user, err := operate.Account(ctx, client, args[1])
		if err != nil {
			return err
		}
		if user.Type == helix.API || personID == "" {
			return misuse("a link is between an HR id and the account of a person")
		}
		record, err := book.Get(ctx, personID)
		if err != nil {
			return err
		}
		if err := ledger.CanLink(record, user); err != nil {
			return found("%q: %w", personID, err)
		}
		owner, err := book.Owner(ctx, user.ID)
		if err != nil {
			return err
		}
		by, err := a.confirmed(ctx, s, "%s", a.linkQuestion(s, record, owner, user))
		if err != nil {
			return err
		}
		// If it stops between the two, the account is nobody's, and the command can be repeated.
		if owner != "" && owner != personID {
			if err := book.Unlink(ctx, owner, user.ID, by, "handed to person "+personID); err != nil {
				return fmt.Errorf("%q: %w", owner, err)
			}
			a.amended(ledger.Unlinked, owner, user)
			a.err.Line("If HR does not offboard %s, do so yourself, or audits will report that id as without an account.", owner)
		}
		if err := book.Link(context.WithoutCancel(ctx), personID, user, by); err != nil {
			return err
		}
		a.amended(ledger.Linked, personID, user)
		return nil
	}))
}

func (a *app) linkQuestion(s stack.Stack, r lifecycle.Record, owner string, user helix.User) string {
	switch {
	case !operate.Known(r):
		a.err.Say(term.Warn, "The ledger has no event for %s yet. Check the id.", r.ID)
	case r.Assigned(user, s.Now()).Want(s.Now()) == lifecycle.Absent:
		a.err.Say(term.Warn, "%s has left, so the account will be deleted.", r.ID)
	}
	account := fmt.Sprintf("%s (user %s, %s %s, %s)", user.PrincipalID, user.ID, user.FirstName, user.LastName, user.Email)
	if owner != "" && owner != r.ID {
		return fmt.Sprintf("Hand %s from %s to %s?", account, owner, r.ID)
	}
	return fmt.Sprintf("Link %s to %s?", account, r.ID)
}

func (a *app) unlink() *cobra.Command {
	return a.withYes(a.onStack(&cobra.Command{
		Use:   "unlink WHO",
		Short: "Say that a person's linked account is not theirs",
		Long: `Say that a person's linked account is not theirs. It stays in Helix, and their events no longer
touch it. They get another only by 'helixprov link' or a newer onboard.`,
		Example: "  helixprov unlink --stack helixprov E1042",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		r, err := a.person(ctx, s, args[0])
		if err != nil {
			return err
		}
		if r.Account == nil {
			return found("%q: %w", r.ID, ledger.ErrNoAccount)
		}
		user := r.Account.User
		by, err := a.confirmed(ctx, s, "Unlink %s (user %s) from %s? It will not be deleted when they leave.", user.PrincipalID, user.ID, r.ID)
		if err == nil {
			err = s.Ledger().Unlink(ctx, r.ID, user.ID, by, "")
		}
		if err == nil {
			a.amended(ledger.Unlinked, r.ID, user)
		}
		return err
	}))
}
