package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) certify() *cobra.Command {
	return parent("certify", "Have someone look at every account, and give auditors the proof",
		a.certifyStart(), a.certifyList(), a.certifyAssign(), a.certifyDecide(), a.certifyClose(), a.certifyGet(), a.certifyCancel())
}

// onCertification completes a command whose first argument names one.
func (a *app) onCertification(cmd *cobra.Command, action func(ctx context.Context, s stack.Stack, c certify.Certification, args []string) error) *cobra.Command {
	return a.onStack(cmd, func(ctx context.Context, s stack.Stack, args []string) error {
		c, err := findCertification(ctx, s, args[0])
		if err == nil {
			err = action(ctx, s, c, args[1:])
		}
		if errors.Is(err, operate.ErrNotOpen) || errors.Is(err, operate.ErrRemovesNothing) || errors.Is(err, certify.ErrOwnAccount) || errors.Is(err, operate.ErrDeciderLeft) {
			return found("%w; nothing was done", err)
		}
		return err
	})
}

func findCertification(ctx context.Context, s stack.Stack, name string) (certify.Certification, error) {
	c, err := s.Ledger().Certification(ctx, name)
	if errors.Is(err, ledger.ErrNoCertification) {
		return c, found("there is no certification %.80q; 'helixprov certify list' shows those there are", name)
	}
	return c, err
}

// awaitState waits until c has left its state, and gives each look at it to meanwhile.
func (a *app) awaitState(ctx context.Context, s stack.Stack, c certify.Certification, timeout time.Duration, meanwhile func(certify.Certification) error) (certify.Certification, error) {
	from := c.State
	err := a.await(ctx, "Seconds waited:", timeout, func() (done bool, err error) {
		if c, err = s.Ledger().Certification(ctx, c.Name); err != nil || c.State != from {
			return true, err
		}
		return false, meanwhile(c)
	})
	if errors.Is(err, errTimedOut) {
		err = fmt.Errorf("%s is still %s after %s%s. The stack goes on trying; run this again to see it through", c.Name, c.State, timeout, strings.TrimSuffix(": "+c.Problem, ": "))
	}
	return c, err
}

// tellProblems returns a function for [app.awaitState] that says each new reason for waiting once.
func (a *app) tellProblems(c certify.Certification) func(certify.Certification) error {
	return func(now certify.Certification) error {
		if now.Problem != c.Problem && now.Problem != "" {
			a.err.Say(term.Warn, "Waiting: %s", now.Problem)
		}
		c = now
		return nil
	}
}

func (a *app) certifyStart() *cobra.Command {
	var due string
	var timeout time.Duration
	cmd := a.onStack(&cobra.Command{
		Use:   "start NAME --due DATE",
		Short: "Freeze all accounts, and give each to someone to decide",
		Long: `Run a full audit, and give each account that it lists to its holder's manager, its sponsor, or else
the operators. If the stack has MailFrom, each of them gets a mail now, and a reminder before it is due.`,
		Example: "  helixprov certify start --stack helixprov 2027-Q1 --due 2027-01-29",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		zone, err := s.Zone()
		if err != nil {
			return err
		}
		c, err := certify.New(args[0], strings.TrimSpace(due), "", s.Now().In(zone))
		if err != nil {
			return misuse("%w", err)
		}
		if c.StartedBy, err = s.Caller(ctx); err == nil {
			err = operate.StartCertification(ctx, s, c)
		}
		if errors.Is(err, ledger.ErrNameUsed) {
			return found("%s: %w; choose another", c.Name, ledger.ErrNameUsed)
		}
		if err == nil {
			c, err = a.awaitState(ctx, s, c, timeout, a.tellProblems(c))
		}
		if err != nil {
			return err
		}
		a.printCertifications([]certify.Certification{c}, s.Now())
		switch {
		case s.ConsoleURL == "":
			a.err.Line("The stack has no console. Send each decider their rows of: helixprov certify list %s --csv", c.Name)
		case s.MailFrom == "":
			a.err.Line("The stack sends no mail, so give the deciders this address yourself: %s/certifications/%s", s.ConsoleURL, c.Name)
		default:
			a.err.Line("The deciders get a mail with this address: %s/certifications/%s", s.ConsoleURL, c.Name)
		}
		return nil
	})
	cmd.Flags().StringVar(&due, "due", "", "the last `date` for decisions, in the stack's zone")
	cmd.Flags().DurationVar(&timeout, "timeout", 16*time.Minute, "how long to wait")
	_ = cmd.MarkFlagRequired("due") // it exists
	return cmd
}

func (a *app) certifyCancel() *cobra.Command {
	return a.withYes(a.onCertification(&cobra.Command{
		Use:     "cancel NAME",
		Short:   "End one that was started by mistake, with no removal and no evidence",
		Long:    "End a certification that was started by mistake. Its decisions are lost. It stays in the list, with who cancelled it, and keeps its name.",
		Example: "  helixprov certify cancel --stack helixprov 2027-Q1",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, c certify.Certification, _ []string) error {
		if err := operate.CheckOpen(c); err != nil && c.State != certify.Starting {
			return err
		}
		by, err := a.confirmed(ctx, s, "Cancel %s, and lose its %s?", c.Name, count(c.Keep+c.Remove, "decision"))
		if err == nil {
			err = operate.CancelCertification(ctx, s, c, by)
		}
		if err == nil {
			c, err = findCertification(ctx, s, c.Name)
		}
		if err == nil {
			a.printCertifications([]certify.Certification{c}, s.Now())
		}
		return err
	}))
}
