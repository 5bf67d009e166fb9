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

// One person can have two ids: at a parent and a subsidiary, in HR and at the identity provider,
// or before and after a spreadsheet. It takes the name and a second sign to ask about that.

// Handover returns the review that must come before r, who has no account, gets one or is
// found to have none. It is nil if none of the others may be the same person.
func Handover(r lifecycle.Record, now time.Time, others []lifecycle.Record) *lifecycle.Review {
	var gone *lifecycle.Review
	for _, h := range slices.SortedFunc(slices.Values(others), func(a, b lifecycle.Record) int { return strings.Compare(a.ID, b.ID) }) {
		from, account := h.Before(r, now), h.Ordinary()
		switch sign := oneSign(r, h, now, account == nil && (from.Dismissed || from.Barred != nil)); {
		case sign == noSign, h.MovedTo() != "", outlives(h, r, now):
		case account != nil && !r.Disowns(account.User.ID):
			return asking(lifecycle.Review{Account: &account.User, From: from, Doubt: doubtOver(r, h, sign)}, sign)
		case account == nil && gone == nil && from.Leaves() && h.Want(now) == lifecycle.Absent && r.Want(now) == lifecycle.Present && !r.IsNot(h.ID):
			what := map[bool]string{true: "was dismissed", false: "has left"}[from.Dismissed]
			gone = asking(lifecycle.Review{From: from, Doubt: fmt.Sprintf("Person %.200s %s, and %s.", h.ID, what, sign)}, sign)
		case from.Barred == nil || gone != nil || r.IsNot(h.ID):
		case r.Want(now) == lifecycle.Present:
			doubt := fmt.Sprintf("Person %.200s lost their account in the certification %s, and %s.", h.ID, from.Barred.Certification, sign)
			gone = asking(lifecycle.Review{From: from, Doubt: doubt}, sign)
		case r.Want(now) == lifecycle.Absent && h.Want(now) != lifecycle.Absent && len(h.Accounts()) > 0: // no handover takes further accounts alone
			doubt := fmt.Sprintf("Person %.200s %s, and still has %s, which this departure does not reach. If they are one person, run 'helixprov dismiss %.200[1]s'.",
				h.ID, sign, h.Accounts()[0].PrincipalID)
			gone = &lifecycle.Review{Kind: lifecycle.Handover, From: from, Doubt: doubt}
		}
	}
	return gone
}

// asking makes v a handover. A spreadsheet changes all ids at once, so those are one review, with one doubt.
func asking(v lifecycle.Review, sign secondSign) *lifecycle.Review {
	if v.Kind = lifecycle.Handover; sign == respelt {
		v.BulkID = lifecycle.RespeltIDs
		v.Doubt = "These ids differ from known ones only in leading zeros, which a spreadsheet drops. If the file was damaged, reject this, and send it again with its ids as text."
	}
	return &v
}

// StillAsks reports whether a handover is as it was shown, given the record that the account is to come from.
func StillAsks(r, from lifecycle.Record, shown lifecycle.Review, now time.Time) bool {
	v := Handover(r, now, []lifecycle.Record{from})
	return v != nil && r.Proposal(*v, now).ID == r.Proposal(shown, now).ID
}

// Underway reports whether an account is being made, or made again, for someone who may be the same person.
func Underway(r lifecycle.Record, now time.Time, others []lifecycle.Record) bool {
	return !r.Creating() && slices.ContainsFunc(others, func(h lifecycle.Record) bool {
		_, restoring := h.NextRemake(now)
		return (h.Creating() || restoring && h.ID == r.RestoredWith()) && oneSign(r, h, now, false) != noSign
	})
}

// GoneOn reports whether an account's holder is whom r, a leaver, became. It is then not r's to lose.
func GoneOn(r lifecycle.Record, now time.Time, holderID string, others []lifecycle.Record) bool {
	return slices.ContainsFunc(others, func(h lifecycle.Record) bool {
		return h.ID == holderID && outlives(h, r, now) && oneSign(r, h, now, false) != noSign
	})
}

func outlives(h, r lifecycle.Record, now time.Time) bool {
	return r.Want(now) == lifecycle.Absent && (h.Follows(r) || r.Inactive && h.UserName != "" && !h.Inactive)
}

// Successor says, as a sentence, under which id a leaver seems to go on. It is empty if under none.
func Successor(r lifecycle.Record, now time.Time, others []lifecycle.Record) string {
	account := r.Ordinary()
	for _, n := range others {
		if account == nil || !n.GetsAccount(now) || n.Start.TakesEffect().After(now.Add(lifecycle.HandoverGap)) || n.Rejected() || n.Disowns(account.User.ID) {
			continue
		}
		if oneSign(n, r, now, false) != noSign && !r.Before(n, now).Leaves() {
			return fmt.Sprintf("This id ends, and person %.200s seems to be the same. If so, keep the account and its roles: approve their handover, or run 'helixprov link %.200[1]s %s'.",
				n.ID, account.User.PrincipalID)
		}
	}
	return ""
}

// secondSign is what, beside the name, says that another id is the newcomer's.
type secondSign string

const (
	noSign      secondSign = ""
	respelt     secondSign = "has their name, and their id but for leading zeros"
	sameUser    secondSign = "has their first name and their externalId"
	sameNumber  secondSign = "has their name and their employee number"
	sameLogin   secondSign = "has their name, and their address or userName as a login"
	sameAddress secondSign = "has their name and their address"
	sameRestore secondSign = "has their name, and was restored with them"
)

// oneSign compares a newcomer with h. One source's two ids are two people, unless anySource is set.
func oneSign(n, h lifecycle.Record, now time.Time, anySource bool) secondSign {
	holder := h.AsHolder(now) // details that wait in a review may be the newcomer's own, sent under the wrong id
	theirs := holder.Names()
	if account := h.Ordinary(); account != nil {
		theirs = append(theirs, nameOf(account.User))
	}
	named := func(agree func(a, b names.Name) bool) bool {
		return slices.ContainsFunc(n.Names(), func(own names.Name) bool {
			return slices.ContainsFunc(theirs, func(other names.Name) bool { return agree(own, other) })
		})
	}
	// A user who was deleted, or has no grace, goes at once. To ask would depend on whose message came first.
	erased := h.Leaving() && h.End.Cause.Source == lifecycle.ScimSource && h.End.Grace == 0 && !h.WasDismissed() && !h.LeaveInDoubt() && h.Barred() == nil
	if n.ID == h.ID || erased || lifecycle.IsUnlinked(h.ID) || !named(names.SameFirst) && !named(names.Agree) {
		return noSign
	}
	oneSource := n.Origin() == h.Origin() && n.UserName == ""
	switch address := slices.Contains(holder.Addresses(now), strings.ToLower(n.Email.At(now).Value)); {
	case slices.Contains(n.Twins, h.ID): // a rename often comes with a marriage
		return sameUser
	case n.RestoredWith() == h.ID:
		return sameRestore
	case !address && !named(names.Agree):
	case oneSource && n.Number() == h.Number() && (address || mayBeCalled(h, nameOf(n.Profile(helix.User{}, now)))): // else the id is someone else's by now
		return respelt
	case address && (!oneSource || anySource):
		return sameAddress
	case callsBy(n, h) || callsBy(h, n):
		return sameNumber
	case !oneSource && hasLoginOf(h, n, now):
		return sameLogin
	}
	return noSign
}

func hasLoginOf(h, n lifecycle.Record, now time.Time) bool {
	account := h.Ordinary()
	return account != nil && slices.ContainsFunc([]string{n.UserName, n.Email.At(now).Value}, func(own string) bool { return strings.EqualFold(own, account.User.PrincipalID) })
}

// callsBy reports whether an identity provider has for its user an id that other has, or is given too.
func callsBy(user, other lifecycle.Record) bool {
	return slices.ContainsFunc(user.Aliases, func(alias string) bool {
		return alias == other.ID || lifecycle.Unpadded(alias) == other.Number() || slices.Contains(other.Aliases, alias)
	})
}

func doubtOver(r, h lifecycle.Record, sign secondSign) string {
	doubt := fmt.Sprintf("Person %.200s %s, so they may be one person.", h.ID, sign)
	if _, why := h.WithheldLeave(); why != "" {
		doubt += " HR says that person leaves, and " + why + "; that does not go along."
	}
	if login := h.Ordinary().User.PrincipalID; r.UserName != "" && !strings.EqualFold(login, r.UserName) {
		doubt += fmt.Sprintf(" The login stays %s, so check their single sign-on.", login)
	}
	return doubt
}
