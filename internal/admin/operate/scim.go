package operate

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/event"
)

// longestGrace is a little more than the most that ScimGraceHours allows.
const longestGrace = 31 * 24 * time.Hour

// Graced is a deactivated user who still has an account.
type Graced struct {
	PersonID string    `json:"person_id"`
	UserName string    `json:"user_name"`
	Until    time.Time `json:"until"`
}

// inGrace picks them from the people who have a step to come, the soonest first.
func inGrace(ctx context.Context, book *ledger.Ledger, now time.Time, pending []ledger.Pending) ([]Graced, error) {
	var ids []string
	for _, p := range pending {
		if p.Step == event.Offboard && ledger.IsScimID(p.PersonID) {
			ids = append(ids, p.PersonID)
		}
	}
	graced := []Graced{}
	err := book.Each(ctx, ids, func(r lifecycle.Record) {
		if r.InGrace(now) {
			graced = append(graced, Graced{r.ID, r.UserName, r.Waits.Delay.UTC()})
		}
	})
	slices.SortFunc(graced, func(a, b Graced) int { return a.Until.Compare(b.Until) })
	return graced, err
}

// Handover is an account of one of HR's ids, and the SCIM user who lacks it, if there is one.
type Handover struct {
	PersonID    string `json:"person_id"`
	UserName    string `json:"user_name"`
	UserID      string `json:"user_id"`
	PrincipalID string `json:"principal_id"`
	From        string `json:"from"`

	// Doubt is empty if the address and the name agree, and nothing speaks against it.
	Doubt string `json:"doubt,omitempty"`
}

// Handovers pairs the SCIM users who have no account with the accounts of other ids.
func Handovers(ctx context.Context, book *ledger.Ledger, now time.Time) ([]Handover, error) {
	var users []lifecycle.Record
	var all []*lifecycle.Record
	holders := map[string][]*lifecycle.Record{} // by address and by login
	err := book.Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		switch account := r.Ordinary(); {
		case account == nil && r.UserName != "" && (r.Want(now) == lifecycle.Present || r.Inactive && r.Removed == nil):
			users = append(users, r)
		case account != nil && r.UserName == "":
			all = append(all, &r)
			for _, key := range slices.Compact([]string{strings.ToLower(account.User.Email), strings.ToLower(account.User.PrincipalID)}) {
				holders[key] = append(holders[key], &r)
			}
		}
		return nil
	}})
	var pairs []Handover
	wanted := map[string]int{}
	for _, r := range users {
		var found []*lifecycle.Record
		for _, holder := range slices.Concat(holders[r.Clues(now).Address.Value], holders[strings.ToLower(r.UserName)]) {
			if !slices.Contains(found, holder) {
				found = append(found, holder)
			}
		}
		for _, holder := range found {
			account := holder.Ordinary().User
			pair := Handover{PersonID: r.ID, UserName: r.UserName, UserID: account.ID, PrincipalID: account.PrincipalID, From: holder.ID}
			switch {
			case len(found) > 1:
				pair.Doubt = "several accounts have their address or their userName"
			case !match.HasBothSigns(r, now, account):
				pair.Doubt = "the account lacks their name or their address"
			case r.Inactive:
				pair.Doubt = "they are inactive at the provider and still have this account, which a link would delete"
			case holder.Leaving():
				pair.Doubt = "its holder is leaving, and a link would undo that"
			}
			pairs, wanted[account.ID] = append(pairs, pair), wanted[account.ID]+1
		}
	}
	for i, pair := range pairs {
		if wanted[pair.UserID] > 1 {
			pairs[i].Doubt = "several users fit this account"
		}
	}
	for _, holder := range all {
		if account := holder.Ordinary().User; wanted[account.ID] == 0 && !holder.Leaving() && lifecycle.IsEmployee(holder.ID) {
			pairs = append(pairs, Handover{UserID: account.ID, PrincipalID: account.PrincipalID, From: holder.ID, Doubt: "no SCIM user has its address or its login"})
		}
	}
	slices.SortFunc(pairs, func(a, b Handover) int { return strings.Compare(a.UserName+" "+a.UserID, b.UserName+" "+b.UserID) })
	return pairs, err
}
