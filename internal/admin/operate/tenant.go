package operate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/internal/tenant/lookup"
	"github.com/helixprov/helixprov/pkg/helix"
)

// ErrNoAccount means that the tenant has no such account.
var ErrNoAccount = errors.New("no account has this user id, login or address")

// Tenant is one listing of all accounts.
type Tenant struct {
	Users []helix.User
	byID  map[string]int
	index *lookup.Index
}

// ReadTenant lists a tenant. progress may be nil.
func ReadTenant(ctx context.Context, client *helix.Client, progress func(read, total int)) (Tenant, error) {
	t := Tenant{byID: map[string]int{}, index: lookup.New(nil, nil)}
	err := listing.Read(ctx, listing.WithProgress(client, progress), nil, func(u helix.User) error {
		u.Raw = nil
		t.byID[u.ID], t.Users = len(t.Users), append(t.Users, u)
		t.index.Note(u)
		return nil
	})
	return t, err
}

// Find returns the one account whose user id, login or address is who.
func (t Tenant) Find(who string) (helix.User, error) {
	if i, ok := t.byID[who]; ok {
		return t.Users[i], nil
	}
	ids := t.index.ByAddress(who)
	if id := t.index.ByLogin(who); id != "" && !slices.Contains(ids, id) {
		ids = append(ids, id)
	}
	switch len(ids) {
	case 0:
		return helix.User{}, fmt.Errorf("%q: %w", who, ErrNoAccount)
	case 1:
		return t.Users[t.byID[ids[0]]], nil
	}
	return helix.User{}, fmt.Errorf("%q fits the users %s; give the user id", who, strings.Join(ids, ", "))
}

// Account reads the one account whose user id, login or address is who.
func Account(ctx context.Context, client *helix.Client, who string) (helix.User, error) {
	if strings.Trim(who, "0123456789") == "" {
		if user, err := client.GetUser(ctx, who); !errors.Is(err, helix.ErrNotFound) && !errors.Is(err, helix.ErrRejected) {
			return user, err
		}
	}
	tenant, err := ReadTenant(ctx, client, nil)
	if err != nil {
		return helix.User{}, err
	}
	user, err := tenant.Find(who)
	if err != nil {
		return user, err
	}
	return client.GetUser(ctx, user.ID)
}
