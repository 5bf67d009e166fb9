package proof

import (
	"cmp"
	"slices"

	"github.com/helixprov/helixprov/pkg/event"
)

// paired gives each end that has a row of its own, with no start, to the employment that began last
// before it: a joiner's row and a leaver's are then read as one. An employment that has an end or
// says that it goes on takes none, and nor does one that begins on that very day, as a rehire may.
// Such an end is left for [hearing.rival] to ask about. All rows keep their places.
func paired(employments []Employment) []Employment {
	if len(employments) < 2 || !slices.ContainsFunc(employments, Employment.onlyEnds) {
		return employments
	}
	rows := slices.Clone(employments)
	for i, end := range employments {
		if !end.onlyEnds() {
			continue
		}
		var start Date
		for _, e := range employments {
			if !e.NoShow && e.owns(end.lastDay()) {
				start = Later(start, e.Start)
			}
		}
		for j, e := range employments {
			if start.IsSet() && start != end.lastDay() && e.Start == start && !e.NoShow && !e.Status.works() && !e.owns(e.lastDay()) {
				row := &rows[j]
				row.Ends, row.Status = slices.Concat(row.Ends, end.Ends), cmp.Or(end.Status, row.Status)
				row.Leaver, row.TakenBack, rows[i].spent = true, row.TakenBack || end.TakenBack, true
			}
		}
	}
	return rows
}

func (e Employment) onlyEnds() bool {
	return e.AsOf.IsZero() && !e.Start.IsSet() && !e.NoShow && !e.spent && e.lastDay().IsSet()
}

// rival reports whether a row says that they go, beside one that goes on and is no newer, and gives its last day.
// A source whose statuses have a day is believed, since it keeps each employment up to date.
func (h hearing) rival() (lastDay Date, found bool) {
	main := h.main()
	if len(h.period.Current) == 0 || !main.AsOf.IsZero() || main.Status.Off() {
		return Date{}, false
	}
	for _, e := range h.Employments {
		switch last := e.lastDay(); {
		case e.NoShow, e.spent, h.isEarlier(e):
		case e.owns(last) && (h.passed(last) || (e.Leaver || e.onlyEnds()) && h.passesOver(last)):
			lastDay, found = Later(lastDay, last), true
		case !e.owns(last) && e.Status.Off() && h.instant(event.Onboard, e.Start).Add(StartLag).Before(h.Now):
			found = true
		}
	}
	return lastDay, found
}

// isEarlier reports whether a row is known to be about an employment before the one that counts.
func (h hearing) isEarlier(e Employment) bool {
	known := e.Start
	if !known.IsSet() {
		known = e.lastDay()
	}
	return known.IsSet() && known.Day.Before(h.main().Start.Day)
}

// passesOver reports whether the period goes on beyond a last day that no rehire follows. A list
// of leavers may name that day only once, so the question cannot wait until it has passed.
func (h hearing) passesOver(last Date) bool {
	rehired := slices.ContainsFunc(h.Employments, func(e Employment) bool { return !e.NoShow && e.Start.Day.After(last.Day) })
	return !rehired && (!h.ends() || last.Day.Before(h.period.End.Day))
}
