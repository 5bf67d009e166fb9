package plan

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/internal/tenant/lookup"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Config says what a forecast starts from.
type Config struct {
	Rules engine.Rules
	Now   time.Time

	// Helix is the tenant. If it is nil, Users is.
	Helix *helix.Client
	Users []helix.User

	// Ledger is the stack's. If it is nil, the ledger is empty.
	Ledger *ledger.Ledger

	// Progress, if set, is told how many of the tenant's users have been read.
	Progress func(read, total int)
}

// Forecast is a tenant and a ledger, as they would be after the events so far.
// The zero Forecast can be read as an empty ledger.
type Forecast struct {
	engine engine.Config
	self   string // the id of the stack's own user
	users  map[string]*helix.User
	index  *lookup.Index

	records  map[string]*lifecycle.Record
	owners   map[string]string // people's ids, by user id
	leads    map[lifecycle.Key]*lifecycle.Record
	removals ledger.Removals

	plan      Plan
	limited   []time.Time       // of the deletions that count against the limit
	quiet     []mention         // people who may come to have no step
	stepped   map[string]bool   // by person id
	refused   map[string]string // the last refusal, by person id
	awaited   map[string]bool   // the leavers whom a step is waiting for
	scheduled []string          // the people whom events were about
	asked     []question        // that have no line yet
	created   int
	arrived   time.Duration // how many events and reads
}

// question is one of the two places in a record where a review may be open.
type question struct {
	r      *lifecycle.Record
	review **lifecycle.Review
}

type mention struct{ personID, detail string }

// Load reads the tenant, with one call for each page, and the ledger.
func Load(ctx context.Context, cfg Config) (*Forecast, error) {
	f := &Forecast{
		engine: engine.Config{Rules: cfg.Rules}, users: map[string]*helix.User{}, index: lookup.New(nil, nil), plan: Plan{At: cfg.Now.Add(arrivalSpan), Limit: cfg.Rules.RemovalLimit},
		records: map[string]*lifecycle.Record{}, leads: map[lifecycle.Key]*lifecycle.Record{}, owners: map[string]string{}, stepped: map[string]bool{}, refused: map[string]string{}, awaited: map[string]bool{},
	}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return f.loadTenant(ctx, cfg) })
	if cfg.Ledger != nil {
		group.Go(func() error { return f.loadLedger(ctx, cfg.Ledger) })
	}
	return f, group.Wait()
}

func (f *Forecast) loadTenant(ctx context.Context, cfg Config) error {
	if cfg.Helix == nil {
		for i, u := range cfg.Users {
			u.ID = cmp.Or(u.ID, fmt.Sprint("line ", i+1))
			f.put(u)
		}
		return nil
	}
	self, err := cfg.Helix.UserInfo(ctx, helix.UserInfoOptions{})
	if err != nil {
		return err
	}
	f.self = self.ID
	return listing.Read(ctx, listing.WithProgress(cfg.Helix, cfg.Progress), nil, func(u helix.User) error { f.put(u); return nil })
}

func (f *Forecast) put(u helix.User) {
	u.Raw = nil
	f.users[u.ID] = &u
	f.index.Note(u)
}

func (f *Forecast) loadLedger(ctx context.Context, book *ledger.Ledger) (err error) {
	if f.removals, err = book.Removals(ctx); err != nil {
		return err
	}
	return book.Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		if f.records[r.ID] = &r; r.Account != nil {
			r.Account.User.Raw = nil
		}
		for _, u := range r.Accounts() {
			f.owners[u.ID] = r.ID
		}
		f.noteKeys(&r)
		return nil
	}})
}

func (f *Forecast) record(personID string) *lifecycle.Record {
	if f.records[personID] == nil {
		f.records[personID] = &lifecycle.Record{ID: personID}
	}
	return f.records[personID]
}

func (f *Forecast) noteKeys(r *lifecycle.Record) {
	for _, k := range r.Keys() {
		f.leads[k] = r
	}
}

func (f *Forecast) others(leads lifecycle.Leads) (records []lifecycle.Record) {
	for _, id := range leads.IDs {
		records = append(records, *cmp.Or(f.records[id], &lifecycle.Record{ID: id}))
	}
	for _, k := range leads.Keys {
		if r := f.leads[k]; r != nil {
			records = append(records, *r)
		}
	}
	return records
}

// Get implements [intake.Ledger].
func (f *Forecast) Get(_ context.Context, personID string) (lifecycle.Record, error) {
	return *cmp.Or(f.records[personID], &lifecycle.Record{ID: personID}), nil
}

// Scan implements [intake.Ledger].
func (f *Forecast) Scan(_ context.Context, v ledger.Visitor) error {
	for _, r := range f.records {
		if err := v.Record(*r, f.plan.At); err != nil {
			return err
		}
	}
	return nil
}

// Next returns the time at which the next event or read counts as having
// arrived: just before the plan's own time, and after the one before.
func (f *Forecast) Next() time.Time {
	f.arrived++
	return f.plan.At.Add(-arrivalSpan + f.arrived*arrivalStep)
}

// The span has room for all the events that fit in many files of the largest size.
const (
	arrivalSpan = 500 * time.Millisecond
	arrivalStep = 10 * time.Nanosecond
)

// Warn adds a warning to the plan.
func (f *Forecast) Warn(warning string) { f.plan.Warnings = append(f.plan.Warnings, warning) }

// Refuse adds a line for input that is no event.
func (f *Forecast) Refuse(personID, detail string) {
	f.add(Line{PersonID: personID, Action: Refuse, Detail: detail})
}

// Send takes the steps that follow from a checked event about a person.
func (f *Forecast) Send(e event.Event) {
	f.hear(e.Person.ID, lifecycle.Statement{Events: []event.Event{e}})
	f.quiet = append(f.quiet, mention{personID: e.Person.ID})
}

func (f *Forecast) hear(personID string, s lifecycle.Statement) {
	f.scheduled = append(f.scheduled, personID)
	f.settle(f.record(personID), s, f.plan.At)
}

// Apply takes the steps that follow from a read of HR.
func (f *Forecast) Apply(file string, decisions []employee.Decision) {
	for d := range employee.Telling(decisions, f.plan.At) {
		f.hear(d.PersonID, d.Statement())
	}
	for _, d := range decisions {
		if r := f.records[d.PersonID]; r != nil && (d.Review != "" || r.Waits.Statement.IsNotice()) {
			f.asked = append(f.asked, question{r, &r.Waits.Statement})
		}
		switch {
		case d.Result == employee.Failed && d.Line > 0:
			f.Refuse(d.PersonID, fmt.Sprintf("%s:%d: %s", file, d.Line, d.Detail))
		case d.Result == employee.Failed:
			f.Refuse(d.PersonID, d.Detail)
		case d.Result == employee.Skipped:
			f.quiet = append(f.quiet, mention{d.PersonID, "skipped: " + d.Detail})
		case d.PersonID != "":
			f.quiet = append(f.quiet, mention{personID: d.PersonID})
		}
	}
}

// Wake takes the steps that are open for the given people.
func (f *Forecast) Wake(personIDs ...string) {
	for _, id := range personIDs {
		f.settle(f.record(id), lifecycle.Statement{}, f.plan.At)
	}
}

// Plan lets the dates of the people whom events were about pass, and returns all
// the steps. The Forecast is spent afterwards.
func (f *Forecast) Plan() Plan {
	f.addAsked(f.plan.At)
	f.passDates()
	f.noteNamesakes()
	f.noteLookalikes()
	f.users, f.index, f.owners, f.leads = nil, nil, nil, nil
	f.plan.Lines = slices.Grow(f.plan.Lines, max(len(f.quiet)-len(f.stepped), 0))
	open := 0
	for _, m := range f.quiet {
		r := f.record(m.personID)
		switch {
		case f.stepped[r.ID]:
		case r.Waits.Step != nil:
			f.addReview(*r, *r.Waits.Step, f.plan.At)
		case r.Plan(f.plan.At).Action != lifecycle.None:
			f.add(f.noStep(*r, fmt.Sprintf("the step %q of an earlier event is still open", r.Plan(f.plan.At).Action)))
			open++
		default:
			f.add(f.noStep(*r, m.detail))
		}
	}
	if open > 0 {
		f.Warn(fmt.Sprintf("For %d of these people, an earlier event was refused or is still waiting, which this does not change. See 'helixprov dlq list'.", open))
	}
	limit := f.engine.RemovalLimit
	if f.removals.Held > 0 { // one held removal holds all later ones
		limit = 0
	}
	f.plan.Overflow = lifecycle.FirstOverflow(limit, f.removals.Times, f.limited)
	f.plan.sort()
	return f.plan
}

// addAsked adds the reviews that were opened, and that nothing has ended since.
func (f *Forecast) addAsked(at time.Time) {
	added := map[question]bool{}
	for _, q := range f.asked {
		if *q.review != nil && !added[q] {
			added[q] = true
			f.addReview(*q.r, **q.review, at)
		}
	}
	f.asked = nil
}

// passDates goes from each date to the next, since a step can depend on another person's earlier one.
func (f *Forecast) passDates() {
	due := map[time.Time][]*lifecycle.Record{}
	var dates []time.Time
	schedule := func(r *lifecycle.Record, after time.Time) {
		at := r.NextDate(after).At.UTC().Round(0)
		if at.IsZero() {
			return
		}
		if i, known := slices.BinarySearchFunc(dates, at, time.Time.Compare); !known {
			dates = slices.Insert(dates, i, at)
		}
		due[at] = append(due[at], r)
	}
	seen := map[string]bool{}
	for _, id := range f.scheduled {
		if !seen[id] {
			seen[id] = true
			schedule(f.records[id], f.plan.At)
		}
	}
	for len(dates) > 0 {
		at := dates[0]
		dates = dates[1:]
		for _, r := range due[at] {
			f.settle(r, lifecycle.Statement{}, at)
			schedule(r, at)
		}
		f.addAsked(at)
	}
}
