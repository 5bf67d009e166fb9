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
func (l *Ledger) Inaugurate(ctx context.Context) error {
	return l.putState(ctx, State{}, unlessThere, nil)
}

// BeginRestore pauses the stack in the name of by, unless it is paused, and notes that the ledger is not whole.
// It writes all copies of the pause, since some may be lost.
func (l *Ledger) BeginRestore(ctx context.Context, by, table string) error {
	pause, err := l.Paused(ctx)
	if err != nil {
		return err
	}
	var entries []history.Entry
	if pause == nil {
		pause = &Pause{By: by, At: l.now().UTC(), Reason: "the ledger is restored from " + table}
		entries = append(entries, history.Entry{At: pause.At, Action: history.Paused, By: by, Detail: pause.Reason})
	}
	copies, err := l.pauseWrites(*pause, "")
	if err != nil {
		return err
	}
	return l.putState(ctx, State{Restoring: table}, "", copies, entries...)
}

// EndRestore notes that it is whole again, and puts the restore on record in the name of by.
func (l *Ledger) EndRestore(ctx context.Context, by, detail string) error {
	recount, err := l.recountHeld(ctx)
	if err != nil {
		return err
	}
	return l.putState(ctx, State{}, "", recount, history.Entry{At: l.now(), Action: history.LedgerRestored, By: by, Detail: detail})
}

func (l *Ledger) putState(ctx context.Context, s State, condition string, more []write, entries ...history.Entry) error {
	stored, err := encode(stateKey, s)
	if err != nil {
		return err
	}
	writes, err := l.historyWrites("", entries)
	if err == nil {
		err = l.insist(ctx, append(append(writes, more...), l.put(stored, condition, nil, nil)))
	}
	if err != nil {
		return fmt.Errorf("store the ledger's state: %w", err)
	}
	return nil
}
