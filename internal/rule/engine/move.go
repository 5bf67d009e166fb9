package engine

import (
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// onlyPlaces reports whether the turn hears nothing but a position. It then takes no step and
// leaves the record as due as it was, or else each read would try a refused step again.
func (t *Turn) onlyPlaces() bool { return t.input.OnlyPlaces() && !t.input.PushIsNew }

// noteMove puts a change of position on record. That waits while a step is unfinished,
// which may yet find that HR means someone else.
func (t *Turn) noteMove(refused bool) (moves []history.Difference) {
	if !refused && !t.onlyPlaces() && !t.cfg.foresees() && t.record.Plan(t.at).Action != lifecycle.None {
		return nil
	}
	var move lifecycle.Move
	if t.record, move = t.record.Settled(t.at); len(move.Shifts) == 0 {
		return nil
	}
	for _, s := range move.Shifts {
		moves = append(moves, history.Difference(s))
	}
	t.note(history.Entry{Action: history.Moved, Event: move.Cause, After: &t.record.Ordinary().User, Moves: moves})
	return moves
}
