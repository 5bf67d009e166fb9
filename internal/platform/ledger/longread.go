package ledger

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"
)

const longReadFormat = 1

// LongRead is a read of everyone in HR that takes several invocations of intake, each of which is a turn.
// Its pages are in ReadBucket.
type LongRead struct {
	// For is what it is for, and Then what was asked after it began, for which another follows.
	For  Wanted `json:"for"`
	Then Wanted `json:"then,omitzero"`

	// Turn is the one that is being taken if Taken is set, and else the next. NotBefore
	// is when the former is sure to have ended, or when the latter is due.
	Turn      string    `json:"turn"`
	Taken     bool      `json:"taken,omitempty"`
	NotBefore time.Time `json:"not_before,omitzero"`

	Snapshot Snapshot `json:"snapshot,omitzero"` // zero if the next turn begins one

	Progressed time.Time `json:"progressed"`         // when the last part was stored
	Failures   int       `json:"failures,omitempty"` // since then
	Restarts   int       `json:"restarts,omitempty"` // snapshots that were given up
}

// UnderWay reports whether there is such a read.
func (r LongRead) UnderWay() bool { return r.Turn != "" }

// Snapshot is the stored parts of one pass through HR's pages.
type Snapshot struct {
	ID    string    `json:"id"`
	At    time.Time `json:"at"` // when it began
	Parts int       `json:"parts"`
	Whole bool      `json:"whole,omitempty"`
}

// Wanted is what is to be done with a read of everyone.
type Wanted struct {
	Since    time.Time `json:"since"` // when it was first asked for
	Apply    bool      `json:"apply,omitempty"`
	Previews []string  `json:"previews,omitempty"` // by name
}

// mostPreviews keeps the item small. The earliest give way, since their operators are the likeliest to have gone.
const mostPreviews = 5

// Any reports whether anything is wanted.
func (w Wanted) Any() bool { return w.Apply || len(w.Previews) > 0 }

// And returns what serves both w and a later wish.
func (w Wanted) And(later Wanted) Wanted {
	if !w.Any() {
		return later
	}
	previews := slices.DeleteFunc(slices.Clone(w.Previews), func(name string) bool { return slices.Contains(later.Previews, name) })
	previews = append(previews, later.Previews...)
	return Wanted{w.Since, w.Apply || later.Apply, previews[max(0, len(previews)-mostPreviews):]}
}

type storedLongRead struct {
	Format int `json:"format"`
	LongRead
}

func longReadIn(found item) (LongRead, error) {
	data := found.text("long_read")
	if data == "" {
		return LongRead{}, nil
	}
	var stored storedLongRead
	err := json.Unmarshal([]byte(data), &stored)
	if stored.Format > longReadFormat {
		return LongRead{}, fmt.Errorf("the read that is under way has format %d, which needs a later version", stored.Format)
	}
	return stored.LongRead, err
}

// ChangeLongRead stores what change makes of the long read, unless it reports false. If another
// writer comes between, it calls change again. It returns what change last reported.
func (l *Ledger) ChangeLongRead(ctx context.Context, change func(*LongRead) bool) (bool, error) {
	for {
		changed, err := l.changeLongRead(ctx, change)
		if _, raced := errors.AsType[*types.ConditionalCheckFailedException](err); raced {
			continue
		}
		if err != nil {
			return false, fmt.Errorf("note how far a read of HR has come: %w", err)
		}
		return changed, nil
	}
}

func (l *Ledger) changeLongRead(ctx context.Context, change func(*LongRead) bool) (bool, error) {
	found, err := l.get(ctx, hrReadKey)
	if err != nil {
		return false, err
	}
	read, err := longReadIn(found)
	if err != nil || !change(&read) {
		return false, err
	}
	var next []byte
	if read.UnderWay() {
		if next, err = json.Marshal(storedLongRead{longReadFormat, read}); err != nil {
			return false, err
		}
	}
	_, err = l.db.UpdateItem(ctx, &dynamodb.UpdateItemInput{
		TableName: l.table, Key: hrReadKey.item(),
		UpdateExpression: aws.String("SET item_format = :format, long_read = :next"),
		// The last alternative is for the SDK's second try after a lost reply.
		ConditionExpression:       aws.String("attribute_not_exists(long_read) OR long_read = :seen OR long_read = :next"),
		ExpressionAttributeValues: item{":format": number(firstFormat), ":seen": text(found.text("long_read")), ":next": text(string(next))},
	})
	return true, err
}
