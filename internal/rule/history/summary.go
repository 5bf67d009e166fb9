package history

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Difference is one field in which two versions of an account, or of a position, differ.
type Difference struct {
	Field string `json:"field"`
	From  string `json:"from"`
	To    string `json:"to"`
}

func (d Difference) String() string { return fmt.Sprintf("%s: %q to %q", d.Field, d.From, d.To) }

// Arrow writes d for a table.
func (d Difference) Arrow() string {
	return fmt.Sprintf("%s: %s → %s", d.Field, cmp.Or(d.From, "(none)"), d.To)
}

// Telling leaves out a change of the full name that follows from the others.
func Telling(differences []Difference) []Difference {
	named := slices.ContainsFunc(differences, func(d Difference) bool { return d.Field == "first_name" || d.Field == "last_name" })
	return slices.DeleteFunc(slices.Clone(differences), func(d Difference) bool { return named && d.Field == "full_name" })
}

// Differences compares two versions of an account.
func Differences(from, to helix.User) []Difference {
	return slices.DeleteFunc([]Difference{
		{"principal_id", from.PrincipalID, to.PrincipalID},
		{"email", from.Email, to.Email},
		{"first_name", from.FirstName, to.FirstName},
		{"last_name", from.LastName, to.LastName},
		{"full_name", from.FullName, to.FullName},
		{"status", from.Status, to.Status},
		{"type", string(from.Type), string(to.Type)},
		{"auth_type", from.AuthType, to.AuthType},
	}, func(d Difference) bool { return d.From == d.To })
}

// Describe says in a line what a proposal would do.
func Describe(p lifecycle.Proposal) string {
	if !p.Until.IsZero() {
		return describeStep(p) + ", and let their departure delete it at " + p.Until.UTC().Format("2006-01-02 15:04 UTC")
	}
	if p.LastDay != "" {
		return describeStep(p) + ", and record " + p.LastDay + " as their last day"
	}
	return describeStep(p)
}

func describeStep(p lifecycle.Proposal) string {
	var changes []string
	for _, d := range Telling(Differences(p.Account, p.After)) {
		changes = append(changes, fmt.Sprintf("%s from %q to %q", d.Field, d.From, d.To))
	}
	logins := []string{p.Account.PrincipalID}
	for _, further := range p.Further {
		logins = append(logins, further.PrincipalID)
	}
	login := strings.Join(logins, " and ")
	link := "link " + login
	if p.From != "" {
		link = fmt.Sprintf("take %s over from person %.200s", login, p.From)
	}
	switch {
	case p.Notice:
		return "take note; nothing changes until their record does"
	case p.Again:
		return "make their account again"
	case p.Account.ID == "" && p.From != "" && p.Barred:
		return fmt.Sprintf("take them for person %.200s, whose account a certification removed; they get no account", p.From)
	case p.Account.ID == "" && p.From != "":
		return fmt.Sprintf("take them for person %.200s, who has left; they get no account", p.From)
	case p.Create:
		return "make them an account"
	case p.Account.ID == "" && p.Outside:
		return "record that they are outside the scope; they get no account, and lose one that is being made"
	case p.Account.ID == "" && p.Leave:
		return "record the departure, and delete any account that has their name and address"
	case p.Account.ID == "":
		return "record it; there is no account yet"
	case p.Link && p.Delete:
		return link + " and delete it"
	case p.Delete:
		return "delete " + login
	case p.Link && len(changes) == 0:
		return link
	case p.Link:
		return link + " and change its " + strings.Join(changes, ", ")
	case len(changes) == 0 && p.Outside:
		return "record that they are outside the scope; " + login + " stays"
	case len(changes) == 0:
		return "record it; " + login + " needs no change"
	}
	return "change " + login + "'s " + strings.Join(changes, ", ")
}

// Changes returns what an update changed in the account, or a move in the position.
func (e Entry) Changes() []Difference {
	if e.Action == Updated && e.Before != nil && e.After != nil {
		return Differences(*e.Before, *e.After)
	}
	return e.Moves
}

// Summary says in a line what changed, or why nothing did.
func (e Entry) Summary() string {
	var parts []string
	for _, d := range e.Changes() {
		parts = append(parts, d.String())
	}
	if text := strings.TrimPrefix(e.Reason+": "+e.Detail, ": "); text != "" {
		parts = append(parts, text)
	}
	if e.Note != "" {
		parts = append(parts, "note: "+e.Note)
	}
	return strings.Join(parts, "; ")
}
