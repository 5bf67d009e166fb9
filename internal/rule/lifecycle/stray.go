package lifecycle

import (
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// An offboard with a wrong id brings a stranger's details into a record. These
// methods tell its details from the person's own, and take them out again.

// Retracted returns r without the details that came with an offboard which has
// since been cancelled or replaced, and reports whether there were any. They are
// the likeliest to be wrong, and no later event of HR's would correct them.
func (r Record) Retracted() (Record, bool) {
	found := false
	retract := func(f Field, onAccount string) Field {
		stray := func(v Version) bool {
			// What the account has stays if no other event is known to have given it.
			given := func(other Version) bool {
				return other.Cause.Type != event.Offboard && strings.EqualFold(other.Value, v.Value)
			}
			return v.Cause.Type == event.Offboard && !v.Cause.Same(r.End.Cause) && (!strings.EqualFold(v.Value, onAccount) || slices.ContainsFunc(f, given))
		}
		if !slices.ContainsFunc(f, stray) {
			return f
		}
		found = true
		return slices.DeleteFunc(slices.Clone(f), stray)
	}
	u := r.Account.User
	r.Email, r.FirstName, r.LastName, r.FullName = retract(r.Email, u.Email), retract(r.FirstName, u.FirstName), retract(r.LastName, u.LastName), retract(r.FullName, u.FullName)
	r.Login = retract(r.Login, u.PrincipalID)
	return r, found
}

// AsLeft returns a leaver's record as if their offboard's details were the newest. What
// later events have given does not show whom the offboard meant.
func (r Record) AsLeft(now time.Time) Record {
	if r.Want(now) != Absent {
		return r
	}
	for _, f := range []*Field{&r.Email, &r.FirstName, &r.LastName, &r.FullName} {
		if i := slices.IndexFunc(*f, func(v Version) bool { return v.Cause.Same(r.End.Cause) }); i >= 0 && i+1 < len(*f) {
			*f = slices.Concat((*f)[:i], (*f)[i+1:], (*f)[i:i+1])
		}
	}
	return r
}

// statementSpan is how far apart intake dates the events of one record.
const statementSpan = 2 * time.Nanosecond

// SaidWithOffboards returns the details that came with the person's leave, be it still
// ahead, and with any offboard that gave one of their present details.
func (f Facts) SaidWithOffboards(now time.Time) (said []helix.User) {
	causes := f.presentCauses(now)
	// A rehire for a later day does not keep the leave from deleting.
	if f.Leaving() && !f.LeftScope() || f.End != nil && !f.End.Cancelled && f.End.EndsEmployment() && f.Start != nil && f.Start.TakesEffect().After(now) {
		causes = append(causes, f.End.Cause)
	}
	for _, c := range slices.CompactFunc(causes, Cause.Same) {
		if c.Type == event.Offboard {
			said = append(said, f.SaidWith(c))
		}
	}
	return said
}

// SaidWith returns the details that came in one statement with an event, unless a later one has repeated them.
func (f Facts) SaidWith(c Cause) helix.User {
	of := func(field Field) string {
		for _, v := range slices.Backward(field) {
			if v.Cause.Source == c.Source && v.Cause.OccurredAt.Sub(c.OccurredAt).Abs() <= statementSpan {
				return v.Value
			}
		}
		return ""
	}
	return helix.User{Email: of(f.Email), FirstName: of(f.FirstName), LastName: of(f.LastName), FullName: of(f.FullName)}
}

func (f Facts) presentCauses(now time.Time) []Cause {
	return []Cause{f.Email.At(now).Cause, f.FirstName.At(now).Cause, f.LastName.At(now).Cause, f.FullName.At(now).Cause}
}

// withoutStrays returns a linked person's record without the former details that only a
// withdrawn or replaced offboard gave. They may be a stranger's, and would count as signs.
func (r Record) withoutStrays(now time.Time) Record {
	kept, found := r.Retracted()
	if !found {
		return r
	}
	present := r.presentCauses(now) // while one of an event's details counts, the others show whose it is
	former := func(f, kept Field) Field {
		return slices.DeleteFunc(slices.Clone(f), func(v Version) bool { return !slices.ContainsFunc(present, v.Cause.Same) && !slices.Contains(kept, v) })
	}
	r.Email, r.FirstName, r.LastName, r.FullName = former(r.Email, kept.Email), former(r.FirstName, kept.FirstName), former(r.LastName, kept.LastName), former(r.FullName, kept.FullName)
	return r
}
