package lifecycle

import (
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/names"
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

// Unturned returns r as it was before a revocation's write began. Until that is settled, r.Account may
// be a further account, and r.Intent a deletion, though neither says anything of the person's employment.
func (r Record) Unturned(now time.Time) Record {
	if r.Intent == nil || !r.Intent.Cause.Revokes() {
		return r
	}
	r.Intent = nil
	return r.InOrder(now)
}

// Revoked returns r after the named certification has ended r.Account. What was asked or
// decided about a leave still holds for the person's other accounts.
func (r Record) Revoked(certification string, at time.Time) Record {
	account, held, absent := *r.Account, r.hold(at), r.Want(at) == Absent
	r = r.WithoutRevocation(account.User.ID)
	if r.Account, r.Intent = nil, nil; !account.Further {
		lost := Removal{User: account.User, At: at, Granted: account.Granted}
		if absent { // the leave has had its effect, and no other account is to be looked for
			r.Removed = new(lost)
			r.Removed.Leave = r.End.Cause.OccurredAt
		}
		if absent && r.End.Cause.Source != ScopeSource {
			lost.Leave = r.End.Cause.OccurredAt
		}
		lost.Certification, r.Lost = certification, &lost
		if !absent && held != nil && held.Ahead.IsZero() { // it was about a change to this account
			held = nil
		}
	}
	if len(r.Also) == 0 && (absent || !account.Further) {
		return r.Unlinked()
	}
	if r = r.InOrder(at); held == nil {
		return r.withHold(nil)
	}
	return r.holding(*held, at)
}

// ChangedHands reports whether an account that was certified as then may be someone else's by now. A marriage
// does not count. One without a whole name has nothing but its details to go by, so any change does.
func ChangedHands(then, now helix.User) bool {
	switch was, is := NameOf(then), NameOf(now); {
	case !strings.EqualFold(then.PrincipalID, now.PrincipalID):
		return true
	case was.Complete():
		return was != is && !names.SameFirst(was, is)
	default:
		return was != is || !strings.EqualFold(then.Email, now.Email)
	}
}
