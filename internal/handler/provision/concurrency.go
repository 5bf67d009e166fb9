package provision

import (
	"context"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// bounded makes a call to Helix as soon as the bound allows. It needs no time-out,
// since the calls that it waits for end with the invocation's work.
func (w *Worker) bounded(call func() error) error {
	w.callSlots <- struct{}{}
	defer func() { <-w.callSlots }()
	if len(w.callSlots) == Concurrency {
		select {
		case w.allBusy <- struct{}{}:
		default:
		}
	}
	return call()
}

// maxHeadStart is all that a batch loses if its first people make no calls.
const maxHeadStart = 10 * time.Millisecond

// headStart waits until no further call to Helix can begin. Helix is idle until a
// batch's first people are through with the ledger, and the rest would only slow them.
func (w *Worker) headStart() {
	select {
	case <-w.allBusy:
	case <-time.After(maxHeadStart):
	}
}

// self returns the id of the user that the stack works as.
func (w *Worker) self(ctx context.Context) (string, error) {
	w.selfMu.Lock()
	defer w.selfMu.Unlock()
	if w.selfID != "" {
		return w.selfID, nil
	}
	err := w.bounded(func() error {
		info, err := w.helix.UserInfo(ctx, helix.UserInfoOptions{})
		w.selfID = info.ID
		return err
	})
	return w.selfID, err
}

// searcher lists the tenant within a worker's bound.
type searcher struct{ *Worker }

func (s searcher) SearchPage(ctx context.Context, paging helix.Paging, filters ...helix.Filter) (page helix.Page, err error) {
	err = s.bounded(func() error {
		page, err = s.helix.SearchPage(ctx, paging, filters...)
		return err
	})
	return page, err
}
