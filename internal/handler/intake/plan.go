package intake

import (
	"context"
	"iter"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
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
	decisions := packed.Of(make([]employee.Decision, 0, len(records)))
	if err := p.plan(ctx, source, at, packed.Of(records), decisions); err != nil {
		return nil, err
	}
	return decisions.Items, nil
}

// plan fills an empty table with a decision for each record, and then with those on whom the read does not have.
func (p Planner) plan(ctx context.Context, source string, at time.Time, records employee.Records, decisions employee.Decisions) error {
	reading := p.reading(source, at)
	reading.Whole, reading.Holders = true, reading.HoldersIn(records)
	covered, limits, listed := p.coverage(records), p.limits, employee.NewDirectory(records)
	limits.Source = covered.name()
	for range records.Len() {
		decisions.Append(employee.Decision{})
	}
	decided := make([]bool, records.Len())
	moved := map[int]lifecycle.Record{} // by position
	var misspelt []lifecycle.Record     // of those whom the read has under their right id
	// A roster may be a part of the staff, so nobody is missing from one.
	err := p.eachKnown(ctx, records, source != lifecycle.Roster, func(known lifecycle.Record) {
		if known.Account != nil && covered.has(known.ID) && lifecycle.IsEmployee(known.ID) {
			limits.Linked++
		}
		if r, i, found := listed.Find(known.ID); found {
			decisions.Set(i, checked(reading.Compare(r, known), at))
			decided[i] = true
			if known.MovedTo() != "" && !listed.Has(known.MovedTo()) {
				moved[i] = known
			}
		} else if known.Misspells() != "" && listed.Has(known.Misspells()) && known.Leaving() && known.Rejected() {
			misspelt = append(misspelt, known)
		} else if d, missing := reading.Missing(known); missing && source != lifecycle.Roster {
			decisions.Append(d)
		} else if d, ends := reading.Unlisted(known); ends && covered.has(known.ID) {
			decisions.Append(d)
		}
	})
	if err != nil {
		return err
	}
	if err := p.followMoved(ctx, reading, records, moved, decisions); err != nil {
		return err
	}
	// In a first import that is everyone, and to check their events takes as long as to find them.
	for i, d := range packed.Ahead(unset(decided), func(i int) employee.Decision { return reading.Compare(records.At(i), lifecycle.Record{}) }) {
		decisions.Set(i, checked(d, at))
	}
	for _, known := range misspelt {
		r, i, _ := listed.Find(known.Misspells())
		if d, superseded := reading.Superseded(known, r, decisions.At(i)); superseded {
			decisions.Append(d)
		}
	}
	reading.ScreenAll(decisions, limits)
	return decisions.Err()
}

// unset yields the positions that are false.
func unset(flags []bool) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, set := range flags {
			if !set && !yield(i) {
				return
			}
		}
	}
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
func (p Planner) eachKnown(ctx context.Context, records employee.Records, all bool, visit func(lifecycle.Record)) error {
	all = all || records.Len() >= employee.ManyLeavers
	var few []lifecycle.Record
	for i := 0; i < records.Len() && !all; i++ {
		known, err := p.ledger.Get(ctx, records.At(i).ID)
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
