package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) sandboxAdvance() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "advance {SPAN | DATE | INSTANT}",
		Short: "Let time pass in a running sandbox",
		Long: fmt.Sprintf(`Let time pass in a running sandbox, and show what happened. Run it in a shell that has the sandbox's settings.

A span is in w, d, h, m (minutes) or s. A date means its end, in the sandbox's time zone. Time cannot go back.

All that comes due on the way runs in order: departures, joiners, retries, the nightly audit, and the nightly
read if there is an HR system. Each schedule fires at most %d times, evenly spread.
From then on, every command that works on this sandbox goes by its time.`, sandbox.MostFirings),
		Example: `  helixprov sandbox advance 3d
  helixprov sandbox advance 2027-03-31
  helixprov sandbox advance 2027-04-01T09:00:00Z
  helixprov sandbox advance 0s    # only tells the time`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("give one span such as 3d or 1d12h, one date, or one instant")
			}
			return nil
		},
		RunE: a.does(func(ctx context.Context, args []string) error {
			if _, err := sandboxEndpoint(); err != nil {
				return err
			}
			s, err := a.connect(ctx)
			switch {
			case err != nil:
				return err
			case !s.InSandbox:
				return misuse("the stack %q is not in a sandbox, and its time cannot be changed", s.Name)
			}
			passage, err := a.passTime(ctx, args[0])
			if err == nil {
				a.printPassage(ctx, s, passage)
			}
			return err
		}),
	}
	cmd.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if e, ok := errors.AsType[*pflag.NotExistError](err); ok && strings.IndexAny(e.GetSpecifiedShortnames(), "0123456789") == 0 { // as in -3d
			return errors.New("a sandbox's time cannot go back; start a new sandbox for that")
		}
		return err
	})
	return a.withStack(a.withJSON(cmd))
}

func (a *app) passTime(ctx context.Context, when string) (passage sandbox.Passage, err error) {
	done := make(chan error)
	go func() {
		reply, err := tellSandbox(ctx, sandbox.AdvancePath, url.Values{"when": {when}})
		if err == nil {
			err = json.Unmarshal(reply, &passage)
		}
		done <- err
	}()
	defer a.err.Clear()
	for seconds := 1; ; seconds++ {
		select {
		case err := <-done:
			return passage, err
		case <-time.After(time.Second):
			a.err.Progress("Seconds waited for the sandbox:", seconds, 0)
		}
	}
}

func (a *app) printPassage(ctx context.Context, s stack.Stack, p sandbox.Passage) {
	if a.json {
		term.JSON(a.out, p)
		return
	}
	names := namesOf(ctx, a, s, p.Steps, func(step sandbox.Step) string { return step.PersonID })
	name := func(step sandbox.Step) string { return names[step.PersonID] }
	listPeople(a, p.Steps, []string{"AT", "STEP", "PERSON", "RESULT", "LOGIN", "DETAIL"}, name, func(s sandbox.Step) (term.Tone, []string) {
		tone, detail := term.Plain, s.Detail
		if s.Failed() {
			tone = term.Bad
		}
		if s.Repeats > 0 {
			detail = strings.TrimSpace(fmt.Sprintf("%s (%d times)", detail, s.Repeats+1))
		}
		return tone, []string{operate.Instant(s.At), s.Type, s.PersonID, string(s.Result), s.PrincipalID, detail}
	})
	if len(p.Steps) == 0 {
		a.out.Line("Nothing came due.")
	}
	if p.Skipped > 0 {
		a.out.Line("Left out %s, since a schedule fires at most %d times in one advance.", count(p.Skipped, "scheduled run"), sandbox.MostFirings)
	}
	a.out.Line("The sandbox's time is %s.", operate.Instant(p.Now))
}
