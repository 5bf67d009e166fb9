package intake

import (
	"fmt"
	"iter"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/pkg/event"
)

// Events yields the events of decisions, each with its line. Leavers come last,
// so that current employees claim their accounts first.
func Events(decisions []employee.Decision) iter.Seq2[int, event.Event] {
	return func(yield func(int, event.Event) bool) {
		for _, t := range []event.Type{event.Update, event.Onboard, event.Offboard} {
			for _, d := range decisions {
				for _, e := range d.Events {
					if e.Type == t && !yield(d.Line, e) {
						return
					}
				}
			}
		}
	}
}

// Summary counts decisions.
type Summary struct {
	Results map[employee.Result]int `json:"results"`
	Events  int                     `json:"events"`
}

// Summarize counts decisions.
func Summarize(decisions []employee.Decision) Summary {
	s := Summary{Results: map[employee.Result]int{}}
	for _, d := range decisions {
		s.Results[d.Result]++
		s.Events += len(d.Events)
	}
	return s
}

func (s Summary) String() string {
	var parts []string
	for _, result := range []employee.Result{employee.Joiner, employee.Mover, employee.Leaver, employee.LeftScope, employee.Staying, employee.Unchanged, employee.Skipped, employee.Failed} {
		if n := s.Results[result]; n > 0 {
			parts = append(parts, fmt.Sprintf("%s %d", result, n))
		}
	}
	return strings.Join(parts, ", ")
}
