package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
)

// Pause stops all writes to Helix in the name of by. If they had been stopped already, it says so, and returns that pause.
func Pause(ctx context.Context, book *ledger.Ledger, by, reason string) (p ledger.Pause, already bool, err error) {
	p, err = book.Pause(ctx, by, fmt.Sprintf("%.500s", reason))
	if !errors.Is(err, engine.ErrPaused) {
		return p, false, err
	}
	earlier, err := book.Paused(ctx)
	if earlier == nil {
		return p, false, errors.Join(err, errors.New("someone has just resumed the stack; try again"))
	}
	return *earlier, true, nil
}

// Resumption is the end of a pause.
type Resumption struct {
	ledger.Pause

	// Restoring names the table of a restore that has not finished. The ledger then lacks people.
	Restoring string

	book *ledger.Ledger
}

// PrepareResumption fails with [ledger.ErrNotPaused] if there is nothing to end.
func PrepareResumption(ctx context.Context, book *ledger.Ledger) (Resumption, error) {
	pause, err := book.Paused(ctx)
	if pause == nil {
		return Resumption{}, cmp.Or(err, ledger.ErrNotPaused)
	}
	state, err := book.State(ctx)
	return Resumption{*pause, cmp.Or(state, &ledger.State{}).Restoring, book}, err
}

// Finish ends the pause in the name of by, and gives up a restore that has not finished.
func (r Resumption) Finish(ctx context.Context, by string) error {
	if err := r.book.Resume(ctx, by); err != nil || r.Restoring == "" {
		return err
	}
	return r.book.EndRestore(ctx, by, "the restore from "+r.Restoring+" was given up")
}

// DescribePause says who paused a stack, when and why.
func DescribePause(p ledger.Pause) string {
	return strings.TrimSuffix(fmt.Sprintf("by %s at %s: %s", p.By, Instant(p.At), p.Reason), ": ")
}
