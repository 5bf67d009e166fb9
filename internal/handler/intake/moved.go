package intake

import (
	"context"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// maxMoves is how many ids one person is followed through.
const maxMoves = 5

// followMoved decides again on the records whose account has gone to an id that the read does not have.
// moved has what the ledger knows of them, by position.
func (p Planner) followMoved(ctx context.Context, reading employee.Reading, records employee.Records, moved map[int]lifecycle.Record, decisions employee.Decisions) error {
	sought, byID, listed := map[string]int{}, map[string]int{}, map[string]bool{}
	for i, known := range moved {
		sought[known.MovedTo()], byID[known.ID] = i, i
	}
	decide := func(i int, present lifecycle.Record) {
		d := checked(reading.Moved(records.At(i), moved[i], present), reading.Now)
		decisions.Set(i, d)
		listed[d.PersonID] = true
	}
	for moves := 0; len(sought) > 0 && moves < maxMoves; moves++ {
		further := map[string]int{}
		err := p.ledger.Scan(ctx, ledger.Visitor{Record: func(present lifecycle.Record, _ time.Time) error {
			switch i, wanted := sought[present.ID]; {
			case wanted && present.MovedTo() != "":
				further[present.MovedTo()] = i
			case wanted && (present.UserName == "" || present.Ordinary() != nil):
				decide(i, present)
			}
			for _, alias := range present.Aliases { // the provider may have made the user anew
				if i, named := byID[alias]; named && present.Ordinary() != nil {
					decide(i, present)
				}
			}
			return nil
		}})
		if sought = further; err != nil {
			return err
		}
	}
	decisions.Delete(func(i int) bool { return i >= records.Len() && listed[decisions.At(i).PersonID] })
	return nil
}
