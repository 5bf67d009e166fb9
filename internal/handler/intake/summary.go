package intake

import (
	"fmt"
	"iter"
	"strings"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/pkg/event"
)

// Message is an event, or word of a review, for a worker.
type Message struct {
	Queue    event.Type
	Body     string
	Line     int
	PersonID string
	Event    *event.Event // nil for a review
}

// Messages yields what decisions come to. Leavers come last, so that current
// employees claim their accounts first.
func Messages(decisions []employee.Decision) iter.Seq2[Message, error] {
	return func(yield func(Message, error) bool) {
		for _, d := range decisions {
			if d.Withholding != nil && !yield(Message{event.Update, queue.Wake{PersonID: d.PersonID, Withholding: d.Withholding}.Body(), d.Line, d.PersonID, nil}, nil) {
				return
			}
		}
		for _, t := range []event.Type{event.Update, event.Onboard, event.Offboard} {
			for _, d := range decisions {
				for _, e := range d.Events {
					if e.Type != t {
						continue
					}
					if body, err := queue.Encode(e); !yield(Message{t, body, d.Line, d.PersonID, &e}, err) {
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

	// Reviews counts the people whose review is opened, changed or ended.
	Reviews int `json:"reviews"`
}

// Summarize counts decisions.
func Summarize(decisions []employee.Decision) Summary {
	s := Summary{Results: map[employee.Result]int{}}
	for _, d := range decisions {
		s.Results[d.Result]++
		s.Events += len(d.Events)
		if d.Withholding != nil {
			s.Reviews++
		}
	}
	return s
}

func (s Summary) String() string {
	var parts []string
	for _, result := range []employee.Result{employee.Joiner, employee.Mover, employee.Leaver, employee.LeftScope, employee.Staying, employee.Review, employee.Unchanged, employee.Skipped, employee.Failed} {
		if n := s.Results[result]; n > 0 {
			parts = append(parts, fmt.Sprintf("%s %d", result, n))
		}
	}
	return strings.Join(parts, ", ")
}
