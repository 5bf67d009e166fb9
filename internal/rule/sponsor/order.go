package sponsor

import (
	"errors"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Order is a sponsorship that has been checked, and is yet to be stored.
type Order struct {
	Record, Sponsor lifecycle.Record // as they were checked
	End             time.Time        // zero if there is none
	Account         *helix.User      // set if it is to be taken

	// Warnings are what the operator should know first.
	Warnings []string

	person *event.Person // set if they are to get an account
	spent  []string      // those of the sponsor's Sponsors that they no longer answer for
	zone   *time.Location
}

// ErrChanged means that an order no longer fits the ledger.
var ErrChanged = errors.New("the sponsor or the sponsorship has changed since it was shown; try again")

// IsStored reports whether r has all that o would give it.
func (o Order) IsStored(r lifecycle.Record, now time.Time) bool {
	switch p := o.person; {
	case !r.InSponsorship(now), r.SponsorGone(), r.Sponsorship.PersonID != o.Sponsor.ID, !r.SponsoredUntil().Equal(o.End):
		return false
	case p != nil:
		return r.Start != nil && r.Start.FirstName == p.FirstName && r.Start.LastName == p.LastName
	}
	return o.Account == nil || r.Has(o.Account.ID)
}

// Terms says who sponsors, and for how long.
func (o Order) Terms(now time.Time) string {
	if o.End.IsZero() {
		return "by " + o.Sponsor.AsSponsor(now).String() + ", with no end"
	}
	return "by " + o.Sponsor.AsSponsor(now).String() + ", until " + lifecycle.LastDay(o.End, o.zone)
}

// Apply takes the two records as they are now, and returns them as they are to be stored together,
// with the history of the second in the name of by. A repeat changes nothing.
func (o Order) Apply(sponsor, r lifecycle.Record, by string, now time.Time) (lifecycle.Record, lifecycle.Record, []history.Entry, error) {
	sameAccount := func(a, b helix.User) bool { return a.ID == b.ID }
	switch {
	case o.IsStored(r, now):
		return sponsor, r, nil, nil
	case sponsor.HasLeft(now), sponsor.MovedTo() != "",
		!r.SponsoredUntil().Equal(o.Record.SponsoredUntil()), !slices.EqualFunc(r.Accounts(), o.Record.Accounts(), sameAccount):
		return sponsor, r, nil, ErrChanged
	}
	r, err := o.begin(r, now)
	r = r.Sponsored(sponsor.AsSponsor(now), o.End, now)
	entries := []history.Entry{{At: now, Action: history.Sponsored, Detail: o.Terms(now), By: by}}
	if o.Account != nil {
		r = r.Assigned(*o.Account, now)
		entries = append(entries, history.Entry{At: now, Action: history.Linked, After: o.Account, By: by})
	}
	if account := r.Ordinary(); account != nil {
		entries[0].After = &account.User
	}
	sponsor.Sponsors = slices.DeleteFunc(slices.Clone(sponsor.Sponsors), func(id string) bool { return slices.Contains(o.spent, id) })
	return sponsor.Sponsoring(r.ID), r, entries, err
}

// begin gives a new sponsorship a new record, since the address may have been someone else's in the last one.
func (o Order) begin(r lifecycle.Record, now time.Time) (lifecycle.Record, error) {
	if o.person == nil && o.Account == nil {
		return r, nil
	}
	if r = (lifecycle.Record{ID: r.ID}); o.person == nil {
		return r, nil
	}
	return r.Merge(event.Event{Type: event.Onboard, Source: lifecycle.SponsorSource, OccurredAt: now.UTC(), Person: *o.person}, o.zone, now)
}
