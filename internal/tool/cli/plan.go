package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/tool/plan"
	"github.com/helixprov/helixprov/internal/tool/rehearsal"
	"github.com/helixprov/helixprov/internal/tool/setup"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/event"
)

type planFlags struct {
	sandboxFlags
	rosterOptions roster.Options
	hr            bool
	out           string
	timeout       time.Duration
}

func (a *app) plan() *cobra.Command {
	var f planFlags
	cmd := &cobra.Command{
		Use:   "plan {FILE... | --hr}",
		Short: "Show what a roster, events or the HR system would do to the tenant",
		Long: `Show what a roster, events or a read of the HR system would do to the real tenant, given the real
ledger: deletions first, then reviews, refusals, links, changes and creations. It changes nothing, and
'helixprov apply' carries it out.

With a stack it uses the stack's parameters, and a flag tries another value. Without one, the ledger
is empty, and the tenant is the one in HELIX_URL, HELIX_ACCESS_KEY and HELIX_ACCESS_SECRET_KEY, or
in --users. The exit code is 1 if anything would be refused.`,
		Example: `  helixprov plan --stack helixprov staff.xlsx
  helixprov plan --stack helixprov --hr --out plan.html
  helixprov plan --scope 'department == "IT"' events/roster.csv`,
		PreRunE: func(_ *cobra.Command, files []string) error { return f.check(files) },
	}
	cmd.RunE = a.does(func(ctx context.Context, files []string) error {
		s, err := a.stackToPlan(ctx, cmd.Flags(), f)
		if err != nil {
			return err
		}
		a.showTimesOf(s)
		p, err := a.foresee(ctx, s, f, files, nil)
		return cmp.Or(err, refusals(p))
	})
	f.add(cmd)
	f.addInputs(cmd)
	cmd.Flags().Lookup("users").Usage = "plan for the tenant in this users.jsonl `file`, and an empty ledger"
	return a.withStack(a.withJSON(cmd))
}

// addInputs adds the flags that plan and apply share.
func (f *planFlags) addInputs(cmd *cobra.Command) {
	addRosterFlags(cmd, &f.rosterOptions)
	cmd.Flags().BoolVar(&f.hr, "hr", false, "have intake read everyone in the stack's HR system, in place of files")
	cmd.Flags().StringVar(&f.out, "out", "", "also write the plan to this .csv or .html `file`")
	cmd.Flags().DurationVar(&f.timeout, "timeout", 16*time.Minute, "how long to wait for the read of --hr")
}

func (f *planFlags) check(files []string) error {
	switch extension := strings.ToLower(filepath.Ext(f.out)); {
	case f.hr == (len(files) > 0):
		return errors.New("give either files or --hr")
	case f.hr && f.rosterOptions.Source != "":
		return errors.New("--source is for rosters, and cannot go with --hr")
	case f.out != "" && extension != ".csv" && extension != ".html":
		return errors.New("--out must end in .csv or .html")
	}
	return notAnInput(f.out, files)
}

// notAnInput keeps an output from overwriting a file that is read.
func notAnInput(out string, inputs []string) error {
	for _, name := range inputs {
		written, errOut := os.Stat(out)
		if read, err := os.Stat(name); err == nil && errOut == nil && os.SameFile(read, written) {
			return errors.New("--out would overwrite " + name)
		}
	}
	return nil
}

// stackToPlan returns the named stack with the parameters that flags override,
// or without one, a stack that has only parameters.
func (a *app) stackToPlan(ctx context.Context, flags *pflag.FlagSet, f planFlags) (stack.Stack, error) {
	switch {
	case f.users != "" && (a.stackName != "" || f.hr):
		return stack.Stack{}, misuse("--users is for a plan without a stack")
	case f.users != "" || a.named() == "" && !f.hr:
		a.err.Line("No stack is used, so this is the plan for an empty ledger.")
		return stack.Stack{Now: time.Now, Parameters: withAnySource(f.Parameters, f.rosterOptions.Source)}, nil
	}
	s, err := a.connect(ctx)
	override(flags, &s.Parameters)
	return s, err
}

// forecast reads the tenant and the ledger of s, which may have only parameters.
func (a *app) forecast(ctx context.Context, s stack.Stack, usersFile string) (*plan.Forecast, error) {
	settings := s.Env(io.Discard).Settings()
	cfg := plan.Config{Rules: rulebook.From(settings), Now: s.Now(), Progress: a.usersRead}
	err := settings.Err()
	switch {
	case err != nil:
	case s.LedgerTable != "":
		cfg.Ledger = s.Ledger()
		cfg.Helix, err = s.Helix()
	case usersFile != "":
		cfg.Users, err = readUsers(ctx, usersFile)
	default:
		cfg.Helix, err = a.tenant(ctx)
	}
	if err != nil {
		return nil, err
	}
	defer a.err.Clear()
	return plan.Load(ctx, cfg)
}

func (a *app) usersRead(read, total int) { a.err.Progress("Reading the tenant", read, total) }

// foresee makes the plan of the files or the HR system, and shows it. If kept is not nil, it gets what the plan rests on.
func (a *app) foresee(ctx context.Context, s stack.Stack, f planFlags, files []string, kept *changes) (p plan.Plan, err error) {
	defer limitMemory()()
	sources, err := a.sourcesToPlan(ctx, s, f, files)
	if err != nil {
		return p, err
	}
	forecast, err := a.forecast(ctx, s, f.users)
	if err != nil {
		return p, err
	}
	for i, source := range sources {
		sources[i].records = nil // a large roster is not kept beside its plan
		if source.records == nil {
			planEvents(forecast, source.inputs, kept)
			continue
		}
		if f.hr {
			warnOfHiddenLeavers(s, source.records, forecast)
		}
		at := forecast.Next()
		decisions, discard, err := a.compare(ctx, s, forecast, cmp.Or(source.system, lifecycle.Roster), source.records, at, forecast.Warn)
		if err != nil {
			return p, err
		}
		if kept != nil {
			for _, i := range employee.ToTell(decisions, at) {
				kept.decisions = append(kept.decisions, decisions.At(i))
			}
		}
		forecast.ApplyAll(source.name, decisions)
		if discard(); decisions.Err() != nil {
			return p, decisions.Err()
		}
	}
	if err := warnOfStanding(ctx, s, forecast); err != nil {
		return p, err
	}
	p = forecast.Plan()
	if a.printPlan(p); f.out == "" {
		return p, nil
	}
	if err = writePlan(f.out, p, cmp.Or(strings.Join(files, ", "), s.HRSystem), a.out.Zone); err == nil {
		a.err.Line("Saved in %s", f.out)
	}
	return p, err
}

func refusals(p plan.Plan) error {
	if n := p.Count(plan.Refuse); n > 0 {
		return found("%s would be refused", count(n, "step"))
	}
	return nil
}

func (a *app) sourcesToPlan(ctx context.Context, s stack.Stack, f planFlags, files []string) ([]source, error) {
	if !f.hr {
		return a.readSources(ctx, files, s.Parameters, f.rosterOptions)
	}
	if !s.HasHR() {
		return nil, misuse("the stack has no HR system; set its HRSystem parameter")
	}
	fetch, err := plan.RequestPreview(ctx, s)
	if err != nil {
		return nil, err
	}
	var preview *intake.Preview
	err = a.await(ctx, "Seconds waited for intake's read:", f.timeout, func() (done bool, err error) {
		preview, err = fetch(ctx)
		return preview != nil, err
	})
	switch {
	case errors.Is(err, errTimedOut):
		return nil, errors.New("intake gave no read in " + f.timeout.String() + ". For a long read, give a --timeout of twice its length. " +
			"Otherwise intake's log says why; it must be of the same version as this tool")
	case err != nil:
		return nil, err
	case preview.Error != "":
		return nil, errors.New(preview.Error)
	case preview.Warning != "":
		a.err.Say(term.Warn, "Warning: %s.", preview.Warning)
	}
	return []source{{name: preview.Source, system: preview.Source, records: packed.Of(preview.Records())}}, nil
}

// compare sets HR's records against a ledger. The decisions last until discard is called.
func (a *app) compare(ctx context.Context, s stack.Stack, book intake.Ledger, source string, records employee.Records, at time.Time, warn func(string)) (decisions employee.Decisions, discard func(), err error) {
	settings := s.Env(io.Discard).Settings()
	planner := intake.NewPlanner(book, settings)
	if err := settings.Err(); err != nil {
		return nil, nil, err
	}
	if s.Scope == "" {
		warn("The scope is empty, so nobody gets a new account. Updates and leavers apply.")
	} else if warning := planner.ScopeWarning(source, records); warning != "" {
		warn(sentence(warning))
	}
	var first []employee.Record // which stands for all
	if records.Len() > 0 {
		first = append(first, records.At(0))
	}
	if note := planner.SourceNote(first); note != "" {
		warn(sentence(note))
	}
	a.err.Progress("People to compare with the ledger:", records.Len(), 0)
	decisions, discard, err = planner.PlanOnDisk(ctx, source, at, records)
	named := intake.RosterSources(settings).Names()
	if err != nil || source != lifecycle.Roster || s.LedgerTable == "" || len(named) == 0 {
		return decisions, discard, err
	}
	if n := employee.Strangers(decisions); n > 0 && first[0].Source.Name == "" {
		warn(fmt.Sprintf("In %s, a known id has another person's name and address. If this is another company's file, give --source %s.",
			count(n, "row"), strings.Join(named, " or ")))
	}
	return decisions, discard, nil
}

func planEvents(forecast *plan.Forecast, inputs []rehearsal.Input, kept *changes) {
	for _, in := range inputs {
		e, body, err := queue.Prepare(in.Data, forecast.Next())
		switch {
		case kept == nil:
		case err != nil:
			kept.invalid++
		default:
			kept.events = append(kept.events, outgoing{event: e, body: body})
		}
		switch {
		case err != nil:
			forecast.Refuse(e.Person.ID, inFile(rehearsal.Row{File: in.File, Line: in.Line}.Where(), err).Error())
		case e.Type != event.AuditSearch:
			forecast.Send(e)
		}
	}
}

func sentence(clause string) string { return strings.ToUpper(clause[:1]) + clause[1:] + "." }

func warnOfHiddenLeavers(s stack.Stack, records employee.Records, forecast *plan.Forecast) {
	for _, w := range setup.HRWarnings(s.Parameters, s.Now()) {
		forecast.Warn(sentence(w.Detail) + " " + w.Remedy)
	}
	for _, warning := range employee.BlindSpotsIn(records, s.Now()) {
		forecast.Warn(sentence(warning))
	}
}

// warnOfStanding adds what would keep a stack from following a plan.
func warnOfStanding(ctx context.Context, s stack.Stack, forecast *plan.Forecast) error {
	if s.LedgerTable == "" {
		return nil
	}
	if s.IsDryRun() {
		forecast.Warn("The stack is in a dry run, in which none of this happens.")
	}
	pause, err := s.Ledger().Paused(ctx)
	if pause != nil {
		forecast.Warn("The stack is paused, so this waits for 'helixprov resume'.")
	}
	return err
}

func (a *app) printPlan(p plan.Plan) {
	if a.err.Clear(); !a.json {
		p.Print(a.out)
		return
	}
	list(a, p.Lines, nil, nil)
	p.PrintTotals(a.err, "Plan")
}

func writePlan(path string, p plan.Plan, source string, zone *time.Location) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	if strings.EqualFold(filepath.Ext(path), ".csv") {
		err = p.WriteCSV(out)
	} else {
		err = p.WriteHTML(out, source, zone)
	}
	return errors.Join(err, out.Flush(), file.Close())
}
