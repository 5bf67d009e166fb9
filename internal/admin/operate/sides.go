package operate

import (
	"fmt"
	"strings"

	"github.com/helixprov/helixprov/pkg/helix"
)

// Sides sets HR's person beside the accounts of a case.
type Sides struct {
	Accounts []string // their headings
	Rows     []SideRow
}

// SideRow is one detail.
type SideRow struct {
	Label, HR string
	Accounts  []string
	Differs   bool // whether HR says something else than the first account has
}

// Sides compares the details that tell whose an account is. login says how to show that.
func (c Case) Sides(login func(helix.User) string) (s Sides) {
	var accounts []helix.User
	if c.Account != nil {
		accounts, s.Accounts = append(accounts, *c.Account), append(s.Accounts, "Account")
	}
	if c.Other != nil {
		accounts, s.Accounts = append(accounts, c.Other.User), append(s.Accounts, "Other account")
	}
	add := func(label, hr string, of func(helix.User) string) {
		row := SideRow{Label: label, HR: hr, Differs: hr != "" && c.Account != nil && !strings.EqualFold(hr, of(*c.Account))}
		for _, u := range accounts {
			row.Accounts = append(row.Accounts, of(u))
		}
		s.Rows = append(s.Rows, row)
	}
	add("first name", c.HR.FirstName, func(u helix.User) string { return u.FirstName })
	add("last name", c.HR.LastName, func(u helix.User) string { return u.LastName })
	if c.HR.FirstName+c.HR.LastName == "" && c.HR.FullName != "" || c.Account != nil && c.Account.FirstName+c.Account.LastName == "" {
		add("full name", c.HR.FullName, func(u helix.User) string { return u.FullName })
	}
	add("address", c.HR.Email, func(u helix.User) string { return u.Email })
	add("login", "", login)
	add("status", "", func(u helix.User) string { return u.Status })
	add("created", "", func(u helix.User) string { return fmt.Sprintf("%.10s", u.CreatedDateTime) })
	return s
}
