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
	Restore   Action = "restore"   // make a deleted account again
	Update    Action = "update"    // change the linked account
	Delete    Action = "delete"    // delete the linked account
	Revoke    Action = "revoke"    // delete one account, as a certification has decided
	Unmatched Action = "unmatched" // report a leaver who cannot be looked for
)

// Owner names the one function that may take a step, or is empty if any may.
func (a Action) Owner() event.Type {
	switch a {
	case Create, Restore:
		return event.Onboard
	case Delete, Revoke, Unmatched:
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

// Guarded reports whether a review can hold a step of this kind.
func (a Action) Guarded() bool { return a == Find || a == Create || a == Update || a == Delete }

// Plan returns the next step at now. There is none while it waits for an
// operator, or for the removal delay.
func (r Record) Plan(now time.Time) Step {
	step := r.step(now)
	if step.Action.Guarded() && (r.hold(now).stops(now) || (r.Waits.Delay.After(now) || r.LeaveInDoubt()) && r.Want(now) == Absent) {
		return Step{}
	}
	return step
}

// BeingRemoved reports whether the person's account is about to be deleted.
func (r Record) BeingRemoved(now time.Time) bool {
	return r.Want(now) == Absent && r.Plan(now).Action != None
}

// step is what the facts call for.
func (r Record) step(now time.Time) Step {
	want := r.Want(now)
	order, revoking := r.NextRevocation()
	switch m, restoring := r.NextRemake(now); {
	case r.Intent != nil:
		return Step{Recover, r.Intent.Cause}
	case revoking:
		return Step{Revoke, order.Cause}
	case r.MovedTo() != "":
	case want == Absent:
		return r.planLeave(now)
	case restoring:
		return Step{Restore, Cause{Type: event.Onboard, Source: RestoreSource, OccurredAt: m.At}}
	case want == Present && r.Account == nil:
		if d := r.Disowned(); d == nil || r.Start.Cause.OccurredAt.After(d.At) {
			return Step{Create, r.presenceCause()}
		}
	case want == Present && r.Start.Cause.OccurredAt.After(r.Account.Onboard):
		// A newer onboard is how HR asks again for an account that someone deleted.
		return Step{Verify, r.Start.Cause}
	case r.Account != nil && r.Account.Further:
	case r.Account != nil:
		if changes := Diff(r.Account.User, r.Profile(r.Account.User, now)); changes != (helix.Changes{}) {
			return Step{Update, r.changeCause(changes, now)}
		}
	case r.Start == nil && !r.Moved.IsZero() && r.Barred() == nil:
		// Someone who is yet to start is not looked for: until their first day,
		// their address may still be another person's.
		if clues := r.Clues(now); !clues.Empty() && !r.searched(now) {
			return Step{Find, newest(r.Email.At(now).Cause, r.Login.At(now).Cause)}
		}
	}
	return Step{}
}

func (r Record) planLeave(now time.Time) Step {
	cause := r.End.Cause
	switch {
	case r.Account != nil || len(r.Also) > 0:
		return Step{Delete, cause}
	case r.Removed != nil && !cause.OccurredAt.After(r.Removed.Leave):
		return Step{}
	case r.Clues(now).Empty():
		if r.Removed != nil || r.Lost != nil || r.Disowned() != nil {
			return Step{}
		}
		return Step{Unmatched, cause}
	case !r.searched(now):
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
