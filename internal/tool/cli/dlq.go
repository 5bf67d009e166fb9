package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/text/textfile"
	"github.com/helixprov/helixprov/internal/tool/dlq"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/event"
)

func (a *app) dlq() *cobra.Command {
	return parent("dlq", "List, replay and drop dead letters", a.dlqList(), a.dlqReplay(), a.dlqDrop())
}

// selection is which dead letters a command is about.
type selection struct {
	all    bool
	reason string
}

func (sel *selection) add(cmd *cobra.Command, withAll bool) {
	var reasons []string
	for _, reason := range slices.Sorted(maps.Keys(dlq.Remedies())) {
		reasons = append(reasons, string(reason))
	}
	cmd.Flags().StringVar(&sel.reason, "reason", "", "only the letters with this `reason`")
	_ = cmd.RegisterFlagCompletionFunc("reason", cobra.FixedCompletions(reasons, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	if withAll {
		cmd.Flags().BoolVar(&sel.all, "all", false, "all letters")
	}
	cmd.PreRunE = func(_ *cobra.Command, ids []string) error {
		switch {
		case sel.reason != "" && !slices.Contains(reasons, sel.reason):
			return fmt.Errorf("%q is none of the reasons: %s", sel.reason, strings.Join(reasons, ", "))
		case withAll && (len(ids) > 0) == (sel.all || sel.reason != ""):
			return errors.New("give either the letters' ids, or --reason or --all")
		}
		return nil
	}
}

func (a *app) selectLetters(ctx context.Context, s stack.Stack, sel selection, ids []string) (dlq.Queue, []dlq.Letter, error) {
	q := dlq.Open(s)
	q.Progress = func(n int) { a.err.Progress("Dead letters read:", n, 0) }
	all, err := q.List(ctx)
	a.err.Clear()
	if err != nil || len(ids) == 0 {
		return q, slices.DeleteFunc(all, func(l dlq.Letter) bool { return sel.reason != "" && l.Reason != refusal.Reason(sel.reason) }), err
	}
	var chosen []dlq.Letter
	for _, id := range slices.Compact(slices.Sorted(slices.Values(ids))) {
		matches := slices.DeleteFunc(slices.Clone(all), func(l dlq.Letter) bool { return id == "" || !strings.HasPrefix(l.ID, id) })
		if len(matches) != 1 {
			return q, nil, found("the id %q fits %s; see 'helixprov dlq list'", id, count(len(matches), "dead letter"))
		}
		chosen = append(chosen, matches[0])
	}
	return q, chosen, nil
}

func shortID(l dlq.Letter) string { return fmt.Sprintf("%.8s", l.ID) }

func (a *app) dlqList() *cobra.Command {
	var sel selection
	cmd := a.onStack(&cobra.Command{
		Use:     "list",
		Short:   "List the dead letters by reason, with the remedy",
		Long:    "List the dead letters by reason, with the remedy. --json shows their bodies too.",
		Example: "  helixprov dlq list --stack helixprov\n  helixprov dlq list --stack helixprov --reason invalid_event --json | jq -r .body",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		_, letters, err := a.selectLetters(ctx, s, sel, nil)
		if err == nil && len(letters) == 0 {
			a.err.Line("There are no such dead letters.")
		}
		counts := map[refusal.Reason]int{}
		for _, l := range letters {
			counts[l.Reason]++
		}
		names := namesOf(ctx, a, s, letters, func(l dlq.Letter) string { return l.PersonID })
		for i, l := range letters {
			if a.json {
				term.JSON(a.out, l)
				continue
			}
			if i == 0 || letters[i-1].Reason != l.Reason {
				if i > 0 {
					a.out.Line("")
				}
				a.out.Say(term.Bold, "%s (%d)", l.Reason, counts[l.Reason])
				a.out.Line("Remedy: %s", cmp.Or(dlq.Remedies()[l.Reason], "see the detail."))
			}
			a.out.Say(term.Warn, "  %s  %s  %s", shortID(l), operate.Instant(l.FailedAt), strings.TrimSpace(cmp.Or(l.Type, l.Queue)+"  "+l.PersonID+"  "+names[l.PersonID]))
			a.out.Line("      %s", l.Detail)
		}
		return err
	})
	sel.add(cmd, false)
	return cmd
}

// handled is what a command did with a dead letter.
type handled struct {
	ID       string `json:"id"`
	PersonID string `json:"person_id,omitempty"`
	Result   string `json:"result"`
	Detail   string `json:"detail,omitempty"`
}

// handle calls do with each chosen letter, and deletes the letter if that succeeds.
func (a *app) handle(ctx context.Context, s stack.Stack, q dlq.Queue, chosen []dlq.Letter, result string, do func(dlq.Letter) (string, error)) error {
	wanted := map[string]bool{}
	for _, l := range chosen {
		wanted[l.ID] = true
	}
	var rows []handled
	done := 0
	err := q.Each(ctx, func(l dlq.Letter) (bool, error) {
		if !wanted[l.ID] {
			return false, nil
		}
		detail, err := do(l)
		switch a.err.Progress("Dead letters", len(rows), len(wanted)); {
		case errors.Is(err, dlq.ErrUnfit):
			rows = append(rows, handled{l.ID, l.PersonID, "kept", err.Error()})
			return false, nil
		case err == nil:
			rows, done = append(rows, handled{l.ID, l.PersonID, result, detail}), done+1
		}
		return true, err
	})
	names := namesOf(ctx, a, s, rows, func(h handled) string { return h.PersonID })
	listPeople(a, rows, []string{"LETTER", "PERSON", "RESULT", "DETAIL"}, func(h handled) string { return names[h.PersonID] }, func(h handled) (term.Tone, []string) {
		return term.Plain, []string{fmt.Sprintf("%.8s", h.ID), h.PersonID, h.Result, h.Detail}
	})
	if a.err.Line("%d of %s %s.", done, count(len(wanted), "dead letter"), result); err == nil && done < len(wanted) {
		return found("%d could not be %s", len(wanted)-done, result)
	}
	return err
}

func (a *app) dlqReplay() *cobra.Command {
	var sel selection
	var bodyFile string
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use:   "replay [ID...]",
		Short: "Put dead letters back on their queues",
		Long: `Put dead letters back on their queues. A letter is deleted only after it has been sent, and one
that is still invalid is kept. A replay that could delete an account needs confirmation.`,
		Example: "  helixprov dlq replay --stack helixprov --reason forbidden\n  helixprov dlq replay --stack helixprov 3f2a9c1e --body corrected.json",
	}, func(ctx context.Context, s stack.Stack, ids []string) error {
		corrected, err := readCorrection(ctx, bodyFile, ids)
		if err != nil {
			return err
		}
		q, letters, err := a.selectLetters(ctx, s, sel, ids)
		if err != nil {
			return err
		}
		if slices.ContainsFunc(letters, func(l dlq.Letter) bool {
			to := q.Destination(l, corrected)
			return to == event.Offboard || to == queue.Intake
		}) {
			if err := a.confirm(ctx, "Replay %s? That may delete accounts.", count(len(letters), "dead letter")); err != nil {
				return err
			}
		}
		return a.handle(ctx, s, q, letters, "replayed", func(l dlq.Letter) (string, error) {
			to, err := q.Resend(ctx, l, corrected)
			if to == dlq.Bus {
				return "to the event bus", err
			}
			return "to the " + string(to) + " queue", err
		})
	}))
	sel.add(cmd, true)
	cmd.Flags().StringVar(&bodyFile, "body", "", "send the event in this `file` in place of one letter's own")
	return cmd
}

func readCorrection(ctx context.Context, name string, ids []string) ([]byte, error) {
	if name == "" {
		return nil, nil
	}
	if len(ids) != 1 {
		return nil, misuse("--body goes with the id of one letter")
	}
	data, err := readFile(ctx, name)
	if err != nil {
		return nil, err
	}
	values, err := textfile.Values(data)
	if err == nil && len(values) != 1 {
		err = fmt.Errorf("it has %s, and must have one", count(len(values), "event"))
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return values[0].Data, nil
}

func (a *app) dlqDrop() *cobra.Command {
	var sel selection
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use: "drop [ID...]", Short: "Delete dead letters without applying them", Example: "  helixprov dlq drop --stack helixprov 3f2a9c1e",
	}, func(ctx context.Context, s stack.Stack, ids []string) error {
		q, letters, err := a.selectLetters(ctx, s, sel, ids)
		if err == nil && len(letters) > 0 {
			err = a.confirm(ctx, "Drop %s for good?", count(len(letters), "dead letter"))
		}
		if err != nil {
			return err
		}
		err = a.handle(ctx, s, q, letters, "dropped", func(l dlq.Letter) (string, error) { return string(l.Reason), nil })
		a.catchUp(ctx, s, letters)
		return err
	}))
	sel.add(cmd, true)
	return cmd
}

// catchUp has a worker see that what was refused for a protected account has been done by hand,
// and warns of each leaver whom dropping leaves with an account.
func (a *app) catchUp(ctx context.Context, s stack.Stack, dropped []dlq.Letter) {
	var ids []string
	for _, l := range dropped {
		if l.Reason == refusal.Protected && l.PersonID != "" && !slices.Contains(ids, l.PersonID) {
			ids = append(ids, l.PersonID)
		} else if l.Reason != refusal.Protected && l.Reason != refusal.InvalidEvent && l.PersonID != "" {
			if r, err := s.Ledger().Get(ctx, l.PersonID); err == nil && r.BeingRemoved(s.Now()) && r.Plan(s.Now()).Action != lifecycle.Unmatched {
				a.err.Say(term.Warn, "%s has left, and may still have an account. Send their offboard again, or dismiss them.", l.PersonID)
			}
		}
	}
	if len(ids) == 0 {
		return
	}
	forecast, err := a.forecast(ctx, s, "")
	if err == nil {
		forecast.Wake(ids...)
		for _, line := range forecast.Plan().Lines {
			if i := slices.Index(ids, line.PersonID); i >= 0 {
				ids = slices.Delete(ids, i, i+1)
				a.err.Say(term.Warn, "The step for %s has not been done by hand, and stays open. Once it is, send their event again.", line.PersonID)
			}
		}
	}
	for i := 0; i < len(ids) && err == nil; i++ {
		_, err = s.Send(ctx, event.Update, queue.Wake{PersonID: ids[i]}.Body())
	}
	if err != nil {
		a.err.Lines(term.Warn, "The ledger could not be brought up to date: %v. Send these people's events again.", err)
	}
}
