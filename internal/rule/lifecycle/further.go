package lifecycle

import (
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// A person's further accounts are in Record.Also. When the person has left, each
// in turn stands in Record.Account, and so meets the same guards, intents and
// history as any other deletion.

// Accounts returns all of the person's accounts, their ordinary one first.
func (r Record) Accounts() []helix.User {
	if r.Account != nil && len(r.Also) == 0 {
		return []helix.User{r.Account.User}
	}
	var users []helix.User
	for _, a := range r.accounts() {
		users = append(users, a.User)
	}
	return users
}

func (r Record) accounts() []Account {
	all := slices.Clone(r.Also)
	if r.Account != nil {
		all = slices.Insert(all, 0, *r.Account)
	}
	if i := slices.IndexFunc(all, func(a Account) bool { return !a.Further }); i > 0 {
		all[0], all[i] = all[i], all[0]
	}
	return all
}

func (r Record) hasAccounts() bool { return r.Account != nil || len(r.Also) > 0 }

// Has reports whether an account is linked to the person.
func (r Record) Has(userID string) bool {
	is := func(a Account) bool { return a.User.ID == userID }
	return r.Account != nil && is(*r.Account) || slices.ContainsFunc(r.Also, is)
}

// Ordinary returns the account that HR's details are for, or nil.
func (r Record) Ordinary() *Account {
	if r.Account != nil && !r.Account.Further {
		return r.Account
	}
	for i := range r.Also {
		if !r.Also[i].Further {
			return &r.Also[i]
		}
	}
	return nil
}

// WithFurther returns r with a further account, which an operator vouches for.
func (r Record) WithFurther(user helix.User) Record {
	user.Raw = nil
	r.Also = slices.Concat(r.Also, []Account{{User: user, Further: true}})
	if r.Approved() && r.Verdict().Kind == RemovalLimit {
		return r.withHold(nil) // it was given without this account
	}
	return r
}

// Turning returns r with one of its accounts in r.Account, and the others in r.Also.
func (r Record) Turning(userID string) Record {
	all := r.accounts()
	r.Account, r.Also = nil, nil
	for _, a := range all {
		if a.User.ID == userID {
			r.Account = &a
		} else {
			r.Also = append(r.Also, a)
		}
	}
	return r
}

// AsJudged returns r with the account in r.Account that HR's details must fit. A further account goes on
// the word of the ordinary one, so if that went for another reason than the leave on record, it still speaks.
func (r Record) AsJudged() Record {
	if r.judgedByLast() {
		r.Account = &Account{User: r.LastAccount()}
	}
	return r
}

func (r Record) judgedByLast() bool {
	otherReason := r.Lost != nil || r.Removed != nil && r.End != nil && r.End.Cause.OccurredAt.After(r.Removed.Leave)
	return otherReason && r.Account != nil && r.Ordinary() == nil
}

// InOrder returns r with its accounts taking their turns from the first, after a [Revocation] has put one ahead.
func (r Record) InOrder(now time.Time) Record { return r.Turning("").arranged(now) }

// arranged gives a leaver's next account its turn, and anyone else their ordinary one.
func (r Record) arranged(now time.Time) Record {
	switch {
	case r.Intent != nil || len(r.Also) == 0 && (r.Account == nil || !r.Account.Further):
		return r
	case r.Want(now) != Absent:
		id := ""
		if ordinary := r.Ordinary(); ordinary != nil {
			id = ordinary.User.ID
		}
		return r.Turning(id)
	case r.Account == nil:
		return r.Turning(r.Also[0].User.ID)
	}
	return r
}

// granted reports whether leaving the scope ends the person's accounts. Further
// ones follow the account that the scope granted.
func (r Record) granted() bool {
	if r.Account != nil && r.Account.Granted || slices.ContainsFunc(r.Also, func(a Account) bool { return a.Granted }) {
		return true
	}
	return r.hasAccounts() && r.Ordinary() == nil && r.Removed != nil && !r.End.Cause.OccurredAt.After(r.Removed.Leave)
}
