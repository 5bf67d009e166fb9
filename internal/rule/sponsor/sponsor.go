// Package sponsor checks an operator's wish that an employee answer for an account, and says
// what is to be stored for it. It does no I/O and reads no clock.
//
// Put the ledger's records in a [Book], and ask it for an [Order]. What follows from
// a stored order is the engine's business.
package sponsor

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Book is a ledger at one time.
type Book struct {
	records   []lifecycle.Record
	positions map[string]int // by id
	now       time.Time
	zone      *time.Location
}

// NewBook takes all of a ledger's records. Days end in zone.
func NewBook(records []lifecycle.Record, now time.Time, zone *time.Location) Book {
	b := Book{records, make(map[string]int, len(records)), now, zone}
	for i, r := range records {
		b.positions[r.ID] = i
	}
	return b
}

// End returns the end of a last day, which must not be over.
func End(date string, zone *time.Location, now time.Time) (time.Time, error) {
	if _, err := time.Parse(time.DateOnly, date); err != nil {
		return time.Time{}, fmt.Errorf("must be a date such as 2027-03-31, and is %.80q", date)
	}
	end, err := event.Event{Type: event.Offboard, EffectiveAt: date}.Effective(zone)
	if err != nil || !end.After(now) {
		return time.Time{}, fmt.Errorf("must be today or later, and %s is over in %s", date, zone)
	}
	return end, nil
}

func (b Book) record(id string) lifecycle.Record {
	if i, known := b.positions[id]; known {
		return b.records[i]
	}
	return lifecycle.Record{ID: id}
}

// withAddress returns those whose address it is in HR, or on one of their accounts, be that its login.
func (b Book) withAddress(address string) (found []lifecycle.Record) {
	isLogin := func(u helix.User) bool { return strings.EqualFold(u.PrincipalID, address) }
	for _, r := range b.records {
		if r.MovedTo() == "" && r.Misspells() == "" && address != "" && (slices.Contains(r.AsHolder(b.now).Addresses(b.now), strings.ToLower(address)) || slices.ContainsFunc(r.Accounts(), isLogin)) {
			found = append(found, r)
		}
	}
	return found
}

// Make is the order for an account for p, who has a checked address and names, until end.
func (b Book) Make(p event.Person, sponsor string, end time.Time) (Order, error) {
	o, err := b.order(b.record(lifecycle.SponsoredID(p.Email)), sponsor, end)
	if err != nil {
		return o, err
	}
	o.person = &p
	for _, r := range b.withAddress(p.Email) {
		switch {
		case r.ID == o.Sponsor.ID:
			return o, errors.New("nobody can sponsor themselves")
		case r.ID == o.Record.ID, lifecycle.IsUnlinked(r.ID):
		case r.Sponsorship != nil:
			err = cmp.Or(err, b.unlessOver(r, p.Email))
		case !r.HasLeft(b.now) || !r.Leaving():
			err = fmt.Errorf("%s is the address of the employee %s, whose account comes from HR", p.Email, b.describe(r))
		case len(r.Accounts()) > 0:
			err = fmt.Errorf("%s is the address of %s, who has left and still has an account; try again when that is gone", p.Email, b.describe(r))
		}
	}
	if o.Record.WasDismissed() {
		o.Warnings = append(o.Warnings, fmt.Sprintf("whoever had this address was dismissed on %s", lifecycle.LastDay(o.Record.End.Effective, b.zone)))
	}
	if err == nil && !o.IsStored(o.Record, b.now) {
		err = b.unlessOver(o.Record, p.Email)
	}
	return o, err
}

// Take is the order for an account that exists, until end. If that is zero, it has none.
func (b Book) Take(u helix.User, sponsor string, end time.Time) (Order, error) {
	o, err := b.order(b.record(lifecycle.SponsoredAccountID(u.ID)), sponsor, end)
	u.Raw = nil
	if o.Account = &u; err != nil || o.IsStored(o.Record, b.now) {
		return o, err
	}
	if u.Type == helix.API {
		return o, fmt.Errorf("%s is an access key, which is never linked or deleted", u.PrincipalID)
	}
	for _, r := range b.records {
		switch v := r.Waits.Step; {
		case r.Sponsorship != nil && (r.Has(u.ID) || r.ID == o.Record.ID):
			err = b.unlessOver(r, u.PrincipalID)
		case r.Has(u.ID):
			err = fmt.Errorf("%s is linked to %s; only an account that is nobody's can be sponsored", u.PrincipalID, b.describe(r))
		case v != nil && v.Account != nil && v.Account.ID == u.ID && v.From == nil:
			err = fmt.Errorf("a review asks whether %s is the account of %s; decide that first", u.PrincipalID, b.describe(r))
		}
		if err != nil {
			return o, err
		}
	}
	// A kiosk often has an employee's address, to reach someone by. With their name too, it is theirs.
	for _, r := range b.withAddress(u.Email) {
		switch {
		case !lifecycle.IsEmployee(r.ID) || r.Disowns(u.ID) || !match.HasBothSigns(r, b.now, u):
		case r.ID == o.Sponsor.ID:
			return o, fmt.Errorf("%s has the sponsor's name and address, and nobody can sponsor themselves; 'helixprov link' makes it theirs", u.PrincipalID)
		case r.HasLeft(b.now):
			o.Warnings = append(o.Warnings, fmt.Sprintf("the account has the name and the address of %s, who has left", b.describe(r)))
		default:
			return o, fmt.Errorf("%s has the name and the address of the employee %s; 'helixprov link' makes it theirs", u.PrincipalID, b.describe(r))
		}
	}
	return o, nil
}

// unlessOver is the error for sponsoring what r sponsors still, or still has an account for.
func (b Book) unlessOver(r lifecycle.Record, what string) error {
	switch {
	case r.InSponsorship(b.now):
		return fmt.Errorf("%s is sponsored already, by %s; 'helixprov sponsor extend %s' changes the date or the sponsor", what, r.Sponsorship.Sponsor, r.ID)
	case len(r.Accounts()) > 0 || r.Intent != nil:
		return fmt.Errorf("the sponsorship of %s has ended, and its account is still there; 'helixprov sponsor extend %s' keeps it", what, r.ID)
	}
	return nil
}

// Extend is the order that gives a sponsorship another end, another sponsor, or both. What is zero stays.
func (b Book) Extend(who, sponsor string, end time.Time) (Order, error) {
	r, err := b.sponsored(who)
	switch {
	case err != nil:
		return Order{}, err
	case r.MovedTo() != "":
		return Order{}, fmt.Errorf("%s is no longer sponsored, and goes by the id %s", b.describe(r), r.MovedTo())
	case r.WasDismissed():
		return Order{}, fmt.Errorf("%s was dismissed; 'helixprov sponsor add' begins anew", b.describe(r))
	case len(r.Accounts()) == 0 && (r.Start == nil || r.Disowned() != nil || r.Barred() != nil):
		return Order{}, fmt.Errorf("the account of %s was deleted or unlinked, and is not made again; 'helixprov sponsor add' begins anew", b.describe(r))
	case end.IsZero() && r.Ended(b.now):
		return Order{}, fmt.Errorf("the sponsorship ended with %s; give a new last day with --until", lifecycle.LastDay(r.End.Effective, b.zone))
	}
	o, err := b.order(r, cmp.Or(sponsor, b.follow(r.Sponsorship.PersonID).ID), cmp.Or(end, r.SponsoredUntil()))
	if err != nil && sponsor == "" {
		return o, fmt.Errorf("%w; name another with --sponsor", err)
	}
	if err == nil && r.Start != nil && slices.Contains(o.Sponsor.Addresses(b.now), strings.ToLower(r.Start.Email)) {
		return o, errors.New("nobody can sponsor themselves")
	}
	return o, err
}

// usualYears is the longest sponsorship that is not taken for a slip of the finger.
const usualYears = 2

func (b Book) order(r lifecycle.Record, who string, end time.Time) (Order, error) {
	sponsor, err := b.sponsor(who)
	o := Order{Record: r, Sponsor: sponsor, End: end, zone: b.zone}
	if leaves := sponsor.AsSponsor(b.now).Leaves; !leaves.IsZero() && (end.IsZero() || leaves.Before(end)) {
		o.Warnings = append(o.Warnings, fmt.Sprintf("the sponsor's last day is %s, after which a review opens", lifecycle.LastDay(leaves, b.zone)))
	}
	if end.After(b.now.AddDate(usualYears, 0, 1)) && !end.Equal(r.SponsoredUntil()) {
		o.Warnings = append(o.Warnings, fmt.Sprintf("the last day, %s, is more than %d years away; check the year", lifecycle.LastDay(end, b.zone), usualYears))
	}
	for _, id := range sponsor.Sponsors {
		if other := b.record(id); !other.InSponsorship(b.now) || b.follow(other.Sponsorship.PersonID).ID != sponsor.ID {
			o.spent = append(o.spent, other.ID)
		}
	}
	return o, err
}

func (b Book) describe(r lifecycle.Record) string {
	name := cmp.Or(r.AsHolder(b.now).Profile(helix.User{}, b.now).FullName, append(r.Accounts(), r.LastAccount())[0].PrincipalID)
	return strings.TrimSuffix(fmt.Sprintf("%.200s (%.100s)", r.ID, name), " ()")
}
