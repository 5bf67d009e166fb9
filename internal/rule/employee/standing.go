package employee

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/proof"
	"github.com/helixprov/helixprov/pkg/event"
)

const (
	day = 24 * time.Hour

	startLag = proof.StartLag

	// noShowSpan is how long before a start an end is likelier the hire's own than an earlier employment's.
	noShowSpan = 60 * day
)

// standing is what a record's dates and status come to.
type standing struct {
	start, end time.Time // zero if not given; end is the proved one
	lastDay    Date      // the day that ends at end
	left       bool
	mayJoin    bool

	// doubt says why it cannot be told whether they have left, and proposed is the last day if they have.
	doubt    string
	proposed Date

	// away says that they have left, and are to come back.
	away bool
}

// standing asks whether r proves a leave, and judges whether it may give an account.
func (c Reading) standing(r Record, known lifecycle.Record) standing {
	v := proof.Judge(proof.Case{Now: c.Now, Zone: c.Zone, Employments: r.employments(), Unexplained: r.Unexplained, Signs: c.signs(r, known)})
	start := c.instant(event.Onboard, r.Start)
	s := standing{start: start, end: c.instant(event.Offboard, v.End), lastDay: v.End, left: v.Left, doubt: v.Missing, proposed: v.Proposed}
	starting := start.Add(startLag).After(c.Now)
	imminent := start.After(c.Now) && !start.After(c.Now.Add(startLag))

	switch {
	case r.Between:
		return standing{start: start, mayJoin: true, away: v.Left && r.Status.Off()}
	case r.Unstarted && !imminent && known.Account != nil && known.Want(c.Now) == lifecycle.Present && known.Start.Cause.FromIntake():
		return standing{start: start, doubt: fmt.Sprintf("They have an account, but HR now says that their employment from %s has not begun. It may be put off or cancelled.",
			cmp.Or(r.Start.String(), "an unknown day"))}
	case v.Left:
	case !r.Status.Off():
		s.mayJoin = r.Status != Onboarding || r.Start.IsSet() || v.End.IsSet()
	case starting && r.endsBeforeStart():
		s.mayJoin = !c.noShow(r, known)
	default:
		s.mayJoin = starting && r.Status == Inactive && (!v.End.IsSet() || r.End != r.Start)
	}
	return s
}

// noShow reports whether an end before the start is that of a hire who will not come.
// A rehire looks the same until HR makes them active.
func (c Reading) noShow(r Record, known lifecycle.Record) bool {
	if !slices.ContainsFunc(r.employments(), func(e proof.Employment) bool { return !e.NoShow }) {
		return true
	}
	end := c.instant(event.Offboard, r.End)
	if known.Account != nil || known.End != nil && known.End.Effective.Equal(end) && !known.IsBetween() {
		return false
	}
	return known.LeftScope() || known.Removed == nil && (r.Start.Day.Sub(r.End.Day) <= noShowSpan || known.Start != nil && end.After(known.Start.Cause.OccurredAt))
}
