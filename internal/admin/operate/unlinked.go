package operate

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/names"
	"github.com/helixprov/helixprov/internal/rule/protect"
	"github.com/helixprov/helixprov/internal/rule/why"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/pkg/helix"
)

// ErrLargeTenant means that a quick look has stopped, since the tenant has more than one page of accounts.
var ErrLargeTenant = errors.New("the tenant is large")

// AccountSearch is a look through the tenant for a login, an address, a user id or a name.
type AccountSearch struct {
	Text     string
	Quick    bool                  // whether to give up with [ErrLargeTenant]
	Progress func(read, total int) // required
}

// AccountMatches are the accounts that a search has found.
type AccountMatches struct {
	// Unlinked has at most [ledger.MaxMatches] accounts, each as a person without an id. More says that there are others.
	Unlinked []Person
	More     bool

	// Exact says that the text is a login, an address or a user id, and that names were therefore left out.
	Exact bool

	// Owners are those whose account has that login or address in Helix, whatever the ledger last saw.
	Owners []lifecycle.Record
}

// FindAccounts lists the tenant, since how Helix's own search matches is not known.
func FindAccounts(ctx context.Context, s stack.Stack, search AccountSearch) (m AccountMatches, err error) {
	client, err := s.Helix()
	if err != nil {
		return m, err
	}
	users, exact, err := search.list(ctx, client)
	if err != nil || len(users) == 0 {
		return m, err
	}
	self, err := client.UserInfo(ctx, helix.UserInfoOptions{})
	if err != nil {
		return m, err
	}
	m.Exact = exact
	book, protected := s.Ledger(), protect.Parse(s.ProtectedLogins)
	for _, u := range users {
		switch owner, err := book.Owner(ctx, u.ID); {
		case err != nil:
			return m, err
		case owner == "" && len(m.Unlinked) == ledger.MaxMatches:
			m.More = true
			return m, nil
		case owner == "":
			m.Unlinked = append(m.Unlinked, Person{
				Why: why.Unlinked(u, protected.Why(u, self.ID)), Name: cmp.Or(lifecycle.JoinNames(u), u.FullName), Email: u.Email,
				Standing: "unlinked account", Account: &u, Reviews: []Review{}, Pending: []string{}, History: []history.Entry{},
			})
		case exact && !slices.ContainsFunc(m.Owners, func(r lifecycle.Record) bool { return r.ID == owner }):
			r, err := book.Get(ctx, owner)
			if err != nil {
				return m, err
			}
			m.Owners = append(m.Owners, r)
		}
	}
	return m, nil
}

// list returns, by login, the accounts that have the text as a login, an address or a user id, or else as a name.
func (s AccountSearch) list(ctx context.Context, client *helix.Client) (users []helix.User, exact bool, err error) {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	progress := s.Progress // which hears only of several pages
	if s.Quick {
		progress = func(int, int) { stop(ErrLargeTenant) }
	}
	q := names.NewQuery(s.Text)
	var named []helix.User
	err = listing.Read(ctx, listing.WithProgress(client, progress), nil, func(u helix.User) error {
		u.Raw = nil
		if u.ID == s.Text || strings.EqualFold(u.PrincipalID, s.Text) || u.Email != "" && strings.EqualFold(u.Email, s.Text) {
			users = append(users, u)
		} else if q.FitsName(names.Name{First: u.FirstName, Last: u.LastName}, names.Name{Full: u.FullName}) != names.NoFit {
			named = append(named, u)
		}
		return nil
	})
	if exact = len(users) > 0; !exact {
		users = named
	}
	slices.SortFunc(users, func(a, b helix.User) int { return strings.Compare(a.PrincipalID, b.PrincipalID) })
	return users, exact, cmp.Or(context.Cause(ctx), err)
}
