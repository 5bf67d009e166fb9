package ledger

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"

	"github.com/helixprov/helixprov/internal/rule/certify"
)

// Owed is a mail that a decider is to get. It has no address, so there is nothing in it to forget.
type Owed struct {
	At            time.Time `json:"at"`
	Certification string    `json:"certification"`
	Desk          Desk      `json:"desk"`
	Reminder      bool      `json:"reminder,omitempty"`
}

const (
	sortOwed = "owed#"

	// mailGap makes one mail of the accounts that someone is given one after another.
	mailGap = 5 * time.Minute

	// owedFor is how long a mail outlasts its time, in a stack that sends none.
	owedFor = 30 * 24 * time.Hour
)

func (o Owed) key() key {
	return key{mailedKey.pk, fmt.Sprintf("%s%s#%s#%s#%t", sortOwed, sortable(o.At), o.Certification, o.Desk, o.Reminder)}
}

func (o Owed) item() item {
	stored, _ := encodeThird(o.key(), o) // it has only texts, and a time near now
	stored[attrExpires] = number(o.At.Add(owedFor).Unix())
	return stored
}

// mailsTo are those of someone who is given accounts at the given time.
func mailsTo(desk Desk, c certify.Certification, at time.Time) []item {
	mails := []item{Owed{at.UTC(), c.Name, desk, false}.item()}
	if c.Reminder.After(at) {
		mails = append(mails, Owed{c.Reminder, c.Name, desk, true}.item())
	}
	return mails
}

// EachOwed visits the mails that are due by the given time, earliest first, until visit returns false.
func (l *Ledger) EachOwed(ctx context.Context, by time.Time, visit func(Owed) bool) error {
	err := l.query(ctx, &dynamodb.QueryInput{
		KeyConditionExpression:    aws.String("pk = :pk AND sk BETWEEN :from AND :to"),
		ExpressionAttributeValues: item{":pk": text(mailedKey.pk), ":from": text(sortOwed), ":to": text(sortOwed + sortable(by) + "$")},
		ConsistentRead:            aws.Bool(true),
	}, func(i item) error {
		o, err := decode[Owed](i)
		if err == nil && !visit(o) {
			return errEnough
		}
		return err
	})
	if err != nil && !errors.Is(err, errEnough) {
		return fmt.Errorf("list the mails that are owed: %w", err)
	}
	return nil
}

// PutOff takes a mail for this run, and leaves it to come due again in case that fails.
// It fails with [ErrMailTaken] if another run was quicker.
func (l *Ledger) PutOff(ctx context.Context, o Owed, until time.Time) (Owed, error) {
	taken := l.remove(o.key())
	taken.Delete.ConditionExpression, taken.ifRefused = aws.String("attribute_exists(pk)"), ErrMailTaken
	o.At = until.UTC()
	if err := l.commit(ctx, []write{taken, l.put(o.item(), "", nil, nil)}); err != nil {
		return o, fmt.Errorf("take a mail that is owed: %w", err)
	}
	return o, nil
}

// Settle removes a mail that was sent, or is no longer needed.
func (l *Ledger) Settle(ctx context.Context, o Owed) error {
	if _, err := l.db.DeleteItem(ctx, &dynamodb.DeleteItemInput{TableName: l.table, Key: o.key().item()}); err != nil {
		return fmt.Errorf("note a mail as sent: %w", err)
	}
	return nil
}
