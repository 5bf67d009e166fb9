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
	backup.Rulings = dropAll[Revocation](backup.Rulings) // which may have been called off; the account stays, for the next certification
	r := reunited(backup, live, now)
	r.Waits.HR = nil
	if backup.End == nil || r.End == nil || !r.End.Cause.Same(backup.End.Cause) || r.Waits.Leave != nil || !r.mayDelete(now) {
		return r
	}
	leave := event.Event{Type: event.Offboard, Source: r.End.Cause.Source, OccurredAt: r.End.Cause.OccurredAt, EffectiveAt: r.End.Effective.UTC().Format(time.RFC3339Nano)}
	r.Waits.Leave = &Review{
		Kind: BackedUp, State: Undecided, At: now, Cause: r.End.Cause, Events: []event.Event{leave},
		Doubt: "This departure comes from a backup of the ledger, which does not know whether it was withdrawn or moved afterwards.",
	}
	if r.Rulings = dropAll[urgent](r.Rulings); r.Want(now) == Absent || r.Approved() {
		return r.withHold(nil) // it was asked, or decided, of a leave that seemed sure
	}
	return r
}

// mayDelete reports whether the leave on record is yet to have its effect. A rehire for a later day does not prevent that.
func (r Record) mayDelete(now time.Time) bool {
	at := later(now, r.End.TakesEffect())
	action := r.step(at).Action
	return r.Want(at) == Absent && !r.hold(at).Is(Rejected) && (action == Delete || action == Find || action == Recover)
}

// LeaveInDoubt reports whether the leave on record comes from a backup, and nobody has said it anew.
func (r Record) LeaveInDoubt() bool {
	v := r.Waits.Leave
	return v != nil && r.End != nil && !r.End.Cancelled && r.End.Cause.Same(v.Cause) && (r.Leaving() || r.Start.TakesEffect().After(r.End.TakesEffect()))
}

// pastItsLeave reports whether the leave on record can no longer delete: a rehire has begun, or the person goes by another id.
func (r Record) pastItsLeave(now time.Time) bool {
	return r.MovedTo() != "" || r.Ended(now) && r.Want(now) == Present
}

// ErasedAt is when the person's details were erased, as far as the record shows, or else zero.
func (r Record) ErasedAt() time.Time {
	if !r.Forgotten.IsZero() && r.Removed != nil && r.Removed.User.ID == "" {
		return r.Removed.At
	}
	return r.Forgotten
}

// decidedLeave confirms a leave from a backup, or withdraws it.
func (r Record) decidedLeave(state ReviewState, now time.Time) Record {
	if r.Waits.Leave = nil; state == Approved {
		return r.ApproveRemoval(now)
	}
	return r.withEvents([]event.Event{{Type: event.Offboard, Cancel: true, Source: BackupSource, OccurredAt: r.afterAll(now)}}, now)
}

func reunited(backup, live Record, now time.Time) Record {
	stillErased := !backup.Forgotten.IsZero() && backup.Start == nil && backup.Email == nil
	switch knowsAccounts := live.hasAccounts() || live.Intent != nil || live.LastAccount().ID != "" || live.Disowned() != nil || live.Undone() != nil; {
	case !live.Forgotten.IsZero():
		return live
	case stillErased && !knowsAccounts && (live.Start == nil || !backup.isComeback(live.Start)):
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
	case !backup.hasAccounts() && backup.Removed == nil && backup.Lost == nil && backup.Unmentioned():
		return live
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
	had := backup.Ordinary()
	switch own := r.Ordinary(); {
	case had == nil:
		return r
	case own != nil && own.User.ID == had.User.ID:
		if r.Intent == nil {
			r = r.Turning(own.User.ID)
			r.Account.Granted = own.Granted || had.Granted
		}
	case r.Removed == nil || r.Removed.User.ID != had.User.ID:
		return r
	}
	for _, u := range backup.Accounts()[1:] {
		if !r.Has(u.ID) && !r.HasLogin(u.PrincipalID) && !r.Disowns(u.ID) {
			r = r.WithFurther(u)
		}
	}
	return r
}

// isComeback reports whether a ledger with these facts would have heard of s too, and taken it for a rehire.
// Intake takes everyone for a joiner when the ledger is empty, and else only those whom HR has hired anew.
func (f Facts) isComeback(s *Start) bool {
	if !s.Cause.FromIntake() || !f.Leaving() || f.LeftScope() {
		return s.Cause.OccurredAt.After(f.Forgotten)
	}
	dated, known := !s.Effective.Equal(s.Cause.OccurredAt), f.Start != nil && f.Start.Effective.Equal(s.Effective)
	return dated && !known && !s.Effective.Before(f.End.Effective)
}

// joined returns the facts of both, as if each had heard the other's events.
func (r Record) joined(live Facts, now time.Time) Facts {
	f, start, end := r.Facts, live.Start, live.End
	rehired := start != nil && f.isComeback(start)
	if dismissed := f.Leaving() && f.WasDismissed(); dismissed && end != nil && end.Cause.FromIntake() && !rehired && !live.WasDismissed() {
		end = nil // intake says nothing of someone whom it knows to be dismissed
	}
	// An export dates a dismissal a moment later than the record does.
	if end != nil && (f.End == nil || compareEnds(end, f.End) > 0 || live.Leaving() && live.WasDismissed() && f.WasDismissed()) {
		f = f.keepDismissal(event.Event{Type: event.Offboard, Cancel: end.Cancelled, OccurredAt: end.Cause.OccurredAt})
		f.End, f.Dismissed = end, later(f.Dismissed, live.Dismissed)
	}
	if start != nil && (f.Start == nil || compareStarts(start, f.Start) > 0) && (rehired || f.End == nil || f.End == end || !start.Cause.OccurredAt.After(f.End.Cause.OccurredAt)) {
		if f.Start = start; rehired {
			f = f.keepDismissal(event.Event{Type: event.Onboard, OccurredAt: start.Cause.OccurredAt})
		}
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
