package intake

import (
	"context"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/scope"
	"github.com/helixprov/helixprov/internal/source/roster"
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

	onLeavingScope employee.OnLeavingScope
	sources        roster.Sources
}

// NewPlanner returns the Planner that settings describe, and notes faults in them.
func NewPlanner(book Ledger, settings *function.Settings) Planner {
	s, err := scope.Parse(settings.Text("SCOPE", ""))
	settings.Check("SCOPE", err)
	onLeaving, err := employee.ParseOnLeavingScope(settings.Text("ON_LEAVING_SCOPE", string(employee.DeleteAccount)))
	settings.Check("ON_LEAVING_SCOPE", err)
	return Planner{
		ledger: book, scope: s, onLeavingScope: onLeaving, zone: settings.Zone(), sources: RosterSources(settings),
		limits: employee.Limits{Removals: settings.Count("REMOVAL_LIMIT", 25), Percent: settings.CountUpTo("BULK_PERCENT", 10, 100)},
	}
}

func (p Planner) reading(source string, at time.Time) employee.Reading {
	judge := func(r employee.Record) (employee.Verdict, string) { return p.scope.Judge(p.sourced(source, r)) }
	return employee.Reading{Source: source, Now: at, Zone: p.zone, Scope: judge, OnLeavingScope: p.onLeavingScope}
}

// Plan decides about each of a source's records, as read at the given time.
func (p Planner) Plan(ctx context.Context, source string, at time.Time, records []employee.Record) ([]employee.Decision, error) {
	reading := p.reading(source, at)
	reading.Whole, reading.Holders = true, reading.HoldersOf(records)
	decisions, limits := make([]employee.Decision, len(records)), p.limits
	covered := p.coverage(records)
	limits.Source = covered.name()
	position := make(map[string]int, len(records))
	for i, r := range slices.Backward(records) {
		position[r.ID] = i
	}
	compare := func(i int, known lifecycle.Record) { decisions[i] = checked(reading.Compare(records[i], known), at) }
	moved := map[int]lifecycle.Record{} // by position
	var misspelt []lifecycle.Record     // of those whom the read has under their right id
	// A roster may be a part of the staff, so nobody is missing from one.
	err := p.eachKnown(ctx, records, source != lifecycle.Roster, func(known lifecycle.Record) {
		if known.Account != nil && covered.has(known.ID) && lifecycle.IsEmployee(known.ID) {
			limits.Linked++
		}
		if i, listed := position[known.ID]; listed {
			compare(i, known)
			if _, both := position[known.MovedTo()]; known.MovedTo() != "" && !both {
				moved[i] = known
			}
		} else if _, listed := position[known.Misspells()]; listed && known.Misspells() != "" && known.Leaving() && known.Rejected() {
			misspelt = append(misspelt, known)
		} else if d, missing := reading.Missing(known); missing && source != lifecycle.Roster {
			decisions = append(decisions, d)
		} else if d, ends := reading.Unlisted(known); ends && covered.has(known.ID) {
			decisions = append(decisions, d)
		}
	})
	if err != nil {
		return nil, err
	}
	if decisions, err = p.followMoved(ctx, reading, records, moved, decisions); err != nil {
		return nil, err
	}
	for i := range records {
		if decisions[i].Result == "" {
			compare(i, lifecycle.Record{})
		}
	}
	for _, known := range misspelt {
		i := position[known.Misspells()]
		if d, superseded := reading.Superseded(known, records[i], decisions[i]); superseded {
			decisions = append(decisions, d)
		}
	}
	reading.Screen(decisions, limits)
	return decisions, nil
}

// One is a read of one person.
type One struct {
	Source string
	At     time.Time
	Record employee.Record

	Erased    bool      // HR does not have them
	Awaited   bool      // a scheduled step waits for the answer
	RevokedAt time.Time // when HR revoked their access, if it has
}

// PlanOne decides about one person. It calls holders only if that depends on who else HR has.
func (p Planner) PlanOne(one One, known lifecycle.Record, holders func() (employee.Holders, error)) (d employee.Decision, err error) {
	reading := p.reading(one.Source, one.At)
	reading.Awaited = one.Awaited
	if d = one.decide(reading, known); !d.NeedsHolders() {
		return d, nil
	}
	// A link must wait for the listing, and a linked leaver must not.
	if reading.Holders, err = holders(); err != nil && d.Unlinked {
		return d, err
	}
	return one.decide(reading, known), nil
}

func (one One) decide(reading employee.Reading, known lifecycle.Record) employee.Decision {
	var d employee.Decision
	switch {
	case !one.RevokedAt.IsZero():
		return checked(reading.Revoke(one.Record, known, one.RevokedAt), reading.Now)
	case one.Erased:
		d = reading.Erased(known)
	default:
		d = reading.Compare(one.Record, known)
	}
	decisions := []employee.Decision{checked(d, reading.Now)}
	reading.Screen(decisions, employee.Limits{})
	return decisions[0]
}

// eachKnown visits the whole ledger. Unless all is set, it visits only the records' people if they
// are too few for the number of linked ones to matter, and can end nobody else's review.
func (p Planner) eachKnown(ctx context.Context, records []employee.Record, all bool, visit func(lifecycle.Record)) error {
	all = all || len(records) >= employee.ManyLeavers
	var few []lifecycle.Record
	for i := 0; i < len(records) && !all; i++ {
		known, err := p.ledger.Get(ctx, records[i].ID)
		if err != nil {
			return err
		}
		few, all = append(few, known), known.Waits.Statement.IsWhole()
		if id := known.UnpaddedID(); id != known.ID && !all { // a leave under that may be this read's to withdraw
			unpadded, err := p.ledger.Get(ctx, id)
			if err != nil {
				return err
			}
			all = unpadded.Misspells() != "" && unpadded.Leaving()
		}
	}
	if all {
		return p.ledger.Scan(ctx, ledger.Visitor{Record: func(known lifecycle.Record, _ time.Time) error {
			visit(known)
			return nil
		}})
	}
	for _, known := range few {
		visit(known)
	}
	return nil
}

// checked fails a decision whose events a worker would only dead-letter.
func checked(d employee.Decision, now time.Time) employee.Decision {
	for _, e := range d.Events {
		if err := queue.Check(e, now); err != nil {
			return d.Fail(err.Error())
		}
	}
	return d
}
