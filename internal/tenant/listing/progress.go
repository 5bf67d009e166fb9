package listing

import (
	"context"
	"sync"

	"github.com/helixprov/helixprov/pkg/helix"
)

// WithProgress returns a Searcher that tells progress, unless that is nil, how
// far its pages have come. The calls of progress do not overlap.
func WithProgress(portal Searcher, progress func(read, total int)) Searcher {
	if progress == nil {
		return portal
	}
	return &watched{Searcher: portal, progress: progress}
}

type watched struct {
	Searcher
	mu       sync.Mutex
	progress func(read, total int)
}

func (w *watched) SearchPage(ctx context.Context, paging helix.Paging, filters ...helix.Filter) (helix.Page, error) {
	page, err := w.Searcher.SearchPage(ctx, paging, filters...)
	if page.Pages > 1 {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.progress(page.Total*min(paging.Page+1, page.Pages)/page.Pages, page.Total)
	}
	return page, err
}
