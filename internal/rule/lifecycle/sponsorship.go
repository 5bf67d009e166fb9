package lifecycle

import (
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// SponsorSource is that of the start and the end of a sponsored account.
const SponsorSource = "helixprov:sponsor"

// Sponsorship is an employee's answering for an account that HR has nobody for. Its last day
// is the record's End. The record has a Start only if it names a person to make an account for.
type Sponsorship struct {
	Sponsor

	// Made is the user id of the account that was made for it. Any other is [Record.Taken].
	Made string `json:"made,omitempty"`
}

// Sponsored returns r with a sponsor, until end. If that is zero, it has none, which is recorded
// as a cancelled one. What was asked or decided about an earlier sponsor is over.
func (r Record) Sponsored(by Sponsor, end, now time.Time) Record {
	s := Sponsorship{Sponsor: by}
	if r.Sponsorship != nil {
		s.Made = r.Sponsorship.Made
	}
	r.Sponsorship = &s
	if r.End == nil || !end.Equal(r.SponsoredUntil()) {
		cause := Cause{Type: event.Offboard, Source: SponsorSource, OccurredAt: r.afterAll(now)}
		r.End = &End{Dated: Dated{Cause: cause, Effective: end}, Cancelled: end.IsZero()}
	}
	return r.withSponsorPresent()
}

// SponsoredUntil is when the sponsorship ends or ended, and zero if it has no end.
func (f Facts) SponsoredUntil() time.Time {
	if !f.Leaving() {
		return time.Time{}
	}
	return f.End.Effective
}

// LastDay is the date in zone of the last moment before end, and empty if that is zero.
func LastDay(end time.Time, zone *time.Location) string {
	if end.IsZero() {
		return ""
	}
	return end.Add(-time.Nanosecond).In(zone).Format(time.DateOnly)
}

// InSponsorship reports whether r is sponsored at now, and has an account or is to get one.
func (r Record) InSponsorship(now time.Time) bool {
	if r.Sponsorship == nil || r.MovedTo() != "" || r.Want(now) == Absent {
		return false
	}
	return r.hasAccounts() || r.GetsAccount(now) && r.Disowned() == nil
}

// Taken reports whether r's account is sponsored, and was not made for that, however it came to be linked.
func (r Record) Taken() bool {
	if r.Sponsorship == nil {
		return false
	}
	if account := r.Ordinary(); account != nil {
		return account.User.ID != r.Sponsorship.Made
	}
	return r.hasAccounts() && r.Sponsorship.Made == ""
}

// Profile is [Facts.Profile], but a taken account keeps the details that it has.
func (r Record) Profile(user helix.User, now time.Time) helix.User {
	if user.ID != "" && r.Taken() {
		return user
	}
	return r.Facts.Profile(user, now)
}

// withMade notes that an account was made for r's sponsorship, if it has one.
func (r Record) withMade(userID string) Record {
	if r.Sponsorship != nil {
		r.Sponsorship = &Sponsorship{Sponsor: r.Sponsorship.Sponsor, Made: userID}
	}
	return r
}

// EndInDoubt returns the review that must come before a taken account is deleted, or nil. It
// was there before its sponsorship, whose end does not show that it is no longer needed.
func (r Record) EndInDoubt(zone *time.Location) *Review {
	if !r.Taken() || r.Approved() || r.Urgent() {
		return nil
	}
	doubt := fmt.Sprintf("The sponsorship by %s ended with %s, and the account was not made for it. To keep the account, run 'helixprov sponsor extend %s --until DATE'.",
		r.Sponsorship.Sponsor, LastDay(r.End.Effective, zone), r.ID)
	return &Review{Kind: Unsponsored, Doubt: doubt}
}

// Orphaned returns r with a review that proposes to end the sponsorship, unless that is open or was rejected.
func (r Record) Orphaned(now time.Time) Record {
	if r.SponsorGone() {
		return r
	}
	end := event.Event{Type: event.Offboard, Source: SponsorSource, OccurredAt: r.afterAll(now), Person: event.Person{ID: r.ID}}
	doubt := fmt.Sprintf("The sponsor, %s, has left. To keep the account, run 'helixprov sponsor extend %s --sponsor ADDRESS'.", r.Sponsorship.Sponsor, r.ID)
	r.Waits.Statement = &Review{Kind: Unsponsored, State: Undecided, At: now, Doubt: doubt, Cause: CauseOf(end), Events: []event.Event{end}}
	return r
}

// SponsorGone reports whether a worker has found that the sponsor has left.
func (r Record) SponsorGone() bool { return r.asksForSponsor() || r.keptWithoutSponsor() }

func (r Record) asksForSponsor() bool {
	return r.Waits.Statement != nil && r.Waits.Statement.Kind == Unsponsored
}

func (r Record) keptWithoutSponsor() bool { return slices.ContainsFunc(r.Declined(), endsSponsorship) }

func endsSponsorship(e event.Event) bool { return e.Source == SponsorSource }

// withSponsorPresent undoes [Record.Orphaned], and its rejection.
func (r Record) withSponsorPresent() Record {
	if r.asksForSponsor() {
		r.Waits.Statement = nil
	}
	if r.keptWithoutSponsor() {
		r.Rulings = r.declining(slices.DeleteFunc(r.Declined(), endsSponsorship))
	}
	return r
}
