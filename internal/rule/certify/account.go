package certify

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Account is a Helix user joined with whoever has it, and whoever answers for it.
type Account struct {
	User helix.User `json:"user"`
	Holder

	// Protected says why the stack never deletes it, if so.
	Protected string `json:"protected,omitempty"`

	// Findings are the kinds of the audit's findings about it, the gravest first.
	Findings []string `json:"findings,omitempty"`

	Decider Decider `json:"decider,omitzero"`
}

// Holder is what the ledger has of an account's person. It is zero for an account that is nobody's.
type Holder struct {
	PersonID string `json:"person_id,omitempty"`
	Name     string `json:"name,omitempty"`
	lifecycle.Position
	Sponsor lifecycle.Sponsor `json:"sponsor,omitzero"`

	// Further says that the account is beside their ordinary one, and Others are the logins of their other accounts.
	Further bool     `json:"further,omitempty"`
	Others  []string `json:"others,omitempty"`

	// GoesBy are their addresses and logins beyond the account's own, in lower case.
	GoesBy []string `json:"goes_by,omitempty"`
}

// HolderOf returns r as the holder of one of its accounts.
func HolderOf(r lifecycle.Record, user helix.User, now time.Time) Holder {
	if lifecycle.IsUnlinked(r.ID) {
		return Holder{}
	}
	ordinary, own := r.Ordinary(), r.AsHolder(now)
	h := Holder{PersonID: r.ID, Name: own.Called(now), Position: own.Position(now), Further: ordinary == nil || ordinary.User.ID != user.ID}
	if r.Sponsorship != nil {
		h.Sponsor = lifecycle.Sponsor{PersonID: r.Sponsorship.PersonID, Address: r.Sponsorship.Address}
	}
	names := append(own.Addresses(now), r.UserName)
	for _, u := range r.Accounts() {
		if u.ID != user.ID {
			h.Others, names = append(h.Others, u.PrincipalID), append(names, u.PrincipalID, u.Email)
		}
	}
	for _, name := range names {
		if name = strings.ToLower(name); name != "" && !isOf(user, name) && !slices.Contains(h.GoesBy, name) {
			h.GoesBy = append(h.GoesBy, name)
		}
	}
	return h
}

func isOf(u helix.User, name string) bool {
	return strings.EqualFold(u.PrincipalID, name) || strings.EqualFold(u.Email, name)
}

// IsOwn reports whether the account is that of someone who goes by any of the given addresses and logins.
func (a Account) IsOwn(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		return name != "" && (isOf(a.User, name) || slices.Contains(a.GoesBy, strings.ToLower(name)))
	})
}

// Called is the holder's name, or else the one on the account.
func (a Account) Called() string {
	return cmp.Or(a.Name, lifecycle.JoinNames(a.User), a.User.FullName)
}

// WhyOperators is a clause that says why the operators decide, with what they need to pass the account on.
func (a Account) WhyOperators() string {
	clause, named := string(a.Decider.Why), cmp.Or(a.Sponsor.PersonID, a.Manager)
	switch {
	case a.Decider.Why == Nobodys && a.Protected != "":
		return clause + "; it is protected, because " + a.Protected
	case named != "" && slices.Contains([]Why{UnknownDecider, DeciderLeft, NoAddress}, a.Decider.Why):
		return clause + " (" + named + ")"
	}
	return clause
}

// AccountColumns is the header of accounts.csv.
func AccountColumns() []string {
	return []string{
		"account", "user_id", "email", "type", "status", "created_date_time", "person_id", "name", "department", "title",
		"manager", "sponsor", "further", "decider", "why_operators", "protected", "findings",
	}
}

// Cells are in the order of [AccountColumns].
func (a Account) Cells() []string {
	u, further := a.User, ""
	if a.PersonID != "" {
		further = map[bool]string{true: "true", false: "false"}[a.Further]
	}
	return []string{
		u.PrincipalID, u.ID, u.Email, string(u.Type), u.Status, u.CreatedDateTime, a.PersonID, a.Called(), a.Department, a.Title,
		a.Manager, cmp.Or(a.Sponsor.Address, a.Sponsor.PersonID), further, a.Decider.String(), string(a.Decider.Why), a.Protected, strings.Join(a.Findings, " "),
	}
}
