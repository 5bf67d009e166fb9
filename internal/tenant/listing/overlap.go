package listing

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	// Concurrency is how many pages of a long list are read at a time.
	Concurrency = 5

	// ShortList is the most pages that are read one by one, which takes fewer calls.
	ShortList = 120

	// At first, a page overlaps the one before it by this part of its size.
	overlapPart = 100
)

func isLong(first helix.Page) bool { return first.Pages > ShortList && len(first.Users) >= overlapPart }

// overlapping reads the pages after the first, several at a time, and reports
// whether it left no gap. Portal may answer them in any order, so their totals
// prove nothing. But nobody can lie between two pages that share a user.
func (r *reader) overlapping(ctx context.Context, paging helix.Paging, first helix.Page) (bool, error) {
	var calls sync.WaitGroup
	defer calls.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()

	var (
		stride  = len(first.Users)
		overlap = stride / overlapPart
		last    = first  // the latest page without a gap before it
		lastEnd = stride // the position after it
		asked   = stride // the position after the pages that have been asked for
		ahead   []*fetch
	)
	for gaps := 0; gaps <= maxRereads; {
		for len(ahead) == 0 || len(ahead) < Concurrency && asked < last.Total {
			f := &fetch{paging: pageFrom(paging, asked-overlap, stride), done: make(chan struct{})}
			calls.Go(func() {
				defer close(f.done)
				f.page, f.err = r.portal.SearchPage(ctx, f.paging, r.filters...)
			})
			ahead, asked = append(ahead, f), f.end()
		}
		f := ahead[0]
		ahead = slices.Delete(ahead, 0, 1)
		<-f.done
		isLast := f.paging.Page+1 >= f.page.Pages
		switch {
		case errors.Is(f.err, helix.ErrRejected), f.err == nil && !isLast && len(f.page.Users) != f.paging.Size:
			return false, nil // Portal does not give pages of any size
		case f.err != nil:
			return false, f.err
		case shareUser(last.Users, f.page.Users):
			if err := r.take(f.paging, f.page); err != nil || isLast {
				return err == nil, err
			}
			last, lastEnd = f.page, f.end()
		default:
			for _, useless := range ahead {
				<-useless.done // a call that is cut off would still load Portal
			}
			gaps, overlap = gaps+1, min(2*overlap, stride/2)
			ahead, asked = nil, lastEnd+f.page.Total-last.Total
		}
	}
	return false, nil
}

// fetch is one call for a page.
type fetch struct {
	paging helix.Paging
	done   chan struct{} // closed once the rest is set
	page   helix.Page
	err    error
}

func (f *fetch) end() int { return (f.paging.Page + 1) * f.paging.Size }

// pageFrom returns the page that has a position and reaches furthest beyond it.
// Portal takes no offset, so where a page begins is chosen through its size.
func pageFrom(order helix.Paging, position, maxSize int) helix.Paging {
	position, reach := max(position, 0), 0
	for size := maxSize; position+size > reach; size-- {
		if end := (position/size + 1) * size; end > reach {
			order.Page, order.Size, reach = position/size, size, end
		}
	}
	return order
}

func shareUser(earlier, later []helix.User) bool {
	if len(earlier) == 0 || len(later) == 0 {
		return false
	}
	has := func(users []helix.User, id string) bool {
		return slices.ContainsFunc(users, func(u helix.User) bool { return u.ID == id })
	}
	return has(later, earlier[len(earlier)-1].ID) || has(earlier, later[0].ID)
}
