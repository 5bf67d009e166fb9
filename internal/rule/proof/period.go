package proof

import (
	"slices"
	"time"
)

// Period is what a person's employments come to.
type Period struct {
	Start  Date // of the one that counts
	End    Date // the last working day of all; one before Start is an earlier employment's
	Status Status
	Remarks

	// Hiring says that the one that counts waits for its onboarding to be completed.
	Hiring bool

	// Main is the index of the employment that stands for the person, and Current are those that go on.
	Main    int
	Current []int
}

// Remarks are what is known beyond dates and a status.
type Remarks struct {
	// Unexplained says that the source calls people on leave of absence inactive too, and has not said why this one is.
	Unexplained bool

	// Unstarted says that the source has all their employments, and that none has begun. The status
	// onboarding does not, since a roster gives it to the next contract of someone who is at work.
	Unstarted bool

	// Between says that one employment is over, and that Start is the next one's. End, if
	// set, is the earlier one's. The status is terminated if the next is the same one, revived.
	Between bool
}

// Sum is [SumOn] for one employment, or for several whose statuses have a day of their own.
func Sum(employments []Employment) Period { return SumOn(time.Time{}, employments) }

// SumOn says what employments come to, as of their own day or else of today. A single
// one whose status has no day is taken as it is.
func SumOn(today time.Time, employments []Employment) Period {
	if len(employments) == 0 {
		return Period{}
	}
	dated := !employments[0].AsOf.IsZero()
	if dated {
		today = employments[0].AsOf
	} else if e := employments[0]; len(employments) == 1 {
		return Period{Start: e.Start, End: e.lastDay(), Status: e.Status}
	}
	c := careerOf(today, paired(employments))
	main := slices.Concat(c.current, c.coming, c.past, c.noShows, c.hiring)[0]
	p := Period{Start: main.Start, End: Date{Known: main.latest(Termination).Known}, Status: main.Status, Main: main.index}
	switch next := c.successor(); {
	case len(c.current) > 0:
		p.End = endOfAll(slices.Concat(c.current, c.coming))
		if p.Status == Terminated && p.End != main.lastDay() {
			p.Status = ""
		}
		// An employment without a job must not hide for ever that the real one has ended.
		if len(c.past) > 0 && !c.past[0].Jobless && !p.End.IsSet() && !slices.ContainsFunc(c.current, func(e listed) bool { return !e.Jobless }) {
			p.Status, p.Unexplained = Inactive, true
		}
	case len(c.coming) > 0 && !dated && (len(c.past) == 0 || main.Status == Terminated):
		// The status may be the person's and not this row's, so it is read as that of a single row is.
		if p.End = endOfAll(c.coming); len(c.past) > 0 {
			p.End = c.past[0].lastDay()
		}
	case len(c.coming) > 0 && main.Status == Terminated: // a rehire has blanked the end date
		p.Between = true
	case len(c.coming) > 0 && len(c.past) > 0:
		p.End, p.Status, p.Between = c.past[0].lastDay(), Onboarding, true
	case len(c.coming) > 0:
		p.End, p.Status = endOfAll(c.coming), Onboarding
		p.Unstarted = !slices.ContainsFunc(c.coming, func(e listed) bool { return e.Revived })
	case next.IsSet(): // which may yet be cancelled, so no account is kept or made without a word
		p.Start, p.Status, p.Between, p.Hiring = next, Onboarding, true, true
	case len(c.past) > 0:
		if p.End = main.lastDay(); p.Status != Terminated && !main.latest(Termination).Day.Before(c.today) {
			p.Status = GardenLeave
		}
	case len(c.noShows) > 0:
		p.Status = Terminated
	default:
		p.Status, p.Unstarted, p.Hiring = Onboarding, true, true
	}
	for _, e := range c.current {
		p.Current = append(p.Current, e.index)
	}
	return p
}

// endOfAll is the last day of the last to end, or none if one goes on.
func endOfAll(employments []listed) (end Date) {
	for _, e := range employments {
		last := e.lastDay()
		if !e.owns(last) {
			return Date{Known: last.Known}
		}
		end = Later(end, last)
	}
	return end
}
