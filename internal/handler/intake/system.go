package intake

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/source/hris"
)

// read reads the HR system. A listing from asOf on is recent enough.
func (in *intake) read(ctx context.Context, request queue.Read, asOf time.Time) error {
	switch {
	case request.Turn != "":
		return in.takeTurn(ctx, request.Turn)
	case in.hris == nil && !request.Before.IsZero():
		return in.sender.answer(ctx, request, employee.Decision{})
	case in.hris == nil:
		return refusal.New(refusal.InvalidEvent, "This asks for a read of the HR system, and the HRSystem parameter is none. Set it and replay, or drop this.")
	case request.Preview != "":
		return in.readEveryone(ctx, ledger.Wanted{Since: asOf, Previews: []string{request.Preview}})
	case request.PersonID != "":
		return in.readPerson(ctx, request, asOf)
	}
	return in.readEveryone(ctx, ledger.Wanted{Since: asOf, Apply: true})
}

// readEveryone does it all within this invocation if it can, and else leaves a long read under way.
func (in *intake) readEveryone(ctx context.Context, wanted ledger.Wanted) error {
	if joined, err := in.joinLongRead(ctx, wanted); joined || err != nil {
		return err
	}
	read := ledger.HRRead{At: in.now().UTC()}
	listing, err := in.everyone(ctx)
	if unfinished, ok := errors.AsType[hris.Unfinished](err); ok {
		if err = in.startLongRead(ctx, wanted, read.At, unfinished.Part); err == nil {
			return nil
		}
	}
	if !wanted.Apply {
		return in.storePreviews(ctx, wanted.Previews, listing, err)
	}
	var shortfall error
	if err == nil {
		shortfall, err = in.applyListing(ctx, &read, listing)
	}
	return in.noteRead(ctx, read, shortfall, err)
}

// noteRead records how a read that was to be applied came out. It returns err, or else its own failure.
func (in *intake) noteRead(ctx context.Context, read ledger.HRRead, shortfall, err error) error {
	if problem := cmp.Or(err, shortfall); problem != nil {
		read.Problem = fmt.Sprintf("%.1000s", problem)
	}
	// A read that has run out of time is noted all the same.
	noting, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*time.Second)
	defer cancel()
	if err = cmp.Or(err, in.book.NoteHRRead(noting, read)); err == nil && shortfall != nil {
		// Reading again would not mend it, so it is reported and not tried again.
		err = in.consumer.DeadLetter(ctx, queue.Read{}.Body(), refusal.New(refusal.InvalidEvent, "The read of everyone was applied, but fell short: %v. Mend that, then replay.", shortfall))
	}
	if err != nil || shortfall != nil {
		in.metrics.Write(metric.Counts{metric.HRReadsFailed: 1})
	} else {
		in.metrics.Write(metric.Counts{metric.HRReadsCompleted: 1})
	}
	return err
}

func (in *intake) readPerson(ctx context.Context, request queue.Read, asOf time.Time) error {
	// The time is taken first, so that a slow read cannot outrank a later one.
	one := One{Source: in.system, At: in.now(), Awaited: !request.Before.IsZero(), RevokedAt: request.RevokedAt}
	known, err := in.ledger.Get(ctx, request.PersonID)
	if err != nil {
		return err
	}
	known.ID = request.PersonID
	one.Record.ID = request.PersonID
	switch {
	case !in.hris.ReadsOne():
		// All who are due at one time share a report, though their requests come one by one.
		if recent := in.now().Add(-reportAge); one.Awaited && !request.Before.After(asOf) {
			asOf = slices.MaxFunc([]time.Time{request.Before, recent}, time.Time.Compare)
		}
		one.Record, err = in.personInReport(ctx, request.PersonID, asOf)
		one.At = in.last.at
	case request.RevokedAt.IsZero() || known.Account == nil:
		one.Record, err = in.hris.Person(ctx, request.PersonID)
	}
	switch {
	case errors.Is(err, hris.ErrNotFound), errors.Is(err, hris.ErrHidden) && one.Awaited:
		one.Record, one.Erased = employee.Record{ID: request.PersonID}, true
	case errors.Is(err, hris.ErrHidden):
		return refusal.New(refusal.Forbidden, "The HR credentials may not see person %s. Widen their access, then replay.", request.PersonID)
	case err != nil:
		return err
	}

	tooMany := false
	d, err := in.PlanOne(one, known, func() (employee.Holders, error) {
		holders, err := in.holdersAsOf(ctx, asOf)
		_, tooMany = errors.AsType[hris.Unfinished](err)
		return holders, err
	})
	switch {
	case tooMany && (err != nil || !one.Awaited):
		// Only a long read can tell who else has their address, and it then decides about them too.
		// A scheduled deletion would not wait for that, and is better off with this answer than with none.
		return in.consumer.Defer(ctx, queue.Read{}.Body())
	case err != nil:
		return err
	case one.Awaited && d.Result != employee.Failed:
		in.logDecisions(ctx, in.system, alone(d))
		return in.sender.answer(ctx, request, d)
	case d.Result == employee.Failed && !one.Awaited:
		return refusal.New(refusal.InvalidEvent, "The HR record of person %s cannot be used: %s. Correct that, then replay.", request.PersonID, d.Detail)
	}
	_, err = in.apply(ctx, in.system, alone(d))
	return err
}

// applyListing dates all events with the read's beginning, so that they outrank nothing that was
// recorded since. A record that cannot be used opens a review, and holds up nobody else.
func (in *intake) applyListing(ctx context.Context, read *ledger.HRRead, listing hris.Listing) (shortfall, err error) {
	people := listing.People()
	decisions, discard, err := in.PlanOnDisk(ctx, in.system, read.At, people)
	if err != nil {
		return nil, err
	}
	defer discard()
	for d := range packed.Values(decisions) {
		if d.Result == employee.Skipped && d.Withholding != nil {
			in.log.InfoContext(ctx, "skipped", slog.String("person_id", d.PersonID), slog.String("why", d.Detail))
		}
	}
	if warning := in.ScopeWarning(in.system, people); warning != "" {
		shortfall = errors.New(warning)
	}
	summary, err := in.apply(ctx, in.system, decisions)
	if err != nil {
		return nil, err
	}
	read.People, read.Result, read.Warnings = people.Len(), summary.String(), employee.BlindSpotsIn(people, read.At)
	return cmp.Or(listing.Shortfall, shortfall), nil
}
