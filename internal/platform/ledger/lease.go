package ledger

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Most leases are held for well under a second, so a short wait is cheaper
// than a trip through the queue.
const leaseAttempts = 5

// Lease is the sole right to change one person's record, until a set time. It
// is for one goroutine.
type Lease struct {
	ledger *Ledger
	owner  string // changes with each save, so that a repeated request cannot apply twice
	until  time.Time
	stored lifecycle.Record

	indexed entries // what the index has for the record

	// announced, if set, has the reviews whose opening is in the history already, in the place of stored.
	announced *lifecycle.Record

	// Due is when the record was due as the lease was taken.
	Due lifecycle.Due
}

// Record returns the record as it was last read or saved.
func (l *Lease) Record() lifecycle.Record { return l.stored }

// Lease takes a person's record until the given time, or fails with [ErrBusy].
func (l *Ledger) Lease(ctx context.Context, personID string, until time.Time) (*Lease, error) {
	owner := rand.Text()
	found, err := l.lock(ctx, recordKey(personID), owner, until)
	if err != nil {
		return nil, fmt.Errorf("take the lease on a person's record: %w", err)
	}
	record, err := decodeRecord(found, personID)
	if err != nil {
		return nil, err
	}
	indexed, err := l.indexed(ctx, found, record)
	if err != nil {
		return nil, err
	}
	return &Lease{ledger: l, owner: owner, until: until, stored: record, indexed: indexed, Due: dueOf(found)}, nil
}

// lock marks an item as owner's, creating it if need be, and returns it.
func (l *Ledger) lock(ctx context.Context, k key, owner string, until time.Time) (item, error) {
	for attempt := 1; ; attempt++ {
		out, err := l.db.UpdateItem(ctx, &dynamodb.UpdateItemInput{
			TableName:        l.table,
			Key:              k.item(),
			UpdateExpression: aws.String("SET lease_owner = :owner, lease_until = :until, item_format = if_not_exists(item_format, :first)"),
			// The test of the owner lets the SDK repeat a request whose reply was lost.
			ConditionExpression: aws.String("(attribute_not_exists(lease_until) OR lease_until < :now OR lease_owner = :owner)" +
				" AND (attribute_not_exists(item_format) OR item_format <= :format)"),
			ExpressionAttributeValues: item{
				":owner": text(owner), ":until": number(until.UnixMilli()),
				":now": number(l.now().UnixMilli()), ":first": number(firstFormat), ":format": number(latestFormat),
			},
			ReturnValues: types.ReturnValueAllNew,
		})
		switch {
		case err == nil:
			return out.Attributes, nil
		case !conditionFailed(err) && !contended(err):
			return nil, err
		case attempt == leaseAttempts:
			_, err := l.get(ctx, k)
			if err == nil {
				err = ErrBusy
			}
			return nil, err
		}
		if err := pause(ctx, attempt); err != nil {
			return nil, errors.Join(ErrBusy, err)
		}
	}
}

// Lock takes a named lock until the given time, or fails with [ErrBusy].
func (l *Ledger) Lock(ctx context.Context, name string, until time.Time) (unlock func(context.Context) error, err error) {
	k, owner := key{"lock#" + name, "lock"}, rand.Text()
	if _, err := l.lock(ctx, k, owner, until); err != nil {
		return nil, fmt.Errorf("take the %s lock: %w", name, err)
	}
	return func(ctx context.Context) error {
		return l.commit(ctx, []write{l.put(k.stored(), ownLease, item{":owner": text(owner)}, ErrLeaseLost)})
	}, nil
}
