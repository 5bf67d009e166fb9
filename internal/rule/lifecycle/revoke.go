package lifecycle

import (
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// CertifySource is that of a [Revocation]. Its cause has the certification's name for an id.
const CertifySource = "helixprov:certify"

// Revocation is a certification's order to delete one account. It says nothing of the
// holder's employment, so it is a ruling and no leave. It ends when it is carried out or refused.
type Revocation struct {
	User  helix.User `json:"user"` // as it was certified
	Cause Cause      `json:"cause"`
	By    string     `json:"by"` // who decided
}

// Revokes reports whether c is a revocation's.
func (c Cause) Revokes() bool { return c.Source == CertifySource }

// Revocations returns those that are yet to be carried out, in their order.
func (rs Rulings) Revocations() []Revocation { return findAll[Revocation](rs) }

// Revocation returns the pending one of an account, or nil.
func (rs Rulings) Revocation(userID string) *Revocation {
	for _, o := range rs.Revocations() {
		if o.User.ID == userID {
			return &o
		}
	}
	return nil
}

// Revoke returns r with the order to delete user, which by has decided in the named certification.
// An account that is nobody's is linked to its [UnlinkedID] for as long as that takes.
func (r Record) Revoke(user helix.User, certification, by string, now time.Time) (Record, Revocation) {
	user.Raw = nil
	if IsUnlinked(r.ID) && !r.Has(user.ID) {
		r = r.Assigned(user, now)
	}
	o := Revocation{user, Cause{ID: certification, Type: event.Offboard, Source: CertifySource, OccurredAt: now.UTC()}, by}
	r.Rulings = add(r.WithoutRevocation(user.ID).Rulings, Ruling(o))
	return r, o
}

// NextRevocation returns the first whose account is still the person's.
func (r Record) NextRevocation() (Revocation, bool) {
	for _, o := range r.Revocations() {
		if r.Has(o.User.ID) {
			return o, true
		}
	}
	return Revocation{}, false
}

// WithoutRevocation returns r without the order to delete an account.
func (r Record) WithoutRevocation(userID string) Record {
	if r.Revocation(userID) != nil {
		r.Rulings = slices.DeleteFunc(slices.Clone(r.Rulings), func(ruling Ruling) bool {
			o, is := ruling.(Revocation)
			return is && o.User.ID == userID
		})
	}
	return r
}

// withoutSpentRevocations drops those of accounts that have gone, or gone to someone else.
func (r Record) withoutSpentRevocations() Record {
	for _, o := range r.Revocations() {
		if !r.Has(o.User.ID) {
			r = r.WithoutRevocation(o.User.ID)
		}
	}
	return r
}

// Revoked returns r after the named certification has ended r.Account. What was asked or
// decided about a leave still holds for the person's other accounts.
func (r Record) Revoked(certification string, at time.Time) Record {
	account, leaver, held := *r.Account, r.Want(at) == Absent, r.hold(at)
	if r = r.WithoutRevocation(account.User.ID); account.Further {
		r.Account, r.Intent = nil, nil
		return r.arranged(at)
	}
	lost := Removal{User: account.User, At: at, Granted: account.Granted, Certification: certification}
	if leaver {
		lost.Leave = r.End.Cause.OccurredAt
		if r = r.Gone(lost.Leave, at); held != nil && len(r.Also) > 0 {
			r = r.withHold(&Review{Kind: RemovalLimit, State: held.State, At: held.At, Leave: lost.Leave})
		}
	} else {
		r = r.Unlinked()
	}
	r.Lost = &lost
	return r.arranged(at)
}

// Barred returns the account that a certification took, for as long as the person gets no other from
// their source. A restoration and a link end that, and so does a new employment or sponsorship.
func (r Record) Barred() *Removal {
	lost := r.Lost
	if lost == nil || lost.Certification == "" {
		return nil
	}
	if r.Start == nil || !r.Start.Cause.OccurredAt.After(lost.At) {
		return lost
	}
	left := r.End != nil && !r.End.Cancelled && r.End.EndsEmployment() && (r.End.TakesEffect().After(lost.At) || !lost.Leave.IsZero())
	if left && r.rehired() || r.Start.Cause.Source == SponsorSource {
		return nil
	}
	return lost
}

// withoutRevocations calls off all that certifications have ordered, and lifts their bar.
func (r Record) withoutRevocations() Record {
	if r.Rulings = dropAll[Revocation](r.Rulings); r.Lost != nil {
		lost := *r.Lost
		lost.Certification, r.Lost = "", &lost
	}
	return r
}

// ChangedHands reports whether an account that was certified as then may be someone else's by now.
// One without a whole name has nothing but its details to go by, so any change counts.
func ChangedHands(then, now helix.User) bool {
	renamed := NameOf(then) != NameOf(now) || !strings.EqualFold(then.Email, now.Email)
	return !strings.EqualFold(then.PrincipalID, now.PrincipalID) || Unrelated(then, now) || renamed && !NameOf(then).Complete()
}
