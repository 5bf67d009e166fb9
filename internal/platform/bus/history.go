package bus

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// EventsSince returns those of the history that was stored from a time on, oldest first.
func EventsSince(ctx context.Context, book *ledger.Ledger, stack string, since time.Time) ([]Event, error) {
	var found []Event
	err := book.Scan(ctx, ledger.Visitor{Since: since, Record: func(lifecycle.Record, time.Time) error { return nil }, Entry: func(e history.Entry) error {
		if outcome, ok := EventOf(stack, e); ok {
			found = append(found, outcome)
		}
		return nil
	}})
	slices.SortFunc(found, func(a, b Event) int { return strings.Compare(a.Detail.ID, b.Detail.ID) })
	return found, err
}

// Stored returns when the event's history entry was stored.
func (e Event) Stored() time.Time { return history.Entry{ID: e.Detail.ID}.StoredAt() }
