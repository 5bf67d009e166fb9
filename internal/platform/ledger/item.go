package ledger

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// An item has the lowest format that describes it, so that after a rollback the
// earlier version can still use most of them. A new format is needed when that
// version would misread an item or drop something from it.
const (
	firstFormat  = 1
	secondFormat = 2
	thirdFormat  = 3
	latestFormat = thirdFormat
)

func formatOf(r lifecycle.Stored) int64 {
	if !lifecycle.IsEmployee(r.ID) || len(r.Sponsors) > 0 || r.BackedUp != nil || r.Undone != nil || len(r.Remakes) > 0 || r.Intent != nil && r.Intent.Remake != nil {
		return thirdFormat
	}
	if len(r.Revocations) > 0 || r.Lost != nil && r.Lost.Certification != "" || r.Intent != nil && r.Intent.Cause.Revokes() {
		return thirdFormat
	}
	if r.Withheld.IsWhole() || r.Hold.Is(lifecycle.Undecided) && r.Hold.Kind == lifecycle.DoubtfulRecord || r.Hold != nil && r.Hold.Kind == lifecycle.Handover || r.Double != nil {
		return thirdFormat
	}
	if r.Hold != nil && (r.Hold.Kind != lifecycle.RemovalLimit || !r.Hold.Ahead.IsZero()) || r.Withheld != nil || len(r.Declined) > 0 || len(r.PassedOver) > 0 ||
		r.UserName != "" || r.Acknowledged != "" || r.Reread != nil || r.Lost != nil || r.Crossed != nil || !r.NotBefore.IsZero() || r.Stopped || r.Clash != nil && r.Clash.Lasting ||
		len(r.Also) > 0 || r.Account != nil && r.Account.Further || r.Urgent || !r.Dismissed.IsZero() || r.Disowned != nil && r.Disowned.To != "" {
		return secondFormat
	}
	return firstFormat
}

// DueIndex is the name of the table's index of records that have a due time.
const DueIndex = "due"

const (
	attrFormat     = "item_format"
	attrData       = "item_data"
	attrPerson     = "person_id"
	attrUser       = "user_id"
	attrRevision   = "revision"
	attrSavedAt    = "saved_at"
	attrLeaseOwner = "lease_owner"
	attrLeaseUntil = "lease_until"
	attrDueList    = "due_list"
	attrDueAt      = "due_at"
	attrDueQueue   = "due_queue"
	attrExpires    = "expires_at"
	attrReviewKind = "review_kind"
	attrBulk       = "bulk_id"
	attrHeld       = "held_count"

	sortRecord  = "record"
	sortHistory = "history#"

	// sortableTime orders as text the way it does as time.
	sortableTime = "2006-01-02T15:04:05.000000000Z"

	// maxKeyText keeps every key within DynamoDB's 1,024 bytes for a sort key.
	maxKeyText = 500
)

type key struct{ pk, sk string }

func recordKey(personID string) key { return key{keyText("person", personID), sortRecord} }
func linkKey(userID string) key     { return key{keyText("account", userID), "link"} }
func claimKey(address string) key   { return key{keyText("address", strings.ToLower(address)), "claim"} }

var gateKey = key{"removals", "gate"}

// keyText takes a text of any length. A hash gets its own separator, so that
// no short text can collide with one.
func keyText(kind, text string) string {
	if len(text) > maxKeyText {
		return fmt.Sprintf("%s@%x", kind, sha256.Sum256([]byte(text)))
	}
	return kind + "#" + text
}

func (k key) item() item { return item{"pk": text(k.pk), "sk": text(k.sk)} }

// stored begins an item to be written under k.
func (k key) stored() item {
	i := k.item()
	i[attrFormat] = number(firstFormat)
	return i
}

// item is a DynamoDB item, or the values of an expression.
type item map[string]types.AttributeValue

func text(s string) types.AttributeValue { return &types.AttributeValueMemberS{Value: s} }

func number(n int64) types.AttributeValue {
	return &types.AttributeValueMemberN{Value: strconv.FormatInt(n, 10)}
}

func (i item) key() key { return key{i.text("pk"), i.text("sk")} }

func (i item) text(name string) string {
	if s, ok := i[name].(*types.AttributeValueMemberS); ok {
		return s.Value
	}
	return ""
}

func (i item) number(name string) int64 {
	if n, ok := i[name].(*types.AttributeValueMemberN); ok {
		value, _ := strconv.ParseInt(n.Value, 10, 64)
		return value
	}
	return 0
}

func (i item) checkFormat() error {
	if found := i.number(attrFormat); found > latestFormat {
		return fmt.Errorf("%w: it has format %d, and this version reads up to %d", ErrNewerFormat, found, latestFormat)
	}
	return nil
}

// decode reads the JSON that an item carries. An item without any gives the
// zero value.
func decode[T any](i item) (T, error) {
	var value T
	if err := i.checkFormat(); err != nil || i[attrData] == nil {
		return value, err
	}
	if err := json.Unmarshal([]byte(i.text(attrData)), &value); err != nil {
		return value, fmt.Errorf("decode the ledger item %q %q: %w", i.text("pk"), i.text("sk"), err)
	}
	return value, nil
}

func encode[T any](k key, value T) (item, error) {
	data, err := function.JSON(value)
	if err != nil {
		return nil, fmt.Errorf("encode a ledger item: %w", err)
	}
	i := k.stored()
	i[attrData] = text(data)
	return i, nil
}

func decodeRecord(i item, personID string) (lifecycle.Record, error) {
	stored, err := decode[lifecycle.Stored](i)
	stored.ID = personID
	return stored.Record(), err
}

func sortable(t time.Time) string { return t.UTC().Format(sortableTime) }

// maxFactBytes leaves room in an item of 400 KB for an id of 64 KiB and for
// Helix's record of an account that is about to be deleted.
const maxFactBytes = 100 << 10

// Fits reports whether a record with these facts is sure to fit in an item.
func Fits(facts lifecycle.Facts) bool {
	encoded, err := encode(key{}, facts)
	return err == nil && len(encoded.text(attrData)) <= maxFactBytes
}
