package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// pauseResult is the output of "pause --json", and the last line of "resume --json".
type pauseResult struct {
	Result history.Action `json:"result"`
	ledger.Pause
}

func (a *app) pause() *cobra.Command {
	var reason string
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:   "pause",
		Short: "Stop all writes to Helix, and lose nothing",
		Long: `Stop all writes to Helix. Events are still recorded in the ledger, and their steps wait for
'helixprov resume', however long that takes. Only 'helixprov dismiss' still deletes an account.`,
		Example: "  helixprov pause --stack helixprov --reason 'HR export looks wrong'",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		by, err := a.confirmed(ctx, s, "Pause %s? Leavers then keep their accounts, and joiners get none.", s.Name)
		if err != nil {
			return err
		}
		pause, already, err := operate.Pause(ctx, s.Ledger(), by, reason)
		if err != nil {
			return err
		}
		if already {
			a.err.Line("It was paused already.")
		}
		time.Sleep(provision.PauseLag) // a write whose intent was just stored has then begun
		if a.json {
			term.JSON(a.out, pauseResult{history.Paused, pause})
		} else {
			a.out.Line("Paused %s. No further write to Helix begins.", operate.DescribePause(pause))
		}
		return nil
	}))
	cmd.Flags().StringVar(&reason, "reason", "", "a `text` for other operators, and for the history")
	return cmd
}

func (a *app) resume() *cobra.Command {
	var unseen, unfinished bool
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:     "resume",
		Short:   "Show what a pause has held up, and end it",
		Example: "  helixprov resume --stack helixprov",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		r, err := operate.PrepareResumption(ctx, s.Ledger())
		if errors.Is(err, ledger.ErrNotPaused) {
			return found("%w", err)
		}
		if err != nil {
			return err
		}
		a.err.Line("Paused %s.", operate.DescribePause(r.Pause))
		if r.Restoring != "" && !unfinished {
			return found("the restore from %s has not finished, so the ledger lacks people. Run 'helixprov ledger restore --from %[1]s' again, or give --unfinished", r.Restoring)
		}
		question := fmt.Sprintf("Resume %s, without knowing what will happen?", s.Name)
		if !unseen {
			p, err := a.planOfDue(ctx, s)
			if err != nil {
				return fmt.Errorf("%w\nwhat would happen cannot be shown, and the stack stays paused; --no-plan resumes it all the same", err)
			}
			a.printPlan(p)
			question = fmt.Sprintf("Resume %s, and so delete %s?", s.Name, count(p.Count(plan.Delete), "account"))
		}
		by, err := a.confirmed(ctx, s, "%s", question)
		if err == nil {
			err = r.Finish(ctx, by)
		}
		switch {
		case err != nil:
		case a.json:
			term.JSON(a.out, pauseResult{history.Resumed, ledger.Pause{By: by, At: s.Now().UTC()}})
		default:
			a.out.Line("Resumed. The steps that waited begin within a minute.")
		}
		return err
	}))
	cmd.Flags().BoolVar(&unseen, "no-plan", false, "do not show what will happen, as when Helix cannot be read")
	cmd.Flags().BoolVar(&unfinished, "unfinished", false, "resume though a restore of the ledger has not finished")
	return cmd
}

// planOfDue foresees the steps that are due.
func (a *app) planOfDue(ctx context.Context, s stack.Stack) (plan.Plan, error) {
	var due []string
	err := s.Ledger().EachDue(ctx, s.Now().Add(time.Minute), func(r ledger.DueRecord) error {
		if !r.Recheck || lifecycle.IsSponsored(r.PersonID) { // its daily look hides its end
			due = append(due, r.PersonID)
		}
		return nil
	})
	if err != nil {
		return plan.Plan{}, err
	}
	status, err := operate.Queues(ctx, s)
	if err != nil {
		return plan.Plan{}, err
	}
	forecast, err := a.forecast(ctx, s, "")
	if err != nil {
		return plan.Plan{}, err
	}
	queued := 0
	for _, q := range status {
		queued += q.Total()
	}
	if queued > 0 {
		forecast.Warn(fmt.Sprintf("The queues still have %s, whose steps are not shown.", count(queued, "message")))
	}
	forecast.Wake(due...)
	return forecast.Plan(), nil
}
