package intake

import (
	"context"
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/source/hris"
)

const (
	// reportAge is the oldest that a report may be to confirm a scheduled step. One can take 12 minutes.
	reportAge = 20 * time.Minute

	// failureAge is how long a failed report answers for others, so that a batch does not run it ten times.
	failureAge = 5 * time.Second
)

// lastListing is what the messages about single people need of a read of everyone.
type lastListing struct {
	at      time.Time // when it began
	holders employee.Holders
	people  *employee.Directory // only where one cannot be read alone, and only if they are to be trusted

	failure  error
	failedAt time.Time
}

// holdersAsOf lets all the messages that were sent before a listing share it. Where a listing
// takes more than an invocation, it fails with [hris.Unfinished], and at once if that is known.
func (in *intake) holdersAsOf(ctx context.Context, asOf time.Time) (employee.Holders, error) {
	if !in.last.at.Before(asOf) {
		return in.last.holders, nil
	}
	if in.hris.ReadsInParts() {
		switch reads, err := in.book.HRReads(ctx); {
		case err != nil:
			return nil, err
		case reads.Long.UnderWay() || reads.Last != nil && reads.Last.Long:
			return nil, hris.Unfinished{}
		}
	}
	if _, err := in.list(ctx); err != nil {
		return nil, err
	}
	return in.last.holders, nil
}

// personInReport is [hris.Client.Person] for a system that can only list everyone.
func (in *intake) personInReport(ctx context.Context, id string, asOf time.Time) (employee.Record, error) {
	if in.last.people == nil || in.last.at.Before(asOf) {
		if in.now().Sub(in.last.failedAt) < failureAge {
			return employee.Record{}, in.last.failure
		}
		if _, err := in.everyone(ctx); err != nil {
			in.last.failure, in.last.failedAt = err, in.now()
			in.metrics.Write(metric.Counts{metric.HRReadsFailed: 1})
			return employee.Record{}, err
		}
	}
	if r, _, listed := in.last.people.Find(id); listed {
		return r, nil
	}
	return employee.Record{}, hris.ErrNotFound
}

func (in *intake) list(ctx context.Context) (hris.Listing, error) {
	in.last.at, in.last.holders, in.last.people = time.Time{}, nil, nil // there is no room for two listings
	began := in.now()
	listing, err := in.hris.Begin(ctx, in.pagingEnds(ctx))
	if err == nil {
		in.last = lastListing{at: began, holders: in.reading(in.system, began).HoldersIn(listing.People())}
	}
	return listing, err
}

// everyone returns all of HR's records, or fails if they are not to be trusted.
func (in *intake) everyone(ctx context.Context) (hris.Listing, error) {
	listing, err := trusted(in.list(ctx))
	if err == nil && !in.hris.ReadsOne() {
		in.last.people = new(employee.NewDirectory(listing.People()))
	}
	return listing, err
}

// trusted refuses a listing that lacks a field. Vendors leave out one that the credentials may not see.
func trusted(listing hris.Listing, err error) (hris.Listing, error) {
	untrusted := func(missing string) error {
		return fmt.Errorf("%w, and was not applied: no record has %s; the HR credentials may not see that field", hris.ErrPartial, missing)
	}
	switch {
	case err != nil:
		return listing, err
	case !packed.Any(listing.People(), func(r employee.Record) bool { return r.Email != "" }):
		return hris.Listing{}, untrusted("a work address")
	case !listing.SeesLeavers:
		return hris.Listing{}, untrusted("the termination date")
	}
	return listing, nil
}
