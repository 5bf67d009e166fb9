package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Remake is a deleted account that is to be made again.
type Remake struct {
	User    helix.User `json:"user"` // as it was deleted
	Gone    time.Time  `json:"gone"`
	Further bool       `json:"further,omitempty"`
	Granted bool       `json:"granted,omitempty"`

	// At and By are of the operator's order.
	At time.Time `json:"at,omitzero"`
	By string    `json:"by,omitempty"`
}

// Remakes returns the accounts that are yet to be made again, in their order.
func (rs Rulings) Remakes() []Remake { return findAll[Remake](rs) }

// Restoration is what undoing a wrong deletion does to a record.
type Restoration struct {
	Accounts []Remake

	// Leave is the one that is undone, and Coming one that still stands. Either may be nil.
	Leave, Coming *Dated
}

// Restoration returns what it takes to give the person lost accounts back, and to keep those that they have.
func (r Record) Restoration(lost []Remake, now time.Time) Restoration {
	o := Restoration{Accounts: lost}
	o.Leave, o.Coming = r.leaves(len(lost) > 0 && r.Ordinary() == nil, now)
	return o
}

// Restored returns r after an operator, by, has ordered o. The order is dated at, which is now or just after.
func (r Record) Restored(o Restoration, by string, now time.Time) (_ Record, at time.Time) {
	if at = r.afterAll(now); o.Leave != nil {
		at = later(at, o.Leave.Cause.OccurredAt.Add(time.Nanosecond))
		end := End{Dated: Dated{Cause{Type: event.Offboard, Source: RestoreSource, OccurredAt: at}, at}, Cancelled: true}
		if o.Coming != nil {
			end = End{Dated: *o.Coming}
		}
		r.End, r.Dismissed, r.Rulings = &end, time.Time{}, add(dropAll[Undone](r.Rulings), Ruling(Undone{at, *o.Leave}))
	}
	r = r.withoutBar()
	r.Rulings = dropAll[Remake](dropAll[Revocation](r.Rulings))
	for _, m := range o.Accounts {
		m.At, m.By = at, by
		r.Rulings = add(r.Rulings, Ruling(m))
	}
	if v := r.Waits.Statement; o.Leave != nil && v != nil && v.Kind != Unsponsored && slices.ContainsFunc(v.Events, isOffboard) {
		r.Waits.Statement = nil
	}
	return r.Tidy(now), at
}

// LostOrdinary returns the person's ordinary account, if that is gone and they have no other.
func (r Record) LostOrdinary() (Remake, bool) {
	gone := cmp.Or(r.Lost, r.Removed)
	if gone == nil || gone.User.ID == "" || r.Ordinary() != nil {
		return Remake{}, false
	}
	user := gone.User
	if user.FirstName+user.LastName == "" { // as when only an export told of it
		user = r.Profile(user, gone.At)
	}
	return Remake{User: user, Gone: gone.At, Granted: gone.Granted || r.LeftScope()}, true
}

// Wanted returns the account to create for m. authType is the default.
func (m Remake) Wanted(authType string) helix.User {
	u := m.User
	return helix.User{
		PrincipalID: u.PrincipalID, AuthType: cmp.Or(u.AuthType, authType), Type: helix.Person,
		Email: u.Email, FirstName: u.FirstName, LastName: u.LastName, FullName: u.FullName,
	}
}

// Remade returns r with user in the place of m's account. made is false if someone else has made it.
// An account that was nobody's is so again.
func (r Record) Remade(m Remake, user helix.User, made bool, now time.Time) Record {
	r = r.WithoutRemake(m)
	if r.Intent = nil; m.Further {
		return r.WithFurther(user)
	}
	if r.Removed, r.Lost = nil, nil; IsUnlinked(r.ID) {
		return r
	}
	if r.Sponsorship != nil && r.Sponsorship.Made == m.User.ID {
		r = r.withMade(user.ID)
	}
	return r.withoutDisowning().Turning("").linked(Account{User: user, Granted: m.Granted, Claimed: made}, now)
}

// WithoutRemake returns r after m was carried out, or given up on.
func (r Record) WithoutRemake(m Remake) Record {
	r.Rulings = slices.DeleteFunc(slices.Clone(r.Rulings), func(ruling Ruling) bool {
		other, is := ruling.(Remake)
		return is && other.User.ID == m.User.ID
	})
	return r.WithoutClash()
}

// HasLogin reports whether an account with that login is linked to the person.
func (r Record) HasLogin(login string) bool {
	return slices.ContainsFunc(r.accounts(), func(a Account) bool { return strings.EqualFold(a.User.PrincipalID, login) })
}

// wants reports whether m is still called for. A newer onboard may name another login.
func (r Record) wants(m Remake, now time.Time) bool {
	switch {
	case r.Want(now) == Absent, r.MovedTo() != "", r.HasLogin(m.User.PrincipalID):
		return false
	case m.Further:
		return true
	}
	renamed := r.Start != nil && r.Start.Cause.OccurredAt.After(m.At) && r.GivenLogin() != "" && !strings.EqualFold(r.GivenLogin(), m.User.PrincipalID)
	return r.Ordinary() == nil && !renamed
}

// NextRemake returns the first account that is to be made again.
func (r Record) NextRemake(now time.Time) (Remake, bool) {
	for _, m := range r.Remakes() {
		if r.wants(m, now) {
			return m, true
		}
	}
	return Remake{}, false
}

// withoutSpentRestoration waits for a write that is under way, since a deletion may or may not have happened.
func (r Record) withoutSpentRestoration(now time.Time) Record {
	if r.Intent != nil {
		return r
	}
	for _, m := range r.Remakes() {
		if !r.wants(m, now) {
			r = r.WithoutRemake(m)
		}
	}
	if IsUnlinked(r.ID) && r.Account != nil && r.Want(now) != Absent && len(r.Revocations()) == 0 { // it was kept, and is nobody's again
		r = r.Unlinked()
	}
	if u := r.Undone(); u != nil && r.outlived(*u, now) {
		r.Rulings = dropAll[Undone](r.Rulings)
	}
	return r
}
