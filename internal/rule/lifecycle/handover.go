package lifecycle

import (
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	// HandoverSource is that of a leave which came with the person from another source's id.
	HandoverSource = "helixprov:handover"

	// RespeltIDs stands for the BulkID of handovers between ids that differ in leading zeros.
	// Workers open them one by one, so the id that covers them all is made when they are listed.
	RespeltIDs = "bulk-ids"

	// HandoverGap is the longest between two employments that are taken to go on from each other.
	HandoverGap = 7 * 24 * time.Hour
)

// Predecessor is the id under which a newcomer may be known already, and what would come along from it.
type Predecessor struct {
	PersonID string       `json:"person_id"`
	Further  []helix.User `json:"further,omitempty"`
	Granted  bool         `json:"granted,omitempty"`

	// Dismissed and Leave are set if that goes along. Leave has only a source and an effective time.
	Dismissed bool   `json:"dismissed,omitempty"`
	Leave     *Dated `json:"leave,omitempty"`

	// Barred is their account that a certification took, if they are still at work.
	Barred *Removal `json:"barred,omitempty"`
}

// Before returns what the person would bring along to the id of newcomer.
func (r Record) Before(newcomer Record, now time.Time) *Predecessor {
	p := &Predecessor{PersonID: r.ID, Dismissed: r.WasDismissed() && r.Leaving()}
	if account := r.Ordinary(); account != nil {
		p.Further, p.Granted = r.Accounts()[1:], account.Granted
	}
	// The end of a SCIM user or of a sponsorship is that of the id, and not of the person's work.
	own := r.Leaving() && !r.LeftScope() && r.End.Cause.Source != ScimSource && r.End.Cause.Source != SponsorSource
	if !p.Dismissed && own && !newcomer.Follows(r) {
		p.Leave = &Dated{Cause: Cause{Type: event.Offboard, Source: HandoverSource}, Effective: r.End.Effective}
		if r.Ordinary() != nil && r.Origin() == newcomer.Origin() { // so its later reads can move the leave
			p.Leave.Cause.Source = r.End.Cause.Source
		}
	}
	if lost := r.Barred(); lost != nil && !p.Dismissed && (!own || !r.Ended(now)) {
		p.Barred = &Removal{User: lost.User, At: lost.At, Granted: lost.Granted, Certification: lost.Certification}
	}
	return p
}

// Leaves reports whether the person would leave under the new id as under the old.
func (p *Predecessor) Leaves() bool { return p.Dismissed || p.Leave != nil }

// Follows reports whether the person has a first day that goes on from where another id ends.
func (r Record) Follows(earlier Record) bool {
	if r.Start == nil || !earlier.Leaving() || r.Start.Effective.Equal(r.Start.Cause.OccurredAt) {
		return false
	}
	sameStart := earlier.Start != nil && earlier.Start.Effective.Equal(r.Start.Effective)
	return !sameStart && !r.Start.Effective.Before(earlier.End.Effective.Add(-HandoverGap))
}

// Hand returns from and to after an account has gone from one to the other. If moves is set, the two
// are one person: further accounts go along, and nothing more is expected of the old id.
func Hand(from, to Record, user helix.User, further, moves bool, now time.Time) (Record, Record) {
	along, movedTo := &Predecessor{}, ""
	if moves {
		along, movedTo, to = from.Before(to, now), to.ID, to.Sponsoring(from.Sponsors...)
	}
	for _, u := range append(slices.Clone(along.Further), user) {
		from = from.Disown(u.ID, movedTo, now)
	}
	return from, to.given(user, further, along, now)
}

func (r Record) given(user helix.User, further bool, along *Predecessor, now time.Time) Record {
	for _, u := range along.Further {
		r = r.WithFurther(u)
	}
	if further {
		return r.WithFurther(user)
	}
	r = r.Turning(user.ID).Assigned(user, now)
	r.Account.Granted = r.Account.Granted || along.Granted
	return r
}

// TakenOver is [Hand] for an approved review, with which a dismissal or a leave goes along too.
func (r Record) TakenOver(from Record, v Review, now time.Time) (Record, Record) {
	from, r = Hand(from, r, *v.Account, false, true, now)
	if r = r.withLeaveOf(v.From, now); r.Urgent() {
		return from, r
	}
	return from, r.holding(Review{Kind: Handover, State: Approved, At: now}, now)
}

func (r Record) withLeaveOf(p *Predecessor, now time.Time) Record {
	if p.Barred != nil {
		r.Lost = p.Barred
	}
	switch {
	case p.Dismissed:
		return r.Dismiss(now)
	case p.Leave != nil && (!r.Leaving() || r.LeftScope() || p.Leave.Effective.Before(r.End.Effective)):
		end := End{Dated: *p.Leave}
		end.Cause.OccurredAt = r.afterAll(now)
		r.End = &end
	}
	return r
}

// decidedHandover is [Record.Decided] for all but the approval of a link, which takes two records.
func (r Record) decidedHandover(v Review, state ReviewState, now time.Time) Record {
	switch {
	case state == Approved && v.From.Barred != nil && !v.From.Leaves(): // they go on under this id, and share no leave
		r.Signs = dropAll[Double](r.Signs)
		return r.withHold(nil).withLeaveOf(v.From, now)
	case state == Approved:
		return r.withHold(nil).withLeaveOf(v.From, now).asDoubleOf(v.From.PersonID, false)
	case v.BulkID != "": // a damaged file's ids are not other people's, so a leave under one must ask again
	case r.RestoredWith() != "":
		r.Signs = dropAll[Double](r.Signs)
		return r.decidedHandover(v, state, now)
	case v.Account == nil:
		r.Rulings = add(r.Rulings, Ruling(notThem(v.From.PersonID)))
		return r.withHold(nil)
	default:
		if r = r.withHold(nil).PassOver(v.Account.ID); r.OwnAccountIfRejected(v, now) || r.Want(now) != Present {
			return r
		}
	}
	v.State, v.At, v.Recheck = state, now, time.Time{}
	return r.holding(v, now)
}

// OwnAccountIfRejected reports whether a newcomer can have an account beside the one in a handover.
func (r Record) OwnAccountIfRejected(v Review, now time.Time) bool {
	if v.Account == nil || v.BulkID != "" || r.Want(now) != Present {
		return false
	}
	address := r.Email.At(now).Value
	return !slices.ContainsFunc([]string{address, r.GivenLogin()}, func(own string) bool {
		return strings.EqualFold(own, v.Account.Email) || strings.EqualFold(own, v.Account.PrincipalID)
	})
}

// Rechecking returns r with its open review to be looked at again by a worker now.
func (r Record) Rechecking(now time.Time) Record {
	v := *r.Waits.Step
	v.Recheck = now
	return r.withHold(&v)
}
