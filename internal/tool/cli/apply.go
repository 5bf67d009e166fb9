package cli

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/tool/plan"
)

// changes are what a plan rests on, kept so that exactly those can be sent.
type changes struct {
	decisions []employee.Decision // only those that have something to tell
	events    []outgoing
	invalid   int // events
}

func (a *app) apply() *cobra.Command {
	var f planFlags
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:   "apply {FILE... | --hr}",
		Short: "Show the plan of a roster, events or the HR system, ask, and carry it out",
		Long: `Show what 'helixprov plan' shows, ask, and send exactly the changes that were shown. The workers then
carry them out, which 'helixprov status' follows. To apply the same again changes nothing.

A row of a roster that cannot be used is left out, and the others are sent. If any event is invalid, none is sent.
The exit code is 1 if anything is refused.`,
		Example: "  helixprov apply --stack helixprov staff.xlsx\n  helixprov apply --stack helixprov --source sub sub-staff.csv\n  helixprov apply --stack helixprov --hr",
		PreRunE: func(_ *cobra.Command, files []string) error { return f.check(files) },
	}, func(ctx context.Context, s stack.Stack, files []string) error {
		var kept changes
		p, err := a.foresee(ctx, s, f, files, &kept)
		switch {
		case err != nil:
			return err
		case kept.invalid > 0:
			return found("%s invalid, so nothing was sent", map[bool]string{true: "1 event is", false: count(kept.invalid, "event") + " are"}[kept.invalid == 1])
		case len(kept.decisions)+len(kept.events) == 0:
			a.err.Line("There is nothing new to send.")
			return refusals(p)
		}
		question := "?"
		if n := p.Count(plan.Delete); n > 0 {
			question = ", and delete " + count(n, "account") + "? Deleting an account is final."
		}
		if err := a.confirm(ctx, "Apply this plan to %s%s", s.Name, question); err != nil {
			return err
		}
		if err := a.sendChanges(ctx, s, kept); err != nil {
			return errors.Join(err, errors.New("a part may have been sent; apply it again to send the rest"))
		}
		a.err.Line("Sent. 'helixprov status' shows what is still under way.")
		if p.Count(plan.Review) > 0 {
			a.err.Line("'helixprov review list' shows what waits for a decision.")
		}
		return refusals(p)
	}))
	f.addInputs(cmd)
	return cmd
}

func (a *app) sendChanges(ctx context.Context, s stack.Stack, c changes) error {
	env := s.Env(io.Discard)
	err := intake.NewSender(env, env.Settings()).Send(ctx, c.decisions, func(n int) { a.err.Progress("Sending", n, len(c.decisions)) })
	if err == nil {
		err = a.enqueue(ctx, s, c.events)
	}
	return cmp.Or(err, ctx.Err())
}
