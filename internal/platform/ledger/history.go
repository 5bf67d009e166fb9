package ledger

import (
	"context"
	"crypto/rand"
	"fmt"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"

	"github.com/helixprov/helixprov/internal/rule/history"
)

func (l *Ledger) historyWrites(personID string, entries []history.Entry) ([]write, error) {
	now := l.now()
	writes := make([]write, len(entries))
	for i, entry := range entries {
		entry.ID, entry.PersonID = fmt.Sprintf("%s#%02d%.8s", sortable(now), i, rand.Text()), personID
		entry.At = entry.At.UTC()
		stored, err := encode(key{recordKey(personID).pk, sortHistory + entry.ID}, entry)
		if err != nil {
			return nil, err
		}
		stored[attrExpires] = number(now.AddDate(0, 0, l.historyDays).Unix())
		writes[i] = l.put(stored, "", nil, nil)
	}
	return writes, nil
}

// History returns a person's history, oldest first.
func (l *Ledger) History(ctx context.Context, personID string) ([]history.Entry, error) {
	var entries []history.Entry
	err := l.query(ctx, prefixQuery(recordKey(personID).pk, sortHistory), func(i item) error {
		entry, err := decode[history.Entry](i)
		entries = append(entries, entry)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("read a person's history: %w", err)
	}
	return entries, nil
}

func (l *Ledger) eraseHistory(ctx context.Context, personID string) error {
	err := l.query(ctx, prefixQuery(recordKey(personID).pk, sortHistory), func(i item) error {
		_, err := l.db.DeleteItem(ctx, &dynamodb.DeleteItemInput{TableName: l.table, Key: key{i.text("pk"), i.text("sk")}.item()})
		return err
	})
	if err != nil {
		return fmt.Errorf("erase a person's history: %w", err)
	}
	return nil
}

func prefixQuery(pk, prefix string) *dynamodb.QueryInput {
	return &dynamodb.QueryInput{
		KeyConditionExpression:    aws.String("pk = :pk AND begins_with(sk, :prefix)"),
		ExpressionAttributeValues: item{":pk": text(pk), ":prefix": text(prefix)},
		ConsistentRead:            aws.Bool(true),
	}
}
