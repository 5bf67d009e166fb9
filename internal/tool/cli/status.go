package cli

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/event"
)

const maxListed = 20

func (a *app) status() *cobra.Command {
	var days uint16
	cmd := a.onStack(&cobra.Command{
		Use:     "status",
		Short:   "Show the queues, what needs an operator, who is coming and going, and the last read of HR and audit",
		Example: "  helixprov status --stack helixprov",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		status, err := operate.StatusOf(ctx, s, time.Duration(days)*24*time.Hour)
		switch {
		case err != nil:
			return err
		case a.json:
			term.JSON(a.out, status)
		default:
			zone, _ := s.Zone() // doctor names a bad one
			names := namesOf(ctx, a, s, status.Coming[:min(len(status.Coming), maxListed)], func(p ledger.Pending) string { return p.PersonID })
			a.printStatus(status, names, int(days), s.Now().In(cmp.Or(zone, time.UTC)))
		}
		return nil
	})
	cmd.Flags().Uint16Var(&days, "days", 14, "the `number` of days to look ahead")
	return cmd
}

func (a *app) printStatus(s operate.Status, names map[string]string, days int, now time.Time) {
	table := term.NewTable()
	attention := func(label string, n int, command string) {
		if n == 0 {
			table.Add(term.Plain, label, "0")
		} else {
			table.Add(term.Bad, label, fmt.Sprintf("%d; see 'helixprov %s'", n, command))
		}
	}
	table.Add(term.Bold, "Stack", s.Stack)
	if s.DryRun {
		table.Add(term.Warn, "Dry run", "on: nothing is changed or recorded")
	}
	if s.Paused != nil {
		table.Add(term.Bad, "Paused", operate.DescribePause(*s.Paused)+"; see 'helixprov resume'")
	}
	attention("Dead letters", s.DeadLetters, "dlq list")
	attention("Held removals", s.HeldRemovals, "review list --kind removal_limit")
	if len(s.Reviews) == 0 {
		table.Add(term.Plain, "Reviews", "0")
	}
	for _, c := range s.Reviews {
		if c.BulkID == "" {
			attention("Reviews: "+string(c.Kind), c.People, "review list --kind "+string(c.Kind))
		} else {
			attention("In a bulk review", c.People, "review list "+c.BulkID)
		}
	}
	switch read := s.LastHRRead; {
	case s.HRSystem == "":
	case read == nil:
		table.Add(term.Warn, "Last read of HR", "none on record; the first comes by HRSchedule, and 'helixprov plan --hr' tries one now")
	case read.Problem != "":
		table.Add(term.Bad, "Last read of HR", operate.DescribeHRRead(*read))
	case len(read.Warnings) > 0:
		table.Add(term.Warn, "Last read of HR", operate.DescribeHRRead(*read)+"; 'helixprov doctor' has a warning")
	default:
		table.Add(term.Plain, "Last read of HR", operate.DescribeHRRead(*read))
	}
	switch m := s.LastAudit; {
	case m != nil:
		table.Add(term.Plain, "Last audit", fmt.Sprintf("%s: %s, %s", operate.Instant(m.StartedAt), count(m.Counts.Users, "user"), count(m.Counts.Findings, "finding")))
	case s.AuditProblem != "":
		table.Add(term.Bad, "Last audit", s.AuditProblem+"; see 'helixprov audit verify'")
	default:
		table.Add(term.Warn, "Last audit", "none; make one with 'helixprov audit run'")
	}
	for _, c := range s.Certifications {
		table.Add(map[bool]term.Tone{true: term.Bad}[c.Overdue(now)], "Certification "+c.Name, fmt.Sprintf("%s, due on %s, with %d of %d unanswered", c.State, c.Due, c.Unanswered(), c.Accounts))
	}
	for _, q := range s.Queues {
		table.Add(term.Plain, "Queue "+string(q.Name), fmt.Sprintf("%d waiting, %d in progress or to be retried", q.Waiting, q.InFlight))
	}
	a.out.Aligned("", table)

	if len(s.InGrace) > 0 {
		a.out.Line("")
		a.out.Say(term.Warn, "Deactivated, and keeping their account until: %d", len(s.InGrace))
		printFirst(a, s.InGrace, func(g operate.Graced) []string { return []string{operate.Instant(g.Until), g.UserName, g.PersonID} })
	}
	a.out.Line("")
	a.out.Say(term.Bold, "Coming in the next %s: %d", count(days, "day"), len(s.Coming))
	printFirst(a, s.Coming, func(p ledger.Pending) []string {
		return []string{operate.Instant(p.DueAt), map[event.Type]string{event.Onboard: "joiner", event.Update: "change", event.Offboard: "leaver"}[p.Step], p.PersonID, names[p.PersonID]}
	})
	if o := s.Overflow; o != nil {
		a.out.Say(term.Warn, "Warning: at %s the removal limit will hold %s. To approve ahead: helixprov review approve --until %s",
			operate.Instant(o.At), count(o.Held, "deletion"), o.At.Add(-time.Nanosecond).In(now.Location()).Format(time.DateOnly))
	}
}

func printFirst[T any](a *app, items []T, row func(T) []string) {
	table := term.NewTable()
	for _, item := range items[:min(len(items), maxListed)] {
		table.Add(term.Plain, row(item)...)
	}
	a.out.Aligned("  ", table)
	if len(items) > maxListed {
		a.out.Line("  and %d more, which --json lists", len(items)-maxListed)
	}
}
