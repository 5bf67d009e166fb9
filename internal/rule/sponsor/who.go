package sponsor

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/helix"
)

// sponsor returns the one present employee whose address, or else whose id, is who.
func (b Book) sponsor(who string) (lifecycle.Record, error) {
	named := b.withAddress(who)
	if r := b.follow(who); len(named) == 0 && !r.Unmentioned() {
		named = append(named, r)
	}
	var fit []lifecycle.Record
	var unfit error
	for _, r := range named {
		if why := b.whyUnfit(r); why != "" {
			unfit = fmt.Errorf("the sponsor %s %s", b.describe(r), why)
		} else {
			fit = append(fit, r)
		}
	}
	switch {
	case len(fit) > 1:
		return lifecycle.Record{}, fmt.Errorf("the sponsor's address %s is that of %s and of %s; give the id", who, b.describe(fit[0]), b.describe(fit[1]))
	case len(fit) == 1:
		return fit[0], nil
	case unfit != nil:
		return lifecycle.Record{}, unfit
	}
	return lifecycle.Record{}, fmt.Errorf("the sponsor is unknown: no employee in the ledger has the address %.200q%s", who, b.suggest(who))
}

// sponsored returns the sponsorship with who for its id or address, or its account's user id or login.
// Those that are over count only if no other fits.
func (b Book) sponsored(who string) (lifecycle.Record, error) {
	var current, over []lifecycle.Record
	for _, r := range b.records {
		if r.Sponsorship == nil {
			continue
		}
		accounts := append(r.Accounts(), r.LastAccount())
		isAccount := func(u helix.User) bool { return u.ID != "" && (u.ID == who || strings.EqualFold(u.PrincipalID, who)) }
		switch {
		case r.ID != who && !slices.ContainsFunc(accounts, isAccount) && !slices.Contains(r.Addresses(b.now), strings.ToLower(who)):
		case len(r.Accounts()) > 0 || r.InSponsorship(b.now):
			current = append(current, r)
		default:
			over = append(over, r)
		}
	}
	if len(current) == 0 {
		current = over
	}
	switch len(current) {
	case 0:
		return lifecycle.Record{}, fmt.Errorf("nothing is sponsored with the login, address or id %.200q; see 'helixprov sponsor list --all'", who)
	case 1:
		return current[0], nil
	}
	return lifecycle.Record{}, fmt.Errorf("%.200q fits %s and %s; give the id", who, b.describe(current[0]), b.describe(current[1]))
}

// follow returns the record that someone with the given id goes by now.
func (b Book) follow(id string) lifecycle.Record {
	r := b.record(id)
	for moves := 0; r.MovedTo() != "" && moves < len(b.records); moves++ {
		r = b.record(r.MovedTo())
	}
	return r
}

// whyUnfit says why r cannot be a sponsor, if so. A sponsor is someone whose leave HR will report.
func (b Book) whyUnfit(r lifecycle.Record) string {
	switch {
	case !lifecycle.IsEmployee(r.ID):
		return "is no employee"
	case r.Misspells() != "":
		return fmt.Sprintf("is only the id %.200s with other leading zeros; name that", r.Misspells())
	case r.HasLeft(b.now):
		return "has left"
	case r.Unmentioned():
		return "has an id that HR has never named"
	case r.Start != nil && r.Start.Effective.After(b.now) && r.Ordinary() == nil:
		return "has not started yet"
	}
	return ""
}

const maxSuggestions = 3

// suggest asks about those who may be meant: by a slip, another domain, a former address or their name.
func (b Book) suggest(who string) string {
	near := match.NearID(lifecycle.Mailbox(who))
	var found []string
	for _, r := range b.records {
		r = r.AsHolder(b.now)
		name, address := r.Called(b.now), cmp.Or(r.Addresses(b.now)...)
		isNear := func(v lifecycle.Version) bool { return near(lifecycle.Mailbox(v.Value)) != match.Far }
		if address != "" && r.MovedTo() == "" && b.whyUnfit(r) == "" && (near(name) != match.Far || slices.ContainsFunc(r.Email, isNear)) {
			found = append(found, strings.TrimSuffix(fmt.Sprintf("%s (%.100s)", address, name), " ()"))
		}
	}
	if slices.Sort(found); len(found) == 0 {
		return ""
	}
	return "; did you mean " + strings.Join(found[:min(len(found), maxSuggestions)], " or ") + "?"
}
