package lifecycle

import (
	"cmp"
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// Due says when a record needs a worker, and which. The zero Due is never.
type Due struct {
	At    time.Time
	Queue event.Type

	// Recheck says that it is only to see whether an open review is still needed, or a sponsor still there.
	Recheck bool
}

// Sooner returns the earlier of two Dues.
func Sooner(a, b Due) Due {
	if a.At.IsZero() || !b.At.IsZero() && b.At.Before(a.At) {
		return b
	}
	return a
}

// DueFor returns the Due for taking a step at the given time.
func DueFor(a Action, at time.Time) Due { return Due{At: at, Queue: cmp.Or(a.Owner(), event.Update)} }

// Next returns the first time after now at which the record needs a worker, or now if only a move is left to note.
func (r Record) Next(now time.Time) Due {
	if r.unsettled(now) && r.Plan(now).Action == None {
		return DueFor(None, now)
	}
	due := Sooner(r.NextDate(now), r.sponsorDue(now))
	if r.Waits.Step == nil || !r.Waits.Step.Recheck.After(now) {
		return due
	}
	recheck := DueFor(r.step(now).Action, r.Waits.Step.Recheck)
	recheck.Recheck = true
	return Sooner(due, recheck)
}

// NextDate returns the first time after now at which a date calls for a step or a move.
func (r Record) NextDate(now time.Time) Due {
	if r.Waits.Step != nil {
		open := *r.Waits.Step
		open.Recheck = time.Time{}
		r.Waits.Step = &open
	}
	dates := r.Dates(now)
	if r.Waits.Delay.After(now) {
		dates = append(dates, r.Waits.Delay)
		slices.SortFunc(dates, time.Time.Compare)
	}
	for _, at := range dates {
		switch step, tidy := r.Plan(at), r.Tidy(at); {
		case step.Action == Find && r.Want(at) == Absent:
			return DueFor(Delete, at)
		case step.Action == Verify: // it may turn into a creation
			return DueFor(Create, at)
		case step.Action != None, tidy.StepReview() != r.StepReview(), tidy.Waits.Statement != r.Waits.Statement, r.unsettled(at):
			return DueFor(step.Action, at)
		}
	}
	return Due{}
}
