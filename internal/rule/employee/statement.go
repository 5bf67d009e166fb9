package employee

import (
	"iter"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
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

// Telling yields the decisions that have a statement, by the queue that it goes to.
// Leavers come last, so that current employees claim their accounts first.
func Telling(decisions []Decision, now time.Time) iter.Seq[*Decision] {
	return func(yield func(*Decision) bool) {
		byQueue := map[event.Type][]*Decision{}
		for i := range decisions {
			if s := decisions[i].Statement(); !s.IsEmpty() {
				to := s.Queue(now)
				byQueue[to] = append(byQueue[to], &decisions[i])
			}
		}
		for _, to := range []event.Type{event.Update, event.Onboard, event.Offboard} {
			for _, d := range byQueue[to] {
				if !yield(d) {
					return
				}
			}
		}
	}
}
