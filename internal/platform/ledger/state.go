package ledger

import (
	"context"
	"fmt"

	"github.com/helixprov/helixprov/internal/rule/history"
)

var stateKey = key{"ledger", "state"}

// State is an item that every ledger in use has, so that its absence shows a table that was emptied or made anew.
type State struct {
	// Restoring names the table that a restore has begun to copy, until it has finished.
	Restoring string `json:"restoring,omitempty"`
}

// State returns the item, or nil.
func (l *Ledger) State(ctx context.Context) (*State, error) {
	found, err := l.get(ctx, stateKey)
	if err != nil {
		return nil, fmt.Errorf("read the ledger's state: %w", err)
	}
	return decode[*State](found)
}

// Inaugurate stores the item, unless it is there.
func (l *Ledger) Inaugurate(ctx context.Context) error { return l.putState(ctx, State{}, unlessThere) }

// BeginRestore notes that the ledger is not whole.
func (l *Ledger) BeginRestore(ctx context.Context, table string) error {
	return l.putState(ctx, State{Restoring: table}, "")
}

// EndRestore notes that it is whole again, and puts the restore on record in the name of by.
func (l *Ledger) EndRestore(ctx context.Context, by, detail string) error {
	return l.putState(ctx, State{}, "", history.Entry{At: l.now(), Action: history.LedgerRestored, By: by, Detail: detail})
}

func (l *Ledger) putState(ctx context.Context, s State, condition string, entries ...history.Entry) error {
	stored, err := encode(stateKey, s)
	if err != nil {
		return err
	}
	writes, err := l.historyWrites("", entries)
	if err == nil {
		err = l.commit(ctx, append(writes, l.put(stored, condition, nil, nil)))
	}
	if err != nil {
		return fmt.Errorf("store the ledger's state: %w", err)
	}
	return nil
}
