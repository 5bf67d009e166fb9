package ledger

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
)

var hrReadKey = key{"hr", "read"}

// HRRead is how a read of everyone in HR came out.
type HRRead struct {
	At       time.Time `json:"at"` // when it began
	People   int       `json:"people"`
	Result   string    `json:"result,omitempty"`  // the totals, if it was applied
	Problem  string    `json:"problem,omitempty"` // why it failed, or fell short
	Warnings []string  `json:"warnings,omitempty"`
	Long     bool      `json:"long,omitempty"` // whether it took several invocations
}

// HRReads is what is known of the reads so far.
type HRReads struct {
	// Since is when the last complete one began, or else when the wait for the first did.
	Since time.Time

	Last *HRRead // nil if none is on record

	Long LongRead // zero if none is under way
}

// AwaitHRRead stores the time from which on the first read is awaited.
func (l *Ledger) AwaitHRRead(ctx context.Context, from time.Time) error {
	return l.setHRRead(ctx, "read_at = :at", item{":at": text(sortable(from))})
}

// NoteHRRead stores how a read came out. After one with a Problem, a complete one is still awaited.
func (l *Ledger) NoteHRRead(ctx context.Context, read HRRead) error {
	data, err := json.Marshal(read)
	if err != nil {
		return fmt.Errorf("note a read of HR: %w", err)
	}
	if read.Problem != "" {
		return l.setHRRead(ctx, "last_read = :read", item{":read": text(string(data))})
	}
	return l.setHRRead(ctx, "last_read = :read, read_at = :at", item{":read": text(string(data)), ":at": text(sortable(read.At))})
}

func (l *Ledger) setHRRead(ctx context.Context, set string, values item) error {
	values[":format"] = number(firstFormat)
	_, err := l.db.UpdateItem(ctx, &dynamodb.UpdateItemInput{
		TableName: l.table, Key: hrReadKey.item(),
		UpdateExpression: aws.String("SET item_format = :format, " + set), ExpressionAttributeValues: values,
	})
	if err != nil {
		return fmt.Errorf("note a read of HR: %w", err)
	}
	return nil
}

// HRReads returns what was noted.
func (l *Ledger) HRReads(ctx context.Context) (HRReads, error) {
	found, err := l.get(ctx, hrReadKey)
	reads := HRReads{Since: leadingTime(found.text("read_at"))}
	if last := found.text("last_read"); err == nil && last != "" {
		err = json.Unmarshal([]byte(last), &reads.Last)
	}
	if err == nil {
		reads.Long, err = longReadIn(found)
	}
	if err != nil {
		return HRReads{}, fmt.Errorf("see when HR was last read: %w", err)
	}
	return reads, nil
}
