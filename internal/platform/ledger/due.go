package ledger

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

const (
	dueList = "due"

	// recheckMark follows the queue's name in a due time that is only for a review.
	recheckMark = " recheck"
)

// DueRecord is a record that needs a worker.
type DueRecord struct {
	PersonID string
	lifecycle.Due
	key      key // of the record, or of a SCIM user or an alert with news for it
	revision string
}

func dueRecordOf(i item) DueRecord {
	return DueRecord{i.text(attrPerson), dueOf(i), i.key(), i.text(attrRevision)}
}

// dueText ends in the person's key, so that no two records tie in the index.
func dueText(personID string, at time.Time) string {
	return sortable(at) + "#" + recordKey(personID).pk
}

func setDue(record item, personID string, due lifecycle.Due) {
	if !due.At.IsZero() {
		record[attrDueList], record[attrDueAt] = text(dueList), text(dueText(personID, due.At))
		queue := string(due.Queue)
		if due.Recheck {
			queue += recheckMark
		}
		record[attrDueQueue], record[attrPerson] = text(queue), text(personID)
	}
}

// dueOf undoes setDue.
func dueOf(record item) lifecycle.Due {
	queue, recheck := strings.CutSuffix(record.text(attrDueQueue), recheckMark)
	return lifecycle.Due{At: leadingTime(record.text(attrDueAt)), Queue: event.Type(queue), Recheck: recheck}
}

// EachDue visits the records that are due by the given time, earliest first.
// It reads an index, which can be a moment behind.
func (l *Ledger) EachDue(ctx context.Context, by time.Time, visit func(DueRecord) error) error {
	err := l.query(ctx, &dynamodb.QueryInput{
		IndexName:                 aws.String(DueIndex),
		KeyConditionExpression:    aws.String("due_list = :list AND due_at < :by"),
		ExpressionAttributeValues: item{":list": text(dueList), ":by": text(sortable(by) + "$")}, // $ follows #
	}, func(i item) error {
		found := dueRecordOf(i)
		if found.isAlert() {
			return l.eachAlerted(ctx, found, visit)
		}
		return visit(found)
	})
	if err != nil {
		return fmt.Errorf("go through the due records: %w", err)
	}
	return nil
}

// Postpone moves a record's due time, unless a worker has saved it since it
// was found due.
func (l *Ledger) Postpone(ctx context.Context, r DueRecord, to time.Time) error {
	_, err := l.db.UpdateItem(ctx, &dynamodb.UpdateItemInput{
		TableName:           l.table,
		Key:                 r.key.item(),
		UpdateExpression:    aws.String("SET due_at = :to"),
		ConditionExpression: aws.String("revision = :revision AND item_format <= :format"),
		ExpressionAttributeValues: item{
			":to": text(dueText(r.PersonID, to)), ":revision": text(r.revision), ":format": number(latestFormat),
		},
	})
	if err != nil && !conditionFailed(err) && !contended(err) {
		return fmt.Errorf("postpone a due record: %w", err)
	}
	return nil
}

// leadingTime reads the time at the start of a key.
func leadingTime(key string) time.Time {
	stamp, _, _ := strings.Cut(key, "#")
	at, _ := time.Parse(sortableTime, stamp) // this package wrote it
	return at
}
