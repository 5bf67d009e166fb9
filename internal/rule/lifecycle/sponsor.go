package lifecycle

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// A sponsored record looks at its sponsor's in each of its turns. It has one when the sponsor's
// record changes (see [Alerts]), when the sponsor's leave is scheduled, and in any case every day.

// SponsorRecheck is the longest that a sponsored account goes without a look at its sponsor.
const SponsorRecheck = 24 * time.Hour

// Sponsor is the employee who answers for an account, as they were last seen.
type Sponsor struct {
	PersonID string    `json:"person_id"`
	Address  string    `json:"address,omitempty"`
	Leaves   time.Time `json:"leaves,omitzero"` // set while their leave is scheduled
}

func (s Sponsor) String() string {
	if s.Address == "" {
		return fmt.Sprintf("person %.200s", s.PersonID)
	}
	return fmt.Sprintf("%s (person %.200s)", s.Address, s.PersonID)
}

// AsSponsor returns what a sponsored record keeps of r.
func (r Record) AsSponsor(now time.Time) Sponsor {
	r = r.AsHolder(now)
	s := Sponsor{PersonID: r.ID, Address: cmp.Or(r.Addresses(now)...)}
	if r.Leaving() && !r.LeftScope() && !r.Ended(now) {
		s.Leaves = r.End.TakesEffect()
	}
	return s
}

// HasLeft reports whether the person has left the company by now, and not only the scope. A stranger's leave does not count.
func (r Record) HasLeft(now time.Time) bool {
	return r.AsHolder(now).Want(now) == Absent && (r.End.Cause.Source != ScopeSource || r.WasDismissed())
}

// Watching returns r, who is [Record.InSponsorship], after a look at the record that its sponsor goes by.
func (r Record) Watching(sponsor Record, now time.Time) Record {
	r.Sponsorship = &Sponsorship{Sponsor: sponsor.AsSponsor(now), Made: r.Sponsorship.Made}
	// No leave will ever come for an id that HR has not named, and that has lost the sponsor's account again.
	if sponsor.HasLeft(now) || sponsor.Unmentioned() && !sponsor.hasAccounts() {
		return r.Orphaned(now)
	}
	return r.withSponsorPresent()
}

// sponsorDue is the next look at the sponsor. There is none while a step is open: it has turns
// of its own, and if it was refused, each look would be another dead letter.
func (r Record) sponsorDue(now time.Time) Due {
	if !r.InSponsorship(now) || r.Plan(now).Action != None {
		return Due{}
	}
	due := Due{At: now.Add(SponsorRecheck), Queue: event.Update, Recheck: true}
	if leaves := r.Sponsorship.Leaves; leaves.After(now) && leaves.Before(due.At) {
		due.At = leaves
	}
	return due
}

// maxSponsored bounds a sponsor's record. Those beyond it have only their daily look.
const maxSponsored = 1000

// Sponsoring returns r as the sponsor of the given ids too.
func (r Record) Sponsoring(ids ...string) Record {
	for _, id := range ids {
		if !slices.Contains(r.Sponsors, id) && len(r.Sponsors) < maxSponsored {
			r.Sponsors = add(r.Sponsors, id)
		}
	}
	return r
}

// Alerts returns the ids of those who must look at their sponsor again, because a change to the
// sponsor's record may matter to them. It is stored with that change, so that no crash loses it.
func Alerts(before, after Record) []string {
	standing := func(r Record) string {
		var start, end Dated
		if r.Start != nil {
			start = r.Start.Dated
		}
		if r.End != nil && !r.End.Cancelled {
			end = r.End.Dated
		}
		v := r.StepReview()
		doubted := v != nil && v.Kind == IdentityChange && v.State != Approved
		return fmt.Sprint(doubted, !r.hasAccounts(), start.TakesEffect().UTC(), end.TakesEffect().UTC(), end.Cause.Source, r.WasDismissed(), r.MovedTo(), r.Addresses(endOfTime))
	}
	if len(before.Sponsors) == 0 || standing(before) == standing(after) {
		return nil
	}
	return before.Sponsors
}
