package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/helix"
)

func (a *app) dismiss() *cobra.Command {
	var timeout time.Duration
	var reason string
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:   "dismiss WHO",
		Short: "Delete a person's accounts, or an account that is nobody's, now",
		Long: `Delete a person's accounts now. WHO is their HR id, or their present login or address. It can also
be the login or user id of an account that is linked to nobody. That needs --reason, and makes nobody a leaver.

It counts as your approval, so it passes the removal limit, the removal delay, reviews and a pause,
but never deletes a protected account. The exit code is 0 only when Helix says that all are gone.
HR's next read does not undo it; 'helixprov restore' or a rehire does.`,
		Example: "  helixprov dismiss --stack helixprov E1042\n  helixprov dismiss --stack helixprov test-user --reason 'left over from the pilot'",
		Args:    cobra.ExactArgs(1),
		PreRunE: func(_ *cobra.Command, args []string) error {
			if strings.TrimSpace(args[0]) == "" {
				return errors.New("name a person or an account")
			}
			return nil
		},
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		if s.IsDryRun() {
			return found("the stack is in a dry run, and deletes nothing; delete the accounts by hand in Helix")
		}
		d, err := a.prepareDismissal(ctx, s, strings.TrimSpace(args[0]), reason)
		if err != nil {
			return err
		}
		d.Reason = reason
		a.showDismissal(d)
		by, err := a.confirmed(ctx, s, "Dismiss %s (%s), and delete %s now? That is final.", d.Name, d.PersonID, count(len(d.Accounts), "account"))
		if err != nil {
			return err
		}
		if err := d.Begin(ctx, by); err != nil {
			return err
		}
		err = a.await(ctx, "Seconds waited for the deletion:", timeout, func() (bool, error) { return d.Done(ctx) })
		return a.reportDismissal(d, d.Check(ctx), err)
	}))
	cmd.Flags().DurationVar(&timeout, "timeout", 3*time.Minute, "how long to wait")
	return withRemark(cmd, &reason, "reason", "a `text` for the history; an account that is linked to nobody needs one")
}

// prepareDismissal takes who for an unlinked account only if nobody in the ledger has or had it.
func (a *app) prepareDismissal(ctx context.Context, s stack.Stack, who, reason string) (*operate.Dismissal, error) {
	people, err := operate.People(ctx, s.Ledger(), who)
	if err != nil {
		return nil, err
	}
	// An account that was dismissed as nobody's has no claim to its login afterwards.
	people = slices.DeleteFunc(people, func(r lifecycle.Record) bool { return lifecycle.IsUnlinked(r.ID) && len(r.Accounts()) == 0 })
	if len(people) == 0 {
		return a.accountToDismiss(ctx, s, who, reason)
	}
	r, err := personToDismiss(s, people, who)
	if err != nil {
		return nil, err
	}
	d, err := operate.PrepareDismissal(s, r)
	if err != nil {
		return nil, err
	}
	switch err := d.Foresee(ctx, a.usersRead); {
	case err != nil && !r.Impersonal():
		a.err.Say(term.Warn, "Unlinked accounts could not be looked for: %v", err)
		d.Doubt = "the tenant could not be searched for accounts that are not linked"
	case d.Rival(who) != nil:
		return nil, misuse("%q fits the person %s, and also the unlinked account %s; nothing was done. Give the person's id, or the account's user id.", who, r.ID, describeAccount(*d.Rival(who)))
	}
	return d, nil
}

func (a *app) accountToDismiss(ctx context.Context, s stack.Stack, who, reason string) (*operate.Dismissal, error) {
	d, err := operate.PrepareAccountDismissal(ctx, s, who)
	switch {
	case errors.Is(err, operate.ErrNoAccount):
		return nil, found("the ledger has nobody, and Helix no account, with the id, login or address %q; nothing was done%s", who, cmp.Or(didYouMean(ctx, s, who, "\n"), "\n'helixprov show' finds someone by a part of their name."))
	case errors.Is(err, operate.ErrNotDismissible):
		return nil, found("%w", err)
	case err != nil:
		return nil, fmt.Errorf("the ledger has nobody with the id, login or address %q, and no account could be chosen; nothing was done: %w", who, err)
	case reason == "":
		return nil, misuse("%s is linked to nobody; nothing was done. Say why it is to be deleted with --reason.", describeAccount(d.Accounts[0].User))
	}
	people, err := operate.People(ctx, s.Ledger(), cmp.Or(d.Accounts[0].Email, d.Accounts[0].PrincipalID))
	for _, r := range people {
		if !r.Impersonal() {
			a.err.Say(term.Warn, "Note: %s has or had this account's address. If it is theirs, link it to them instead, so that audits show it with their departure.", r.ID)
		}
	}
	return d, err
}

// personToDismiss does not go by a former address, which may be someone else's by now.
func personToDismiss(s stack.Stack, people []lifecycle.Record, who string) (r lifecycle.Record, err error) {
	var ids, formerly []string
	for _, p := range people {
		// Those who have left share their address with whoever has it now.
		if operate.GoesBy(p, who, s) && (len(people) == 1 || len(p.Accounts()) > 0 || p.Want(s.Now()) != lifecycle.Absent && p.MovedTo() == "") {
			r, ids = p, append(ids, p.ID)
		} else {
			formerly = append(formerly, p.ID)
		}
	}
	switch {
	case len(ids) > 1:
		err = misuse("%q fits the people %q; give the id", who, ids)
	case len(ids) == 0:
		err = found("%q is nobody's now, and was that of %q; nothing was done. Give the id, or for an unlinked account its user id.", who, formerly)
	case r.MovedTo() != "":
		err = found("%s goes by the id %s now; nothing was done. Dismiss that.", r.ID, r.MovedTo())
	case r.Misspells() != "":
		err = misspelt(r, "dismiss")
	}
	return r, err
}

func describeAccount(u helix.User) string {
	return fmt.Sprintf("%s (user %s, %s)", u.PrincipalID, u.ID, strings.Trim(lifecycle.JoinNames(u)+", "+u.Email, ", "))
}

func (a *app) showDismissal(d *operate.Dismissal) {
	a.err.Say(term.Bold, "%s (%s)", d.Name, d.PersonID)
	for _, account := range d.Accounts {
		if account.Protected == "" {
			a.err.Say(term.Bad, "  Delete      %s", describeAccount(account.User))
		} else {
			a.err.Say(term.Warn, "  Protected   %s stays, because %s", describeAccount(account.User), account.Protected)
		}
	}
	if len(d.Accounts) == 0 {
		a.err.Line("  No account is linked to them.")
	}
	for _, u := range d.Unlinked {
		a.err.Say(term.Warn, "  Not linked  %s has their address or name, and stays", describeAccount(u))
	}
	if len(d.Unlinked) > 0 {
		a.err.Line("If such an account is theirs, run 'helixprov link %s LOGIN --also', and dismiss them again.", d.PersonID)
	}
}

func (a *app) reportDismissal(d *operate.Dismissal, left []string, waited error) error {
	if a.json {
		term.JSON(a.out, d)
	} else {
		for _, account := range d.Accounts {
			a.out.Line("%s: %s %s", d.PersonID, map[bool]string{true: "deleted", false: "NOT deleted"}[account.Gone], account.PrincipalID)
		}
	}
	a.err.Line("Deletion does not end their sign-in at the identity provider, and perhaps not their personal access keys in Helix. Block both.")
	refused, _ := errors.AsType[*refusal.Error](waited)
	switch {
	case len(left) == 0 && d.Doubt != "":
		return found("the departure is recorded, but %s; see 'helixprov show %s'", d.Doubt, d.PersonID)
	case len(left) == 0:
		return nil
	case refused != nil:
		return found("%s: %s", refused.Reason, refused.Detail)
	case waited == nil || errors.Is(waited, errTimedOut):
		return fmt.Errorf("%s is not known to be gone. The dismissal is recorded; 'helixprov doctor' and 'helixprov show %s' say how it stands. If it cannot wait, delete by hand in Helix",
			strings.Join(left, ", "), d.PersonID)
	}
	return waited
}
