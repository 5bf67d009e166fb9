package cli

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/text/textfile"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/internal/tool/term"
)

const scopeUsage = "the `expression` that says who in a roster gets an account"

func (a *app) roster() *cobra.Command {
	return parent("roster", "See how a list of employees is read", a.rosterRead(), superseded(a.rosterPlan(false), "plan"), superseded(a.rosterPlan(true), "apply"))
}

func addRosterFlags(cmd *cobra.Command, options *roster.Options) {
	addSourceFlag(cmd, &options.Source)
	cmd.Flags().StringVar(&options.DateOrder, "date-order", "", "the `order` in a roster's dates such as 01/02/2026: dmy or mdy")
	cmd.Flags().StringVar(&options.Encoding, "encoding", "", "the code `page` of a roster that is not Unicode, such as windows-1250")
	cmd.Flags().StringArrayVar(&options.Columns, "column", nil, "take a roster's column for a field, as in `id=Staff No`; may be repeated")
	_ = cmd.RegisterFlagCompletionFunc("date-order", cobra.FixedCompletions([]string{"dmy", "mdy"}, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

// parseRoster reads a roster, and says how it was understood.
func (a *app) parseRoster(name string, data []byte, options roster.Options) (employee.Records, error) {
	file, err := roster.ReadFile(textfile.InMemory(data), options)
	if err != nil {
		return nil, inFile(name, err)
	}
	table := term.NewTable()
	for _, c := range file.Columns {
		if c.Field != "" {
			table.Add(term.Plain, c.Field, "from "+strconv.Quote(c.Header))
		}
	}
	a.err.Line("%s:", name)
	a.err.Aligned("  ", table)
	for _, note := range file.Notes {
		a.err.Line("  Note: %s", note)
	}
	return file.People, nil
}

func (a *app) readRoster(ctx context.Context, name string, options roster.Options) ([]employee.Record, error) {
	data, err := readFile(ctx, name)
	if err != nil {
		return nil, err
	}
	records, err := interruptible(ctx, func() (employee.Records, error) { return a.parseRoster(name, data, options) })
	if err != nil {
		return nil, err
	}
	return unpack(records), nil
}

func unpack(records employee.Records) []employee.Record {
	all := make([]employee.Record, records.Len())
	for i := range all {
		if all[i] = records.At(i); i > 0 && slices.Equal(all[i].Attributes.Names, all[i-1].Attributes.Names) {
			all[i].Attributes.Names = all[i-1].Attributes.Names // one copy for all rows
		}
	}
	return all
}

func badRows(n int) error {
	if n == 0 {
		return nil
	}
	return found("%s could not be used", count(n, "row"))
}

func (a *app) rosterRead() *cobra.Command {
	var options roster.Options
	cmd := &cobra.Command{
		Use:   "read FILE",
		Short: "Print the people in a roster as JSON Lines, without AWS",
		Long: `Print the people in a roster as JSON Lines: CSV, TSV, XLSX or Workday's JSON report.

Standard error says which column was taken for what, and names each row that cannot
be used. The exit code is then 1.`,
		Example: "  helixprov roster read events/roster.csv\n  helixprov roster read --date-order dmy --column 'id=Staff No' staff.xlsx",
		Args:    cobra.ExactArgs(1),
		RunE: a.does(func(ctx context.Context, files []string) error {
			records, err := a.readRoster(ctx, files[0], options)
			defer a.out.Buffer()()
			bad := 0
			for _, r := range records {
				if r.Problem == "" {
					term.JSON(a.out, r)
				} else {
					a.err.Say(term.Bad, "%s: line %d: %s", files[0], r.Line, r.Problem)
					bad++
				}
			}
			return cmp.Or(err, badRows(bad))
		}),
	}
	addRosterFlags(cmd, &options)
	return a.withJSON(cmd)
}

// compareRoster compares a roster with a stack's ledger, and sums the result up.
func (a *app) compareRoster(ctx context.Context, s stack.Stack, records []employee.Record) ([]employee.Decision, error) {
	var book intake.Ledger = new(plan.Forecast)
	if s.LedgerTable != "" {
		book = s.Ledger()
	}
	decisions, discard, err := a.compare(ctx, s, book, lifecycle.Roster, packed.Of(records), s.Now(), func(warning string) { a.err.Say(term.Warn, "%s", warning) })
	if err != nil {
		return nil, err
	}
	defer discard()
	all := slices.Collect(packed.Values(decisions))
	if decisions.Err() == nil {
		a.err.Line("Plan: %s.", intake.Summarize(all))
	}
	return all, decisions.Err()
}

func (a *app) rosterPlan(apply bool) *cobra.Command {
	var options roster.Options
	var scope string
	cmd := &cobra.Command{
		Use:     "plan FILE",
		Short:   "Show the joiners, movers and leavers that a roster would give",
		Long:    "Show the joiners, movers and leavers that a roster would give. Without a stack, it is compared with an empty ledger.\nIt does not look at Helix: 'helixprov plan' shows what would come of them.",
		Example: "  helixprov roster plan --stack helixprov staff.xlsx\n  helixprov roster plan --scope 'department == \"IT\"' events/roster.csv",
		Args:    cobra.ExactArgs(1),
	}
	if apply {
		cmd.Use, cmd.Short, cmd.Long = "apply FILE", "Show what a roster gives, and send it after confirmation", ""
		cmd.Example = "  helixprov roster apply --stack helixprov staff.xlsx\n  helixprov roster apply --stack helixprov --source sub sub-staff.csv"
		a.withYes(cmd)
	}
	cmd.RunE = a.does(func(ctx context.Context, files []string) error {
		s, err := a.connect(ctx)
		if !apply && a.named() == "" {
			a.err.Line("No stack is named, so this is the plan for an empty ledger.")
			s, err = stack.Stack{Now: time.Now, Parameters: withAnySource(stack.Parameters{}, options.Source)}, nil
		}
		if err != nil {
			return err
		}
		s.Scope = cmp.Or(scope, s.Scope)
		return a.planRoster(ctx, s, files[0], options, apply)
	})
	cmd.Flags().StringVar(&scope, "scope", "", scopeUsage+" (default: the stack's)")
	addRosterFlags(cmd, &options)
	return a.withStack(a.withJSON(cmd))
}

func (a *app) planRoster(ctx context.Context, s stack.Stack, name string, given roster.Options, apply bool) error {
	options, err := rosterOptionsOf(s.Parameters, given)
	if err != nil {
		return err
	}
	records, err := a.readRoster(ctx, name, options)
	if err != nil {
		return err
	}
	decisions, err := a.compareRoster(ctx, s, records)
	if err != nil {
		return err
	}
	summary := intake.Summarize(decisions)
	shown := slices.DeleteFunc(slices.Clone(decisions), func(d employee.Decision) bool { return d.Result == employee.Unchanged && d.Detail == "" })
	list(a, shown, []string{"LINE", "PERSON", "ADDRESS", "RESULT", "DETAIL"}, func(d employee.Decision) (term.Tone, []string) {
		tone := map[employee.Result]term.Tone{employee.Joiner: term.Good, employee.Leaver: term.Warn, employee.LeftScope: term.Warn, employee.Review: term.Warn, employee.Failed: term.Bad}[d.Result]
		return tone, []string{strconv.Itoa(d.Line), d.PersonID, d.Email, string(d.Result), d.Detail}
	})

	if apply && summary.Statements > 0 {
		if err := a.applyRoster(ctx, s, name, decisions); err != nil {
			return err
		}
	}
	if n := summary.Results[employee.Review]; apply && n > 0 {
		a.err.Say(term.Warn, "The changes of %s wait for a decision; see 'helixprov review list'.", count(n, "row"))
	}
	return badRows(summary.Results[employee.Failed])
}

func (a *app) applyRoster(ctx context.Context, s stack.Stack, name string, decisions []employee.Decision) error {
	summary := intake.Summarize(decisions)
	// An outage of Helix does not stop events from being sent.
	outcome := "with " + count(summary.Results[employee.Leaver]+summary.Results[employee.LeftScope], "leaver")
	if forecast, err := a.forecast(ctx, s, ""); err != nil {
		a.err.Lines(term.Warn, "What it would do to the tenant cannot be shown: %v", err)
	} else {
		forecast.Apply(name, decisions)
		if err := warnOfStanding(ctx, s, forecast); err != nil {
			return err
		}
		p := forecast.Plan()
		p.PrintTotals(a.err, "In the tenant")
		outcome = "and so delete " + count(p.Count(plan.Delete), "account")
	}
	if err := cmp.Or(ctx.Err(), a.confirm(ctx, "Send %s to %s, %s? Deleting an account is final.", count(summary.Events, "event"), s.Name, outcome)); err != nil {
		return err
	}
	env, sent := s.Env(io.Discard), 0
	err := intake.NewSender(env, env.Settings()).Send(ctx, decisions, func(n int) {
		sent = n
		a.err.Progress("Sending", n, summary.Statements)
	})
	if a.err.Line("Sent the changes of %d of %s.", sent, count(summary.Statements, "row")); err != nil {
		a.err.Line("Apply the roster again to send the rest.")
	}
	return err
}
