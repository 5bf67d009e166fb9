// Package listing reads every user of a tenant that changes while it is read.
//
// Portal pages by position, so a deletion pulls later users back onto a page
// that has been read. With the newest users first, a creation only pushes
// users forward, and a user can slip by only if the total falls from one page
// to the next. That is noticed, and the pages concerned are read again.
//
// That holds only if each page is read after the one before it. A long list is
// read several pages at a time, so there the pages overlap instead, and each must
// share a user with the one before it.
package listing

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// PageSize is the size that is asked for. Portal may give less.
const PageSize = 1000

const maxRereads = 50

// ErrUnsettled means that the users could not be shown to be complete.
var ErrUnsettled = errors.New("the list of users kept shifting while it was read, or does not add up to Helix's own total")

// Searcher is the part of [helix.Client] that a listing needs. It must be
// safe for concurrent use.
type Searcher interface {
	SearchPage(ctx context.Context, paging helix.Paging, filters ...helix.Filter) (helix.Page, error)
}

// NewestFirst is the order in which creations hide nobody.
func NewestFirst(page, size int) helix.Paging {
	return helix.Paging{Page: page, Size: size, OrderBy: "created_date_time", Descending: true}
}

// AllTypes is needed for a complete listing, since it is not known which types
// Portal lists by default.
func AllTypes() helix.Filter {
	return helix.Filter{Field: "type", Values: []string{string(helix.Person), string(helix.ExternalPerson), string(helix.API)}}
}

// Read calls visit once for each user that matches the filters. If it returns
// nil, it has visited every such user who existed throughout. It visits in the
// order of the pages and on the caller's goroutine, and makes at most
// [Concurrency] calls at a time.
func Read(ctx context.Context, portal Searcher, filters []helix.Filter, visit func(helix.User) error) error {
	if !slices.ContainsFunc(filters, func(f helix.Filter) bool { return f.Field == "type" }) {
		filters = append(slices.Clone(filters), AllTypes())
	}
	r := reader{portal: portal, filters: filters, visit: visit}

	// Ids are the second resort: they never tie, as creation times can.
	byID := helix.Paging{Size: PageSize, OrderBy: "user_id"}
	for i, order := range []helix.Paging{NewestFirst(0, PageSize), byID, byID, byID} {
		complete, err := r.pass(ctx, order)
		if i == 0 && errors.Is(err, helix.ErrRejected) {
			continue
		}
		if complete || err != nil {
			return err
		}
	}
	return ErrUnsettled
}

type reader struct {
	portal  Searcher
	filters []helix.Filter
	visit   func(helix.User) error
	seen    idSet

	// Of the pass that is under way:
	known      int  // how many had been seen before it
	leastTotal int  // of all its pages
	ordered    bool // whether each of them had the newest users first
	onOnePage  bool // whether the latest had everyone
}

// pass goes through the pages once, and reports whether nobody can be missing.
func (r *reader) pass(ctx context.Context, paging helix.Paging) (complete bool, err error) {
	r.known, r.leastTotal, r.ordered = r.seen.size, math.MaxInt, paging.Descending
	first, err := r.read(ctx, paging)
	if err != nil {
		return false, err
	}
	reachedEnd := first.Pages <= 1
	if isLong(first) {
		reachedEnd, err = r.overlapping(ctx, paging, first)
	}
	if !reachedEnd && err == nil {
		reachedEnd, err = r.oneByOne(ctx, paging, first)
	}
	if reachedEnd && isLong(first) && r.ordered && r.seen.size < r.leastTotal {
		return r.recount(ctx, paging)
	}
	// In any other order, only a pass that finds nobody new is proof.
	proven := r.ordered || r.onOnePage || r.seen.size == r.known
	return reachedEnd && proven && r.seen.size >= r.leastTotal, err
}

// oneByOne reads the pages after the first, and reports whether it left no gap.
func (r *reader) oneByOne(ctx context.Context, paging helix.Paging, first helix.Page) (bool, error) {
	var (
		stride = max(len(first.Users), 1) // the size of Portal's pages
		done   = stride                   // everyone before this position has been seen
		total  = first.Total              // as of the previous page
	)
	for rereads := 0; rereads <= maxRereads; {
		paging.Page = done / stride
		page, err := r.read(ctx, paging)
		if err != nil {
			return false, err
		}
		if paging.Page == 0 && page.Pages > 1 {
			stride = max(len(page.Users), 1)
		}
		done, total = max(done-max(total-page.Total, 0), 0), page.Total

		switch {
		case paging.Page*stride > done:
			rereads++
		case paging.Page+1 < page.Pages:
			done = (paging.Page + 1) * stride
		default:
			return true, nil
		}
	}
	return false, nil
}

// recount takes in the users who were created during a pass, and reports whether
// the total then adds up. It falls short without them if others were deleted
// meanwhile, which is usual over the time that a long list takes.
func (r *reader) recount(ctx context.Context, paging helix.Paging) (bool, error) {
	for total := math.MaxInt; ; paging.Page++ {
		known := r.seen.size
		page, err := r.read(ctx, paging)
		if err != nil {
			return false, err
		}
		if total = min(total, page.Total); r.seen.size >= total || r.seen.size == known {
			return r.seen.size >= total, nil
		}
	}
}

func (r *reader) read(ctx context.Context, paging helix.Paging) (helix.Page, error) {
	page, err := r.portal.SearchPage(ctx, paging, r.filters...)
	if err != nil {
		return page, err
	}
	return page, r.take(paging, page)
}

func (r *reader) take(paging helix.Paging, page helix.Page) error {
	r.leastTotal = min(r.leastTotal, page.Total)
	r.ordered = r.ordered && Descending(page.Users)
	r.onOnePage = paging.Page == 0 && page.Pages <= 1
	for _, user := range page.Users {
		if !r.seen.add(user.ID) {
			continue
		}
		if err := r.visit(user); err != nil {
			return err
		}
	}
	return nil
}

// Descending reports whether no user is newer than the one before it.
func Descending(users []helix.User) bool {
	var previous time.Time
	for i, u := range users {
		created, _ := u.Created()
		if i > 0 && created.After(previous) {
			return false
		}
		previous = created
	}
	return true
}
