package ledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
)

// Each intent's transaction checks that the stack is not paused, which costs no
// call of its own. Transactions that check one item cancel each other, so the
// pause has many copies, and each checks one.
const pauseCopies = 64

func pauseKey(n int) key { return key{"pause#" + strconv.Itoa(n), "pause"} }

// ErrNotPaused means that there is no pause to end.
var ErrNotPaused = errors.New("the stack is not paused")

// Pause is an operator's order to write nothing to Helix.
type Pause struct {
	By     string    `json:"by"`
	At     time.Time `json:"at"`
	Reason string    `json:"reason,omitempty"`
}

// Paused returns the pause that is in force, or nil.
func (l *Ledger) Paused(ctx context.Context) (*Pause, error) {
	found, err := l.get(ctx, pauseKey(0))
	if err != nil {
		return nil, fmt.Errorf("see whether the stack is paused: %w", err)
	}
	return decode[*Pause](found)
}

const unlessThere = "attribute_not_exists(pk)"

func (l *Ledger) unlessPaused() write {
	return l.check(pauseKey(rand.N(pauseCopies)), unlessThere, nil, engine.ErrPaused) //nolint:gosec // spreading load needs no secrecy
}

// Pause stops all further intents and links, or fails with [engine.ErrPaused].
func (l *Ledger) Pause(ctx context.Context, by, reason string) (Pause, error) {
	pause := Pause{By: by, At: l.now().UTC(), Reason: reason}
	writes, err := l.historyWrites("", []history.Entry{{At: pause.At, Action: history.Paused, By: by, Detail: reason}})
	copies, errCopies := l.pauseWrites(pause, unlessThere)
	if err = cmp.Or(err, errCopies); err == nil {
		err = l.insist(ctx, append(writes, copies...))
	}
	return pause, err
}

func (l *Ledger) pauseWrites(pause Pause, condition string) (writes []write, err error) {
	for n := range pauseCopies {
		stored, err := encode(pauseKey(n), pause)
		if err != nil {
			return nil, err
		}
		stored[attrFormat] = number(secondFormat)
		writes = append(writes, l.put(stored, condition, nil, engine.ErrPaused))
	}
	return writes, nil
}

// Resume ends the pause, or fails with [ErrNotPaused].
func (l *Ledger) Resume(ctx context.Context, by string) error {
	if pause, err := l.Paused(ctx); err != nil || pause == nil {
		return cmp.Or(err, ErrNotPaused)
	}
	writes, err := l.historyWrites("", []history.Entry{{At: l.now(), Action: history.Resumed, By: by}})
	if err != nil {
		return err
	}
	for n := range pauseCopies {
		writes = append(writes, l.remove(pauseKey(n)))
	}
	return l.insist(ctx, writes)
}

// insistRounds outlasts busy workers, any of whose checks can cancel a change of the pause.
const insistRounds = 50

func (l *Ledger) insist(ctx context.Context, writes []write) (err error) {
	for range insistRounds {
		if err = l.commit(ctx, writes); !contended(err) || ctx.Err() != nil {
			break
		}
	}
	return err
}
