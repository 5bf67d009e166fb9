package ledger

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/rule/certify"
)

// Why something cannot be done with a certification.
var (
	ErrNoCertification = errors.New("there is no such certification")
	ErrNameUsed        = errors.New("there is a certification of that name already")
	ErrMovedOn         = errors.New("the certification has changed since it was read")
)

// A certification's counts change with each decision, so they are beside its JSON.
const (
	certificationsKey = "certifications"

	attrStage  = "stage"
	attrKeep   = "keep_count"
	attrRemove = "remove_count"
	attrEdits  = "edit_count"
)

// Names that differ in letter case would be one folder on most laptops.
func certificationKey(name string) key {
	return key{certificationsKey, keyText("name", strings.ToLower(name))}
}

func decodeCertification(i item) (certify.Certification, error) {
	c, err := decode[certify.Certification](i)
	c.Tally = certify.Tally{Keep: int(i.number(attrKeep)), Remove: int(i.number(attrRemove)), Edits: int(i.number(attrEdits))}
	return c, err
}

// Certification returns one by its name, in any letter case, or fails with [ErrNoCertification].
func (l *Ledger) Certification(ctx context.Context, name string) (certify.Certification, error) {
	found, err := l.get(ctx, certificationKey(name))
	if err != nil {
		return certify.Certification{}, fmt.Errorf("read a certification: %w", err)
	}
	if len(found) == 0 {
		return certify.Certification{}, ErrNoCertification
	}
	return decodeCertification(found)
}

// Certifications returns all, the newest first.
func (l *Ledger) Certifications(ctx context.Context) (all []certify.Certification, err error) {
	err = l.query(ctx, prefixQuery(certificationsKey, "name"), func(i item) error {
		c, err := decodeCertification(i)
		all = append(all, c)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("list the certifications: %w", err)
	}
	slices.SortFunc(all, func(a, b certify.Certification) int { return b.StartedAt.Compare(a.StartedAt) })
	return all, nil
}

// AddCertification stores a new one, or fails with [ErrNameUsed].
func (l *Ledger) AddCertification(ctx context.Context, c certify.Certification) error {
	stored, err := encodeThird(certificationKey(c.Name), c)
	if err != nil {
		return err
	}
	stored[attrStage], stored[attrKeep], stored[attrRemove], stored[attrEdits] = text(string(c.State)), number(0), number(0), number(0)
	if err := l.commit(ctx, []write{l.put(stored, unlessThere, nil, ErrNameUsed)}); err != nil {
		return fmt.Errorf("store a certification: %w", err)
	}
	return nil
}

// SaveCertification stores c, which was in the state from. It fails with [ErrMovedOn] if it is no
// longer, or if its removals have changed since c was read.
func (l *Ledger) SaveCertification(ctx context.Context, c certify.Certification, from certify.State) error {
	stored, err := encode(key{}, c)
	for attempt := 1; err == nil; attempt++ {
		_, err = l.db.UpdateItem(ctx, &dynamodb.UpdateItemInput{
			TableName: l.table, Key: certificationKey(c.Name).item(),
			UpdateExpression:    new("SET item_data = :data, stage = :to"),
			ConditionExpression: new("stage = :from AND edit_count = :edits"),
			ExpressionAttributeValues: item{
				":data": stored[attrData], ":to": text(string(c.State)), ":from": text(string(from)), ":edits": number(int64(c.Edits)),
			},
		})
		switch {
		case err == nil:
			return nil
		case conditionFailed(err):
			return ErrMovedOn
		case contended(err) && attempt < commitAttempts:
			err = pause(ctx, attempt)
		}
	}
	return fmt.Errorf("store a certification: %w", err)
}

// counting adds to a certification's counts, as long as it is in the state that it was read in.
func (l *Ledger) counting(c certify.Certification, t certify.Tally) write {
	values := item{":stage": text(string(c.State)), ":keep": number(int64(t.Keep)), ":remove": number(int64(t.Remove)), ":edits": number(int64(t.Edits))}
	return l.update(certificationKey(c.Name), "ADD keep_count :keep, remove_count :remove, edit_count :edits", "stage = :stage", values, ErrMovedOn)
}

func encodeThird[T any](k key, value T) (item, error) {
	stored, err := encode(k, value)
	if err == nil {
		stored[attrFormat] = number(thirdFormat)
	}
	return stored, err
}

// requestsAtOnce is DynamoDB's limit for one batch of writes.
const requestsAtOnce = 25

// writeAll makes up to requestsAtOnce writes, which need not succeed together.
func (l *Ledger) writeAll(ctx context.Context, requests []types.WriteRequest) error {
	for attempt := 1; len(requests) > 0; attempt++ {
		out, err := l.db.BatchWriteItem(ctx, &dynamodb.BatchWriteItemInput{RequestItems: map[string][]types.WriteRequest{*l.table: requests}})
		if err != nil {
			return err
		}
		if requests = out.UnprocessedItems[*l.table]; len(requests) > 0 {
			if err := pause(ctx, attempt); err != nil {
				return err
			}
		}
	}
	return nil
}
