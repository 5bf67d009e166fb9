package lifecycle

import (
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// RestoreSource is that of what [Record.Restored] records, and of the accounts that it has made again.
const RestoreSource = "helixprov:restore"

// Undone is a leave that an operator has called wrong. The record's End is then cancelled, which
// stops every replay. This is what stops a source that gives the leave anew with each read.
type Undone struct {
	At    time.Time `json:"at"`
	Leave Dated     `json:"leave"`
}

// Undone returns that ruling, or nil if there is none or its source has taken the leave back.
func (rs Rulings) Undone() *Undone { return pointTo(find[Undone](rs)) }

// HasDay reports whether the event named a time of its own.
func (d Dated) HasDay() bool { return !d.Effective.Equal(d.Cause.OccurredAt) }

// EndsEmployment is false for the leaves of those who are outside the scope, or missing from HR.
func (d Dated) EndsEmployment() bool {
	return d.Cause.Source != ScopeSource && d.Cause.Source != MissingSource
}

func (d Dated) proposed() bool { return strings.HasPrefix(d.Cause.ID, doubtPrefix) }

// Covers reports whether a leave of intake's is the one that was undone. u may be nil.
func (u *Undone) Covers(leave Dated) bool {
	switch {
	case u == nil || !leave.Cause.FromIntake():
		return false
	case !leave.EndsEmployment() || !u.Leave.EndsEmployment():
		return leave.Cause.Source == u.Leave.Cause.Source
	case leave.HasDay() || u.Leave.HasDay():
		return leave.Effective.Equal(u.Leave.Effective)
	}
	return u.Leave.Cause.FromIntake() && (leave.proposed() || !u.Leave.proposed())
}

// MayCover reports whether HR may have had another leave of intake's when the operator decided.
// Intake tells the ledger nothing about someone who has left, so only two last days show that one is newer.
func (u *Undone) MayCover(leave Dated) bool {
	if u == nil || !leave.Cause.FromIntake() || !leave.EndsEmployment() || !u.Leave.EndsEmployment() {
		return false
	}
	return !leave.HasDay() || !leave.Effective.After(u.At) && (!u.Leave.HasDay() || !u.Leave.Cause.FromIntake())
}

// RestoredSince reports whether the last word on the person's leave is a restoration from after the given time.
func (f Facts) RestoredSince(at time.Time) bool {
	return f.End != nil && f.End.Cause.Source == RestoreSource && f.End.Cause.OccurredAt.After(at)
}

// Disputed says what still speaks against a restored person's having an account, if anything.
func (r Record) Disputed(now time.Time) string {
	u := r.Undone()
	if u == nil || r.Want(now) == Absent {
		return ""
	}
	switch source := u.Leave.Cause.Source; {
	case r.Inactive:
		return "the identity provider has them inactive"
	case source == DismissSource, u.Leave.Effective.After(now):
		return ""
	case source == ScopeSource:
		return "HR has them outside the scope"
	case source == MissingSource:
		return "HR does not list them"
	case source == SponsorSource:
		return "the sponsorship has ended, and has no new last day"
	}
	return "HR says that they have left"
}

// outlived reports whether u has had its day. Intake's own leave ends only by [Withholding.Corrected]:
// a record with a newer event may well go on giving it.
func (r Record) outlived(u Undone, now time.Time) bool {
	newer := func(c Cause) bool { return c.OccurredAt.After(u.At) && !c.FromIntake() }
	switch {
	case r.MovedTo() != "", r.Want(now) == Absent && !r.hasAccounts():
		return true
	case u.Leave.Cause.FromIntake(), r.Inactive:
		return false
	}
	return r.End != nil && newer(r.End.Cause) || r.Start != nil && newer(r.Start.Cause)
}

// leaves returns the leave that costs the person their accounts, and one that is yet to come. Either may be nil.
func (r Record) leaves(lost bool, now time.Time) (present, coming *Dated) {
	switch absent := r.Want(now) == Absent; {
	case absent && r.WasDismissed():
		dismissal, other := &r.End.Dated, r.End.Replaced
		if r.End.Cause.Source != DismissSource {
			dismissal, other = &Dated{Cause{Type: event.Offboard, Source: DismissSource, OccurredAt: r.Dismissed}, r.Dismissed}, &r.End.Dated
		}
		if other == nil || other.TakesEffect().After(now) {
			return dismissal, other
		}
		return other, nil
	case absent, lost && r.LeftScope():
		return &r.End.Dated, nil
	case r.Leaving() && !r.Ended(now):
		coming = &r.End.Dated
	}
	if v := r.Waits.Statement; v != nil && !v.IsWhole() && v.Kind != Unsponsored {
		if proposed := (Record{}).withEvents(v.Events, now); proposed.Leaving() {
			present = &proposed.End.Dated
		}
	}
	return present, coming
}
