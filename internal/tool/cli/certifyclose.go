package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/why"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) certifyClose() *cobra.Command {
	var timeout time.Duration
	cmd := a.withYes(a.onCertification(&cobra.Command{
		Use:   "close NAME",
		Short: "Carry out the removals, and write the evidence",
		Long: `Show the accounts that are to be removed, ask, and have them deleted. One that is protected, has gone or has
changed hands is reported, and not deleted. So is one without a decision. The evidence is written once Helix has
confirmed each removal or it has failed for good. After an interruption, run it again.

The exit code is 1 if an account that was to be removed is still there.`,
		Example: "  helixprov certify close --stack helixprov 2027-Q1",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, c certify.Certification, _ []string) (err error) {
		if c.State != certify.Closed {
			if c, err = a.closeCertification(ctx, s, c, timeout); err != nil {
				return err
			}
		}
		return a.printClosed(ctx, s, c)
	}))
	cmd.Flags().DurationVar(&timeout, "timeout", 30*time.Minute, "how long to wait")
	return cmd
}

func (a *app) closeCertification(ctx context.Context, s stack.Stack, c certify.Certification, timeout time.Duration) (certify.Certification, error) {
	if err := operate.CanClose(s, c); err != nil {
		return c, err
	}
	removals, err := operate.Removals(ctx, s, c, 0)
	by := c.EndedBy
	if err == nil && c.State == certify.Open {
		a.printRemovals(c, removals, s.Now())
		by, err = a.confirmed(ctx, s, "Close %s, and remove %s?", c.Name, count(len(removals), "account"))
	}
	if err == nil {
		err = operate.CloseCertification(ctx, s, c, by)
	}
	if errors.Is(err, ledger.ErrMovedOn) {
		return c, found("the removals have changed since they were shown, and nothing was done; run it again")
	}
	if err != nil {
		return c, err
	}
	c.State = certify.Closing
	// The queue would look again by itself, but ever less often.
	tell, asked := a.tellProblems(c), time.Now()
	return a.awaitState(ctx, s, c, timeout, func(c certify.Certification) error {
		waiting, err := operate.Removing(ctx, s, removals)
		if err != nil {
			return err
		}
		if pause, _ := s.Ledger().Paused(ctx); pause != nil && waiting > 0 {
			return found("the stack is paused, so %s and the evidence wait; after 'helixprov resume', run this again", count(waiting, "removal"))
		}
		if waiting > 0 {
			return nil
		}
		if !c.Waiting {
			return tell(c)
		}
		if time.Now().Before(asked) {
			return nil
		}
		asked = time.Now().Add(time.Minute)
		return operate.Advance(ctx, s, c)
	})
}

func (a *app) printRemovals(c certify.Certification, removals []certify.Item, now time.Time) {
	table := term.NewTable("REMOVE", "NAME", "DECIDED BY", "REASON")
	for _, i := range removals {
		reason := i.Decision.Note
		if i.Protected != "" {
			reason += " (it stays, because " + i.Protected + ")"
		}
		table.Add(term.Plain, i.User.PrincipalID, i.Called(), why.Operator(i.Decision.By), reason)
	}
	if len(removals) > 0 {
		a.err.Table(table)
		a.err.Line("A deleted account loses its roles, groups and access keys for good. One that has changed hands since the start is not deleted.")
	}
	if n := c.Unanswered(); n > 0 {
		early := map[bool]string{true: " It is not due until " + c.Due + "."}[now.Before(c.Deadline)]
		a.err.Say(term.Warn, "%d of %s are unanswered. They stay, and the report names them.%s", n, count(c.Accounts, "account"), early)
	}
}

// printClosed says what came of each removal.
func (a *app) printClosed(ctx context.Context, s stack.Stack, c certify.Certification) error {
	lines, err := operate.LinesOf(ctx, s, c)
	if err != nil {
		return err
	}
	unanswered := 0 // as in the report, which has a section of its own for those that have gone
	for _, l := range lines {
		if l.Decision == string(certify.Unanswered) && stillThere(l) {
			unanswered++
		}
	}
	lines, left := slices.DeleteFunc(lines, func(l certify.Line) bool { return l.Decision != string(certify.Remove) }), 0
	list(a, lines, []string{"ACCOUNT", "NAME", "RESULT", "DETAIL"}, func(l certify.Line) (term.Tone, []string) {
		return map[bool]term.Tone{true: term.Bad}[stillThere(l)], []string{l.Account, l.Name, l.Result, l.Detail}
	})
	for _, l := range lines {
		if stillThere(l) {
			left++
		}
	}
	a.err.Line("%s is closed, with %d of %s unanswered. Its evidence is in %s", c.Name, unanswered, count(c.Accounts, "account"), s.Audits().Certifications().URL(c.Name))
	a.err.Line("To download it: helixprov certify get %s", c.Name)
	if left > 0 {
		return found("%d of %s did not happen", left, count(len(lines), "removal"))
	}
	return nil
}

func stillThere(l certify.Line) bool {
	return l.Result != string(certify.Removed) && l.Result != string(certify.Gone)
}

func (a *app) certifyGet() *cobra.Command {
	var out string
	cmd := a.onStack(&cobra.Command{
		Use:     "get NAME",
		Short:   "Download a closed certification's evidence, and check it",
		Example: "  helixprov certify get --stack helixprov 2027-Q1",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		name := args[0]
		if c, err := s.Ledger().Certification(ctx, name); err == nil && c.State != certify.Closed {
			return found("%s is %s, and has no evidence", c.Name, c.State)
		} else if err == nil { // else the evidence may have outlasted the ledger
			name = c.Name
		}
		store := s.Audits().Certifications()
		m, err := export.ReadManifest(ctx, store, name)
		if errors.Is(err, fs.ErrNotExist) {
			return found("there is no evidence of a certification %.80q; 'helixprov certify list' shows those there are", name)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		return a.download(ctx, store, m, out)
	})
	cmd.Flags().StringVar(&out, "out", "certifications", "the `folder` to download into")
	return cmd
}
