package audit

import (
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/rule/history"
)

// weeksShown is about two months.
const weeksShown = 8

// weeks counts what the stack has done to accounts, for the console's chart.
type weeks struct {
	starts []time.Time
	counts []export.Week
}

// newWeeks ends with the week of now, and keeps to its zone.
func newWeeks(now time.Time) (w weeks) {
	sinceMonday := (int(now.Weekday()) + 6) % 7
	for ago := weeksShown - 1; ago >= 0; ago-- {
		monday := time.Date(now.Year(), now.Month(), now.Day()-sinceMonday-7*ago, 0, 0, 0, 0, now.Location())
		w.starts, w.counts = append(w.starts, monday), append(w.counts, export.Week{From: monday.Format(time.DateOnly)})
	}
	return w
}

func (w weeks) add(e history.Entry) {
	for i, start := range slices.Backward(w.starts) {
		if e.At.Before(start) {
			continue
		}
		switch e.Action {
		case history.Created:
			w.counts[i].Made++
		case history.Updated:
			w.counts[i].Changed++
		case history.Deleted:
			w.counts[i].Deleted++
		default:
		}
		return
	}
}
