package ledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// ErrNoLedger means that a table has no person in it.
var ErrNoLedger = errors.New("it has no record of a person, so it is no ledger, or DynamoDB is still restoring it")

// Backup is another table with a ledger's items. It is only read.
type Backup struct {
	ledger *Ledger

	// Until is when its newest item was stored.
	Until time.Time

	People, Items int // the second are what a restore goes through
	Paused        *Pause

	lastScimNumber int64
}

// OpenBackup reads a table once, so that one which cannot be restored is refused before anything changes.
func OpenBackup(ctx context.Context, cfg aws.Config, table string, progress func(items int)) (*Backup, error) {
	b := &Backup{ledger: &Ledger{db: dynamodb.NewFromConfig(cfg), table: &table}}
	err := b.ledger.scanAll(ctx, func(page []item) error {
		for _, i := range page {
			if err := b.survey(i); err != nil {
				return err
			}
		}
		progress(b.Items)
		return nil
	})
	if err == nil && b.People == 0 {
		err = ErrNoLedger
	}
	if err != nil {
		return nil, fmt.Errorf("read the table %s: %w", table, err)
	}
	return b, nil
}

func (b *Backup) survey(i item) (err error) {
	var stored time.Time
	switch k := i.key(); {
	case isRecord(i):
		b.People, stored = b.People+1, time.UnixMilli(i.number(attrSavedAt))
		_, err = decode[lifecycle.Stored](i)
	case isEntry(i):
		stored = leadingTime(strings.TrimPrefix(k.sk, sortHistory))
	case isScimUser(i):
		var u ScimUser
		u, err = decodeScimUser(i)
		stored = u.Modified
	case k == pauseKey(0):
		b.Paused, err = decode[*Pause](i)
		return err
	case k == scimSequenceKey:
		b.lastScimNumber = i.number(attrScimNumber)
		return nil
	default:
		return nil
	}
	if b.Items++; stored.After(b.Until) {
		b.Until = stored.UTC()
	}
	return cmp.Or(err, i.checkFormat())
}

// All other items follow from these three sorts, or are the stack's own, such as its pause.

func isRecord(i item) bool { return i.text("sk") == sortRecord && i[attrData] != nil }
func isEntry(i item) bool  { return strings.HasPrefix(i.text("sk"), sortHistory) }
func isScimUser(i item) bool {
	return strings.HasPrefix(i.text("pk"), "scim#") && strings.HasPrefix(i.text("sk"), "user#")
}

func (l *Ledger) scanAll(ctx context.Context, visit func([]item) error) error {
	pages := dynamodb.NewScanPaginator(l.db, &dynamodb.ScanInput{TableName: l.table, ConsistentRead: aws.Bool(true), Limit: aws.Int32(scanPageItems)})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return err
		}
		items := make([]item, len(page.Items))
		for i, found := range page.Items {
			items[i] = found
		}
		if err := visit(items); err != nil {
			return err
		}
	}
	return nil
}

// Person is what a backup has of someone. User is zero unless they are a SCIM user.
type Person struct {
	Record lifecycle.Record
	User   ScimUser
}

// Page is a part of a backup, small enough to keep in memory.
type Page struct {
	People  []Person
	Entries []history.Entry
	Items   int // as [Backup.Items] counts them
}

// Pages visits all of the backup, in no particular order.
func (b *Backup) Pages(ctx context.Context, visit func(Page) error) error {
	return b.ledger.scanAll(ctx, func(items []item) error {
		var page Page
		for _, i := range items {
			if err := b.add(ctx, &page, i); err != nil {
				return fmt.Errorf("read the table %s: %w", *b.ledger.table, err)
			}
		}
		return visit(page)
	})
}

func (b *Backup) add(ctx context.Context, page *Page, i item) error {
	switch {
	case isEntry(i):
		entry, err := decode[history.Entry](i)
		page.Entries, page.Items = append(page.Entries, entry), page.Items+1
		return err
	case isScimUser(i): // which may be newer than any record
		user, err := decodeScimUser(i)
		if err != nil {
			return err
		}
		record, err := b.ledger.Get(ctx, user.ID)
		page.People, page.Items = append(page.People, Person{record, user}), page.Items+1
		return err
	case isRecord(i):
		stored, err := decode[lifecycle.Stored](i)
		if err != nil {
			return err
		}
		user, err := b.ledger.ScimUser(ctx, stored.ID)
		if page.Items++; user.ID == "" {
			page.People = append(page.People, Person{Record: stored.Record()})
		}
		return err
	}
	return nil
}
