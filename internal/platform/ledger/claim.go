package ledger

import (
	"context"
	"fmt"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// claim reserves an address from the intent to create an account, for as long
// as that account has it. A listing of Helix can be older than a creation, so
// only this keeps two people from getting an account each for one address.
type claim struct {
	key
	userID string // empty until the account is linked
}

func claimOf(r lifecycle.Record) claim {
	switch {
	case r.Claiming():
		return claim{key: claimKey(r.Intent.User.Email)}
	case r.Account != nil && r.Account.Claimed:
		return claim{claimKey(r.Account.User.Email), r.Account.User.ID}
	}
	return claim{}
}

func (l *Ledger) claimWrites(before, after lifecycle.Record) []write {
	from, to := claimOf(before), claimOf(after)
	var writes []write
	if from.key != to.key && from != (claim{}) {
		writes = append(writes, l.remove(from.key))
	}
	if from != to && to != (claim{}) {
		taking := l.own(to.key, after.ID, engine.ErrClaimed)
		if to.userID != "" {
			taking.Put.Item[attrUser] = text(to.userID)
		}
		writes = append(writes, taking)
	}
	// Until it is linked, a new account looks like anyone's to adopt.
	if a := after.Account; a != nil && a.Adopted && !before.Has(a.User.ID) {
		if k := claimKey(a.User.Email); k != from.key {
			writes = append(writes, l.check(k, unlessOthers+" OR attribute_exists(user_id)", item{":person": text(after.ID)}, engine.ErrClaimed))
		}
	}
	return writes
}

// Claimant returns the account for which an address is reserved, if it exists yet.
func (l *Ledger) Claimant(ctx context.Context, address string) ([]lifecycle.Holder, error) {
	found, err := l.get(ctx, claimKey(address))
	if err != nil {
		return nil, fmt.Errorf("read the claim on an address: %w", err)
	}
	if found.text(attrUser) == "" {
		return nil, nil
	}
	record, err := l.Get(ctx, found.text(attrPerson))
	if record.Account == nil {
		return nil, err
	}
	return []lifecycle.Holder{{User: record.Account.User, PersonID: record.ID}}, nil
}
