package ledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// attrCopied marks a history entry whose outcome event was published from another table.
const attrCopied = "copied"

// A transaction takes 100 items and 4 MB.
const (
	entriesAtOnce = 100
	bytesAtOnce   = 3 << 20
)

// CopyHistory stores a backup's entries, but for those that have expired. None is published again.
func (l *Ledger) CopyHistory(ctx context.Context, entries []history.Entry) error {
	var writes []write
	size := 0
	for i, entry := range entries {
		stored, err := encode(key{recordKey(entry.PersonID).pk, sortHistory + entry.ID}, entry)
		if err != nil {
			return err
		}
		if expires := entry.StoredAt().AddDate(0, 0, l.historyDays); expires.After(l.now()) {
			stored[attrExpires], stored[attrCopied] = number(expires.Unix()), number(1)
			writes, size = append(writes, l.put(stored, "", nil, nil)), size+len(stored.text(attrData))
		}
		if len(writes) == entriesAtOnce || size > bytesAtOnce || len(writes) > 0 && i == len(entries)-1 {
			if err := l.commit(ctx, writes); err != nil {
				return fmt.Errorf("copy the history: %w", err)
			}
			writes, size = nil, 0
		}
	}
	return nil
}

// Restored is what came of restoring a person.
type Restored struct {
	InDoubt   bool // their leave is in a review
	Unlinked  int  // accounts that are another's in this ledger, or gone
	NameTaken bool // their SCIM user was left out, since a newer one has its userName
}

// Restore joins a backup's person with what this ledger has of them, and can be repeated. All that follows
// from a record is written anew with it, and so is never copied. p may have only an id.
func (l *Ledger) Restore(ctx context.Context, p Person) (done Restored, err error) {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), amendTime) // as in amend
	defer cancel()
	now := l.now()
	lease, err := l.Lease(ctx, p.Record.ID, now.Add(amendTime))
	if err != nil {
		return done, err
	}
	if done, err = lease.restore(ctx, p, now); err != nil {
		lease.announced = nil
		_ = lease.End(ctx, engine.Amended(lease.Record(), now)) // else it ends by itself
	}
	return done, err
}

func (l *Lease) restore(ctx context.Context, p Person, now time.Time) (done Restored, err error) {
	there, err := l.ledger.ScimUser(ctx, p.Record.ID) // which can outlast its record
	if err != nil {
		return done, err
	}
	live := l.stored.Receive(there.Push, now)
	r := lifecycle.FromBackup(p.Record.Receive(p.User.Push, now), live, now)
	if there.ID == "" {
		done.NameTaken, err = l.ledger.restoreScimUser(ctx, p.User, live, r)
	}
	if err == nil {
		err = l.endAnew(ctx, engine.Amended(r, now))
	}
	if errors.Is(err, ErrLinked) || errors.Is(err, engine.ErrClaimed) {
		if r, done.Unlinked, err = l.ledger.withoutOthers(ctx, r, live, now); err == nil {
			err = l.endAnew(ctx, engine.Amended(r, now))
		}
	}
	done.InDoubt = err == nil && r.LeaveInDoubt()
	return done, err
}

// endAnew is [Lease.End] for a record whose other items may be lost.
func (l *Lease) endAnew(ctx context.Context, c engine.Change) error {
	// Its own reviews were announced when they opened, so only that of the leave is news.
	announced := c.Record
	announced.Waits.Leave = l.stored.Waits.Leave
	l.announced = &announced
	writes, err := l.writes(c, "")
	if err == nil {
		// A save checks that nobody is creating an account that it adopts. This one adopts none, and an operator may not check.
		writes, err = l.ledger.withAllOf(c.Record, slices.DeleteFunc(writes, func(w write) bool { return w.ConditionCheck != nil }))
	}
	if err == nil {
		err = l.ledger.commit(ctx, writes)
	}
	if err != nil {
		return fmt.Errorf("save a person's record: %w", err)
	}
	return nil
}

// withoutOthers takes from r the accounts and the address that have since become another person's.
func (l *Ledger) withoutOthers(ctx context.Context, r, live lifecycle.Record, now time.Time) (_ lifecycle.Record, unlinked int, err error) {
	if live.Intent == nil {
		r.Intent = nil
	}
	for _, u := range r.Accounts() {
		link, err := l.get(ctx, linkKey(u.ID))
		if err != nil {
			return r, 0, fmt.Errorf("read an account's link: %w", err)
		}
		if owner := link.text(attrPerson); len(link) > 0 && owner != r.ID {
			r, unlinked = r.Disown(u.ID, owner, now), unlinked+1
		}
	}
	if r.Account != nil {
		account := *r.Account
		account.Claimed = false
		r.Account = &account
	}
	return r, unlinked, nil
}

// restoreScimUser stores u, unless this ledger knows that it was deleted, or it was erased.
func (l *Ledger) restoreScimUser(ctx context.Context, u ScimUser, live, r lifecycle.Record) (nameTaken bool, err error) {
	deleted := live.UserName != "" && live.End != nil && live.End.Cause.Source == lifecycle.ScimSource && live.End.Cause.OccurredAt.After(u.Push.At)
	if u.Resource == nil || deleted || !u.Push.At.After(r.Forgotten) {
		return false, nil
	}
	u.Pending = "" // the record has its push
	for attempt := 1; ; attempt++ {
		switch _, err := l.saveScimUser(ctx, ScimUser{Created: u.Created}, u); {
		case errors.Is(err, ErrNameTaken):
			return true, nil
		case !againAfter(ctx, err, attempt):
			return false, err
		}
	}
}

// NumberAfter has new SCIM users come after those of a backup, and after the given ids.
func (l *Ledger) NumberAfter(ctx context.Context, b *Backup, ids []string) error {
	last := b.lastScimNumber
	if len(ids) > 0 {
		last = max(last, int64(scimNumber(slices.MaxFunc(ids, func(a, b string) int { return cmp.Compare(scimNumber(a), scimNumber(b)) }))))
	}
	if last == 0 {
		return nil
	}
	_, err := l.db.UpdateItem(ctx, &dynamodb.UpdateItemInput{
		TableName: l.table, Key: scimSequenceKey.item(),
		UpdateExpression:          aws.String("SET item_format = :format, last_number = :last"),
		ConditionExpression:       aws.String("attribute_not_exists(last_number) OR last_number < :last"),
		ExpressionAttributeValues: item{":format": number(secondFormat), ":last": number(last)},
	})
	if err != nil && !conditionFailed(err) {
		return fmt.Errorf("number the SCIM users: %w", err)
	}
	return nil
}
