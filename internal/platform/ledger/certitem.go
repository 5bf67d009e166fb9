package ledger

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/rule/certify"
)

// A certification's items lie together by decider, so that a manager's page reads only theirs. They are
// spread over 16 partitions, since one takes 1,000 writes a second. A removal also has a marker.

// Desk stands for a decider's address in keys.
type Desk string

// DeskOf returns that of an address, or for "" that of the operators.
func DeskOf(address string) Desk {
	return Desk(fmt.Sprintf("%.16x", sha256.Sum256([]byte(strings.ToLower(address)))))
}

const (
	shards     = "0123456789abcdef"
	sortItem   = "item#"
	sortMarker = "removal#"
	attrDesk   = "desk"
)

func partOf(name, part string) string { return "certification#" + strings.ToLower(name) + "#" + part }

func (d Desk) key(name, userID string) key {
	return key{partOf(name, string(d[:1])), sortItem + string(d) + keyText("", userID)}
}

func itemKey(name string, i certify.Item) key { return DeskOf(i.Decider.Address).key(name, i.User.ID) }
func removalKey(name, userID string) key {
	return key{partOf(name, "removals"), sortMarker + keyText("user", userID)}
}

// Freeze stores the items that fill gives, in place of any from an earlier try, and has their deciders mailed.
func (l *Ledger) Freeze(ctx context.Context, c certify.Certification, fill func(add func(certify.Item) error) error) error {
	if err := l.ClearCertification(ctx, c.Name); err != nil {
		return err
	}
	desks := map[Desk]bool{}
	err := l.inBatches(ctx, func(write func(types.WriteRequest) error) error {
		return fill(func(i certify.Item) error {
			stored, err := encodeThird(itemKey(c.Name, i), i)
			puts := []item{stored}
			if desk := DeskOf(i.Decider.Address); !desks[desk] {
				desks[desk], puts = true, append(puts, mailsTo(desk, c, c.StartedAt)...)
			}
			for _, put := range puts {
				if err == nil {
					err = write(types.WriteRequest{PutRequest: &types.PutRequest{Item: put}})
				}
			}
			return err
		})
	})
	if err != nil {
		return fmt.Errorf("store a certification's accounts: %w", err)
	}
	return nil
}

// ClearCertification removes all of one's items.
func (l *Ledger) ClearCertification(ctx context.Context, name string) error {
	err := l.inBatches(ctx, func(write func(types.WriteRequest) error) error {
		remove := func(i item) error {
			return write(types.WriteRequest{DeleteRequest: &types.DeleteRequest{Key: i.key().item()}})
		}
		return errors.Join(l.eachStoredItem(ctx, name, remove), l.query(ctx, prefixQuery(partOf(name, "removals"), sortMarker), remove))
	})
	if err != nil {
		return fmt.Errorf("remove a certification's accounts: %w", err)
	}
	return nil
}

// inBatches makes the writes that fill gives, several batches at a time.
func (l *Ledger) inBatches(ctx context.Context, fill func(write func(types.WriteRequest) error) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelCalls)
	var batch []types.WriteRequest
	send := func() {
		requests := batch
		batch = nil
		group.Go(func() error { return l.writeAll(ctx, requests) })
	}
	err := fill(func(request types.WriteRequest) error {
		if batch = append(batch, request); len(batch) == requestsAtOnce {
			send()
		}
		return context.Cause(ctx)
	})
	send()
	if failure := group.Wait(); failure != nil {
		return failure
	}
	return err
}

func (l *Ledger) eachStoredItem(ctx context.Context, name string, visit func(item) error) error {
	for _, shard := range shards {
		if err := l.query(ctx, prefixQuery(partOf(name, string(shard)), sortItem), visit); err != nil {
			return err
		}
	}
	return nil
}

// EachItem visits all of a certification's accounts.
func (l *Ledger) EachItem(ctx context.Context, name string, visit func(certify.Item) error) error {
	err := l.eachStoredItem(ctx, name, func(stored item) error {
		i, err := decode[certify.Item](stored)
		if err != nil {
			return err
		}
		return visit(i)
	})
	if err != nil {
		return fmt.Errorf("read a certification's accounts: %w", err)
	}
	return nil
}

// ItemsOf returns up to limit of one decider's accounts, after the one with the given user id, and whether more follow.
func (l *Ledger) ItemsOf(ctx context.Context, name string, desk Desk, after string, limit int) (items []certify.Item, more bool, err error) {
	first := desk.key(name, "")
	in := prefixQuery(first.pk, sortItem+string(desk))
	if in.Limit = aws.Int32(int32(min(limit, scanPageItems) + 1)); after != "" { //nolint:gosec // it is bounded
		in.ExclusiveStartKey = desk.key(name, after).item()
	}
	err = l.query(ctx, in, func(stored item) error {
		if len(items) == limit {
			return errEnough
		}
		i, err := decode[certify.Item](stored)
		items = append(items, i)
		return err
	})
	if more = errors.Is(err, errEnough); err != nil && !more {
		return nil, false, fmt.Errorf("read a decider's accounts: %w", err)
	}
	return items, more, nil
}

// Items returns those of the given accounts that are one decider's, in the order given.
func (l *Ledger) Items(ctx context.Context, name string, desk Desk, userIDs []string) ([]certify.Item, error) {
	var keys []key
	for _, id := range userIDs {
		if k := desk.key(name, id); !slices.Contains(keys, k) {
			keys = append(keys, k)
		}
	}
	return l.itemsAt(ctx, keys)
}

func (l *Ledger) itemsAt(ctx context.Context, keys []key) (items []certify.Item, err error) {
	found, err := l.getAll(ctx, keys)
	for _, k := range keys {
		if stored, ok := found[k]; ok && err == nil {
			var i certify.Item
			i, err = decode[certify.Item](stored)
			items = append(items, i)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("read a certification's accounts: %w", err)
	}
	return items, nil
}

// RemovalsIn returns the first of the accounts that are to be removed.
func (l *Ledger) RemovalsIn(ctx context.Context, name string, limit int) ([]certify.Item, error) {
	var keys []key
	err := l.query(ctx, prefixQuery(partOf(name, "removals"), sortMarker), func(marker item) error {
		if len(keys) == limit {
			return errEnough
		}
		keys = append(keys, Desk(marker.text(attrDesk)).key(name, marker.text(attrUser)))
		return marker.checkFormat()
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, fmt.Errorf("list a certification's removals: %w", err)
	}
	return l.itemsAt(ctx, keys)
}

// changesAtOnce fit in a transaction of 100 items: each may move, and have a marker and two mails.
const changesAtOnce = 19

// ChangeItems stores changes to c's accounts with the counts that follow, and has a new decider mailed. It returns how
// many it has stored. It fails with [ErrMovedOn] if c is in another state by now, or an item is not as it was read.
func (l *Ledger) ChangeItems(ctx context.Context, c certify.Certification, changes ...certify.Change) (stored int, err error) {
	for part := range slices.Chunk(changes, changesAtOnce) {
		var writes []write
		var tally certify.Tally
		for _, change := range part {
			more, err := l.itemWrites(c, change)
			if err != nil {
				return stored, err
			}
			for _, w := range more {
				if !slices.ContainsFunc(writes, func(other write) bool { return other.key() == w.key() }) { // as one decider's mails are
					writes = append(writes, w)
				}
			}
			t := certify.Between(change.Before, change.After)
			tally = certify.Tally{Keep: tally.Keep + t.Keep, Remove: tally.Remove + t.Remove, Edits: tally.Edits + t.Edits}
		}
		if len(writes) > 0 {
			if err := l.insist(ctx, append(writes, l.counting(c, tally))); err != nil {
				return stored, fmt.Errorf("change a certification's accounts: %w", err)
			}
		}
		stored += len(part)
	}
	return stored, nil
}

func (l *Ledger) itemWrites(c certify.Certification, change certify.Change) (writes []write, err error) {
	before, after := change.Before, change.After
	if reflect.DeepEqual(before, after) {
		return nil, nil
	}
	from, to := itemKey(c.Name, before), itemKey(c.Name, after)
	after.Revision = before.Revision + 1
	stored, err := encodeThird(to, after)
	if err != nil {
		return nil, err
	}
	stored[attrRevision] = number(int64(after.Revision))
	const unchanged = "attribute_exists(pk) AND (attribute_not_exists(revision) OR revision = :seen)"
	seen := item{":seen": number(int64(before.Revision))}
	if from == to {
		writes = []write{l.put(stored, unchanged, seen, ErrMovedOn)}
	} else {
		leave := l.remove(from)
		leave.Delete.ConditionExpression, leave.Delete.ExpressionAttributeValues, leave.ifRefused = aws.String(unchanged), seen, ErrMovedOn
		writes = []write{leave, l.put(stored, "", nil, nil)}
		for _, owed := range mailsTo(DeskOf(after.Decider.Address), c, l.now().Truncate(mailGap).Add(mailGap)) {
			writes = append(writes, l.put(owed, "", nil, nil))
		}
	}
	switch marker := removalKey(c.Name, after.User.ID); {
	case after.Decision.Word == certify.Remove:
		put := marker.stored()
		put[attrFormat], put[attrUser], put[attrDesk] = number(thirdFormat), text(after.User.ID), text(string(DeskOf(after.Decider.Address)))
		writes = append(writes, l.put(put, "", nil, nil))
	case before.Decision.Word == certify.Remove:
		writes = append(writes, l.remove(marker))
	}
	return writes, nil
}
