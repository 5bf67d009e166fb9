package match

import (
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/pkg/helix"
)

// setUpLate is how long after someone left an account can still have been made
// for them, by an administrator who had not heard of it.
const setUpLate = 7 * 24 * time.Hour

// Leaver is what the accounts of someone who has left can be recognised by. It
// is small, and survives JSON, so that an audit can keep many on disk.
type Leaver struct {
	PersonID string
	Left     time.Time
	Names    []names.Name

	// Handles are their last addresses and logins, in lower case.
	Handles []string

	// Settled are the ids of accounts that were deleted, or that an operator said are not theirs.
	Settled []string
}

// LeaverOf reports whether r has left the company by now, and not only the scope. One leave under two ids is the first id's.
func LeaverOf(r lifecycle.Record, now time.Time) (Leaver, bool) {
	if r.Want(now) != lifecycle.Absent || r.LeftScope() || r.Impersonal() || r.SharesLeaveOf() != "" {
		return Leaver{}, false
	}
	l := Leaver{PersonID: r.ID, Left: r.End.Effective, Names: r.Names(), Settled: r.PassedOver()}
	if d := r.Disowned(); d != nil {
		l.Settled = append(l.Settled, d.UserID)
	}
	clues, own := r.Clues(now), r.LastAccount()
	if ordinary := r.Ordinary(); ordinary != nil {
		own = ordinary.User
	}
	if own.ID != "" {
		l.Settled = append(l.Settled, own.ID)
	}
	// HR may have given only an id, or spelt the name otherwise than the administrators do.
	if name := nameOf(own); name.Complete() && !slices.Contains(l.Names, name) {
		l.Names = append(l.Names, name)
	}
	for _, handle := range []string{clues.Address.Value, clues.Login.Value, clues.UserName.Value, own.Email, own.PrincipalID} {
		if handle = strings.ToLower(handle); handle != "" && !slices.Contains(l.Handles, handle) {
			l.Handles = append(l.Handles, handle)
		}
	}
	return l, true
}

// Sign is what an account has of a leaver's. It reads on from "it has".
type Sign string

// The signs.
const (
	NoSign      Sign = ""
	TheirName   Sign = "their name"
	TheirHandle Sign = "their address or login"
)

// Standing is what the ledger and the stack's parameters say of an account.
type Standing struct {
	Linked    bool // to anyone
	Protected bool // or an access key
}

// Open reports whether such an account can be a leaver's unnoticed.
func (s Standing) Open() bool { return !s.Linked && !s.Protected }

// MayHave says why an account may be one that the leaver still has. It is a
// reason to tell an operator, and never to link or to delete.
func (l Leaver) MayHave(u helix.User, standing Standing) Sign {
	created, dated := u.Created()
	switch {
	case !standing.Open(), slices.Contains(l.Settled, u.ID), dated && created.After(l.Left.Add(setUpLate)):
		return NoSign
	case slices.Contains(l.Handles, strings.ToLower(u.Email)), slices.Contains(l.Handles, strings.ToLower(u.PrincipalID)):
		return TheirHandle
	}
	for _, name := range namesOn(u) {
		if slices.ContainsFunc(l.Names, func(n names.Name) bool { return names.Alike(n, name) }) {
			return TheirName
		}
	}
	return NoSign
}

// namesOn returns the names that an account shows. For one without a whole name,
// an address or a login such as zoe.weber stands in.
func namesOn(u helix.User) (all []names.Name) {
	if u.FirstName != "" || u.LastName != "" {
		all = append(all, names.Name{First: u.FirstName, Last: u.LastName})
	}
	if u.FullName != "" && u.FullName != lifecycle.JoinNames(u) {
		all = append(all, names.Name{Full: u.FullName})
	}
	if !slices.ContainsFunc(all, names.Name.Complete) {
		all = append(all, names.Name{Full: lifecycle.Mailbox(u.Email)}, names.Name{Full: lifecycle.Mailbox(u.PrincipalID)})
	}
	return all
}

// Advice tells an operator how to settle whether an account is a leaver's.
const Advice = "If it is theirs, 'helixprov link ID ACCOUNT' has it deleted. If not, say so with 'helixprov audit leavers not-theirs ID ACCOUNT'."
