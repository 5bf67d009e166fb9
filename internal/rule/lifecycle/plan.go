package lifecycle

import (
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Action is the kind of a step.
type Action string

// The steps.
const (
	None      Action = ""
	Recover   Action = "recover"   // learn what became of the record's Intent
	Verify    Action = "verify"    // see that the linked account still exists
	Find      Action = "find"      // adopt an account if there is one
	Create    Action = "create"    // adopt an account, or else create one
	Update    Action = "update"    // change the linked account
	Delete    Action = "delete"    // delete the linked account
	Unmatched Action = "unmatched" // report a leaver who cannot be looked for
)

// Owner names the one function that may take a step, or is empty if any may.
func (a Action) Owner() event.Type {
	switch a {
	case Create:
		return event.Onboard
	case Delete, Unmatched:
		return event.Offboard
	default:
		return ""
	}
}

// Step is the next thing to do for a person, and the event that calls for it.
type Step struct {
	Action Action
	Cause  Cause
}

// Plan returns the next step at now.
func (r Record) Plan(now time.Time) Step {
	want := r.Want(now)
	switch {
	case r.Intent != nil:
		return Step{Recover, r.Intent.Cause}
	case want == Absent:
		return r.planLeave(now)
	case want == Present && r.Account == nil:
		if r.Disowned == nil || r.Start.Cause.OccurredAt.After(r.Disowned.At) {
			return Step{Create, r.presenceCause()}
		}
	case want == Present && r.Start.Cause.OccurredAt.After(r.Account.Onboard):
		// A newer onboard is how HR asks again for an account that someone deleted.
		return Step{Verify, r.Start.Cause}
	case r.Account != nil:
		if changes := Diff(r.Account.User, r.Profile(r.Account.User, now)); changes != (helix.Changes{}) {
			return Step{Update, r.changeCause(changes, now)}
		}
	case r.Start == nil && !r.Moved.IsZero():
		// Someone who is yet to start is not looked for: until their first day,
		// their address may still be another person's.
		if clues := r.Clues(now); !clues.Empty() && r.Fingerprint(now) != r.Searched {
			return Step{Find, newest(r.Email.At(now).Cause, r.Login.At(now).Cause)}
		}
	}
	return Step{}
}

func (r Record) planLeave(now time.Time) Step {
	cause := r.End.Cause
	switch {
	case r.Account != nil:
		if hold := r.Tidy(now).Hold; hold != nil && hold.State != Approved {
			return Step{}
		}
		return Step{Delete, cause}
	case r.Removed != nil && !cause.OccurredAt.After(r.Removed.Leave):
		return Step{}
	case r.Clues(now).Empty():
		if r.Removed != nil || r.Disowned != nil {
			return Step{}
		}
		return Step{Unmatched, cause}
	case r.Fingerprint(now) != r.Searched:
		return Step{Find, cause}
	}
	return Step{}
}

// presenceCause is the onboard, or the later offboard that withdrew or
// postponed a leave after the account was deleted.
func (r Record) presenceCause() Cause {
	if r.Removed != nil && r.End != nil {
		return newest(r.Start.Cause, r.End.Cause)
	}
	return r.Start.Cause
}

func (f Facts) changeCause(c helix.Changes, now time.Time) Cause {
	causes := []Cause{{}}
	add := func(changed string, fields ...Field) {
		for _, field := range fields {
			if changed != "" {
				causes = append(causes, field.At(now).Cause)
			}
		}
	}
	add(c.Email, f.Email)
	add(c.FirstName, f.FirstName)
	add(c.LastName, f.LastName)
	if len(causes) == 1 {
		add(c.FullName, f.FullName, f.FirstName, f.LastName)
	}
	return newest(causes...)
}

func newest(causes ...Cause) Cause { return slices.MaxFunc(causes, compareCauses) }

// Tidy returns r without a hold that no longer applies: the leave is off, or a
// rejected removal has been asked for again by a newer offboard.
func (r Record) Tidy(now time.Time) Record {
	if r.Hold != nil && (r.Want(now) != Absent || r.Hold.State == Rejected && r.End.Cause.OccurredAt.After(r.Hold.Leave)) {
		r.Hold = nil
	}
	return r
}

// Due says when a record needs a worker, and which. The zero Due is never.
type Due struct {
	At    time.Time
	Queue event.Type
}

// DueFor returns the Due for taking a step at the given time.
func DueFor(a Action, at time.Time) Due {
	if owner := a.Owner(); owner != "" {
		return Due{at, owner}
	}
	return Due{at, event.Update}
}

// Next returns the first time after now at which a date calls for a step.
func (r Record) Next(now time.Time) Due {
	for _, at := range r.Dates(now) {
		switch step := r.Plan(at); {
		case step.Action == Find && r.Want(at) == Absent:
			return DueFor(Delete, at)
		case step.Action == Verify: // it may turn into a creation
			return DueFor(Create, at)
		case step.Action != None, r.Tidy(at).Hold != r.Hold:
			return DueFor(step.Action, at)
		}
	}
	return Due{}
}
