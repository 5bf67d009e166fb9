package ledger

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// These reads are bounded, so that a page of the console costs the same at any size of ledger.

// MarkerQuery asks for a part of the open reviews of one kind, in a fixed order.
type MarkerQuery struct {
	Kind   lifecycle.ReviewKind
	BulkID string // if set, only the people in that review
	After  string // if set, the person whom the last part ended with
	Limit  int
}

// MarkersOf also reports whether further ones follow.
func (l *Ledger) MarkersOf(ctx context.Context, q MarkerQuery) (markers []Marker, more bool, err error) {
	prefix := strings.TrimSuffix(Marker{Kind: q.Kind}.key().sk, keyText("person", ""))
	in := prefixQuery(gateKey.pk, prefix)
	if in.Limit = aws.Int32(int32(min(q.Limit, scanPageItems) + 1)); q.After != "" { //nolint:gosec // it is bounded
		in.ExclusiveStartKey = Marker{PersonID: q.After, Kind: q.Kind}.key().item()
	}
	err = l.query(ctx, in, func(i item) error {
		switch m := (Marker{i.text(attrPerson), q.Kind, i.text(attrBulk)}); {
		case q.BulkID != "" && m.BulkID != q.BulkID:
		case len(markers) == q.Limit:
			return errEnough
		default:
			markers = append(markers, m)
		}
		return i.checkFormat()
	})
	if more = errors.Is(err, errEnough); err != nil && !more {
		return nil, false, fmt.Errorf("list the open reviews: %w", err)
	}
	return markers, more, nil
}

// DueBetween returns the first of the records that are due after one time and by another, and whether there are more.
func (l *Ledger) DueBetween(ctx context.Context, from, to time.Time, limit int32) (due []DueRecord, more bool, err error) {
	out, err := l.db.Query(ctx, &dynamodb.QueryInput{
		TableName: l.table, IndexName: aws.String(DueIndex), Limit: aws.Int32(limit + 1),
		KeyConditionExpression:    aws.String("due_list = :list AND due_at BETWEEN :from AND :to"),
		ExpressionAttributeValues: item{":list": text(dueList), ":from": text(sortable(from) + "$"), ":to": text(sortable(to) + "$")},
	})
	if err != nil {
		return nil, false, fmt.Errorf("read the coming steps: %w", err)
	}
	for _, found := range out.Items[:min(len(out.Items), int(limit))] {
		if r := dueRecordOf(found); !r.isAlert() {
			due = append(due, r)
		}
	}
	return due, len(out.Items) > int(limit), nil
}
