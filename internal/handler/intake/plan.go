package intake

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/scope"
)

// Ledger is the part of [ledger.Ledger] that a Planner reads.
type Ledger interface {
	Get(ctx context.Context, personID string) (lifecycle.Record, error)
	Scan(ctx context.Context, v ledger.Visitor) error
}

// Planner compares HR's records with a ledger.
type Planner struct {
	ledger Ledger
	scope  scope.Scope
	zone   *time.Location
	limits employee.Limits
}

// NewPlanner returns the Planner that settings describe, and notes faults in them.
func NewPlanner(book Ledger, settings *function.Settings) Planner {
	s, err := scope.Parse(settings.Text("SCOPE", ""))
	settings.Check("SCOPE", err)
	return Planner{
		ledger: book, scope: s, zone: settings.Zone(),
		limits: employee.Limits{Removals: settings.Count("REMOVAL_LIMIT", 25), Percent: settings.CountUpTo("BULK_PERCENT", 10, 100)},
	}
}

func (p Planner) reading(source string, at time.Time) employee.Reading {
	return employee.Reading{Source: source, Now: at, Zone: p.zone, Scope: p.scope.Judge}
}

// ScopeWarning says why the scope may grant nothing from these records, if so.
func (p Planner) ScopeWarning(records []employee.Record) string {
	if unknown := p.scope.Unknown(records); len(unknown) > 0 {
		return fmt.Sprintf("the Scope names %s, which no record has; nobody gets or loses an account by that field", strings.Join(unknown, ", "))
	}
	return ""
}

func (p Planner) wholeReading(source string, at time.Time, holders employee.Holders) employee.Reading {
	reading := p.reading(source, at)
	reading.Whole, reading.Holders = true, holders
	return reading
}

// Plan decides about each of a source's records, as read at the given time.
func (p Planner) Plan(ctx context.Context, source string, at time.Time, records []employee.Record) ([]employee.Decision, error) {
	reading := p.wholeReading(source, at, p.reading(source, at).HoldersOf(records))
	decisions, limits := make([]employee.Decision, len(records)), p.limits
	var err error
	limits.Linked, err = p.withLedger(ctx, records, func(i int, known lifecycle.Record) {
		if records[i].Brief { // there was no time for them, or no need
			decisions[i] = employee.Decision{Result: employee.Unchanged}
		} else {
			decisions[i] = checked(reading.Compare(records[i], known), at)
		}
	})
	reading.Screen(decisions, limits)
	return decisions, err
}

// withLedger visits each record, by position, with what the ledger has of them.
// It returns how many people are linked: in the whole ledger, unless the records
// are too few for that to matter.
func (p Planner) withLedger(ctx context.Context, records []employee.Record, visit func(int, lifecycle.Record)) (linked int, err error) {
	count := func(known lifecycle.Record) {
		if known.Account != nil {
			linked++
		}
	}
	if len(records) < employee.ManyLeavers {
		for i, r := range records {
			known, err := p.ledger.Get(ctx, r.ID)
			if err != nil {
				return 0, err
			}
			count(known)
			visit(i, known)
		}
		return linked, nil
	}

	position := make(map[string]int, len(records))
	for i, r := range records {
		position[r.ID] = i
	}
	visited := make([]bool, len(records))
	err = p.ledger.Scan(ctx, ledger.Visitor{Record: func(known lifecycle.Record, _ time.Time) error {
		count(known)
		if i, ok := position[known.ID]; ok {
			visited[i] = true
			visit(i, known)
		}
		return nil
	}})
	for i := 0; i < len(records) && err == nil; i++ {
		if !visited[i] {
			visit(i, lifecycle.Record{})
		}
	}
	return linked, err
}

// checked fails a decision whose events a worker would only dead-letter.
func checked(d employee.Decision, now time.Time) employee.Decision {
	for _, e := range d.Events {
		if err := queue.Check(e, now); err != nil {
			return employee.Decision{Line: d.Line, PersonID: d.PersonID, Email: d.Email, Result: employee.Failed, Detail: err.Error()}
		}
	}
	return d
}
