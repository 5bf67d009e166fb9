package ledger

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/function"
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

	// Parallel has several parts of the table read at once. That holds a few more pages
	// in memory, and the order then differs from one scan of a table to the next.
	Parallel bool
}

// scanSegments would take about 10,000 read units a second, of the 12,000 that even a new on-demand table gives.
const scanSegments = 4

// scanPageItems is about DynamoDB's own limit of 1 MB a page, which emulators lack.
const scanPageItems = 2000

// Scan reads the whole ledger. It reads a few pages ahead, and makes the visits one at a time on the caller's goroutine.
func (l *Ledger) Scan(ctx context.Context, v Visitor) error {
	ctx, cancel := context.WithCancel(ctx)
	group, ctx := errgroup.WithContext(ctx)
	defer func() { cancel(); _ = group.Wait() }()
	pages := make(chan decoding, 1)
	for _, in := range l.scanInputs(v) {
		group.Go(func() error { return function.Safely(func() error { return l.scanInto(ctx, in, pages) }) })
	}
	go func() { _ = group.Wait(); close(pages) }()
	for decoded := range pages {
		page, err := decoded()
		if err == nil {
			err = v.visit(page)
		}
		if err != nil {
			return err
		}
	}
	return group.Wait()
}

// scanInputs has one input for each segment.
func (l *Ledger) scanInputs(v Visitor) []dynamodb.ScanInput {
	from := sortHistory + sortable(v.Since)
	if v.Entry == nil {
		from = sortHistory + "~" // after any time
	}
	whole := dynamodb.ScanInput{
		TableName:                 l.table,
		ConsistentRead:            aws.Bool(true),
		Limit:                     aws.Int32(scanPageItems),
		FilterExpression:          aws.String("sk = :record OR (begins_with(sk, :history) AND sk >= :from)"),
		ExpressionAttributeValues: item{":record": text(sortRecord), ":history": text(sortHistory), ":from": text(from)},
	}
	if !v.Parallel {
		return []dynamodb.ScanInput{whole}
	}
	segments := slices.Repeat([]dynamodb.ScanInput{whole}, scanSegments)
	for i := range int32(scanSegments) {
		segments[i].Segment, segments[i].TotalSegments = new(i), aws.Int32(scanSegments)
	}
	return segments
}

// scanned is a page, decoded.
type scanned []scannedItem

// decoding waits for a page to be decoded. That is most of a scan's work, so it is done beside the reads and the visits.
type decoding func() (scanned, error)

func startDecoding(items []map[string]types.AttributeValue) decoding {
	wait := sync.OnceValues(func() (scanned, error) {
		page := make(scanned, len(items))
		return page, function.Safely(func() (err error) {
			for i := 0; i < len(items) && err == nil; i++ {
				page[i], err = decodeScanned(items[i])
			}
			return err
		})
	})
	go func() { _, _ = wait() }()
	return wait
}

// scannedItem is an entry, a record, or neither: a lease that nothing was saved under.
type scannedItem struct {
	entry  *history.Entry
	record *lifecycle.Record
	saved  time.Time
}

func (l *Ledger) scanInto(ctx context.Context, in dynamodb.ScanInput, out chan<- decoding) error {
	for pages := dynamodb.NewScanPaginator(l.db, &in); pages.HasMorePages(); {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return fmt.Errorf("scan the ledger: %w", err)
		}
		select {
		case out <- startDecoding(page.Items):
		case <-ctx.Done():
			return fmt.Errorf("scan the ledger: %w", ctx.Err())
		}
	}
	return nil
}

func decodeScanned(i item) (scannedItem, error) {
	if i.text("sk") != sortRecord {
		entry, err := decode[history.Entry](i)
		return scannedItem{entry: &entry}, err
	}
	stored, err := decode[lifecycle.Stored](i)
	if err != nil || stored.ID == "" {
		return scannedItem{}, err
	}
	return scannedItem{record: new(stored.Record()), saved: time.UnixMilli(i.number(attrSavedAt) + 1)}, nil // it is rounded down
}

func (v Visitor) visit(page scanned) (err error) {
	for i := 0; i < len(page) && err == nil; i++ {
		switch found := page[i]; {
		case found.entry != nil:
			err = v.Entry(*found.entry)
		case found.record != nil:
			err = v.Record(*found.record, found.saved)
		}
	}
	return err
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
