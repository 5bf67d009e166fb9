package cli

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// startOf returns when the date in a flag begins in a stack's zone.
func startOf(s stack.Stack, flag, date string) (time.Time, error) {
	zone, err := s.Zone()
	if err != nil {
		return time.Time{}, err
	}
	day, err := time.ParseInLocation(time.DateOnly, strings.TrimSpace(date), zone)
	if err != nil {
		return day, misuse("--%s must be a date such as 2027-03-31, and is %q", flag, date)
	}
	return day, nil
}

func (a *app) auditLeavers() *cobra.Command {
	var from, to string
	var asCSV bool
	cmd := a.onStack(&cobra.Command{
		Use:   "leavers --from DATE --to DATE",
		Short: "List everyone who left in a period, and whether their accounts went in time",
		Long: `List everyone whose last day was in a period, both dates included, with or without an account: when
their accounts were removed, how many hours that took and who approved it, or why there was no removal.
Each is on time or not by RemovalTargetHours, and a late one is put down to HR, to helixprov or to both.
It also names unlinked accounts in Helix that have a leaver's name, address or login. If Helix cannot
be read, it lists what the ledger knows, and says so. Those who were restored are named apart, on standard error.`,
		Example: "  helixprov audit leavers --stack helixprov --from 2027-01-01 --to 2027-03-31\n  helixprov audit leavers --stack helixprov --from 2027-01-01 --to 2027-03-31 --csv > leavers.csv",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		first, errFrom := startOf(s, "from", from)
		last, errTo := startOf(s, "to", to)
		target, errTarget := operate.RemovalTarget(s)
		if err := cmp.Or(errFrom, errTo, errTarget); err != nil {
			return err
		}
		if last.Before(first) {
			return misuse("--to is before --from")
		}
		leavers, restored, err := operate.LeaversAndRestored(ctx, s.Ledger(), first, last.AddDate(0, 0, 1), s.Now(), first.Location(), target)
		if err != nil {
			return err
		}
		err = operate.CheckTenant(ctx, s, leavers, func(read, total int) { a.err.Progress("Reading the tenant", read, total) })
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			a.err.Lines(term.Warn, "Warning: Helix was not checked, so this list has only what the ledger knows. A leaver may still have an account that was never linked to them. The reason: %v", err)
		}
		if days, _ := strconv.Atoi(cmp.Or(s.HistoryDays, "400")); first.Before(s.Now().AddDate(0, 0, -days)) {
			a.err.Say(term.Warn, "The history goes back %d days. Before that, only each person's latest departure is known, without its approver; the exports have the rest.", days)
		}
		names := namesOf(ctx, a, s, restored, func(e history.Entry) string { return e.PersonID })
		for _, e := range restored {
			a.err.Say(term.Warn, "One departure is not listed: %s was restored on %s by %s (%s).", strings.TrimSpace(e.PersonID+" "+names[e.PersonID]), operate.Instant(e.At), e.By, e.Summary())
		}
		return a.printLeavers(leavers, target, asCSV)
	})
	cmd.AddCommand(a.notTheirs())
	cmd.Flags().StringVar(&from, "from", "", "the period's first `date`")
	cmd.Flags().StringVar(&to, "to", "", "the period's last `date`")
	cmd.Flags().BoolVar(&asCSV, "csv", false, "print CSV, for a spreadsheet")
	cmd.MarkFlagsMutuallyExclusive("csv", "json")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if from == "" || to == "" {
			return errors.New("give the period with --from and --to")
		}
		return nil
	}
	return cmd
}

func (a *app) printLeavers(leavers []leaver.Leaver, target time.Duration, asCSV bool) error {
	tally := leaver.Tally{Target: target}
	for _, l := range leavers {
		tally.Add(l.Row())
	}
	if slices.ContainsFunc(leavers, func(l leaver.Leaver) bool { return len(l.Possible) > 0 }) {
		defer a.err.Line("Find out whose each unlinked account is. %s", match.Advice)
	}
	caveat := ""
	if len(leavers) > 0 && !leavers[0].TenantChecked {
		caveat = ", by the ledger alone"
	}
	defer a.err.Line("%s%s.", tally.Sentence(strconv.Itoa), caveat)
	if !asCSV {
		list(a, leavers, []string{"PERSON", "NAME", "LAST DAY", "ACCOUNTS", "REMOVED", "HOURS", "APPROVED BY", "DETAIL", "RECORDED", "ON TIME", "LATE"}, func(l leaver.Leaver) (term.Tone, []string) {
			c := l.Row()
			tone := cmp.Or(map[bool]term.Tone{true: term.Bad}[l.Present], map[bool]term.Tone{true: term.Warn}[l.Late != ""])
			return tone, []string{l.PersonID, l.Name, l.LastDay, c.Logins, c.RemovedAt, c.Hours, l.ApprovedBy, l.Detail, c.RecordedAt, c.OnTime, c.Late}
		})
		return nil
	}
	return printCSV(leaver.Columns(), leavers, func(l leaver.Leaver) []string { return l.Row().Cells() })
}
