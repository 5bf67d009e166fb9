// Package witness keeps a stack from acting on a ledger that was lost.
//
// An empty ledger takes everyone for new, and would give dismissed people their accounts again. It
// looks just like a new stack's, so the audit exports, which are kept elsewhere, are asked which it is.
package witness

import (
	"context"
	"errors"
	"fmt"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
)

// Hear pauses a stack whose ledger is not the one that its last export saw. It asks each ledger only once.
func Hear(ctx context.Context, book *ledger.Ledger, exports export.Store) error {
	if state, err := book.State(ctx); err != nil || state != nil {
		return err
	}
	for m, err := range export.NewestFirst(ctx, exports) {
		if errors.Is(err, export.ErrUnreadable) || err == nil && !m.Full() {
			continue
		}
		if err == nil && m.Counts.Linked > 0 {
			_, err = book.Pause(ctx, "helixprov", fmt.Sprintf("the ledger is empty, but the export %s shows %d linked accounts; fill it with 'helixprov ledger restore', or resume to start afresh", m.Name, m.Counts.Linked))
		}
		if err != nil && !errors.Is(err, engine.ErrPaused) {
			return fmt.Errorf("see whether the ledger was lost: %w", err)
		}
		break
	}
	return book.Inaugurate(ctx)
}
