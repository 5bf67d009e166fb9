package ledger

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// defaultHistoryDays covers a yearly audit that runs a month late.
const defaultHistoryDays = 400

var (
	// ErrBusy means that another worker holds the lease.
	ErrBusy = errors.New("another worker is busy with this record")

	// ErrLeaseLost means that the lease has passed on. The save may have
	// happened all the same, if it was only the reply that was lost.
	ErrLeaseLost = errors.New("the lease on the record was lost")

	// ErrLinked means that the account is linked to another person, or was a
	// moment ago and has been deleted.
	ErrLinked = errors.New("the account is linked to another person, or has just been deleted")

	// ErrNewerFormat means that a later version wrote the item.
	ErrNewerFormat = errors.New("the ledger item has a newer format than this version can read")
)

// Ledger is one stack's table. It is safe for concurrent use.
type Ledger struct {
	db          *dynamodb.Client
	table       *string
	historyDays int
	now         func() time.Time

	// admitting keeps this process's removals from cancelling each other's
	// transactions. The limit itself rests on a condition in the table.
	admitting sync.Mutex
}

// FromEnv returns the ledger that a function's settings name.
func FromEnv(env function.Env, settings *function.Settings) *Ledger {
	return &Ledger{
		db:          dynamodb.NewFromConfig(env.AWS),
		table:       aws.String(settings.Required("LEDGER_TABLE")),
		historyDays: settings.Count("HISTORY_DAYS", defaultHistoryDays),
		now:         env.Now,
	}
}

// Get returns a person's record without taking its lease. A person who is not
// in the ledger has an empty record.
func (l *Ledger) Get(ctx context.Context, personID string) (lifecycle.Record, error) {
	found, err := l.get(ctx, recordKey(personID))
	if err != nil {
		return lifecycle.Record{}, fmt.Errorf("read a person's record: %w", err)
	}
	return decodeRecord(found, personID)
}

// Revision returns a text that changes whenever a worker is done with a
// person's record, and the record. The text is empty while one is at it.
func (l *Ledger) Revision(ctx context.Context, personID string) (string, lifecycle.Record, error) {
	found, err := l.get(ctx, recordKey(personID))
	if err != nil {
		return "", lifecycle.Record{}, fmt.Errorf("read a person's record: %w", err)
	}
	record, err := decodeRecord(found, personID)
	if found.text(attrLeaseOwner) != "" {
		return "", record, err
	}
	return found.text(attrRevision), record, err
}

// get reads one item, which is empty if it does not exist.
func (l *Ledger) get(ctx context.Context, k key) (item, error) {
	out, err := l.db.GetItem(ctx, &dynamodb.GetItemInput{TableName: l.table, Key: k.item(), ConsistentRead: aws.Bool(true)})
	if err != nil {
		return nil, err
	}
	return out.Item, item(out.Item).checkFormat()
}

// keysAtOnce is DynamoDB's limit for one read.
const keysAtOnce = 100

// getAll reads items in few calls. Those that do not exist are left out.
func (l *Ledger) getAll(ctx context.Context, keys []key) (map[key]item, error) {
	var (
		found  = map[key]item{}
		asked  = map[key]bool{} // DynamoDB refuses a key that is named twice
		unread []map[string]types.AttributeValue
	)
	for _, k := range keys {
		if !asked[k] {
			asked[k], unread = true, append(unread, k.item())
		}
	}
	// A call reads at least one item or fails, so this ends.
	for len(unread) > 0 {
		n := min(len(unread), keysAtOnce)
		out, err := l.db.BatchGetItem(ctx, &dynamodb.BatchGetItemInput{
			RequestItems: map[string]types.KeysAndAttributes{*l.table: {Keys: unread[:n], ConsistentRead: aws.Bool(true)}},
		})
		if err != nil {
			return nil, err
		}
		for _, i := range out.Responses[*l.table] {
			if err := item(i).checkFormat(); err != nil {
				return nil, err
			}
			found[item(i).key()] = i
		}
		unread = append(unread[n:], out.UnprocessedKeys[*l.table].Keys...)
	}
	return found, nil
}

// query visits the items that in selects, on all pages.
func (l *Ledger) query(ctx context.Context, in *dynamodb.QueryInput, visit func(item) error) error {
	in.TableName = l.table
	for pages := dynamodb.NewQueryPaginator(l.db, in); pages.HasMorePages(); {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return err
		}
		for _, found := range page.Items {
			if err := visit(found); err != nil {
				return err
			}
		}
	}
	return nil
}
