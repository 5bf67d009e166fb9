package plan

import (
	"cmp"
	"context"
	"fmt"
	"iter"

	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/internal/tenant/lookup"
	"github.com/helixprov/helixprov/pkg/helix"
)

// tenant is the copy of Helix's accounts, which stay packed as a [book]'s records do.
type tenant struct {
	self      string // the id of the stack's own user
	users     *packed.List[helix.User]
	positions map[string]int // of those that exist, by id
	index     *lookup.Index
}

func newTenant() tenant {
	return tenant{users: packed.NewList[helix.User](new(packed.Arena)), positions: map[string]int{}, index: lookup.New(nil, nil)}
}

func (t *tenant) load(ctx context.Context, cfg Config) error {
	if cfg.Helix == nil {
		for i, u := range cfg.Users {
			u.ID = cmp.Or(u.ID, fmt.Sprint("line ", i+1))
			t.put(u)
		}
		return nil
	}
	self, err := cfg.Helix.UserInfo(ctx, helix.UserInfoOptions{})
	if err != nil {
		return err
	}
	t.self = self.ID
	return listing.Read(ctx, listing.WithProgress(cfg.Helix, cfg.Progress), nil, func(u helix.User) error { t.put(u); return nil })
}

func (t *tenant) put(u helix.User) {
	u.Raw = nil
	t.positions[u.ID] = t.users.Len()
	t.users.Append(u)
	t.index.Note(u)
}

func (t *tenant) get(userID string) (helix.User, bool) {
	if i, exists := t.positions[userID]; exists {
		return t.users.At(i), true
	}
	return helix.User{}, false
}

func (t *tenant) remove(userID string) {
	delete(t.positions, userID)
	t.index.Forget(userID)
}

// unlinked yields the accounts that have no owner.
func (t *tenant) unlinked(owners map[string]string) iter.Seq[helix.User] {
	return func(yield func(helix.User) bool) {
		for id, i := range t.positions {
			if owners[id] == "" && !yield(t.users.At(i)) {
				return
			}
		}
	}
}
