package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/helix"
)

// amended prints what an operator's change did.
func (a *app) amended(action history.Action, personID string, user helix.User) {
	if a.err.Clear(); a.json {
		term.JSON(a.out, struct {
			Result      history.Action `json:"result"`
			PersonID    string         `json:"person_id"`
			UserID      string         `json:"user_id,omitempty"`
			PrincipalID string         `json:"principal_id,omitempty"`
		}{action, personID, user.ID, user.PrincipalID})
		return
	}
	a.out.Line("%s", strings.TrimSpace(fmt.Sprintf("%s: %s %s", personID, action, user.PrincipalID)))
}

func (a *app) link() *cobra.Command {
	var also bool
	var file, encoding, source string
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:   "link {ID ACCOUNT | --file FILE}",
		Short: "Say that an account is a person's",
		Long: `Say that an account, named by its user id, login or address, is that of the person with an HR id.

If it is another person's, it is handed over with its roles. That is how a contractor who is hired
under a new id keeps their account, and how you change HR systems. The old id then needs no offboard.

A file has the columns person_id and account, in any form that a roster can have. All of it is checked
before anything is linked. After an interruption, run it again.`,
		Example: `  helixprov link --stack helixprov E1042 ifaber
  helixprov link --stack helixprov E1042 adm-ifaber --also
  helixprov link --stack helixprov --file links.csv`,
		Args: func(cmd *cobra.Command, args []string) error {
			if file == "" {
				return cobra.ExactArgs(2)(cmd, args)
			}
			if len(args) > 0 {
				return errors.New("give either an id and an account, or --file")
			}
			return nil
		},
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		if _, err := rosterOptionsOf(s.Parameters, roster.Options{Source: source}); err != nil {
			return err
		}
		if file != "" {
			return a.linkFile(ctx, s, file, encoding, source, also)
		}
		return a.linkOne(ctx, s, roster.Qualified(source, strings.TrimSpace(args[0])), strings.TrimSpace(args[1]), also)
	}))
	cmd.Flags().BoolVar(&also, "also", false, "as a further account, such as an admin account: never updated, and deleted when they leave")
	cmd.Flags().StringVar(&file, "file", "", "make the links in this `file`")
	cmd.Flags().StringVar(&encoding, "encoding", "", "the code `page` of a file that is not Unicode, such as windows-1250")
	addSourceFlag(cmd, &source)
	return cmd
}

func (a *app) linkOne(ctx context.Context, s stack.Stack, personID, account string, further bool) error {
	client, err := s.Helix()
	if err != nil {
		return err
	}
	user, err := operate.Account(ctx, client, account)
	if err != nil {
		return err
	}
	if user.Type == helix.API || personID == "" {
		return misuse("a link is between an HR id and the account of a person")
	}
	book := s.Ledger()
	var from lifecycle.Record
	owner, err := book.Owner(ctx, user.ID)
	if err == nil && owner != "" {
		from, err = book.Get(ctx, owner)
	}
	if err != nil {
		return err
	}
	person, err := book.Get(ctx, personID)
	if err != nil {
		return err
	}
	return a.confirmLink(ctx, s, person, from, user, further)
}

func (a *app) confirmLink(ctx context.Context, s stack.Stack, person, from lifecycle.Record, user helix.User, further bool) error {
	l, err := operate.NewLinking(person, from, user, further, s.Now())
	if err != nil {
		return found("%w", err)
	}
	links := []operate.Linking{l}
	if _, err := operate.NoteDoubts(ctx, s.Ledger(), links, s.Now()); err != nil {
		return err
	}
	for _, warning := range links[0].Consequences(s.Now()) {
		a.err.Say(term.Warn, "Note: %s.", warning)
	}
	question := fmt.Sprintf("Link %s to %s?", describeAccount(user), person.ID)
	if l.From.ID != "" {
		question = fmt.Sprintf("Hand %s from %s to %s?", describeAccount(user), from.ID, person.ID)
	}
	by, err := a.confirmed(ctx, s, "%s", question)
	if err == nil {
		err = l.Make(ctx, s.Ledger(), by)
	}
	if err == nil {
		a.printLinked(l)
	}
	return err
}

func (a *app) printLinked(l operate.Linking) {
	for _, user := range append(l.Along(), l.User) {
		if l.From.ID != "" {
			a.amended(history.Unlinked, l.From.ID, user)
		}
		a.amended(history.Linked, l.Person.ID, user)
	}
}

func (a *app) unlink() *cobra.Command {
	return a.withYes(a.onStack(&cobra.Command{
		Use:   "unlink WHO",
		Short: "Say that a person's linked account is not theirs",
		Long: `Say that a person's linked account is not theirs. It stays in Helix, and their events no longer
touch it. They get another only by 'helixprov link' or a newer onboard. Name a further account by its login.

If the account was handed to this id from another, it goes back there, so a mistyped id can be taken back.`,
		Example: "  helixprov unlink --stack helixprov E1042\n  helixprov unlink --stack helixprov adm-ifaber",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		r, user, err := a.linkedAccount(ctx, s, strings.TrimSpace(args[0]))
		if err != nil {
			return err
		}
		earlier, err := operate.EarlierID(ctx, s.Ledger(), r.ID, user.ID)
		if err != nil {
			return err
		}
		if earlier.ID != "" && r.Unmentioned() {
			return a.confirmLink(ctx, s, earlier, r, user, false)
		}
		by, err := a.confirmed(ctx, s, "Unlink %s (user %s) from %s? It will not be deleted when they leave.", user.PrincipalID, user.ID, r.ID)
		if err == nil {
			err = s.Ledger().Unlink(ctx, r.ID, user.ID, by)
		}
		if err != nil {
			return err
		}
		if a.amended(history.Unlinked, r.ID, user); earlier.ID != "" {
			a.err.Say(term.Warn, "It came from %s, and is nobody's now. 'helixprov link %[1]s %s' gives it back.", earlier.ID, user.PrincipalID)
		}
		return nil
	}))
}

// linkedAccount returns the account that who names, or else the ordinary one of the person whom it names.
func (a *app) linkedAccount(ctx context.Context, s stack.Stack, who string) (lifecycle.Record, helix.User, error) {
	r, err := a.person(ctx, s, who)
	accounts := r.Accounts()
	if err == nil && len(accounts) == 0 {
		err = found("%q: %w", r.ID, ledger.ErrNoAccount)
	}
	if err != nil {
		return r, helix.User{}, err
	}
	for _, key := range []func(helix.User) string{
		func(u helix.User) string { return u.ID }, func(u helix.User) string { return u.PrincipalID }, func(u helix.User) string { return u.Email },
	} {
		if i := slices.IndexFunc(accounts, func(u helix.User) bool { return strings.EqualFold(key(u), who) }); i >= 0 && who != r.ID {
			return r, accounts[i], nil
		}
	}
	return r, accounts[0], nil
}
