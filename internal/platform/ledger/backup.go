package ledger

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"golang.org/x/sync/errgroup"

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

// parallelReads is for SCIM users, each of whom takes two reads beside the scan.
const parallelReads = 16

// Pages visits all of the backup, in no particular order.
func (b *Backup) Pages(ctx context.Context, visit func(Page) error) error {
	return b.ledger.scanAll(ctx, func(items []item) error {
		page, err := b.page(ctx, items)
		if err != nil {
			return fmt.Errorf("read the table %s: %w", *b.ledger.table, err)
		}
		return visit(page)
	})
}

func (b *Backup) page(ctx context.Context, items []item) (Page, error) {
	items = slices.DeleteFunc(items, func(i item) bool { return !isEntry(i) && !isRecord(i) && !isScimUser(i) })
	people, entries := make([]Person, len(items)), make([]history.Entry, len(items))
	var group errgroup.Group
	group.SetLimit(parallelReads)
	for n, i := range items {
		group.Go(func() (err error) {
			if isEntry(i) {
				entries[n], err = decode[history.Entry](i)
			} else {
				people[n], err = b.person(ctx, i)
			}
			return err
		})
	}
	err := group.Wait()
	return Page{
		People:  slices.DeleteFunc(people, func(p Person) bool { return p.Record.ID == "" }),
		Entries: slices.DeleteFunc(entries, func(e history.Entry) bool { return e.ID == "" }),
		Items:   len(items),
	}, err
}

// person is zero for the record of a SCIM user. They come with their user, which may be newer than any record.
func (b *Backup) person(ctx context.Context, i item) (p Person, err error) {
	if isScimUser(i) {
		if p.User, err = decodeScimUser(i); err == nil {
			p.Record, err = b.ledger.Get(ctx, p.User.ID)
		}
		return p, err
	}
	stored, err := decode[lifecycle.Stored](i)
	if err != nil {
		return p, err
	}
	user, err := b.ledger.ScimUser(ctx, stored.ID)
	if user.ID == "" {
		p.Record = stored.Record()
	}
	return p, err
}
