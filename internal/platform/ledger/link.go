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

func linkedUser(r lifecycle.Record) string {
	if r.Account == nil {
		return ""
	}
	return r.Account.User.ID
}

// linkWrites keep each account linked to at most one person.
func (l *Ledger) linkWrites(before, after lifecycle.Record) []write {
	from, to := linkedUser(before), linkedUser(after)
	var writes []write
	switch {
	case from == to || from == "":
	case after.Removed != nil && after.Removed.User.ID == from:
		tombstone := linkKey(from).stored()
		tombstone[attrExpires] = number(l.now().Add(tombstoneTime).Unix())
		writes = append(writes, l.put(tombstone, "", nil, nil))
	default:
		writes = append(writes, l.remove(linkKey(from)))
	}
	if from != to && to != "" {
		link := linkKey(to).stored()
		link[attrPerson] = text(after.ID)
		values := item{":person": text(after.ID), ":now": number(l.now().Unix())}
		writes = append(writes, l.put(link, unlessOthers+" OR expires_at < :now", values, ErrLinked))
	}
	return writes
}
