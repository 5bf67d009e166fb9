// Package lookup finds Helix accounts by address or login, in any letter case.
//
// How Portal's search compares values is undocumented, so a search that finds
// nothing proves nothing. An Index therefore lists the tenant and compares
// locally. It keeps the listing between batches, and in a large tenant brings
// it up to date from the newest users alone.
//
// What it returns are candidates: read an account before acting on it.
package lookup

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	// maxListingAge bounds how long an address that was edited by hand can go
	// unnoticed, since the newest users do not show such a change.
	maxListingAge = 5 * time.Minute

	// maxAge bounds how long one look serves a backlog of older events.
	maxAge = 30 * time.Second

	// MaxUsers is the largest tenant that a worker has the time and the memory to list.
	MaxUsers = 1_200_000
)

// ErrTooLarge means that the tenant has more than [MaxUsers].
var ErrTooLarge = errors.New("the tenant has more users than a worker can list")

// limited refuses a tenant at its first page, where a worker would else die at its last.
type limited struct{ listing.Searcher }

func (l limited) SearchPage(ctx context.Context, paging helix.Paging, filters ...helix.Filter) (helix.Page, error) {
	page, err := l.Searcher.SearchPage(ctx, paging, filters...)
	if page.Total > MaxUsers {
		return helix.Page{}, fmt.Errorf("%w: %d, and the most is %d", ErrTooLarge, page.Total, MaxUsers)
	}
	return page, err
}

// reach is how far one try at a top-up goes.
type reach struct{ pages, size int }

// topUps returns the tries that are worth making before a tenant is listed anew.
// Other workers can create thousands of users just while a long list is read,
// so there a short reach would lead from one listing to the next.
func topUps(users int) []reach {
	switch {
	case users <= listing.PageSize:
		return nil
	case users <= listing.ShortList*listing.PageSize:
		return []reach{{10, 200}}
	}
	far := reach{30, listing.PageSize}
	return []reach{{1, 200}, far, far} // a deletion can spoil a try
}

// Index knows one tenant's accounts. It is safe for concurrent use.
type Index struct {
	portal listing.Searcher
	now    func() time.Time

	// refreshing is held while refreshing, and guards the fields down to mu.
	refreshing chan struct{}
	listedAt   time.Time // when the last complete listing began
	lookedAt   time.Time // when the last listing or top-up began
	newest     time.Time // the creation time of the newest listed user
	failedAt   time.Time
	failure    error

	mu    sync.Mutex
	table *table
}

// New returns an empty Index.
func New(portal listing.Searcher, now func() time.Time) *Index {
	return &Index{portal: limited{portal}, now: now, refreshing: make(chan struct{}, 1), table: newTable()}
}

// Refresh makes sure that the index knows each account that Helix listed
// at the time since. With complete, it knows their addresses as of then too.
// Concurrent callers share one look, and its failure.
func (ix *Index) Refresh(ctx context.Context, since time.Time, complete bool) error {
	asked := ix.now()
	select {
	case ix.refreshing <- struct{}{}:
		defer func() { <-ix.refreshing }()
	case <-ctx.Done():
		return fmt.Errorf("list the tenant: %w", ctx.Err())
	}

	listed := asked.Sub(ix.listedAt) < maxListingAge && (!complete || !ix.listedAt.Before(since))
	switch {
	case listed && !ix.lookedAt.Before(since) && asked.Sub(ix.lookedAt) < maxAge:
		return nil
	case ix.failedAt.After(asked):
		return ix.failure
	}
	if err := ix.look(ctx, listed); err != nil {
		ix.failedAt, ix.failure = ix.now(), fmt.Errorf("list the tenant: %w", err)
		return ix.failure
	}
	return nil
}

func (ix *Index) look(ctx context.Context, listed bool) error {
	began := ix.now()
	if listed {
		for _, r := range topUps(ix.size()) {
			ok, err := ix.topUp(ctx, r)
			if err != nil {
				return err
			}
			if ok {
				ix.lookedAt = began
				return nil
			}
		}
	}

	// There is no room for a second table, and others go on using this one.
	sweep, newest := ix.mark(), time.Time{}
	err := listing.Read(ctx, ix.portal, nil, func(u helix.User) error {
		ix.Note(u)
		if created, _ := u.Created(); created.After(newest) {
			newest = created
		}
		return nil
	})
	if err != nil {
		return err
	}
	ix.listedAt, ix.lookedAt, ix.newest = began, began, newest
	sweep()
	return nil
}

// topUp reads the newest users until it reaches known ones, and reports
// whether that is sure to have found all new ones.
func (ix *Index) topUp(ctx context.Context, r reach) (bool, error) {
	newest, total := ix.newest, 0
	for number := range r.pages {
		page, err := ix.portal.SearchPage(ctx, listing.NewestFirst(number, r.size), listing.AllTypes())
		if err != nil && !errors.Is(err, helix.ErrRejected) {
			return false, err
		}
		if len(page.Users) == 0 || page.Total < total || !listing.Descending(page.Users) {
			break
		}
		total = page.Total
		for _, u := range page.Users {
			ix.Note(u)
		}
		if first, _ := page.Users[0].Created(); first.After(newest) {
			newest = first
		}
		if last, _ := page.Users[len(page.Users)-1].Created(); last.Before(ix.newest) {
			ix.newest = newest
			return ix.size() >= total, nil
		}
	}
	return false, nil
}
