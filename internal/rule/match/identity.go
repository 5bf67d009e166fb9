package match

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Mentions are an address and a login that HR gave a linked person, and that their account does not have.
type Mentions struct{ Address, Login string }

// Mentioned returns what [SamePerson] must know the holders of. For a leaver,
// only the offboard's own details count, since nothing will be written.
func Mentioned(r lifecycle.Record, now time.Time) (m Mentions) {
	r = r.AsJudged()
	leaving, account := r.Want(now) == lifecycle.Absent, r.Account.User
	if r = r.AsLeft(now); r.Vouched() {
		return m
	}
	if v := r.Email.At(now); !strings.EqualFold(v.Value, account.Email) && (!leaving || v.Cause.Same(r.End.Cause)) {
		m.Address = v.Value
	}
	if v := r.Login.At(now); !strings.EqualFold(v.Value, account.PrincipalID) && leaving && v.Cause.Same(r.End.Cause) {
		m.Login = v.Value
	}
	return m
}

// In returns the ids of the accounts that have either.
func (m Mentions) In(index Index) []string {
	ids := index.ByAddress(m.Address)
	if id := index.ByLogin(m.Login); id != "" {
		ids = append(ids, id)
	}
	return ids
}

// SamePerson returns the review that must come before r's linked account is
// changed or deleted, or nil if HR still means the same person.
func SamePerson(r lifecycle.Record, now time.Time, on On, holders []lifecycle.Holder) *lifecycle.Review {
	if r = r.AsJudged(); r.Vouched() {
		return nil
	}
	leaving, m := r.Want(now) == lifecycle.Absent, Mentioned(r, now)
	for _, h := range holders {
		doubt := ""
		switch address := m.Address != "" && strings.EqualFold(h.User.Email, m.Address); {
		case h.User.ID == r.Account.User.ID || h.PersonID == r.ID:
		case address && !leaving:
			doubt = fmt.Sprintf("The new address is that of another account, %s.", h.User.PrincipalID)
		case address && h.PersonID != "":
			doubt = fmt.Sprintf("The offboard has this person's id, but the address of person %.200s.", h.PersonID)
		case m.Login != "" && strings.EqualFold(h.User.PrincipalID, m.Login):
			doubt = fmt.Sprintf("The offboard has this person's id, but the login of another account, %s.", h.User.PrincipalID)
		}
		if doubt != "" {
			return &lifecycle.Review{Kind: lifecycle.IdentityChange, Other: &h, Doubt: doubt}
		}
	}
	if c := r.Crossed(); c != nil && (strings.EqualFold(c.Value, m.Login) || strings.EqualFold(c.Value, m.Address) && addressOfOffboard(r, now)) {
		return &lifecycle.Review{Kind: lifecycle.IdentityChange, Doubt: c.Doubt}
	}
	if doubt := otherName(r, now, on); doubt != "" {
		return &lifecycle.Review{Kind: lifecycle.IdentityChange, Doubt: doubt}
	}
	return nil
}

// Remember returns r with what v, a result of [SamePerson], shows of an offboard
// that names another account. That account's holder is probably the leaver, and
// their own offboard must not clear the way for this one.
func Remember(r lifecycle.Record, now time.Time, v lifecycle.Review) lifecycle.Record {
	switch m := Mentioned(r, now); {
	case v.Other == nil:
	case strings.EqualFold(v.Other.User.PrincipalID, m.Login):
		return r.Noticing(lifecycle.Crossing{Value: m.Login, Doubt: v.Doubt})
	case v.Other.PersonID != "" && addressOfOffboard(r, now):
		return r.Noticing(lifecycle.Crossing{Value: m.Address, Doubt: v.Doubt})
	}
	return r
}

func addressOfOffboard(r lifecycle.Record, now time.Time) bool {
	return r.AsLeft(now).Email.At(now).Cause.Type == event.Offboard
}

// otherName says why a name that has nothing of the account's is a doubt, if it is.
func otherName(r lifecycle.Record, now time.Time, on On) string {
	account := r.Account.User
	after := r.Profile(account, now)
	if r.Account.Blind && r.Want(now) == lifecycle.Absent && !describedOnce(r) && Unrelated(account, after) && !namedByLogin(r, now) {
		return "The account was linked before HR had named this id, and has neither their name nor their address. If the id was mistyped, unlink it."
	}
	if doubt := reusedUserName(r, now); doubt != "" {
		return doubt
	}
	// A later event with only the right name must not let a stranger's address in.
	if said := r.SaidWith(r.Email.At(now).Cause); nameOf(said).Complete() && Unrelated(account, said) {
		after = said
	}
	known, given := nameOf(account), nameOf(after)
	switch stranger := strangerOf(r, now, on, account); {
	case !known.Complete():
	case stranger != "" && describedOnce(r) && !namedByLogin(r, now):
		if !r.Leaving() && r.End.Cancelled {
			return fmt.Sprintf("The cancel has this person's id, but other details (%s). It has withdrawn any departure of theirs: if there was a true one, send it again.", stranger)
		}
		return fmt.Sprintf("The departure has this person's id, but other details (%s), so it may be someone else's.", stranger)
	case names.SameFirst(known, given) || !describedOnce(r) || namedByLogin(r, now):
	case Unrelated(account, after):
		return fmt.Sprintf("This id now has another first name and another address, %s at %s, so it may mean someone else.", given, after.Email)
	case on != Address && r.Account.Adopted && !names.Related(known, given) && !hasName(r, account) && !strings.EqualFold(r.Login.At(now).Value, account.PrincipalID):
		return "The account was linked by its address alone, and another name is now given."
	}
	return ""
}

// strangerOf returns the details of someone else than an account's holder, if an offboard gave such.
func strangerOf(r lifecycle.Record, now time.Time, on On, account helix.User) string {
	for _, said := range r.SaidWithOffboards(now) {
		if namesAnother(said, account, on) {
			return strings.Trim(nameOf(said).String()+", "+said.Email, ", ")
		}
	}
	return ""
}

// namesAnother reports whether a leave has a name that is not the account's, and not the account's
// address to vouch for it. A near spelling does not pass, since Maria may be Mario's sister.
func namesAnother(said, account helix.User, on On) bool {
	known := nameOf(account)
	switch {
	case said.Email == "" && on == Address, said.Email != "" && sameMailbox(said, account):
		return false
	case said.FirstName != "":
		return !names.SameFirst(known, names.Name{First: said.FirstName, Last: cmp.Or(said.LastName, account.LastName)})
	case said.FullName != "":
		return !names.SameFirst(known, names.Name{Full: said.FullName})
	}
	last := names.Name{Last: said.LastName}
	return said.LastName != "" && (!names.Related(known, last) || names.OtherGeneration(known, last))
}

// SameAsBefore returns the review that must come before someone who had an account
// gets a new one, or nil if HR still means its holder.
func SameAsBefore(r lifecycle.Record, now time.Time, on On, index Index) *lifecycle.Review {
	last := r.LastAccount()
	after, doubt := r.Profile(last, now), ""
	switch {
	case last.ID == "" || r.Approved() && r.Verdict().Kind == lifecycle.IdentityChange:
		return nil
	case Unrelated(last, after), nameOf(last).Complete() && strangerOf(r, now, on, last) != "":
		doubt = fmt.Sprintf("This id had the account %s, of %s. Its holder is now called %s, so it may mean someone else.", last.PrincipalID, nameOf(last), nameOf(after))
	case !strings.EqualFold(last.Email, after.Email) && slices.ContainsFunc(index.ByAddress(after.Email), func(id string) bool { return !r.Disowns(id) }):
		doubt = fmt.Sprintf("They come back with a new address, %s, which another account has.", after.Email)
	default:
		return nil
	}
	return &lifecycle.Review{Kind: lifecycle.IdentityChange, Doubt: doubt}
}

// reusedUserName says why a SCIM user may have become someone else. A newcomer who
// is given a leaver's userName has their address too, and often their last name.
func reusedUserName(r lifecycle.Record, now time.Time) string {
	const remedy = " If it is, either decision leaves them this account: run 'helixprov dismiss', and then 'helixprov send offboard --cancel'."
	account, after := nameOf(r.Account.User), nameOf(r.Profile(r.Account.User, now))
	switch {
	case r.UserName == "" || r.Want(now) == lifecycle.Absent || !account.Complete() || !hasName(r, r.Account.User):
	case !names.Related(account, after):
		return "The identity provider now gives another first and last name, so the userName may be someone else's." + remedy
	case r.RenamedOnReturn(now) && !names.SameFirst(account, after):
		return "The user was reactivated with another first name, so the userName may be someone else's." + remedy
	}
	return ""
}

// Unrelated is [lifecycle.Unrelated].
func Unrelated(a, b helix.User) bool { return lifecycle.Unrelated(a, b) }

func sameMailbox(a, b helix.User) bool {
	return lifecycle.Mailbox(a.Email) == lifecycle.Mailbox(b.Email)
}

// describedOnce reports whether HR ever gave the linked account's address or name.
// If not, an operator or a principal_id linked it regardless, and nothing has changed.
func describedOnce(r lifecycle.Record) bool {
	account := r.Account.User
	return hasName(r, account) || slices.ContainsFunc(r.Email, func(v lifecycle.Version) bool { return strings.EqualFold(v.Value, account.Email) })
}

// namedByLogin reports whether the event with the new name also names the account by its login.
func namedByLogin(r lifecycle.Record, now time.Time) bool {
	login := r.Login.At(now)
	return strings.EqualFold(login.Value, r.Account.User.PrincipalID) && !login.Cause.OccurredAt.Before(r.LastName.At(now).Cause.OccurredAt)
}

// MayBeOnePerson reports whether nothing that HR has said speaks against two ids being one person's.
func MayBeOnePerson(a, b lifecycle.Record) bool {
	return len(a.Names()) == 0 || slices.ContainsFunc(a.Names(), func(n names.Name) bool { return mayBeCalled(b, n) })
}

// HasBothSigns reports whether an account has the person's address and one of their names.
func HasBothSigns(r lifecycle.Record, now time.Time, u helix.User) bool {
	return r.Clues(now).Match(u).Address && hasName(r, u)
}

// MayBeTheirs reports whether an account's name does not speak against its being the person's.
func MayBeTheirs(r lifecycle.Record, u helix.User) bool { return mayBeCalled(r, nameOf(u)) }

func mayBeCalled(r lifecycle.Record, name names.Name) bool {
	return len(r.Names()) == 0 || slices.ContainsFunc(r.Names(), func(n names.Name) bool { return names.Related(n, name) })
}

// Resembles reports whether an account has an address, a login or a name of the
// person's or of their own accounts'. That is worth a look, and proves nothing.
func Resembles(r lifecycle.Record, u helix.User) bool {
	own := append(r.Accounts(), r.LastAccount())
	for _, v := range slices.Concat(r.Email, r.Login) {
		own = append(own, helix.User{Email: v.Value})
	}
	return hasLikeName(r, u) || slices.ContainsFunc(own, func(o helix.User) bool {
		return o.Email != "" && (strings.EqualFold(o.Email, u.Email) || strings.EqualFold(o.Email, u.PrincipalID)) || names.Alike(nameOf(o), nameOf(u))
	})
}
