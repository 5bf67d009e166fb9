package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// AsHolder returns r without what may be a stranger's, where HR has given the id to someone else and no operator
// has agreed. It has the name, address and position of the account's holder, and no leave that came with other
// details. It is for showing, finding and sponsoring, and is never stored.
func (r Record) AsHolder(now time.Time) Record {
	own := r.ownAccount()
	if !r.mayBeStrangers(own, now) {
		return r
	}
	position := r.placementsOf(own).At(now)
	if r.Ordinary() != nil {
		position = r.Position(now)
		if r.Leaving() && !r.WasDismissed() && !r.Approved() && r.saidOfAnother(r.End.Cause, own) {
			r.End = nil
		}
	}
	r.Placements = Placements{{Position: position}}
	r.Email, r.FirstName, r.LastName = r.Email.upTo(own.Email), r.FirstName.upTo(own.FirstName), r.LastName.upTo(own.LastName)
	r.FullName = Field{{Value: cmp.Or(JoinNames(own), own.FullName), Cause: newest(r.FirstName.At(now).Cause, r.LastName.At(now).Cause)}}
	return r
}

// mayBeStrangers also holds for whom a leave costs own, their account, since a dismissal ends the review unanswered.
func (r Record) mayBeStrangers(own helix.User, now time.Time) bool {
	if r.Ordinary() != nil && r.identityInDoubt(now) {
		return true
	}
	costs := r.Want(now) == Absent && (r.Ordinary() != nil || r.Removed != nil && r.Removed.Leave.Equal(r.End.Cause.OccurredAt))
	return (costs || r.Barred() != nil) && r.Email.lastIndex(own.Email) >= 0 && Unrelated(own, r.Profile(own, now))
}

// upTo returns f as it was when it last gave value, or with only that if it never did.
func (f Field) upTo(value string) Field {
	if i := f.lastIndex(value); i >= 0 {
		return f[:i+1]
	}
	return Field{{Value: value}}
}

func (f Field) lastIndex(value string) int {
	for i, v := range slices.Backward(f) {
		if v.From.IsZero() && strings.EqualFold(v.Value, value) {
			return i
		}
	}
	return -1
}
