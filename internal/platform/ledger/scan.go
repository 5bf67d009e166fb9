package ledger

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Visitor takes the items of a [Ledger.Scan], in no particular order.
type Visitor struct {
	// Record is given each record and when it was saved. It is required.
	Record func(record lifecycle.Record, saved time.Time) error

	// Entry, if set, is given each history entry that was stored from Since on.
	Entry func(history.Entry) error
	Since time.Time
}

// Scan reads the whole ledger, a page at a time.
func (l *Ledger) Scan(ctx context.Context, v Visitor) error {
	from := sortHistory + sortable(v.Since)
	if v.Entry == nil {
		from = sortHistory + "~" // after any time
	}
	pages := dynamodb.NewScanPaginator(l.db, &dynamodb.ScanInput{
		TableName:                 l.table,
		ConsistentRead:            aws.Bool(true),
		Limit:                     aws.Int32(scanPageItems),
		FilterExpression:          aws.String("sk = :record OR (begins_with(sk, :history) AND sk >= :from)"),
		ExpressionAttributeValues: item{":record": text(sortRecord), ":history": text(sortHistory), ":from": text(from)},
	})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return fmt.Errorf("scan the ledger: %w", err)
		}
		for _, found := range page.Items {
			if err := v.visit(found); err != nil {
				return err
			}
		}
	}
	return nil
}

// scanPageItems is about DynamoDB's own limit of 1 MB a page, which emulators lack.
const scanPageItems = 2000

func (v Visitor) visit(i item) error {
	if i.text("sk") != sortRecord {
		entry, err := decode[history.Entry](i)
		if err != nil {
			return err
		}
		return v.Entry(entry)
	}
	stored, err := decode[lifecycle.Stored](i)
	if err != nil || stored.ID == "" { // a lease that nothing was saved under
		return err
	}
	return v.Record(stored.Record(), time.UnixMilli(i.number(attrSavedAt)+1)) // it is rounded down
}

// Each visits the records of the given people, one at a time and in no particular order.
func (l *Ledger) Each(ctx context.Context, personIDs []string, visit func(lifecycle.Record)) error {
	var mu sync.Mutex
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(parallelCalls)
	for ids := range slices.Chunk(slices.Compact(slices.Sorted(slices.Values(personIDs))), keysAtOnce/2) { // two calls share a page's work
		group.Go(func() error {
			records, err := l.records(ctx, ids)
			mu.Lock()
			defer mu.Unlock()
			for _, r := range records {
				visit(r)
			}
			return err
		})
	}
	return group.Wait()
}

func (l *Ledger) records(ctx context.Context, ids []string) ([]lifecycle.Record, error) {
	keys, records := make([]key, len(ids)), make([]lifecycle.Record, len(ids))
	for i, id := range ids {
		keys[i] = recordKey(id)
	}
	found, err := l.getAll(ctx, keys)
	for i := 0; i < len(ids) && err == nil; i++ {
		records[i], err = decodeRecord(found[keys[i]], ids[i])
	}
	if err != nil {
		return nil, fmt.Errorf("read people's records: %w", err)
	}
	return records, nil
}
