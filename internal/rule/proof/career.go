package proof

import (
	"cmp"
	"slices"
	"time"
)

// listed is an employment with its place in the source's list.
type listed struct {
	Employment
	index int
}

// career is a person's employments by where they stand today, each sort with the one that counts first.
type career struct {
	today                                  time.Time
	current, coming, past, noShows, hiring []listed
}

func careerOf(today time.Time, employments []Employment) career {
	c := career{today: today}
	var idle []listed // terminated or retired, with an end still to come, as a pension's payout is
	for i, e := range employments {
		sort := &c.current
		switch last := e.lastDay(); {
		case e.spent:
			continue
		case e.Hiring:
			sort = &c.hiring
		case e.NoShow:
			sort = &c.noShows
		case e.Start.Day.After(c.today):
			sort = &c.coming
		case e.owns(last) && last.Day.Before(c.today), !e.owns(last) && e.Status == Terminated, c.superseded(e, employments):
			sort = &c.past
		case e.Status == Terminated && last.Day.After(e.speaksOf(today)):
			sort = &idle
		}
		*sort = append(*sort, listed{e, i})
	}
	if len(c.current)+len(c.past) == 0 { // so they are no further ones
		c.current = idle
	}
	byStart := func(a, b listed) int { return cmp.Or(a.Start.Day.Compare(b.Start.Day), a.index-b.index) }
	byAge := byStart
	if employments[0].AsOf.IsZero() { // an earlier row may be history that nobody closed
		byAge = func(a, b listed) int { return cmp.Or(b.Start.Day.Compare(a.Start.Day), a.index-b.index) }
	}
	slices.SortFunc(c.current, func(a, b listed) int {
		return cmp.Or(falseFirst(a.Assignment, b.Assignment), falseFirst(a.Status != Active, b.Status != Active), falseFirst(a.Status.Off(), b.Status.Off()), byAge(a, b))
	})
	lastSeen := func(e listed) time.Time { return Later(e.lastDay(), e.Start).Day }
	slices.SortFunc(c.past, func(a, b listed) int { return cmp.Or(lastSeen(b).Compare(lastSeen(a)), byStart(b, a)) })
	for _, sort := range [][]listed{c.coming, c.noShows, c.hiring} {
		slices.SortFunc(sort, byStart)
	}
	return c
}

// superseded reports whether a row that is off has been followed by one that has begun.
func (c career) superseded(e Employment, all []Employment) bool {
	return e.AsOf.IsZero() && e.Status.Off() && !e.owns(e.lastDay()) &&
		slices.ContainsFunc(all, func(next Employment) bool {
			return !next.NoShow && next.Start.Day.After(e.Start.Day) && !next.Start.Day.After(c.today)
		})
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	}
	return 1
}

// successor returns the start of an employment that is to follow the past ones, once its hiring is completed.
func (c career) successor() Date {
	for _, e := range c.hiring {
		if len(c.past) > 0 && !e.Start.Day.Before(c.past[0].lastDay().Day) && e.Start.Day.Add(StartLag).After(c.today) {
			return e.Start
		}
	}
	return Date{}
}
