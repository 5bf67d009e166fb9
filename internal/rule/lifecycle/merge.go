package lifecycle

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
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
			r = r.keepBar(*end, now)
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
	if e.Type != event.Offboard { // whose details only show whom it means
		r = r.Place(Placement{PositionOf(p), from, cause}, now)
	}
	return r, nil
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
