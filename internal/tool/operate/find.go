package operate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tenant/lookup"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Known reports whether the ledger has anything on a person.
func Known(r lifecycle.Record) bool {
	return r.Start != nil || r.End != nil || !r.Moved.IsZero() || r.Account != nil || r.Disowned != nil || r.Withheld != nil
}

// People returns the person whose id is who, or else all those who have or had
// it as their login, address or user id.
func People(ctx context.Context, book *ledger.Ledger, who string) ([]lifecycle.Record, error) {
	record, err := book.Get(ctx, who)
	if err != nil {
		return nil, err
	}
	if Known(record) {
		return []lifecycle.Record{record}, nil
	}
	var people []lifecycle.Record
	err = book.Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		if slices.ContainsFunc(namesOf(r), func(name string) bool { return name != "" && strings.EqualFold(name, who) }) {
			people = append(people, r)
		}
		return nil
	}})
	slices.SortFunc(people, func(a, b lifecycle.Record) int { return strings.Compare(a.ID, b.ID) })
	return people, err
}

func namesOf(r lifecycle.Record) []string {
	var names []string
	for _, v := range slices.Concat(r.Email, r.Login) {
		names = append(names, v.Value)
	}
	if r.Account != nil {
		names = append(names, r.Account.User.ID, r.Account.User.PrincipalID, r.Account.User.Email)
	}
	if r.Removed != nil {
		names = append(names, r.Removed.User.ID, r.Removed.User.PrincipalID, r.Removed.User.Email)
	}
	return names
}

// ErrNoAccount means that the tenant has no such account.
var ErrNoAccount = errors.New("no account has this user id, login or address")

// Account returns the one account whose user id, login or address is who.
func Account(ctx context.Context, client *helix.Client, who string) (helix.User, error) {
	if strings.Trim(who, "0123456789") == "" {
		if user, err := client.GetUser(ctx, who); !errors.Is(err, helix.ErrNotFound) && !errors.Is(err, helix.ErrRejected) {
			return user, err
		}
	}
	index := lookup.New(client, time.Now)
	if err := index.Refresh(ctx, time.Now(), true); err != nil {
		return helix.User{}, err
	}
	ids := index.ByAddress(who)
	if id := index.ByLogin(who); id != "" && !slices.Contains(ids, id) {
		ids = append(ids, id)
	}
	switch len(ids) {
	case 0:
		return helix.User{}, fmt.Errorf("%q: %w", who, ErrNoAccount)
	case 1:
		return client.GetUser(ctx, ids[0])
	}
	return helix.User{}, fmt.Errorf("%q fits the users %s; give the user id", who, strings.Join(ids, ", "))
}
