package intake

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/source/hris"
)

const (
	// A snapshot is given up at this age, which is below that at which ReadBucket expires a part, or after so long without a new part.
	oldestSnapshot = 12 * time.Hour
	longestStall   = time.Hour

	// previewSetbacks end a read that nobody but an operator waits for.
	previewSetbacks = 4
)

// turn is one invocation's work on a long read. It changes its own copy of that.
type turn struct {
	*intake
	ledger.LongRead
	spent ledger.Snapshot // whose parts can go, once the ledger no longer has them
}

// take does the work, and settles its failure. If the turn before has died, that is the failure.
func (t *turn) take(ctx context.Context, died bool) error {
	at := t.Snapshot.At
	var err error
	switch begun := t.Snapshot.ID != ""; {
	case t.hris == nil || !t.hris.ReadsInParts(): // HRSystem has changed, and the parts are left to expire
		t.LongRead = ledger.LongRead{}
	case died && t.Snapshot.Whole:
		err = errors.New("an invocation ended while it applied the read")
	case died: // nobody knows which pages it has used up
		err = fmt.Errorf("%w: an invocation ended without storing its pages", hris.ErrLost)
	case begun && (t.now().Sub(at) > oldestSnapshot || t.now().Sub(t.Progressed) > longestStall):
		err = fmt.Errorf("%w: it has taken 12 hours, or got no further for one", hris.ErrLost)
	default:
		err = t.work(ctx)
	}
	if err == nil {
		return nil
	}
	if at.IsZero() {
		at = t.now().UTC()
	}
	return errors.Join(err, t.fail(ctx, at, err))
}

func (t *turn) work(ctx context.Context) error {
	limited, cancel := context.WithTimeout(ctx, timeLeft(ctx, turnShare))
	defer cancel()
	switch {
	case t.Snapshot.ID == "":
		at := t.now().UTC()
		listing, err := t.everyone(limited)
		if unfinished, ok := errors.AsType[hris.Unfinished](err); ok {
			return t.keep(ctx, ledger.Snapshot{ID: rand.Text(), At: at}, unfinished.Part)
		} else if err != nil {
			return err
		}
		return t.deliver(limited, ledger.HRRead{At: at}, listing)
	case t.Snapshot.Whole:
		t.last = lastListing{} // its memory is needed
		listing, err := trusted(t.hris.Join(limited, t.parts.all(limited, t.Snapshot)))
		if err != nil {
			return err
		}
		return t.deliver(limited, ledger.HRRead{At: t.Snapshot.At, Long: true}, listing)
	}
	last, err := t.parts.get(limited, t.Snapshot, t.Snapshot.Parts-1)
	if err != nil {
		return err
	}
	part, err := t.hris.Continue(limited, last, t.pagingEnds(ctx))
	if part == nil {
		return err
	}
	return errors.Join(err, t.keep(ctx, t.Snapshot, part))
}

func (t *turn) keep(ctx context.Context, to ledger.Snapshot, part *hris.Part) (err error) {
	if t.Snapshot, err = t.parts.add(ctx, to, part); err != nil {
		return fmt.Errorf("%w: %w", hris.ErrLost, err)
	}
	t.Progressed, t.Failures = t.now(), 0
	return nil
}

// deliver does with a whole read what was wanted.
func (t *turn) deliver(ctx context.Context, read ledger.HRRead, listing hris.Listing) error {
	if err := t.storePreviews(ctx, t.For.Previews, listing, nil); err != nil {
		return err
	}
	if t.For.Previews = nil; !t.For.Apply {
		return nil
	}
	shortfall, err := t.applyListing(ctx, &read, listing)
	if err == nil {
		err = t.noteRead(ctx, read, shortfall, nil)
	}
	t.For.Apply = err != nil
	return err
}

// fail reports a failure, and has the read go on after a pause, begin again, or end.
func (t *turn) fail(ctx context.Context, at time.Time, cause error) error {
	if t.Failures++; errors.Is(cause, hris.ErrLost) {
		t.spent, t.Snapshot, t.Restarts = t.Snapshot, ledger.Snapshot{}, t.Restarts+1
	}
	// The first four tries fall within the 15 minutes that SAP keeps a snapshot.
	t.NotBefore = t.now().Add(max(hris.Pause(cause), min(30*time.Second<<min(t.Failures-1, 10), queue.LongDelay)))
	if t.For.Apply {
		_ = t.noteRead(ctx, ledger.HRRead{At: at, Long: true}, nil, cause) // which returns the cause
	}
	var refused *refusal.Error
	switch {
	case errors.Is(cause, hris.ErrPartial):
		refused = refusal.New(refusal.InvalidEvent, "%v. Mend that, then replay.", cause)
	case t.now().Sub(t.For.Since) >= queue.Patience:
		refused = refusal.New(refusal.RetriesExhausted, "The read of everyone has not completed since %s. Mend the cause, then replay it. The last failure: %v",
			t.For.Since.UTC().Format(time.RFC3339), cause)
	case t.For.Apply || t.Failures+t.Restarts < previewSetbacks:
		return nil
	}
	if t.For.Apply {
		if err := t.consumer.DeadLetter(ctx, queue.Read{}.Body(), refused); err != nil {
			return err
		}
	}
	previews := t.For.Previews
	t.For = ledger.Wanted{}
	return t.storePreviews(ctx, previews, hris.Listing{}, cause)
}

// after returns the long read as this turn leaves it, given what has been asked since its snapshot began.
func (t *turn) after(then ledger.Wanted) ledger.LongRead {
	next := t.LongRead
	if !t.For.Any() {
		if t.Snapshot.ID != "" {
			t.spent = t.Snapshot
		}
		next = ledger.LongRead{Progressed: t.now(), NotBefore: t.NotBefore}
	}
	if next.Then = then; next.Snapshot.ID == "" { // one that is yet to begin serves all
		next.For, next.Then = next.For.And(then), ledger.Wanted{}
	}
	if !next.For.Any() {
		return ledger.LongRead{}
	}
	next.Turn, next.Taken = rand.Text(), false
	return next
}
