package proof

import (
	"slices"
	"time"
)

// Employment is one employment as a source reports it.
type Employment struct {
	Start Date

	// Ends has an entry for each field that the source has, be it empty.
	Ends []End

	Status Status

	// AsOf is the day of which Status speaks, by the stack's calendar. It is zero if the
	// status has no day of its own. A source that gives it lists all of a person's employments.
	AsOf time.Time `json:",omitzero"`

	// Afterwards is the status on the day after the termination, if the source was asked about that very day.
	Afterwards Status `json:",omitempty"`

	Assignment bool `json:",omitempty"` // it is beside a standard one, as a global assignment is
	Jobless    bool `json:",omitempty"` // it has no job, and so no status
	Hiring     bool `json:",omitempty"` // its onboarding is under way, or was cancelled
	NoShow     bool `json:",omitempty"` // it ended without having begun, or the hire was rescinded
	Revived    bool `json:",omitempty"` // it is an earlier one, whose start a rehire has moved
	Leaver     bool `json:",omitempty"` // its row announces the end, as one in a list of joiners and leavers does
	TakenBack  bool `json:",omitempty"` // the source denies its end, or says that this was undone

	spent bool // its end has gone to another row: see [paired]
}

// End is what one of a source's fields says of an employment's end.
type End struct {
	Kind Kind
	Date Date
}

// Kind is what sort of day an [End] is.
type Kind string

// The kinds.
const (
	Termination Kind = "termination"
	LastWorked  Kind = "last_worked"  // a last day of work, which a leave of absence has too
	FinalDay    Kind = "final_day"    // a last day of work that is known to belong to the termination
	ContractEnd Kind = "contract_end" // planned, so that any other end outranks it
	Expected    Kind = "expected"     // only noted, so that it ends nothing
)

func (e Employment) latest(kind Kind) (date Date) {
	for _, end := range e.Ends {
		if end.Kind == kind {
			date = Later(date, end.Date)
		}
	}
	return date
}

func (e Employment) has(kind Kind) bool {
	return slices.ContainsFunc(e.Ends, func(end End) bool { return end.Kind == kind })
}

// owns reports whether a day is set, and is not left over from an employment before a rehire.
func (e Employment) owns(d Date) bool { return d.IsSet() && !d.Day.Before(e.Start.Day) }

// lastWorked is the last day of work, unless a leave of absence explains it.
func (e Employment) lastWorked() Date {
	if e.Status == OnLeave {
		return Date{}
	}
	return e.latest(LastWorked)
}

// lastDay is the day after which the source says that access ends. Of two that may both be it, the later counts.
func (e Employment) lastDay() Date {
	termination, final, worked := e.latest(Termination), e.latest(FinalDay), e.lastWorked()
	// With no field for terminations, a last day of work stands for one, unless the status fits an absence too.
	standsIn := e.Status != Active && e.Status != Inactive && !e.has(Termination)
	switch {
	case e.owns(final) && final.Day.Before(termination.Day) && final.Day.AddDate(1, 0, 0).After(termination.Day):
		return final
	case e.owns(termination), standsIn, e.Status == Terminated, e.Status == GardenLeave:
		termination = Later(termination, worked)
	case !e.has(Termination):
		termination.Known = worked.Known
	}
	if termination.IsSet() {
		return termination
	}
	return Later(termination, e.latest(ContractEnd))
}

// speaksOf is the last day that the status may be about. One with no day of its own can be set ahead.
func (e Employment) speaksOf(today time.Time) time.Time {
	if e.AsOf.IsZero() {
		return today.Add(farAhead)
	}
	return e.AsOf
}

// outlasts reports whether a status with a day of its own has the person employed after
// the termination. The source's day may be the one before the stack's.
func (e Employment) outlasts() bool {
	termination := e.latest(Termination)
	return e.Status.works() && !e.Hiring && e.owns(termination) && e.AsOf.AddDate(0, 0, -1).After(termination.Day)
}
