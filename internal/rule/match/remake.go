package match

import (
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
)

// InPlaceOf returns the ids of the accounts that [StandIn] must be shown.
func InPlaceOf(m lifecycle.Remake, index Index) []string {
	var ids []string
	if !m.Further && m.User.Email != "" {
		ids = index.ByAddress(m.User.Email)
	}
	if id := index.ByLogin(m.User.PrincipalID); id != "" && !slices.Contains(ids, id) {
		ids = append(ids, id)
	}
	return ids
}

// StandIn returns the account that someone has made in the place of m, one of all that r is to get back, or else
// one that is in the way of making it. Both may be nil.
//
// A stand-in is nobody's, and has the address and the name of the deleted account. With another login,
// it must be the only such one that is newer than the deletion: an older one was beside the person's own.
func StandIn(r lifecycle.Record, m lifecycle.Remake, all []lifecycle.Remake, holders []lifecycle.Holder) (standIn, obstacle *lifecycle.Holder) {
	var newer []*lifecycle.Holder
	for _, h := range holders {
		u := h.User
		hasLogin := func(m lifecycle.Remake) bool { return strings.EqualFold(m.User.PrincipalID, u.PrincipalID) }
		created, dated := u.Created()
		hasAddress := strings.EqualFold(u.Email, m.User.Email)
		alike := h.PersonID == "" && !r.Disowns(u.ID) && hasAddress && names.Agree(nameOf(u), nameOf(m.User))
		switch {
		case hasLogin(m) && alike:
			return &h, nil
		case hasLogin(m):
			obstacle = &h
		case alike && dated && created.Unix() >= m.Gone.Unix() && !slices.ContainsFunc(all, hasLogin):
			newer = append(newer, &h)
		case obstacle == nil && hasAddress && h.PersonID != "" && h.PersonID != r.ID && !lifecycle.IsUnlinked(r.ID):
			obstacle = &h
		}
	}
	switch {
	case len(newer) == 1:
		return newer[0], nil
	case len(newer) > 1:
		return nil, newer[0]
	}
	return nil, obstacle
}

// InTheWay says what an obstacle of [StandIn] has of the deleted account's.
func InTheWay(m lifecycle.Remake, h lifecycle.Holder) string {
	whose, what := "is linked to nobody", "address"
	if h.PersonID != "" {
		whose = "is linked to person " + h.PersonID
	}
	if strings.EqualFold(h.User.PrincipalID, m.User.PrincipalID) {
		what = "login"
	}
	return "the account " + h.User.PrincipalID + " (user " + h.User.ID + ") has its " + what + ", and " + whose
}
