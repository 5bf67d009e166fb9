package ledger

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb"
	"github.com/aws/aws-sdk-go-v2/service/dynamodb/types"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

const (
	// scimBlock is how many users share a partition. With a count for each, a
	// page is found without reading the pages before it.
	scimBlock = 200

	// scimDueAfter is when the release function steps in for a message that was never sent.
	scimDueAfter = 5 * time.Second

	scimAttempts    = 40
	attrScimNumber  = "last_number"
	scimCountPrefix = "block_"
)

// Why a SCIM user cannot be written.
var (
	ErrNoScimUser = errors.New("there is no such SCIM user")
	ErrNameTaken  = errors.New("another SCIM user has this userName")

	errScimChanged = errors.New("others keep changing the SCIM user")
)

// ScimUser is a user of the SCIM endpoint. It lies beside the record with the same id,
// so that a request never waits for a worker's lease.
type ScimUser struct {
	ID       string    `json:"id"`
	Created  time.Time `json:"created"`
	Modified time.Time `json:"modified"`

	// Resource is nil once the user is deleted. The rest stays until a worker has received it.
	Resource json.RawMessage `json:"resource,omitempty"`
	Name     ScimKey         `json:"name,omitempty"` // which no other user has
	Keys     []ScimKey       `json:"keys,omitempty"`

	Push lifecycle.Push `json:"push"`

	// Pending is the queue of the worker that is yet to receive Push, if any.
	Pending event.Type `json:"-"`

	revision string
}

// ScimKey is a value by which users are found.
type ScimKey string

// ScimKeyOf takes a text of any length.
func ScimKeyOf(value string) ScimKey {
	return ScimKey(fmt.Sprintf("%.16x", sha256.Sum256([]byte(value))))
}

var (
	scimSequenceKey = key{"scim", "sequence"}
	scimCountsKey   = key{"scim", "counts"}

	scimID = regexp.MustCompile(`^scim-([1-9][0-9]{0,9})-[a-z2-7]{12}$`)
)

func scimBlockKey(block int) string  { return "scim#" + strconv.Itoa(block) }
func scimNameKey(name ScimKey) key   { return key{"scim-name#" + string(name), "name"} }
func scimSharedKey(k ScimKey) string { return "scim-key#" + string(k) }

func scimUserKey(id string) key {
	n := scimNumber(id)
	return key{scimBlockKey(n / scimBlock), fmt.Sprintf("user#%010d#%s", n, id)}
}

// scimNumber is a user's place in the order of creation, or 0 if id is no SCIM user's.
func scimNumber(id string) (n int) {
	if m := scimID.FindStringSubmatch(id); m != nil {
		n, _ = strconv.Atoi(m[1])
	}
	return n
}

// IsScimID reports whether a person's id has the form of a SCIM user's.
func IsScimID(id string) bool { return scimNumber(id) != 0 }

// ScimUser returns the user with a person's id, which is zero if there is none.
func (l *Ledger) ScimUser(ctx context.Context, id string) (ScimUser, error) {
	if !IsScimID(id) {
		return ScimUser{}, nil
	}
	found, err := l.get(ctx, scimUserKey(id))
	if err != nil {
		return ScimUser{}, fmt.Errorf("read a SCIM user: %w", err)
	}
	return decodeScimUser(found)
}

func decodeScimUser(i item) (ScimUser, error) {
	u, err := decode[ScimUser](i)
	u.Pending, u.revision = event.Type(i.text(attrDueQueue)), i.text(attrRevision)
	return u, err
}

// AddScimUser stores u under a new id, or fails with [ErrNameTaken]. The id's random
// part keeps it from being given again even after the table is restored.
func (l *Ledger) AddScimUser(ctx context.Context, u ScimUser) (ScimUser, error) {
	out, err := l.db.UpdateItem(ctx, &dynamodb.UpdateItemInput{
		TableName: l.table, Key: scimSequenceKey.item(), ReturnValues: types.ReturnValueAllNew,
		UpdateExpression:          aws.String("SET item_format = :format ADD last_number :one"),
		ExpressionAttributeValues: item{":format": number(secondFormat), ":one": number(1)},
	})
	if err != nil {
		return u, fmt.Errorf("number a SCIM user: %w", err)
	}
	u.ID = fmt.Sprintf("scim-%d-%.12s", item(out.Attributes).number(attrScimNumber), strings.ToLower(rand.Text()))
	for attempt := 1; ; attempt++ {
		saved, err := l.saveScimUser(ctx, ScimUser{}, u)
		if !againAfter(ctx, err, attempt) {
			return saved, err
		}
	}
}

// ChangeScimUser stores what edit makes of a user, and calls it again if another
// change came between. It can fail with [ErrNoScimUser] or [ErrNameTaken].
func (l *Ledger) ChangeScimUser(ctx context.Context, id string, edit func(ScimUser) (ScimUser, error)) (ScimUser, error) {
	for attempt := 1; ; attempt++ {
		before, err := l.ScimUser(ctx, id)
		if err != nil || before.Resource == nil {
			return before, cmp.Or(err, ErrNoScimUser)
		}
		after, err := edit(before)
		if err != nil || slices.Equal(after.Resource, before.Resource) && after.Push.At.Equal(before.Push.At) {
			return before, err
		}
		if after, err = l.saveScimUser(ctx, before, after); !againAfter(ctx, err, attempt) {
			return after, err
		}
	}
}

func againAfter(ctx context.Context, err error, attempt int) bool {
	return (errors.Is(err, errScimChanged) || contended(err)) && attempt < scimAttempts && pause(ctx, attempt) == nil
}

func (l *Ledger) saveScimUser(ctx context.Context, before, u ScimUser) (ScimUser, error) {
	u.Modified, u.revision = l.now(), rand.Text()
	u.Created = cmp.Or(before.Created, u.Modified)
	stored, err := encode(scimUserKey(u.ID), u)
	if err != nil {
		return u, err
	}
	stored[attrFormat], stored[attrRevision] = number(secondFormat), text(u.revision)
	if u.Pending != "" {
		setDue(stored, u.ID, lifecycle.Due{At: l.now().Add(scimDueAfter), Queue: u.Pending})
	}
	put := l.put(stored, "attribute_not_exists(pk)", nil, errScimChanged)
	if before.ID != "" {
		put = l.put(stored, sameRevision, item{":revision": text(before.revision)}, errScimChanged)
	}
	err = l.commit(ctx, append([]write{put}, l.scimIndexWrites(u.ID, before, u)...))
	if errors.Is(err, errScimChanged) { // the SDK may have repeated a request whose reply was lost
		if found, readErr := l.ScimUser(ctx, u.ID); readErr != nil || found.revision == u.revision || before.ID == "" && found.ID != "" {
			err = readErr
		}
	}
	if err != nil {
		return u, fmt.Errorf("save a SCIM user: %w", err)
	}
	return u, nil
}

const sameRevision = "revision = :revision"

// scimIndexWrites keep the keys and the counts in step with a user.
func (l *Ledger) scimIndexWrites(id string, before, after ScimUser) (writes []write) {
	if before.Name != after.Name && before.Name != "" {
		writes = append(writes, l.remove(scimNameKey(before.Name)))
	}
	if before.Name != after.Name && after.Name != "" {
		writes = append(writes, l.own(scimNameKey(after.Name), id, ErrNameTaken))
	}
	for _, k := range before.Keys {
		if !slices.Contains(after.Keys, k) {
			writes = append(writes, l.remove(key{scimSharedKey(k), id}))
		}
	}
	for _, k := range after.Keys {
		if !slices.Contains(before.Keys, k) {
			writes = append(writes, l.put(key{scimSharedKey(k), id}.stored(), "", nil, nil))
		}
	}
	if exists := after.Resource != nil; exists != (before.Resource != nil) {
		by := int64(-1)
		if exists {
			by = 1
		}
		count := "SET item_format = :format ADD " + scimCountPrefix + strconv.Itoa(scimNumber(id)/scimBlock) + " :by"
		writes = append(writes, l.update(scimCountsKey, count, "attribute_not_exists(pk) OR item_format <= :format", item{":format": number(secondFormat), ":by": number(by)}, ErrNewerFormat))
	}
	return writes
}

// Received notes that the person's record has u's push, unless there is a newer one.
func (l *Ledger) Received(ctx context.Context, u ScimUser) (err error) {
	k, condition, values := scimUserKey(u.ID).item(), aws.String(sameRevision), item{":revision": text(u.revision)}
	switch {
	case u.Pending == "":
	case u.Resource == nil:
		_, err = l.db.DeleteItem(ctx, &dynamodb.DeleteItemInput{TableName: l.table, Key: k, ConditionExpression: condition, ExpressionAttributeValues: values})
	default:
		_, err = l.db.UpdateItem(ctx, &dynamodb.UpdateItemInput{
			TableName: l.table, Key: k, ConditionExpression: condition, ExpressionAttributeValues: values,
			UpdateExpression: aws.String("REMOVE due_list, due_at, due_queue"),
		})
	}
	if err != nil && !conditionFailed(err) {
		return fmt.Errorf("mark a SCIM user as received: %w", err)
	}
	return nil
}

// eraseScimUser fails with [ErrUnsettled] if the user has news for the record.
func (l *Ledger) eraseScimUser(ctx context.Context, id string) error {
	u, err := l.ScimUser(ctx, id)
	switch {
	case err != nil || u.ID == "":
		return err
	case u.Pending != "":
		return ErrUnsettled
	}
	erase := l.remove(scimUserKey(id))
	erase.Delete.ConditionExpression, erase.Delete.ExpressionAttributeValues, erase.ifRefused = aws.String(sameRevision), item{":revision": text(u.revision)}, ErrUnsettled
	if err := l.commit(ctx, append(l.scimIndexWrites(id, u, ScimUser{}), erase)); err != nil {
		return fmt.Errorf("erase a SCIM user: %w", err)
	}
	return nil
}
