package lifecycle

import (
	"slices"
	"time"
)

// LimitWindow is the time that the removal limit is for.
const LimitWindow = time.Hour

// Overflow is where deletions pass the removal limit. From then on, all are held
// until an operator has decided.
type Overflow struct {
	At   time.Time `json:"at"`
	Held int       `json:"held"` // how many of them are held within the hour
}

// FirstOverflow returns where deletions at the planned times first pass the
// limit, after those that were made at the earlier times, or nil if they never do.
func FirstOverflow(limit int, earlier, planned []time.Time) *Overflow {
	made, planned := slices.SortedFunc(slices.Values(earlier), time.Time.Compare), slices.SortedFunc(slices.Values(planned), time.Time.Compare)
	for i, at := range planned {
		for len(made) > 0 && at.Sub(made[0]) > LimitWindow {
			made = made[1:]
		}
		if len(made) >= limit {
			held, _ := slices.BinarySearchFunc(planned[i:], at.Add(LimitWindow), time.Time.Compare)
			return &Overflow{At: at.UTC(), Held: held}
		}
		made = append(made, at)
	}
	return nil
}

// Unapproved returns how many of a leaver's deletions at the given time would count against the limit.
func (r Record) Unapproved(at time.Time) int {
	if r.Urgent() || r.hold(at) != nil {
		return 0
	}
	return len(r.accounts())
}
