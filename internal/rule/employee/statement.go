package employee

import (
	"iter"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/pkg/event"
)

// Statement is all that the ledger must be told of d, in one piece.
func (d Decision) Statement() lifecycle.Statement {
	s := lifecycle.Statement{Events: d.Events, Withholding: d.Withholding}
	if d.Position != nil {
		s.Position = &d.Position.Placement
	}
	return s
}

// Telling yields the decisions that have a statement, in the order of [ToTell].
func Telling(decisions []Decision, now time.Time) iter.Seq[*Decision] {
	return func(yield func(*Decision) bool) {
		for _, i := range ToTell(packed.Of(decisions), now) {
			if !yield(&decisions[i]) {
				return
			}
		}
	}
}

// ToTell returns the positions of the decisions that have a statement, by the queue that it goes to.
// Leavers come last, so that current employees claim their accounts first.
func ToTell(decisions Decisions, now time.Time) []int {
	byQueue := map[event.Type][]int{}
	for i := range decisions.Len() {
		if s := decisions.At(i).Statement(); !s.IsEmpty() {
			to := s.Queue(now)
			byQueue[to] = append(byQueue[to], i)
		}
	}
	return slices.Concat(byQueue[event.Update], byQueue[event.Onboard], byQueue[event.Offboard])
}
