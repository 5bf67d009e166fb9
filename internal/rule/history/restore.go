package history

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// Former is the deleted account whose place a new one takes.
type Former struct {
	UserID  string `json:"former_user_id"`
	Further bool   `json:"further"`
}

// These begin the detail of such an entry, which is all that an export has of its Former.
const (
	restoresOrdinary = "a restoration of the deleted user "
	restoresFurther  = "a restoration of a further account, the deleted user "
)

// Restoring returns e, the making or finding of an account, as that of m. If that is nil, e is as it was.
func (e Entry) Restoring(m *lifecycle.Remake) Entry {
	if m == nil {
		return e
	}
	detail := restoresOrdinary
	if m.Further {
		detail = restoresFurther
	}
	e.Restores, e.By = &Former{m.User.ID, m.Further}, m.By
	e.Detail = strings.TrimSuffix(detail+m.User.ID+", without its roles and groups; "+e.Detail, "; ")
	return e
}

// Why someone cannot be restored.
var (
	ErrNothingLost = errors.New("no account of theirs was deleted, and none is about to be")
	ErrForgotten   = errors.New("they were forgotten, so nothing is known of their accounts; a newer onboard gives them one")
	ErrOtherID     = errors.New("their accounts were handed to another id")
)

// Undoing is how a wrong deletion is undone.
type Undoing struct {
	lifecycle.Restoration

	// Deletions are the entries of the deletions that it calls wrong, as far as the history has them.
	Deletions []Entry
}

// PlanUndoing returns what restoring someone would do, given their history, oldest first.
// After a restoration, it has only the accounts that are still missing.
func PlanUndoing(r lifecycle.Record, entries []Entry, now time.Time) (Undoing, error) {
	if to := r.MovedTo(); to != "" {
		return Undoing{}, fmt.Errorf("%w, %s", ErrOtherID, to)
	}
	deletions := lastDeletions(r, entries, now)
	u := Undoing{r.Restoration(lostAccounts(r, deletions, entries), now), deletions}
	atStake := len(r.Accounts()) > 0 || r.Intent != nil || r.Want(now) == lifecycle.Absent && (r.Waits.Step != nil || r.Waits.Delay.After(now))
	switch {
	case len(u.Accounts) > 0, len(r.Revocations()) > 0, u.Leave != nil && (atStake || r.SharesLeaveOf() != ""):
		return u, nil
	case u.Coming != nil && atStake && lifecycle.IsEmployee(r.ID) && !slices.ContainsFunc(entries, knew(*u.Coming)):
		return Undoing{Restoration: lifecycle.Restoration{Leave: u.Coming}}, nil
	case !r.Forgotten.IsZero() && !atStake:
		return u, ErrForgotten
	}
	return u, ErrNothingLost
}

// knew finds a restoration that has let a coming leave stand.
func knew(coming lifecycle.Dated) func(Entry) bool {
	return func(e Entry) bool { return e.Action == Restored && !e.At.Before(coming.Cause.OccurredAt) }
}

// lastDeletions returns those of the latest leave or certification.
func lastDeletions(r lifecycle.Record, entries []Entry, now time.Time) []Entry {
	if name := lastCertification(r, entries, now); name != "" {
		return slices.DeleteFunc(slices.Clone(entries), func(e Entry) bool { return !e.removes() || !e.Event.Revokes() || e.Event.ID != name })
	}
	return lastLeave(r, entries)
}

func (e Entry) removes() bool {
	return (e.Action == Deleted || e.Action == Vanished) && e.Event.Type == event.Offboard
}

// lastCertification names the one whose removals a restoration is about. It is empty if that is about a
// leave, or an earlier one was: neither brings back a further account that a certification took.
func lastCertification(r lifecycle.Record, entries []Entry, now time.Time) string {
	leaves := r.Restoration(nil, now)
	if orders := r.Revocations(); leaves.Leave != nil {
		return ""
	} else if len(orders) > 0 {
		return orders[len(orders)-1].Cause.ID
	}
	for i, e := range slices.Backward(entries) {
		if !e.removes() {
			continue
		}
		passedOver := slices.ContainsFunc(entries[i:], func(later Entry) bool { return later.Action == Restored && !later.Undid(e) })
		newerLeave := r.End != nil && !r.End.Cancelled && r.End.EndsEmployment() && lifecycle.IsEmployee(r.ID) && r.End.Cause.OccurredAt.After(e.At)
		if !e.Event.Revokes() || passedOver || newerLeave && r.Barred() == nil {
			return ""
		}
		return e.Event.ID
	}
	return ""
}

// lastLeave returns the deletions of the latest leave, unless the person was hired again after it.
func lastLeave(r lifecycle.Record, entries []Entry) (deletions []Entry) {
	linked := false
	for _, e := range slices.Backward(entries) {
		switch {
		case e.removes() && !e.Event.Revokes():
			rehired := r.Start != nil && r.Start.HasDay() && r.Start.Effective.After(e.Left) && r.Start.Cause.OccurredAt.After(e.Event.OccurredAt)
			if rehired || len(deletions) > 0 && linked && !e.Left.Equal(deletions[0].Left) {
				return deletions
			}
			deletions = slices.Insert(deletions, 0, e)
		case len(deletions) == 0:
		case e.Action == Created, e.Action == Adopted && e.Event.Type != event.Offboard:
			return deletions
		case e.Action == Linked, e.Action == Adopted:
			linked = true
		}
	}
	return deletions
}

// lostAccounts has the ordinary one first. The record knows that, so it outlasts the history.
func lostAccounts(r lifecycle.Record, deletions, entries []Entry) (lost []lifecycle.Remake) {
	lacks := func(login string) bool {
		return !slices.ContainsFunc(lost, func(m lifecycle.Remake) bool { return strings.EqualFold(m.User.PrincipalID, login) })
	}
	if i := r.Intent; i != nil && i.Action == lifecycle.Delete { // a worker will find out whether it is gone
		lost = append(lost, lifecycle.Remake{User: i.User, Gone: i.At, Further: r.Account.Further, Granted: r.Account.Granted})
	}
	if m, ok := r.LostOrdinary(); ok {
		lost = slices.Insert(lost, 0, m)
	}
	for _, e := range slices.Backward(deletions) {
		u := e.User()
		ordinary := u.ID == r.LastAccount().ID || r.Removed != nil && u.ID == r.Removed.User.ID || lifecycle.IsUnlinked(r.ID)
		back := slices.ContainsFunc(entries, func(later Entry) bool { return later.Restores != nil && later.Restores.UserID == u.ID })
		if !ordinary && !back && lacks(u.PrincipalID) && !r.HasLogin(u.PrincipalID) {
			lost = append(lost, lifecycle.Remake{User: u, Gone: e.At, Further: true})
		}
	}
	return lost
}

// Apply returns r after an operator, by, has ordered u for a reason, and the entry that puts that on record.
func (u Undoing) Apply(r lifecycle.Record, by, reason string, now time.Time) (lifecycle.Record, Entry) {
	entry := Entry{Action: Restored, By: by, Note: reason}
	if u.Leave != nil {
		entry.Event, entry.Left = u.Leave.Cause, u.Leave.Effective
	}
	var parts []string
	for _, m := range u.Accounts {
		parts, entry.Undoes = append(parts, "make "+m.User.PrincipalID+" again"), append(entry.Undoes, m.User.ID)
	}
	for _, e := range u.Deletions {
		if !slices.Contains(entry.Undoes, e.User().ID) {
			entry.Undoes = append(entry.Undoes, e.User().ID)
		}
	}
	for _, kept := range r.Accounts() {
		if (u.Leave != nil || r.Revocation(kept.ID) != nil) && !slices.Contains(entry.Undoes, kept.ID) {
			parts = append(parts, "keep "+kept.PrincipalID)
		}
	}
	if accounts := r.Accounts(); len(u.Accounts) > 0 {
		entry.Before = &u.Accounts[0].User
	} else if len(accounts) > 0 {
		entry.Before = &accounts[0]
	}
	entry.Detail = strings.Join(parts, ", ")
	r, entry.At = r.Restored(u.Restoration, by, now)
	return r, entry
}

// Overrules names the certifications whose removals u undoes or calls off for r.
func (u Undoing) Overrules(r lifecycle.Record) (names []string) {
	if lost := r.Barred(); lost != nil {
		names = append(names, lost.Certification)
	}
	for _, e := range u.Deletions {
		if e.Event.Revokes() {
			names = append(names, e.Event.ID)
		}
	}
	for _, o := range r.Revocations() {
		names = append(names, o.Cause.ID)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// Undid reports whether e calls a deletion wrong.
func (e Entry) Undid(deletion Entry) bool {
	return !deletion.At.After(e.At) && slices.Contains(e.Undoes, deletion.User().ID)
}
