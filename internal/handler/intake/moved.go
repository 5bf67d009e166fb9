package intake

import (
	"context"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// followMoved decides again on the records whose account has gone to an id that the read does not have.
// moved has what the ledger knows of them, by position.
func (p Planner) followMoved(ctx context.Context, reading employee.Reading, records []employee.Record, moved map[int]lifecycle.Record, decisions []employee.Decision) ([]employee.Decision, error) {
	if len(moved) == 0 {
		return decisions, nil
	}
	positions := make(map[string]int, len(moved))
	for i, known := range moved {
		positions[known.MovedTo()] = i
	}
	listed := map[string]bool{}
	err := p.ledger.Scan(ctx, ledger.Visitor{Record: func(present lifecycle.Record, _ time.Time) error {
		if i, wanted := positions[present.ID]; wanted {
			decisions[i] = checked(reading.Moved(records[i], moved[i], present), reading.Now)
			listed[decisions[i].PersonID] = true
		}
		return nil
	}})
	others := slices.DeleteFunc(decisions[len(records):], func(d employee.Decision) bool { return listed[d.PersonID] })
	return decisions[:len(records)+len(others)], err
}
