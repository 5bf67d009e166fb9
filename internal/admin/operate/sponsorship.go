package operate

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// SponsorshipState is how a sponsorship stands. The names are public.
type SponsorshipState string

// The states.
const (
	SponsorshipActive      SponsorshipState = "active"
	SponsorshipPending     SponsorshipState = "no_account_yet"
	SponsorshipSponsorLeft SponsorshipState = "sponsor_left"
	SponsorshipEnded       SponsorshipState = "ended" // and the account is still there
	SponsorshipOver        SponsorshipState = "over"  // the account was deleted, unlinked or handed to HR's id
)

// Sponsorship is one account that a sponsor answers for. Its JSON form is the output of "sponsor list --json".
type Sponsorship struct {
	PersonID    string           `json:"person_id"`
	Name        string           `json:"name"`
	Email       string           `json:"email"`
	UserID      string           `json:"user_id"`
	PrincipalID string           `json:"principal_id"`
	Taken       bool             `json:"taken"` // whether the account was there before
	Sponsor     string           `json:"sponsor"`
	SponsorID   string           `json:"sponsor_id"`
	Until       string           `json:"until"` // the last day, in the stack's zone; empty if there is none
	State       SponsorshipState `json:"state"`
	RemovedAt   *time.Time       `json:"removed_at"`
}

// SponsorshipOf returns r's, or nil.
func SponsorshipOf(r lifecycle.Record, now time.Time, zone *time.Location) *Sponsorship {
	if r.Sponsorship == nil {
		return nil
	}
	accounts := r.Accounts()
	account := append(accounts, r.LastAccount())[0]
	details := r.Profile(account, now)
	s := &Sponsorship{
		PersonID: r.ID, Name: cmp.Or(lifecycle.JoinNames(details), details.FullName), Email: details.Email, UserID: account.ID, PrincipalID: account.PrincipalID,
		Taken: r.Start == nil || account.ID != "" && account.ID != r.Sponsorship.Made, Sponsor: r.Sponsorship.Address, SponsorID: r.Sponsorship.PersonID,
		Until: lifecycle.LastDay(r.SponsoredUntil(), zone), State: SponsorshipActive,
	}
	switch current := r.InSponsorship(now); {
	case !current && len(accounts) > 0:
		s.State = SponsorshipEnded
	case !current:
		if s.State = SponsorshipOver; r.LastAccount().ID != "" || r.Removed != nil {
			s.RemovedAt = new(cmp.Or(r.Lost, r.Removed).At.UTC())
		}
	case r.SponsorGone():
		s.State = SponsorshipSponsorLeft
	case len(accounts) == 0:
		s.State = SponsorshipPending
	}
	return s
}

// Terms says in a line who answers for the account, and for how long. It is empty if s is nil.
func (s *Sponsorship) Terms() string {
	if s == nil {
		return ""
	}
	terms := lifecycle.Sponsor{PersonID: s.SponsorID, Address: s.Sponsor}.String()
	if s.State == SponsorshipSponsorLeft {
		terms += ", who has left"
	}
	if s.Until == "" {
		return terms + ", with no end"
	}
	return terms + ", until " + s.Until
}

// Sponsorships lists them, those that end first at the top. Unless all is set, it leaves out those that are over.
func Sponsorships(ctx context.Context, s stack.Stack, all bool) ([]Sponsorship, error) {
	zone, err := s.Zone()
	if err != nil {
		return nil, err
	}
	var found []Sponsorship
	err = s.Ledger().Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		if one := SponsorshipOf(r, s.Now(), zone); one != nil && (all || one.State != SponsorshipOver) {
			found = append(found, *one)
		}
		return nil
	}})
	slices.SortFunc(found, func(a, b Sponsorship) int {
		const afterAnyDate = "never"
		return cmp.Or(strings.Compare(cmp.Or(a.Until, afterAnyDate), cmp.Or(b.Until, afterAnyDate)), strings.Compare(a.PrincipalID, b.PrincipalID), strings.Compare(a.PersonID, b.PersonID))
	})
	return found, err
}

// outsiderStanding is the standing of a record that is no employee's.
func outsiderStanding(r lifecycle.Record, now time.Time) string {
	switch {
	case lifecycle.IsUnlinked(r.ID):
		return "an account that was nobody's, and was " + map[bool]string{true: "dismissed", false: "ordered removed"}[r.End != nil]
	case r.InSponsorship(now):
		return "sponsored"
	}
	return "no longer sponsored"
}
