package ledger

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/platform/function"
)

const commitAttempts = 6

// write is one part of a transaction.
type write struct {
	types.TransactWriteItem
	ifRefused error // what it means if this part's condition fails
}

// key is that of the item that w is about.
func (w write) key() key {
	var i item
	switch {
	case w.Put != nil:
		i = w.Put.Item
	case w.Delete != nil:
		i = w.Delete.Key
	case w.Update != nil:
		i = w.Update.Key
	default:
		i = w.ConditionCheck.Key
	}
	return i.key()
}

func (l *Ledger) put(i item, condition string, values item, ifRefused error) write {
	put := &types.Put{TableName: l.table, Item: i}
	if condition != "" {
		put.ConditionExpression, put.ExpressionAttributeValues = &condition, values
	}
	return write{types.TransactWriteItem{Put: put}, ifRefused}
}

func (l *Ledger) remove(k key) write {
	return write{TransactWriteItem: types.TransactWriteItem{Delete: &types.Delete{TableName: l.table, Key: k.item()}}}
}

func (l *Ledger) check(k key, condition string, values item, ifRefused error) write {
	check := &types.ConditionCheck{TableName: l.table, Key: k.item(), ConditionExpression: &condition, ExpressionAttributeValues: values}
	return write{types.TransactWriteItem{ConditionCheck: check}, ifRefused}
}

func (l *Ledger) update(k key, update, condition string, values item, ifRefused error) write {
	u := &types.Update{TableName: l.table, Key: k.item(), UpdateExpression: &update, ConditionExpression: &condition, ExpressionAttributeValues: values}
	return write{types.TransactWriteItem{Update: u}, ifRefused}
}

// commit makes all writes or none. If there is only one, it must be a put.
func (l *Ledger) commit(ctx context.Context, writes []write) error {
	for attempt := 1; ; attempt++ {
		err := l.commitOnce(ctx, writes)
		if !contended(err) || attempt == commitAttempts || pause(ctx, attempt) != nil {
			return err
		}
	}
}

func (l *Ledger) commitOnce(ctx context.Context, writes []write) error {
	if len(writes) == 1 { // a transaction costs twice as much
		put := writes[0].Put
		_, err := l.db.PutItem(ctx, &dynamodb.PutItemInput{
			TableName: put.TableName, Item: put.Item,
			ConditionExpression: put.ConditionExpression, ExpressionAttributeValues: put.ExpressionAttributeValues,
		})
		if conditionFailed(err) {
			return writes[0].ifRefused
		}
		return err
	}

	items := make([]types.TransactWriteItem, len(writes))
	for i, w := range writes {
		items[i] = w.TransactWriteItem
	}
	_, err := l.db.TransactWriteItems(ctx, &dynamodb.TransactWriteItemsInput{TransactItems: items})
	if i := cancelledFor(err, "ConditionalCheckFailed"); i >= 0 && i < len(writes) && writes[i].ifRefused != nil {
		return writes[i].ifRefused
	}
	return err
}

// cancelledFor returns the first part of a transaction that has the given
// reason code, or -1.
func cancelledFor(err error, code string) int {
	cancelled, ok := errors.AsType[*types.TransactionCanceledException](err)
	if !ok {
		return -1
	}
	return slices.IndexFunc(cancelled.CancellationReasons, func(r types.CancellationReason) bool { return aws.ToString(r.Code) == code })
}

func conditionFailed(err error) bool {
	_, ok := errors.AsType[*types.ConditionalCheckFailedException](err)
	return ok
}

// contended reports whether a write met another transaction on one of its
// items, or a partition that is too busy. The SDK does not retry that.
func contended(err error) bool {
	_, ok := errors.AsType[*types.TransactionConflictException](err)
	return ok || cancelledFor(err, "TransactionConflict") >= 0 || cancelledFor(err, "ThrottlingError") >= 0
}

// pause waits a little longer with each attempt, by a random amount, so that
// competitors do not meet again.
func pause(ctx context.Context, attempt int) error {
	return function.Sleep(ctx, rand.N(10*time.Millisecond<<min(attempt, 5))) //nolint:gosec // jitter needs no secrecy
}
