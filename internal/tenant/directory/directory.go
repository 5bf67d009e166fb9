// Package directory finds Helix accounts by address or login, in any letter case.
//
// How Portal's search compares values is undocumented, so a search that finds
// nothing proves nothing. A Directory therefore lists the tenant and compares
// locally. It keeps the listing between batches, and in a large tenant brings
// it up to date from the newest users alone.
//
// What it returns are candidates: read an account before acting on it.
package directory

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/helixprov/helixprov/internal/tenant/census"
	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	// maxListingAge bounds how long an address that was edited by hand can go
	// unnoticed, since the newest users do not show such a change.
	maxListingAge = 5 * time.Minute

	// maxAge bounds how long one look serves a backlog of older events.
	maxAge = 30 * time.Second

	topUpSize     = 200
	maxTopUpPages = 10
)

// Directory is an index of one tenant's accounts. It is safe for concurrent use.
type Directory struct {
	portal census.Searcher
	now    func() time.Time

	// turn is held while refreshing, and guards the fields down to mu.
	turn     chan struct{}
	listedAt time.Time // when the last complete listing began
	lookedAt time.Time // when the last listing or top-up began
	newest   time.Time // the creation time of the newest listed user
	failedAt time.Time
	failure  error

	mu    sync.Mutex
	index index
}

// New returns an empty Directory.
func New(portal census.Searcher, now func() time.Time) *Directory {
	return &Directory{portal: portal, now: now, turn: make(chan struct{}, 1), index: newIndex()}
}

// Refresh makes sure that the directory knows each account that Helix listed
// at the time since. With complete, it knows their addresses as of then too.
// Concurrent callers share one look, and its failure.
func (d *Directory) Refresh(ctx context.Context, since time.Time, complete bool) error {
	asked := d.now()
	select {
	case d.turn <- struct{}{}:
		defer func() { <-d.turn }()
	case <-ctx.Done():
		return fmt.Errorf("list the tenant: %w", ctx.Err())
	}

	listed := asked.Sub(d.listedAt) < maxListingAge && (!complete || !d.listedAt.Before(since))
	switch {
	case listed && !d.lookedAt.Before(since) && asked.Sub(d.lookedAt) < maxAge:
		return nil
	case d.failedAt.After(asked):
		return d.failure
	}
	if err := d.look(ctx, listed); err != nil {
		d.failedAt, d.failure = d.now(), fmt.Errorf("list the tenant: %w", err)
		return d.failure
	}
	return nil
}

func (d *Directory) look(ctx context.Context, listed bool) error {
	began := d.now()
	if listed && d.size() > census.PageSize {
		ok, err := d.topUp(ctx)
		if err != nil {
			return err
		}
		if ok {
			d.lookedAt = began
			return nil
		}
	}

	fresh, newest := newIndex(), time.Time{}
	err := census.Read(ctx, d.portal, nil, func(u helix.User) error {
		fresh.put(u)
		if created, _ := u.Created(); created.After(newest) {
			newest = created
		}
		return nil
	})
	if err != nil {
		return err
	}
	d.listedAt, d.lookedAt, d.newest = began, began, newest
	d.mu.Lock()
	defer d.mu.Unlock()
	d.index = fresh
	return nil
}

// topUp reads the newest users until it reaches known ones, and reports
// whether that is sure to have found all new ones.
func (d *Directory) topUp(ctx context.Context) (bool, error) {
	newest, total := d.newest, 0
	for number := range maxTopUpPages {
		page, err := d.portal.SearchPage(ctx, census.NewestFirst(number, topUpSize), census.AllTypes())
		if err != nil && !errors.Is(err, helix.ErrRejected) {
			return false, err
		}
		if len(page.Users) == 0 || page.Total < total || !census.Descending(page.Users) {
			break
		}
		total = page.Total
		for _, u := range page.Users {
			d.Note(u)
		}
		if first, _ := page.Users[0].Created(); first.After(newest) {
			newest = first
		}
		if last, _ := page.Users[len(page.Users)-1].Created(); last.Before(d.newest) {
			d.newest = newest
			return d.size() >= total, nil
		}
	}
	return false, nil
}
