package intake

import (
	"fmt"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/packed"
)

// Summary counts decisions.
type Summary struct {
	Results map[employee.Result]int `json:"results"`
	Events  int                     `json:"events"` // of which a position that goes alone is one

	// Reviews counts the people whose review is opened, changed or ended.
	Reviews int `json:"reviews"`

	// Statements counts the people who have events, a review or a position.
	Statements int `json:"-"`
}

// Summarize counts decisions.
func Summarize(decisions []employee.Decision) Summary { return summarize(packed.Of(decisions)) }

func summarize(decisions employee.Decisions) Summary {
	s := Summary{Results: map[employee.Result]int{}}
	for d := range packed.Values(decisions) {
		s.Results[d.Result]++
		if s.Events += len(d.Events); d.Position != nil && len(d.Events) == 0 {
			s.Events++
		}
		if d.Withholding != nil {
			s.Reviews++
		}
		if !d.Statement().IsEmpty() {
			s.Statements++
		}
	}
	return s
}

func (s Summary) String() string {
	var parts []string
	for _, result := range []employee.Result{employee.Joiner, employee.Mover, employee.Leaver, employee.LeftScope, employee.Staying, employee.Review, employee.Unchanged, employee.Skipped, employee.Failed} {
		if n := s.Results[result]; n > 0 {
			parts = append(parts, fmt.Sprintf("%s %d", result.Words(), n))
		}
	}
	return strings.Join(parts, ", ")
}
