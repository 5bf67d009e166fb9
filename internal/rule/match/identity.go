package match

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/pkg/helix"
)

// NewAddress returns the address whose holders [SamePerson] must know of, or "".
// It is one that r's linked account does not have. For a leaver, only the
// offboard's own counts, since nothing will be written.
func NewAddress(r lifecycle.Record, now time.Time) string {
	address := r.Email.At(now)
	if r.Vouched() || strings.EqualFold(address.Value, r.Account.User.Email) || r.Want(now) == lifecycle.Absent && !address.Cause.Same(r.End.Cause) {
		return ""
	}
	return address.Value
}

// SamePerson returns the review that must come before r's linked account is
// changed or deleted, or nil if HR still means the same person.
func SamePerson(r lifecycle.Record, now time.Time, holders []lifecycle.Holder) *lifecycle.Review {
	if r.Vouched() {
		return nil
	}
	review := &lifecycle.Review{Kind: lifecycle.IdentityChange}
	leaving, address := r.Want(now) == lifecycle.Absent, NewAddress(r, now)
	i := slices.IndexFunc(holders, func(h lifecycle.Holder) bool {
		return address != "" && strings.EqualFold(h.User.Email, address) && h.User.ID != r.Account.User.ID && h.PersonID != r.ID && (!leaving || h.PersonID != "")
	})
	switch {
	case i >= 0 && leaving:
		review.Other, review.Doubt = &holders[i], fmt.Sprintf("The offboard has this person's id, but the address of person %.200s.", holders[i].PersonID)
	case i >= 0:
		review.Other, review.Doubt = &holders[i], fmt.Sprintf("The new address is that of another account, %s.", holders[i].User.PrincipalID)
	case describedOnce(r) && !namedByLogin(r, now) && Unrelated(r.Account.User, r.Profile(r.Account.User, now)):
		review.Doubt = "The first name, the last name and the address have all changed, so the id may now be someone else's."
	default:
		return nil
	}
	return review
}

// Unrelated reports whether nothing of one person's name or address is left in the other's.
func Unrelated(a, b helix.User) bool {
	return nameOf(a).Complete() && lifecycle.Mailbox(a.Email) != lifecycle.Mailbox(b.Email) && !names.Related(nameOf(a), nameOf(b))
}

// describedOnce reports whether HR ever gave the linked account's address or name.
// If not, an operator or a principal_id linked it regardless, and nothing has changed.
func describedOnce(r lifecycle.Record) bool {
	account := r.Account.User
	return hasName(r, account) || slices.ContainsFunc(r.Email, func(v lifecycle.Version) bool { return strings.EqualFold(v.Value, account.Email) })
}

// namedByLogin reports whether the event with the new address names the account by its login.
func namedByLogin(r lifecycle.Record, now time.Time) bool {
	login := r.Login.At(now)
	return strings.EqualFold(login.Value, r.Account.User.PrincipalID) && !login.Cause.OccurredAt.Before(r.Email.At(now).Cause.OccurredAt)
}
