package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// Doubts reports whether user, the adopted account of a leaver, may be that of
// someone who was given the address later. That is so if it was made after the
// leave was recorded, which an event that arrived late could not know, or after
// the leaver's own account was removed and with no onboard since.
func (r Record) Doubts(user helix.User) bool {
	until := r.End.TakesEffect()
	if r.Removed != nil && (r.Start == nil || !r.Start.TakesEffect().After(r.Removed.Leave)) && r.Removed.At.Before(until) {
		until = r.Removed.At
	}
	created, dated := user.Created()
	return dated && created.After(until.Add(reuseGrace))
}

// MayBeSuccessors is Doubts for the linked account, unless an operator has vouched for it.
func (r Record) MayBeSuccessors(user helix.User) bool {
	return r.Account.Adopted && !r.Urgent() && r.Doubts(user)
}

// Beside reports whether user existed while the person had an account of their
// own, which a leave has ended. It is then a service account, or another person's.
func (r Record) Beside(user helix.User) bool {
	created, dated := user.Created()
	return dated && r.Removed != nil && r.Removed.User.ID != "" && created.Before(r.Removed.At)
}

// MaybeBeside is for when that cannot be told: the account has no age, it is not
// known when their own went, or they were forgotten.
func (r Record) MaybeBeside(user helix.User) bool {
	gone := cmp.Or(r.Lost, r.Removed)
	created, dated := user.Created()
	return gone != nil && (!dated || created.Before(gone.At))
}

// NeverStarted reports whether the person left before their first day.
func (r Record) NeverStarted(now time.Time) bool {
	return r.Want(now) == Absent && r.Removed == nil && r.Start != nil && r.Leaving() &&
		r.Start.Effective.After(r.End.TakesEffect()) && r.Start.Effective.After(r.Start.Cause.OccurredAt)
}

// Corrected reports whether HR replaced a former address before the person's
// first day, so that they never used it.
func (r Record) Corrected(address string) bool {
	r.Email = r.Email.Distinct()
	i := slices.IndexFunc(r.Email, func(v Version) bool { return strings.EqualFold(v.Value, address) })
	return r.Start != nil && i >= 0 && i+1 < len(r.Email) && r.Email[i+1].Cause.OccurredAt.Before(r.Start.Effective)
}
