package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) restore() *cobra.Command {
	var timeout time.Duration
	var reason string
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:   "restore WHO --reason TEXT",
		Short: "Undo a wrong deletion: make a person's accounts again",
		Long: `Make a person's deleted accounts again, further ones too, with their logins, and keep those whose
deletion is still pending. WHO is their HR id, or the login, address or user id of their ordinary account.

Roles, groups, permissions, access keys and the user id cannot come back. It says so first, and ends
with what is left to do. It stands while HR says the same, and audits report that; a newer termination counts.
The exit code is 0 only when all accounts are back. It is safe to run again.`,
		Example: "  helixprov restore --stack helixprov E1042 --reason 'HR terminated the wrong Ines'",
		Args:    cobra.ExactArgs(1),
		PreRunE: func(*cobra.Command, []string) error {
			if reason == "" {
				return errors.New("say why with --reason; the history keeps it")
			}
			return nil
		},
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		r, err := a.person(ctx, s, args[0])
		if err != nil {
			return err
		}
		if r.Misspells() != "" {
			return misspelt(r, "restore")
		}
		o, err := operate.PrepareRestoration(ctx, s, r)
		switch {
		case errors.Is(err, history.ErrNothingLost) && (len(o.Accounts) > 0 || r.Undone() != nil):
			a.err.Line("%s: %v; nothing was done.", r.ID, err)
			return a.reportRestoration(o, nil)
		case errors.Is(err, history.ErrNothingLost), errors.Is(err, history.ErrForgotten), errors.Is(err, history.ErrOtherID), errors.Is(err, operate.ErrDryRun):
			return found("nothing was done for %s: %w", r.ID, err)
		case err != nil:
			return err
		}
		if err := o.Foresee(ctx, a.usersRead); err != nil {
			a.err.Say(term.Warn, "Helix could not be checked for what is in the way: %v", err)
		}
		a.showRestoration(o)
		by, err := a.confirmed(ctx, s, "Restore %s (%s)?", o.Name, o.PersonID)
		if err != nil {
			return err
		}
		if err := o.Begin(ctx, by, reason); err != nil {
			return err
		}
		return a.reportRestoration(o, a.await(ctx, "Seconds waited for the accounts:", timeout, func() (bool, error) { return o.Done(ctx) }))
	}))
	cmd.Flags().DurationVar(&timeout, "timeout", 3*time.Minute, "how long to wait")
	return withRemark(cmd, &reason, "reason", "a `text` for the history, on why the deletion was wrong (required)")
}

func (a *app) showRestoration(o *operate.Restoration) {
	a.err.Say(term.Bold, "%s (%s)", o.Name, o.PersonID)
	for _, account := range o.Accounts {
		a.err.Line("  %-12s%s", map[bool]string{true: "Keep", false: "Make again"}[account.State == operate.AccountKept], describeAccount(account.User))
		if len(account.Had) > 0 {
			a.err.Say(term.Warn, "  %12swithout its %s", "", strings.Join(account.Had, "; "))
		}
		if account.Detail != "" {
			a.err.Say(term.Warn, "  %12s%s", "", account.Detail)
		}
	}
	for _, note := range o.Notes {
		a.err.Line("%s", note)
	}
}

func (a *app) reportRestoration(o *operate.Restoration, waited error) error {
	if a.json {
		term.JSON(a.out, o)
	} else {
		a.printRestoration(o)
	}
	var refusals, pending []string
	for _, account := range o.Missing() {
		if account.State == operate.AccountRefused {
			refusals = append(refusals, account.Detail)
		} else {
			pending = append(pending, account.Login)
		}
	}
	switch {
	case len(refusals) > 0:
		return found("%s", strings.Join(refusals, "\n"))
	case len(pending) == 0:
		return nil
	case o.Paused:
		return found("the restoration is recorded, and the accounts are made after 'helixprov resume'")
	case errors.Is(waited, errTimedOut):
		return fmt.Errorf("%s is not back yet. The restoration is recorded, and is still being tried; 'helixprov doctor' and 'helixprov show %s' say how it stands. A login that is left over in single sign-on is given up on after 15 minutes",
			strings.Join(pending, ", "), o.PersonID)
	}
	return waited
}

func (a *app) printRestoration(o *operate.Restoration) {
	verbs := map[operate.AccountState]string{operate.AccountMade: "restored", operate.AccountLinked: "linked", operate.AccountKept: "kept"}
	for _, account := range o.Accounts {
		line := fmt.Sprintf("%s: %s %s", o.PersonID, cmp.Or(verbs[account.State], "NOT restored"), account.Login)
		if account.UserID != "" {
			line += " (user " + account.UserID + ")"
		}
		a.out.Line("%s", line)
	}
	if len(o.ToDo) > 0 {
		a.out.Say(term.Bold, "Still to do:")
	}
	for _, task := range o.ToDo {
		a.out.Line("  - %s", task)
	}
}
