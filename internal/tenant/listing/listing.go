// Package listing reads every user of a tenant that changes while it is read.
//
// Portal pages by position, so a deletion pulls later users back onto a page
// that has been read. With the newest users first, a creation only pushes
// users forward, and a user can slip by only if the total falls from one page
// to the next. That is noticed, and the pages concerned are read again.
package listing

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/helixprov/helixprov/pkg/helix"
)

// PageSize is the size that is asked for. Portal may give less.
const PageSize = 1000

const maxRereads = 50

// ErrUnsettled means that the users could not be shown to be complete.
var ErrUnsettled = errors.New("the list of users kept shifting while it was read, or does not add up to Helix's own total")

// Searcher is the part of [helix.Client] that a listing needs.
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
// nil, it has visited every such user who existed throughout.
func Read(ctx context.Context, portal Searcher, filters []helix.Filter, visit func(helix.User) error) error {
	if !slices.ContainsFunc(filters, func(f helix.Filter) bool { return f.Field == "type" }) {
		filters = append(slices.Clone(filters), AllTypes())
	}
	r := reader{portal: portal, filters: filters, visit: visit, seen: map[string]struct{}{}}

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
	seen    map[string]struct{}
}

// pass goes through the pages once, and reports whether nobody can be missing.
func (r *reader) pass(ctx context.Context, paging helix.Paging) (complete bool, err error) {
	var (
		known      = len(r.seen)
		stride     = PageSize    // the size of Portal's pages
		done       = 0           // everyone before this position has been seen
		total      = 0           // as of the previous page
		leastTotal = math.MaxInt // of all pages
		ordered    = paging.Descending
	)
	for rereads := 0; rereads <= maxRereads; paging.Page = done / stride {
		page, err := r.portal.SearchPage(ctx, paging, r.filters...)
		if err != nil {
			return false, err
		}
		if err := r.take(page.Users); err != nil {
			return false, err
		}
		if paging.Page == 0 && page.Pages > 1 {
			stride = max(len(page.Users), 1)
		}
		ordered = ordered && Descending(page.Users)
		done = max(done-max(total-page.Total, 0), 0)
		total, leastTotal = page.Total, min(leastTotal, page.Total)

		switch {
		case paging.Page*stride > done:
			rereads++
		case paging.Page+1 < page.Pages:
			done = (paging.Page + 1) * stride
		default:
			// In any other order, only a pass that finds nobody new is proof.
			proven := ordered || paging.Page == 0 || len(r.seen) == known
			return proven && len(r.seen) >= leastTotal, nil
		}
	}
	return false, nil
}

func (r *reader) take(users []helix.User) error {
	for _, user := range users {
		if _, ok := r.seen[user.ID]; ok {
			continue
		}
		r.seen[user.ID] = struct{}{}
		if err := r.visit(user); err != nil {
			return err
		}
	}
	return nil
}

// Descending reports whether no user is newer than the one before it.
func Descending(users []helix.User) bool {
	return slices.IsSortedFunc(users, func(a, b helix.User) int {
		aCreated, _ := a.Created()
		bCreated, _ := b.Created()
		return bCreated.Compare(aCreated)
	})
}

// WithProgress returns a Searcher that tells progress, unless that is nil, how far its pages have come.
func WithProgress(portal Searcher, progress func(read, total int)) Searcher {
	if progress == nil {
		return portal
	}
	return watched{portal, progress}
}

type watched struct {
	Searcher
	progress func(read, total int)
}

func (w watched) SearchPage(ctx context.Context, paging helix.Paging, filters ...helix.Filter) (helix.Page, error) {
	page, err := w.Searcher.SearchPage(ctx, paging, filters...)
	if page.Pages > 1 {
		w.progress(page.Total*min(paging.Page+1, page.Pages)/page.Pages, page.Total)
	}
	return page, err
}
