package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/tool/rehearsal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

type runFlags struct {
	sandboxFlags
	rosterOptions roster.Options
	apply         bool
	until         string
	out           string
}

func (a *app) run() *cobra.Command {
	var f runFlags
	cmd := &cobra.Command{
		Use:   "run FILE...",
		Short: "Put your own events or roster through a fresh sandbox",
		Long: `Put your own events through a fresh sandbox, in order, and show what came of each.

A file is one event, an array or JSON Lines, in UTF-8 or UTF-16; - is standard input.
It can be a roster too, of whom --scope says who gets an account.
The exit code is 1 if any event was dead-lettered or any row could not be read.

With --helix-url the events go to a real tenant, using the key in HELIX_ACCESS_KEY and
HELIX_ACCESS_SECRET_KEY. That is a dry run unless --apply is given. The ledger is not
kept, so whatever is still waiting or held at the end will not happen.`,
		Example: `  helixprov run events/career.jsonl
  helixprov run --scope 'department == "IT"' events/roster.csv
  helixprov run --users audits/2026-03-02T02-00-00.000Z/users.jsonl leavers.json
  helixprov run --helix-url https://tenant.onbmc.example joiner.json`,
		Args: cobra.MinimumNArgs(1),
		RunE: a.does(func(ctx context.Context, files []string) error { return a.runFiles(ctx, f, files) }),
	}
	f.add(cmd)
	addRosterFlags(cmd, &f.rosterOptions)
	cmd.Flags().StringVar(&f.HelixURL, "helix-url", "", "work on the real tenant at this `URL`")
	cmd.Flags().BoolVar(&f.apply, "apply", false, "with --helix-url, really create, change and delete accounts")
	cmd.Flags().StringVar(&f.until, "until", "", "afterwards, let simulated time pass to the end of this `date`")
	cmd.Flags().StringVar(&f.out, "out", "", "save the exports of audit requests in this `folder`")
	return a.withJSON(cmd)
}

func (f runFlags) config() (cfg sandbox.Config, err error) {
	cfg.Parameters = withAnySource(f.Parameters, f.rosterOptions.Source)
	switch {
	case f.HelixURL == "" && f.apply:
		return cfg, misuse("--apply needs --helix-url")
	case f.HelixURL == "":
		return cfg, nil
	case f.users != "" || f.until != "":
		return cfg, misuse("--users and --until are for the simulated Portal, and cannot go with --helix-url")
	}
	cfg.Parameters.DryRun = fmt.Sprint(!f.apply)
	cfg.Credentials, err = helixKey()
	return cfg, err
}

func (a *app) runFiles(ctx context.Context, f runFlags, files []string) error {
	cfg, err := f.config()
	if err != nil {
		return err
	}
	end, err := event.Event{Type: event.Offboard, EffectiveAt: f.until, TimeZone: f.TimeZone}.Effective(time.UTC)
	if e, ok := errors.AsType[*event.Error](err); ok {
		return misuse("%s", e.Problem)
	}
	sources, err := a.readSources(ctx, files, cfg.Parameters, f.rosterOptions)
	if err != nil {
		return err
	}

	t, err := rehearsal.Start(ctx, cfg)
	if err != nil {
		return err
	}
	defer func() { _ = t.Close() }() // it holds nothing that outlives the process
	if err := errors.Join(f.fill(ctx, t.Sandbox), a.announce(ctx, cfg, f.apply)); err != nil {
		return err
	}
	a.showTimesOf(t.Stack)
	t.Exports = export.Folder(f.out)
	for i := 0; i < len(sources) && err == nil; i++ {
		err = a.runSource(ctx, t, sources[i])
	}
	if err == nil && f.until != "" {
		err = t.Until(ctx, end)
	}
	failures := a.printRows(context.WithoutCancel(ctx), t.Stack, t.Rows)
	a.printTotals(t.Rows)
	return cmp.Or(errors.Join(err, a.printLeftovers(context.WithoutCancel(ctx), t.Sandbox)), failures)
}

// source is a file of events, or else a roster.
type source struct {
	name    string
	inputs  []rehearsal.Input
	records employee.Records
	system  string // the HR system that the records are from, if any
}

// readSources reads every file before any is used, so that a bad one stops them all.
func (a *app) readSources(ctx context.Context, files []string, p stack.Parameters, given roster.Options) ([]source, error) {
	options, err := rosterOptionsOf(p, given)
	sources := make([]source, len(files))
	for i := 0; i < len(files) && err == nil; i++ {
		sources[i], err = a.readSource(ctx, files[i], options)
	}
	if err == nil && given.Source != "" && !slices.ContainsFunc(sources, func(s source) bool { return s.records != nil }) {
		err = misuse("--source is for rosters; an event has its id in full, as in %s", roster.Qualified(given.Source, "123"))
	}
	return sources, err
}

func (a *app) readSource(ctx context.Context, name string, options roster.Options) (source, error) {
	s := source{name: name}
	data, err := readFile(ctx, name)
	switch {
	case err != nil:
	case roster.Is(name, data):
		s.records, err = a.parseRoster(name, data, options)
	default:
		s.inputs, err = splitEvents(name, data)
	}
	return s, err
}

func (a *app) runSource(ctx context.Context, t *rehearsal.Rehearsal, s source) error {
	before, total := len(t.Rows), len(s.inputs)
	t.Progress = func(rows int) { a.err.Progress(s.name, rows-before, total) }
	if s.records == nil {
		return t.Run(ctx, s.inputs)
	}
	total = s.records.Len()
	decisions, err := a.compareRoster(ctx, t.Stack, unpack(s.records))
	if err == nil {
		err = t.Apply(ctx, s.name, decisions)
	}
	slices.SortStableFunc(t.Rows[before:], func(a, b rehearsal.Row) int { return a.Line - b.Line })
	return err
}

// announce says which real tenant is about to be used, and so finds a wrong key
// or URL before any event is tried.
func (a *app) announce(ctx context.Context, cfg sandbox.Config, apply bool) error {
	if cfg.Parameters.HelixURL == "" {
		return nil
	}
	client, err := cfg.Credentials.Client(cfg.Parameters.HelixURL)
	if err != nil {
		return err
	}
	self, err := client.UserInfo(ctx, helix.UserInfoOptions{})
	switch {
	case errors.Is(err, helix.ErrUnavailable): // it may pass, and the events are tried again
		a.err.Say(term.Warn, "%v", err)
	case err != nil:
		return err
	case apply:
		a.err.Say(term.Warn, "Applying to the tenant %s.", self.TenantName)
	default:
		a.err.Line("Dry run on the tenant %s: each event is judged alone, and nothing is changed without --apply.", self.TenantName)
	}
	return nil
}

// printRows returns an error if any row needs attention.
func (a *app) printRows(ctx context.Context, s stack.Stack, rows []rehearsal.Row) error {
	names := namesOf(ctx, a, s, rows, func(r rehearsal.Row) string { return r.PersonID })
	name := func(r rehearsal.Row) string { return cmp.Or(names[r.PersonID], r.FullName) }
	listPeople(a, rows, []string{"EVENT", "TYPE", "PERSON", "RESULT", "LOGIN", "DETAIL"}, name, func(r rehearsal.Row) (term.Tone, []string) {
		tone := term.Plain
		if r.Failed() {
			tone = term.Bad
		} else if r.Result == engine.Held || r.Result == engine.Review || r.Result == engine.Paused || r.Result == engine.Waiting {
			tone = term.Warn
		}
		return tone, []string{r.Where(), string(r.Type), r.PersonID, string(r.Result), r.PrincipalID, r.Explanation()}
	})
	failed := 0
	for _, r := range rows {
		if r.Failed() {
			failed++
		}
	}
	if failed > 0 {
		return found("%d of %s failed", failed, count(len(rows), "event"))
	}
	return nil
}

func (a *app) printTotals(rows []rehearsal.Row) {
	counts := map[engine.Result]int{}
	for _, r := range rows {
		counts[r.Result]++
	}
	var parts []string
	for _, result := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%s %d", result, counts[result]))
	}
	a.err.Line("Totals: %s.", cmp.Or(strings.Join(parts, ", "), "nothing"))
}

func (a *app) printLeftovers(ctx context.Context, s *sandbox.Sandbox) error {
	pending, err := s.Ledger().Pending(ctx, time.Time{})
	if len(pending) == 0 {
		return err
	}
	a.err.Say(term.Warn, "Still waiting, held or under review, and forgotten now, because this ledger is not kept:")
	table, names := term.NewTable(), namesOf(ctx, a, s.Stack, pending, func(p ledger.Pending) string { return p.PersonID })
	for _, p := range pending {
		table.Add(term.Plain, p.PersonID, names[p.PersonID], cmp.Or(string(p.Step), "-"), p.When())
	}
	a.err.Aligned("  ", table)
	return err
}
