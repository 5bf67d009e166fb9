package ledger

import (
	"context"
	"fmt"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"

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

// scanFrom is the number of people from which on one scan is taken to be cheaper than reading each.
const scanFrom = 100

// Each visits the records of the given people, in no particular order.
func (l *Ledger) Each(ctx context.Context, personIDs []string, visit func(lifecycle.Record)) error {
	wanted := make(map[string]bool, len(personIDs))
	for _, id := range personIDs {
		wanted[id] = true
	}
	if len(wanted) >= scanFrom {
		return l.Scan(ctx, Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
			if wanted[r.ID] {
				visit(r)
			}
			return nil
		}})
	}
	for id := range wanted {
		r, err := l.Get(ctx, id)
		if err != nil {
			return err
		}
		visit(r)
	}
	return nil
}
