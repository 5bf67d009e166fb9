package lifecycle

import (
	"cmp"
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// An ordinary account has the position that its holder had when it was linked, or at their last
// move. A move is the difference to what HR says, so storing it with its history entry makes it
// happen once. A new link starts afresh, so neither a rehire nor a handover is a move.

// Position returns the person's position at now. While it is in doubt whether HR still
// means the holder of their account, it is the one that they had before.
func (r Record) Position(now time.Time) Position {
	account := r.Ordinary()
	switch {
	case account == nil:
		return r.Placements.At(now)
	case r.identityInDoubt(now):
		return account.Position.Or(r.placementsOf(account.User).At(now))
	}
	return r.placementsOf(account.User).At(now).Or(account.Position)
}

func (r Record) identityInDoubt(now time.Time) bool {
	v := r.hold(now)
	return v != nil && v.Kind == IdentityChange && v.State != Approved
}

// placementsOf leaves out those that came with the details of someone else than an account's
// holder. The event that corrects those details may say nothing of the position.
func (f Facts) placementsOf(account helix.User) Placements {
	strangers := func(p Placement) bool { return f.saidOfAnother(p.Cause, account) }
	i := slices.IndexFunc(f.Placements, strangers)
	if i < 0 {
		return f.Placements
	}
	return slices.Concat(f.Placements[:i], slices.DeleteFunc(slices.Clone(f.Placements[i+1:]), strangers))
}

// saidOfAnother reports whether an event came with the details of someone else than an account's holder.
func (f Facts) saidOfAnother(c Cause, account helix.User) bool {
	said := f.SaidWith(c)
	return Unrelated(account, helix.User{Email: cmp.Or(said.Email, account.Email), FirstName: cmp.Or(said.FirstName, account.FirstName), LastName: cmp.Or(said.LastName, account.LastName)})
}

// Move is a change of a linked person's position.
type Move struct {
	Shifts []Shift // none if there are only first values
	Cause  Cause
}

// unsettled reports whether the person's account is yet to be given their position at now.
// A leaver's is not, so that a move shows if they stay after all.
func (r Record) unsettled(now time.Time) bool {
	if len(r.Placements) == 0 {
		return false
	}
	account := r.Ordinary()
	return account != nil && r.Want(now) != Absent && !r.identityInDoubt(now) && r.Position(now) != account.Position
}

// Settled returns r with their position at now given to their account, and the move that this is.
func (r Record) Settled(now time.Time) (Record, Move) {
	if !r.unsettled(now) {
		return r, Move{}
	}
	account, position := *r.Ordinary(), r.Position(now)
	move := Move{Shifts: account.Position.Shifts(position)}
	for _, s := range move.Shifts {
		move.Cause = newest(move.Cause, r.placementsOf(account.User).field(slices.Index(positionKeys[:], s.Field)).At(now).Cause)
	}
	account.Position = position
	if i := slices.IndexFunc(r.Also, func(a Account) bool { return !a.Further }); i >= 0 {
		r.Also = slices.Concat(r.Also[:i], []Account{account}, r.Also[i+1:])
	} else {
		r.Account = &account
	}
	return r, move
}

// positionAtLink is the position that user starts from, on being linked at now.
func (r Record) positionAtLink(user helix.User, now time.Time) Position {
	if r.Account != nil && r.Account.User.ID == user.ID { // an operator vouches for it again
		return r.Account.Position
	}
	return r.Placements.At(now)
}
