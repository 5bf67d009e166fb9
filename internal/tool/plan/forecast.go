package plan

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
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
	tenant tenant
	book   book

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

// question is one of the two places in a person's record where a review may be open.
type question struct {
	personID string
	withheld bool // it is that of a statement, and not of a step
}

func (q question) review(r lifecycle.Record) *lifecycle.Review {
	if q.withheld {
		return r.Waits.Statement
	}
	return r.Waits.Step
}

type mention struct{ personID, detail string }

// Load reads the tenant, with one call for each page, and the ledger.
func Load(ctx context.Context, cfg Config) (*Forecast, error) {
	at := cfg.Now.Add(arrivalSpan)
	f := &Forecast{
		engine: engine.Config{Rules: cfg.Rules}, tenant: newTenant(), book: newBook(at), plan: Plan{At: at, Limit: cfg.Rules.RemovalLimit},
		stepped: map[string]bool{}, refused: map[string]string{}, awaited: map[string]bool{},
	}
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return f.tenant.load(ctx, cfg) })
	if cfg.Ledger != nil {
		group.Go(func() error { return f.book.load(ctx, cfg.Ledger) })
	}
	return f, group.Wait()
}

// Get implements [intake.Ledger].
func (f *Forecast) Get(_ context.Context, personID string) (lifecycle.Record, error) {
	return f.book.get(personID), nil
}

// Scan implements [intake.Ledger].
func (f *Forecast) Scan(_ context.Context, v ledger.Visitor) error {
	return f.book.each(func(r lifecycle.Record) error { return v.Record(r, f.plan.At) })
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
	f.settle(personID, s, f.plan.At)
}

// Apply takes the steps that follow from a read of HR.
func (f *Forecast) Apply(file string, decisions []employee.Decision) {
	f.ApplyAll(file, packed.Of(decisions))
}

// ApplyAll is [Forecast.Apply] for decisions that may be packed. The caller must check their Err afterwards.
func (f *Forecast) ApplyAll(file string, decisions employee.Decisions) {
	at := func(i int) employee.Decision {
		d := decisions.At(i)
		d.PersonID = strings.Clone(d.PersonID) // which is kept, and would keep all of a packed decision
		return d
	}
	told := employee.ToTell(decisions, f.plan.At)
	f.plan.Lines = slices.Grow(f.plan.Lines, len(told)+len(told)/16) // to grow on the way would take twice the room
	for _, d := range packed.Ahead(slices.Values(told), at) {
		f.hear(d.PersonID, d.Statement())
	}
	f.quiet = slices.Grow(f.quiet, decisions.Len())
	for i := range decisions.Len() {
		d := at(i)
		if d.Review != "" || f.book.eventful(d.PersonID) && f.book.get(d.PersonID).Waits.Statement.IsNotice() {
			f.asked = append(f.asked, question{d.PersonID, true})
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
		f.settle(id, lifecycle.Statement{}, f.plan.At)
	}
}

// Plan lets the dates of the people whom events were about pass, and returns all
// the steps. The Forecast is spent afterwards.
func (f *Forecast) Plan() Plan {
	f.addAsked(f.plan.At)
	f.passDates()
	f.noteNamesakes()
	f.noteLookalikes()
	f.tenant, f.book.owners, f.book.leads = tenant{}, nil, nil
	f.plan.Lines = slices.Grow(f.plan.Lines, max(len(f.quiet)-len(f.stepped), 0))
	open := 0
	for _, m := range f.quiet {
		if f.stepped[m.personID] {
			continue
		}
		switch r := f.book.get(m.personID); {
		case r.Waits.Step != nil:
			f.addReview(r, *r.Waits.Step, f.plan.At)
		case r.Plan(f.plan.At).Action != lifecycle.None:
			f.add(f.noStep(r, fmt.Sprintf("the step %q of an earlier event is still open", r.Plan(f.plan.At).Action)))
			open++
		default:
			f.add(f.noStep(r, m.detail))
		}
	}
	if open > 0 {
		f.Warn(fmt.Sprintf("For %d of these people, an earlier event was refused or is still waiting, which this does not change. See 'helixprov dlq list'.", open))
	}
	limit := f.engine.RemovalLimit
	if f.book.removals.Held > 0 { // one held removal holds all later ones
		limit = 0
	}
	f.plan.Overflow = lifecycle.FirstOverflow(limit, f.book.removals.Times, f.limited)
	f.plan.sort()
	return f.plan
}

// addAsked adds the reviews that were opened, and that nothing has ended since.
func (f *Forecast) addAsked(at time.Time) {
	added := map[question]bool{}
	for _, q := range f.asked {
		if r := f.book.get(q.personID); q.review(r) != nil && !added[q] {
			added[q] = true
			f.addReview(r, *q.review(r), at)
		}
	}
	f.asked = nil
}

// passDates goes from each date to the next, since a step can depend on another person's earlier one.
func (f *Forecast) passDates() {
	due := map[time.Time][]string{}
	var dates []time.Time
	schedule := func(personID string, after time.Time) {
		at := f.book.get(personID).NextDate(after).At.UTC().Round(0)
		if at.IsZero() {
			return
		}
		if i, known := slices.BinarySearchFunc(dates, at, time.Time.Compare); !known {
			dates = slices.Insert(dates, i, at)
		}
		due[at] = append(due[at], personID)
	}
	seen := map[string]bool{}
	for _, id := range f.scheduled {
		if f.book.eventful(id) && !seen[id] {
			seen[id] = true
			schedule(id, f.plan.At)
		}
	}
	for len(dates) > 0 {
		at := dates[0]
		dates = dates[1:]
		for _, id := range due[at] {
			f.settle(id, lifecycle.Statement{}, at)
			schedule(id, at)
		}
		f.addAsked(at)
	}
}
