package history

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// HandedTo begins the detail of an account's unlinking, if it went to another id.
const HandedTo = "handed to person "

// Replay returns a backup's record after the entries that were stored since, oldest first. They are as an
// export has them, and show links, deletions, dismissals, restorations and erasures, but nothing that HR has said.
func Replay(r lifecycle.Record, backup time.Time, entries []Entry) lifecycle.Record {
	for _, e := range entries {
		if e.Action != Dismissed { // all else waits until a write is settled
			r.Intent = nil
		}
		r = e.replay(r, e.User(), backup)
	}
	// The history does not say whether a link was to a further account, and those are never renamed.
	for _, e := range slices.Backward(entries) {
		u := e.User()
		if e.Action == Linked && r.Ordinary() == nil && r.Has(u.ID) && (r.Email == nil || strings.EqualFold(r.Email.At(e.At).Value, u.Email)) {
			r = r.Turning(u.ID).Assigned(u, e.At)
		}
	}
	return r
}

func (e Entry) replay(r lifecycle.Record, u helix.User, backup time.Time) lifecycle.Record {
	switch e.Action {
	case Restored:
		r, _ = r.Restored(r.Restoration(lostAccounts(r, nil, nil), e.At), e.By, e.At)
	case Created, Adopted:
		if e.Event.Source == lifecycle.RestoreSource {
			return e.replayRemade(r, u)
		}
		if old := r.Ordinary(); old != nil && old.User.ID != u.ID {
			r = r.Turning(old.User.ID).Vanished(e.At)
		}
		r = r.Turning(u.ID).Adopted(u, e.At)
		r.Account.Adopted, r.Account.Granted = e.Action == Adopted, e.Action == Created && e.Event.FromIntake()
	case Linked:
		if !r.Has(u.ID) {
			r = r.WithFurther(u)
		}
	case Unlinked:
		if to, handed := strings.CutPrefix(e.Detail, HandedTo); r.Has(u.ID) {
			return r.Disown(u.ID, map[bool]string{true: to}[handed], e.At)
		}
		return r.PassOver(u.ID)
	case Dismissed:
		return Left(r, lifecycle.DismissSource, backup, e.At)
	case Deleted, Vanished:
		if e.Event.Type != event.Offboard {
			return r // the next step finds that again
		}
		if !r.Has(u.ID) {
			r = r.WithFurther(u)
		}
		r = r.Turning(u.ID)
		r.Account.Further = r.Account.Further && (r.Ordinary() != nil || r.Removed != nil || r.Lost != nil)
		if e.Event.Revokes() {
			return r.Revoked(e.Event.ID, e.At)
		}
		if !r.Leaving() || !r.Ended(e.At) {
			r = Left(r, e.Event.Source, backup, cmp.Or(e.Left, e.At))
		}
		// Whichever leave is said again, one that was recorded until then has had its effect.
		return r.Gone(slices.MaxFunc([]time.Time{r.End.Cause.OccurredAt, e.At}, time.Time.Compare), e.At)
	case Forgotten:
		settled := r.Want(e.At) == lifecycle.Absent && len(r.Accounts()) == 0
		if r.Links = (lifecycle.Links{}); r.MovedTo() == "" && !settled { // their leave's entries were erased too
			r = Left(r, lifecycle.BackupSource, backup, e.At)
		}
		erased := r.Erased(e.At)
		erased.Forgotten = e.At
		return erased
	default:
	}
	return r
}

func (e Entry) replayRemade(r lifecycle.Record, u helix.User) lifecycle.Record {
	m, _ := r.LostOrdinary()
	if rest, further := strings.CutPrefix(e.Detail, restoresFurther); further {
		m = lifecycle.Remake{Further: true}
		m.User.ID, _, _ = strings.Cut(rest, ",")
	} else if old := r.Ordinary(); old != nil && !r.Has(u.ID) {
		r = r.Turning(old.User.ID).Unlinked()
	}
	if r.Has(u.ID) {
		return r
	}
	return r.Remade(m, u, false, e.At)
}

// Left returns r with a leave that an export shows to have taken effect by the given time.
//
// No export says when a leave was recorded. It is taken to follow the backup at once, so that all that
// its source has said since outranks it. Only a dismissal is recorded when it takes effect.
func Left(r lifecycle.Record, source string, backup, effective time.Time) lifecycle.Record {
	leave := event.Event{Type: event.Offboard, Source: source, OccurredAt: backup.Add(time.Millisecond), EffectiveAt: effective.Format(time.RFC3339Nano)}
	if source == lifecycle.DismissSource {
		leave.OccurredAt = effective
	}
	if r.Start != nil && r.Start.Cause.OccurredAt.After(leave.OccurredAt) { // by a clock that is ahead
		leave.OccurredAt = r.Start.Cause.OccurredAt
	}
	if r.End != nil && !leave.OccurredAt.After(r.End.Cause.OccurredAt) {
		leave.OccurredAt = r.End.Cause.OccurredAt.Add(time.Nanosecond)
	}
	r, _ = r.Merge(leave, time.UTC, effective) // its time is valid
	return r
}
