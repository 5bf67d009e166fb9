// Package match decides whose an account is. It does no I/O.
//
// A link hands over an account's roles, and ends in its deletion, so it takes two
// signs: the address and the name. With one sign, a person decides.
//
// Read the accounts that [Candidates] names, and pass them to [Choose]. For a
// person who is linked already, do the same with [Mentioned] and [SamePerson].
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

// On is the MatchOn parameter: the signs that a link takes.
type On string

// The values of MatchOn.
const (
	AddressAndName On = "address_and_name"
	Address        On = "address"
)

// ParseOn checks the MatchOn parameter.
func ParseOn(text string) (On, error) {
	if on := On(text); on == AddressAndName || on == Address {
		return on, nil
	}
	return "", fmt.Errorf("must be %s or %s, and is %q", AddressAndName, Address, text)
}

// Index finds the ids of accounts, in any letter case.
type Index interface {
	ByLogin(login string) string
	ByAddress(address string) []string
	ByMailbox(address string) []string // with the same part before the @
}

// maxCandidates spares reading every account that shares a team's mailbox.
const maxCandidates = 20

// Candidates returns the ids of the accounts that [Choose] and [Login] must know of.
func Candidates(r lifecycle.Record, now time.Time, index Index) []string {
	clues := r.Clues(now)
	addresses := append([]lifecycle.Clue{clues.Address}, clues.Former...)
	ids := []string{index.ByLogin(clues.Login.Value), index.ByLogin(r.UserName), index.ByLogin(r.LastAccount().PrincipalID)}
	add := func(more []string) {
		more = slices.DeleteFunc(more, r.Disowns)
		ids = append(ids, more[:min(len(more), maxCandidates)]...)
	}
	for _, address := range addresses {
		add(index.ByAddress(address.Value))
		add([]string{index.ByLogin(address.Value)})
		add(index.ByMailbox(address.Value))
	}
	var distinct []string
	for _, id := range ids {
		if id != "" && !slices.Contains(distinct, id) {
			distinct = append(distinct, id)
		}
	}
	return distinct
}

// Verdict is what the candidates come to.
type Verdict int

// The verdicts.
const (
	NoAccount Verdict = iota
	Link              // the account is theirs
	Review            // it may be theirs
	Ambiguous         // several accounts match
	Taken             // it is linked to another person
	TooNew            // it may have been made for someone else after they left
)

// Choice is the result of [Choose].
type Choice struct {
	Verdict Verdict

	// Accounts are those that the verdict is about: one, unless it is NoAccount or Ambiguous.
	Accounts []lifecycle.Holder

	// Review is set for that verdict.
	Review lifecycle.Review

	// Reused are the ids of accounts that were made after the person gave up their address or login.
	Reused []string
}

// Choose decides which of the candidates, if any, is the account of r, who is not linked.
func Choose(r lifecycle.Record, now time.Time, on On, candidates []lifecycle.Holder) Choice {
	p := person{Record: r, now: now, on: on, clues: r.Clues(now)}
	var choice Choice
	var matches, others []candidate
	for _, holder := range candidates {
		c, possible := p.weigh(holder)
		switch {
		case !possible:
		case c.Any():
			matches = append(matches, c)
		case c.Reused:
			choice.Reused = append(choice.Reused, c.User.ID)
		case c.PersonID == "":
			others = append(others, c)
		}
	}
	if i := slices.IndexFunc(matches, func(c candidate) bool { return c.Address && (c.Login || p.clues.Near(c.User).UserName) }); i >= 0 {
		matches = matches[i : i+1]
	}
	for _, c := range matches {
		choice.Accounts = append(choice.Accounts, c.Holder)
	}
	switch len(matches) {
	case 0:
		return p.nearest(choice, others)
	case 1:
		return p.judge(choice, matches[0])
	}
	choice.Verdict = Ambiguous
	return choice
}

// person is whom an account is sought for.
type person struct {
	lifecycle.Record
	now   time.Time
	on    On
	clues lifecycle.Clues
}

// candidate is an account, with the signs that point to it.
type candidate struct {
	lifecycle.Holder
	lifecycle.Match
	named bool // whether it has one of the person's names
}

// nameless reports whether there is no name to go by.
func (p person) nameless() bool { return p.on == Address || len(p.Names()) == 0 }

// weigh reports whether an account can be the person's at all.
func (p person) weigh(holder lifecycle.Holder) (candidate, bool) {
	c := candidate{Holder: holder, Match: p.clues.Match(holder.User), named: hasName(p.Record, holder.User)}
	if c.PersonID == p.ID {
		c.PersonID = "" // a link that is about to be removed
	}
	c.Former = c.Former && (c.named || p.nameless())
	passedOn := !c.Address && !c.Login || p.Want(p.now) == lifecycle.Absent && p.Removed != nil
	return c, !p.Disowns(c.User.ID) && !p.Has(c.User.ID) && (c.Login || !p.Beside(c.User)) && (c.PersonID == "" || !passedOn)
}

func nameOf(u helix.User) names.Name { return lifecycle.NameOf(u) }

// hasName reports whether an account has any name that HR has given the person.
func hasName(r lifecycle.Record, u helix.User) bool { return anyName(r, u, names.Agree) }

// hasLikeName is enough to ask about an account, and never to link it.
func hasLikeName(r lifecycle.Record, u helix.User) bool { return anyName(r, u, names.Alike) }

func anyName(r lifecycle.Record, u helix.User, fits func(a, b names.Name) bool) bool {
	return slices.ContainsFunc(r.Names(), func(n names.Name) bool {
		return fits(n, nameOf(u)) || !nameOf(u).Complete() && fits(n, names.Name{Full: u.FullName})
	})
}

func hasFirstName(r lifecycle.Record, u helix.User) bool {
	return slices.ContainsFunc(r.Names(), func(n names.Name) bool { return names.Alike(n, names.Name{First: u.FirstName, Last: n.Last}) })
}

// judge decides about the only account that matches.
func (p person) judge(choice Choice, c candidate) Choice {
	switch doubt := p.weakness(c); {
	case c.Undated:
		choice.Verdict = TooNew
	case c.PersonID != "":
		choice.Verdict = Taken
	case p.tooNew(c.User):
		choice.Verdict = TooNew
	case doubt != "":
		choice.Verdict, choice.Review = Review, lifecycle.Review{Kind: lifecycle.WeakMatch, Account: &c.User, Doubt: doubt}
	default:
		choice.Verdict = Link
	}
	return choice
}

func (p person) tooNew(u helix.User) bool { return p.Want(p.now) == lifecycle.Absent && p.Doubts(u) }

// weakness says why a match is not enough for a link, if it is not.
func (p person) weakness(c candidate) string {
	switch status := c.User.Status; {
	case !c.Login && c.Address && !c.named && !p.nameless():
		return "The account has their address, but not their name."
	case p.Want(p.now) == lifecycle.Present && status != "" && !strings.EqualFold(status, "ENABLE"):
		return fmt.Sprintf("The account has the status %.40s, so they could not sign in until it is enabled in Helix.", status)
	case c.Login:
		return ""
	case !c.Address && !c.named:
		return "The account has a former address of theirs, and no name confirms it."
	case !c.Address && p.Corrected(c.User.Email):
		return "The account has their name, and an address that HR corrected before their first day, so it may be a namesake's."
	case p.Start == nil && p.UserName != "":
		return "The identity provider never had them as an active user with a name and an address, so it has not managed this account."
	case p.NeverStarted(p.now):
		return "They never started, so the account with their address may be a namesake's."
	case p.MaybeBeside(c.User):
		return "They had another account, and this one may have existed beside it."
	}
	return ""
}

// nearest asks about the first account that looks like theirs. A rejection
// brings up the next.
func (p person) nearest(choice Choice, others []candidate) Choice {
	slices.SortFunc(others, func(a, b candidate) int { return strings.Compare(a.User.ID, b.User.ID) })
	for _, c := range others {
		doubt := ""
		switch near, alike := p.clues.Near(c.User), hasLikeName(p.Record, c.User); {
		case p.tooNew(c.User):
		case near.Login, near.FormerLogin && alike:
			doubt = "The account has another address, but its login is their address."
		case near.UserName:
			doubt = "The account has another address, but its login is their userName."
		case p.clues.Match(c.User).Former && alike:
			doubt = "The account has a former address of theirs, and a name like theirs."
		case p.clues.Match(c.User).Former && hasFirstName(p.Record, c.User): // a marriage can overtake the event with the old name
			doubt = "The account has a former address of theirs and their first name, but another last name."
		case near.Mailbox && alike:
			doubt = "The account has their name, and their address but for the domain."
		}
		if doubt != "" {
			choice.Verdict, choice.Accounts = Review, []lifecycle.Holder{c.Holder}
			choice.Review = lifecycle.Review{Kind: lifecycle.PossibleDuplicate, Account: &c.User, Doubt: doubt}
			break
		}
	}
	return choice
}
