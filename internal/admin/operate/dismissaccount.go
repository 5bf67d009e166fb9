package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/protect"
	"github.com/helixprov/helixprov/pkg/helix"
)

// ErrNotDismissible means that an account cannot be dismissed as nobody's.
var ErrNotDismissible = errors.New("nothing was done")

// PrepareAccountDismissal is [PrepareDismissal] for an account that is linked to nobody, named by its user
// id, login or address. It gets a record of its own, so that the engine deletes it like any other.
func PrepareAccountDismissal(ctx context.Context, s stack.Stack, who string) (*Dismissal, error) {
	client, err := s.Helix()
	if err != nil {
		return nil, err
	}
	u, err := Account(ctx, client, who)
	if err != nil {
		return nil, err
	}
	book := s.Ledger()
	owner, errOwner := book.Owner(ctx, u.ID)
	protected, errProtected := WhyProtected(ctx, s, client, u)
	r, errRecord := book.Get(ctx, lifecycle.UnlinkedID(u.ID))
	switch err := cmp.Or(errOwner, errProtected, errRecord); {
	case err != nil:
		return nil, err
	case owner != "":
		return nil, fmt.Errorf("%s is linked to %s; %w. Give that id to dismiss them", u.PrincipalID, owner, ErrNotDismissible)
	case protected != "":
		return nil, fmt.Errorf("%s is never deleted, because %s; %w", u.PrincipalID, protected, ErrNotDismissible)
	}
	u.Raw = nil
	return &Dismissal{
		PersonID: r.ID, Name: cmp.Or(lifecycle.JoinNames(u), u.PrincipalID), Accounts: []Removed{{User: u}}, Unlinked: []helix.User{},
		record: r, adopt: &u, stack: s, client: client,
	}, nil
}

// Rival returns the unlinked account that who fits as well as it does the person, or nil.
// Their id, and the user id and the login of an account of theirs, fit nothing else.
func (d *Dismissal) Rival(who string) *helix.User {
	if who == d.PersonID || slices.ContainsFunc(d.Accounts, func(a Removed) bool { return a.ID == who || strings.EqualFold(a.PrincipalID, who) }) {
		return nil
	}
	for _, u := range d.Unlinked {
		if strings.EqualFold(u.Email, who) || strings.EqualFold(u.PrincipalID, who) {
			return &u
		}
	}
	return nil
}

// WhyProtected says why the stack never deletes an account, if so.
func WhyProtected(ctx context.Context, s stack.Stack, client *helix.Client, u helix.User) (string, error) {
	self, err := client.UserInfo(ctx, helix.UserInfoOptions{})
	if err != nil {
		return "", err
	}
	return protect.Parse(s.ProtectedLogins).Why(u, self.ID), nil
}
