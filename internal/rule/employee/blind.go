package employee

import (
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/rule/proof"
)

const (
	// In a company of so many, someone has left by now.
	someoneLeft = 20

	// In one of so many, someone comes or goes within quietSpan.
	someoneMoves = 200
	quietSpan    = 90 * day
)

// BlindSpots is [BlindSpotsIn] for a slice.
func BlindSpots(records []Record, now time.Time) []string {
	return BlindSpotsIn(packed.Of(records), now)
}

// BlindSpotsIn says what in a read of everyone suggests that it cannot show a leaver. Such
// a read succeeds each night, so nothing else would tell.
func BlindSpotsIn(records Records, now time.Time) (warnings []string) {
	var staff, former int
	var newest time.Time
	for r := range packed.Values(records) {
		if r.Ends() && r.End.Day.Before(now) || r.Status.Off() && r.Start.Day.Add(startLag).Before(now) {
			former++
		} else {
			staff++
		}
		for _, date := range []proof.Date{r.Start, r.End} {
			if date.Day.After(newest) && date.Day.Before(now) {
				newest = date.Day
			}
		}
	}
	if former == 0 && staff >= someoneLeft {
		warnings = append(warnings, fmt.Sprintf("none of HR's %d people has left, so it may list only current ones; a leaver then vanishes, and keeps their account until a review is approved", staff))
	}
	if staff >= someoneMoves && !newest.IsZero() && newest.Add(quietSpan).Before(now) {
		warnings = append(warnings, fmt.Sprintf("none of HR's %d people has come or gone since %s, so it may be showing that day, and no later leaver", staff, newest.Format(time.DateOnly)))
	}
	return warnings
}
