package listing

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	// Concurrency is how many pages of a long list are read at a time.
	Concurrency = 5

	// ShortList is the most pages that are read one by one, which takes fewer calls.
	ShortList = 120

	// At first, a page overlaps the one before it by this part of its size.
	overlapPart = 100

	// A page that fails halves the calls at a time, and so many good ones add one again.
	pagesToWiden = 10

	shortestPause = 200 * time.Millisecond
	longestPause  = 10 * time.Second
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
		width   = Concurrency
	)
	goBack := func(position int) {
		for _, useless := range ahead {
			<-useless.done // a call that is cut off would still load Portal
		}
		ahead, asked = nil, position
	}
	for gaps, pages := 0, 0; gaps <= maxRereads; {
		for len(ahead) == 0 || len(ahead) < width && asked < last.Total {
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
			if width, pages = width/2, 0; width == 0 || !waitOut(ctx, f.err) {
				return false, f.err
			}
			goBack(lastEnd)
		case shareUser(last.Users, f.page.Users):
			if err := r.take(f.paging, f.page); err != nil || isLast {
				return err == nil, err
			}
			last, lastEnd = f.page, f.end()
			if pages++; pages%pagesToWiden == 0 {
				width = min(width+1, Concurrency)
			}
		default:
			gaps, overlap = gaps+1, min(2*overlap, stride/2)
			goBack(lastEnd + f.page.Total - last.Total)
		}
	}
	return false, nil
}

// waitOut pauses after a failure that may soon pass, and reports whether to go on.
// Among a thousand pages one is likely, and the calls at a time may be its cause.
func waitOut(ctx context.Context, err error) bool {
	e, ok := errors.AsType[*helix.Error](err)
	if !ok || !errors.Is(e, helix.ErrUnavailable) || e.RetryAfter > longestPause {
		return false
	}
	select {
	case <-time.After(max(e.RetryAfter, shortestPause)):
		return true
	case <-ctx.Done():
		return false
	}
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
