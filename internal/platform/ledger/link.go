package ledger

import (
	"context"
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// tombstoneTime outlasts any invocation that may have read an account just
// before it was deleted, and would otherwise go on to adopt it.
const tombstoneTime = 20 * time.Minute

// Owner returns the id of the person whom an account is linked to, or "".
func (l *Ledger) Owner(ctx context.Context, userID string) (string, error) {
	found, err := l.get(ctx, linkKey(userID))
	if err != nil {
		return "", fmt.Errorf("read an account's link: %w", err)
	}
	return found.text(attrPerson), nil
}

// linkWrites keep each account linked to at most one person.
func (l *Ledger) linkWrites(before, after lifecycle.Record) (writes []write) {
	for _, user := range before.Accounts() {
		deleting := before.Intent != nil && before.Intent.Action == lifecycle.Delete && before.Intent.User.ID == user.ID
		switch {
		case after.Has(user.ID):
		case deleting || after.Removed != nil && after.Removed.User.ID == user.ID:
			tombstone := linkKey(user.ID).stored()
			tombstone[attrExpires] = number(l.now().Add(tombstoneTime).Unix())
			writes = append(writes, l.put(tombstone, "", nil, nil))
		default:
			writes = append(writes, l.remove(linkKey(user.ID)))
		}
	}
	for _, user := range after.Accounts() {
		if !before.Has(user.ID) {
			link := linkKey(user.ID).stored()
			link[attrPerson] = text(after.ID)
			values := item{":person": text(after.ID), ":now": number(l.now().Unix())}
			writes = append(writes, l.put(link, unlessOthers+" OR expires_at < :now", values, ErrLinked))
		}
	}
	return writes
}
