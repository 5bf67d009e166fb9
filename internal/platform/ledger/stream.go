package ledger

import (
	"strings"

	"github.com/aws/aws-lambda-go/events"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/rule/history"
)

// EntryIn returns the history entry that a record of the table's stream adds, which is zero if it adds none.
func EntryIn(record events.DynamoDBEventRecord) (history.Entry, error) {
	added := item{}
	for name, value := range record.Change.NewImage {
		switch value.DataType() {
		case events.DataTypeString:
			added[name] = text(value.String())
		case events.DataTypeNumber:
			added[name] = &types.AttributeValueMemberN{Value: value.Number()}
		default:
		}
	}
	if record.EventName != string(events.DynamoDBOperationTypeInsert) || !strings.HasPrefix(added.text("sk"), sortHistory) || added[attrCopied] != nil {
		return history.Entry{}, nil
	}
	return decode[history.Entry](added)
}
