package lifecycle

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// CauseOf identifies e. Long ids are cut, since a record repeats them.
func CauseOf(e event.Event) Cause {
	return Cause{ID: fmt.Sprintf("%.200s", e.ID), Type: e.Type, Source: fmt.Sprintf("%.200s", e.Source), OccurredAt: e.OccurredAt}
}

// Merge returns r with the facts of e, a decoded event about r's person. A
// date without a zone is taken in zone.
func (r Record) Merge(e event.Event, zone *time.Location, now time.Time) (Record, error) {
	effective, err := e.Effective(zone)
	if err != nil || !r.Forgotten.IsZero() && !e.OccurredAt.After(r.Forgotten) {
		return r, err
	}
	cause, p := CauseOf(e), e.Person
	dated := Dated{Cause: cause, Effective: cmp.Or(effective, e.OccurredAt)}

	r.Facts = r.keepDismissal(e)
	var from time.Time
	switch e.Type {
	case event.Onboard:
		start := &Start{dated, p.Email, p.FirstName, p.LastName, p.PrincipalID, p.AuthType}
		if r.Start == nil || compareStarts(start, r.Start) > 0 {
			r.Start = start
		}
		p.PrincipalID = ""
	case event.Offboard:
		end := &End{Dated: dated, Cancelled: e.Cancel}
		if r.End == nil || compareEnds(end, r.End) > 0 {
			r.End = end
		}
	default:
		from = effective
		r.Moved = later(r.Moved, e.OccurredAt)
	}

	version := func(value string) Version { return Version{Value: value, From: from, Cause: cause} }
	r.Email = r.Email.with(version(p.Email), now, true)
	r.FirstName = r.FirstName.with(version(p.FirstName), now, true)
	r.LastName = r.LastName.with(version(p.LastName), now, true)
	r.FullName = r.FullName.with(version(p.FullName), now, true)
	r.Login = r.Login.with(version(p.PrincipalID), now, false)
	return r, nil
}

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

// SaidWithLeave returns the details that came with the person's leave, be it
// still ahead, and reports whether they have one from the company.
func (f Facts) SaidWithLeave() (said helix.User, leaves bool) {
	if !f.Leaving() || f.LeftScope() {
		return said, false
	}
	of := func(field Field) string {
		for _, v := range slices.Backward(field) {
			if v.Cause.Source == f.End.Cause.Source && v.Cause.OccurredAt.Sub(f.End.Cause.OccurredAt).Abs() <= statementSpan {
				return v.Value
			}
		}
		return ""
	}
	return helix.User{Email: of(f.Email), FirstName: of(f.FirstName), LastName: of(f.LastName), FullName: of(f.FullName)}, true
}

// withoutStrays returns a linked person's record without the former details that only a
// withdrawn or replaced offboard gave. They may be a stranger's, and would count as signs.
func (r Record) withoutStrays(now time.Time) Record {
	kept, found := r.Retracted()
	if !found {
		return r
	}
	former := func(f, kept Field) Field {
		return slices.DeleteFunc(slices.Clone(f), func(v Version) bool { return v != f.At(now) && !slices.Contains(kept, v) })
	}
	r.Email, r.FirstName, r.LastName, r.FullName = former(r.Email, kept.Email), former(r.FirstName, kept.FirstName), former(r.LastName, kept.LastName), former(r.FullName, kept.FullName)
	return r
}

func compareStarts(a, b *Start) int {
	values := func(s *Start) []string { return []string{s.Email, s.FirstName, s.LastName, s.PrincipalID, s.AuthType} }
	return cmp.Or(
		a.Cause.OccurredAt.Compare(b.Cause.OccurredAt),
		a.Effective.Compare(b.Effective),
		slices.Compare(values(a), values(b)),
		compareCauses(a.Cause, b.Cause),
	)
}

// Of two ends recorded at once, the one that deletes later, or never, wins.
func compareEnds(a, b *End) int {
	cancelled := func(e *End) int {
		if e.Cancelled {
			return 1
		}
		return 0
	}
	return cmp.Or(
		a.Cause.OccurredAt.Compare(b.Cause.OccurredAt),
		cancelled(a)-cancelled(b),
		a.Effective.Compare(b.Effective),
		compareCauses(a.Cause, b.Cause),
	)
}
