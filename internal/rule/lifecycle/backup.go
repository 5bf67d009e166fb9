package lifecycle

import (
	"cmp"
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// BackupSource is that of what an operator, or an export, has said of a leave from a backup.
const BackupSource = "helixprov:backup"

// FromBackup returns a backup's record joined with live, what the stack's own ledger has of the person.
// That is empty, or intact, or has only what was heard since it was lost.
//
// A backup does not know whether a leave was withdrawn afterwards, so each that could still delete is put in a review.
func FromBackup(backup, live Record, now time.Time) Record {
	r := reunited(backup, live, now)
	r.Waits.HR = nil
	if backup.End == nil || r.End == nil || !r.End.Cause.Same(backup.End.Cause) || r.Rejected() || r.Waits.Leave != nil || !r.mayDelete(now) {
		return r
	}
	leave := event.Event{Type: event.Offboard, Source: r.End.Cause.Source, OccurredAt: r.End.Cause.OccurredAt, EffectiveAt: r.End.Effective.UTC().Format(time.RFC3339Nano)}
	r.Waits.Leave = &Review{
		Kind: BackedUp, State: Undecided, At: now, Cause: r.End.Cause, Events: []event.Event{leave},
		Doubt: "This leave comes from a backup of the ledger, which does not know whether it was withdrawn or moved afterwards.",
	}
	if r.Rulings = dropAll[urgent](r.Rulings); r.Want(now) == Absent || r.Approved() {
		return r.withHold(nil) // it was asked, or decided, of a leave that seemed sure
	}
	return r
}

// mayDelete reports whether the leave on record is yet to have its effect.
func (r Record) mayDelete(now time.Time) bool {
	if !r.Leaving() {
		return false
	}
	at := later(now, r.End.TakesEffect())
	action := r.step(at).Action
	return r.Want(at) == Absent && (action == Delete || action == Find || action == Recover)
}

// LeaveInDoubt reports whether the leave on record comes from a backup, and nobody has said it anew.
func (r Record) LeaveInDoubt() bool {
	return r.Waits.Leave != nil && r.Leaving() && r.End.Cause.Same(r.Waits.Leave.Cause)
}

// decidedLeave confirms a leave from a backup, or withdraws it.
func (r Record) decidedLeave(state ReviewState, now time.Time) Record {
	if r.Waits.Leave = nil; state == Approved {
		return r.ApproveRemoval(now)
	}
	return r.withEvents([]event.Event{{Type: event.Offboard, Cancel: true, Source: BackupSource, OccurredAt: r.afterAll(now)}}, now)
}

func reunited(backup, live Record, now time.Time) Record {
	switch knowsAccounts := len(live.accounts()) > 0 || live.Intent != nil || live.LastAccount().ID != "" || live.Disowned() != nil || live.Undone() != nil; {
	case !live.Forgotten.IsZero():
		return live
	case !backup.Forgotten.IsZero() && !knowsAccounts && (live.Start == nil || !live.Follows(backup)):
		return backup // HR still lists the leaver, and only an empty ledger took their details again
	case knowsAccounts:
		if u := live.Undone(); u != nil && backup.End != nil && u.At.After(backup.End.Cause.OccurredAt) {
			backup.End, backup.Dismissed = nil, time.Time{} // a leave that a dismissal had replaced is older than that
		}
		// A ledger that was lost has heard the undone leave anew, or will. One that is whole knows better.
		if u := backup.Undone(); u != nil && live.Undone() == nil && (live.End == nil || live.End.Cause.FromIntake() && !live.End.Cancelled) {
			live.Rulings = add(live.Rulings, Ruling(*u))
		}
		live.Facts = backup.joined(live.Facts, now)
		return live.withLinksOf(backup)
	}
	backup.Facts = backup.joined(live.Facts, now)
	backup.Waits.Statement, backup.Waits.Leave = cmp.Or(live.Waits.Statement, backup.Waits.Statement), live.Waits.Leave
	return backup
}

// withLinksOf adds what a ledger that has found the person's account again cannot know.
func (r Record) withLinksOf(backup Record) Record {
	r.Removed = cmp.Or(r.Removed, backup.Removed)
	for _, id := range backup.PassedOver() {
		if !r.Has(id) {
			r = r.PassOver(id)
		}
	}
	own, had := r.Ordinary(), backup.Ordinary()
	if own == nil || had == nil || own.User.ID != had.User.ID || r.Intent != nil {
		return r
	}
	r = r.Turning(own.User.ID)
	r.Account.Granted = own.Granted || had.Granted
	for _, u := range backup.Accounts()[1:] {
		if !r.HasLogin(u.PrincipalID) && !r.Disowns(u.ID) {
			r = r.WithFurther(u)
		}
	}
	return r
}

// joined returns the facts of both, as if each had heard the other's events.
func (r Record) joined(live Facts, now time.Time) Facts {
	f := r.Facts
	// Intake takes everyone for a joiner when the ledger is empty, which must undo no leave and no dismissal.
	artefact := live.Start != nil && live.Start.Cause.FromIntake() && f.Leaving() && !f.LeftScope() && !(Record{Facts: live}).Follows(r)
	if s := live.Start; s != nil && !artefact && (f.Start == nil || compareStarts(s, f.Start) > 0) {
		f = f.keepDismissal(event.Event{Type: event.Onboard, OccurredAt: s.Cause.OccurredAt})
		f.Start = s
	}
	if e := live.End; e != nil && (f.End == nil || compareEnds(e, f.End) > 0) {
		f = f.keepDismissal(event.Event{Type: event.Offboard, Cancel: e.Cancelled, OccurredAt: e.Cause.OccurredAt})
		f.End, f.Dismissed = e, later(f.Dismissed, live.Dismissed)
	}
	union := func(a, b Field, keepFormer bool) Field {
		for _, v := range b {
			if !slices.Contains(a, v) {
				a = a.with(v, now, keepFormer)
			}
		}
		return a
	}
	f.Email, f.FirstName, f.LastName = union(f.Email, live.Email, true), union(f.FirstName, live.FirstName, true), union(f.LastName, live.LastName, true)
	f.FullName, f.Login, f.Moved = union(f.FullName, live.FullName, true), union(f.Login, live.Login, false), later(f.Moved, live.Moved)
	f.Sponsorship, f.Sponsors = cmp.Or(live.Sponsorship, f.Sponsorship), Record{Facts: f}.Sponsoring(live.Sponsors...).Sponsors
	for _, p := range live.Placements {
		f.Placements = f.Placements.with(p, now)
	}
	if live.UserName != "" {
		f.UserName, f.Aliases, f.Twins, f.Inactive = live.UserName, live.Aliases, live.Twins, live.Inactive
	}
	return f
}
