package secret

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"

	"github.com/helixprov/helixprov/internal/platform/function"
)

const (
	// proposedStage labels a version that is not yet current. AWSPENDING would look like a rotation under way.
	proposedStage = "HELIXPROV_PROPOSED"

	replaceAttempts = 3
)

// Replace sets one key of a JSON secret, if that still has the value old, and keeps the others.
// If someone has given the key another value meanwhile, theirs stays, which is no error.
func (c *Cache) Replace(ctx context.Context, key, old, value string) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	// It starts from the version that old came from, since a new read could give an earlier one.
	for range replaceAttempts {
		text, changed := withKey(c.value, key, old, value)
		if !changed {
			return nil
		}
		from := c.version
		err := c.succeed(ctx, from, text)
		if err == nil {
			return nil
		}
		if c.read(ctx) != nil || c.version == from {
			return fmt.Errorf("write the secret %s: %w", c.arn, err)
		}
	}
	return fmt.Errorf("write the secret %s: %w", c.arn, errKeepsChanging)
}

var errKeepsChanging = errors.New("someone else keeps changing it")

// succeed makes text the current value, unless that is no longer the version from.
// A write has no condition in Secrets Manager, but the move of a label has.
func (c *Cache) succeed(ctx context.Context, from, text string) error {
	proposed, err := c.client.PutSecretValue(ctx, &secretsmanager.PutSecretValueInput{SecretId: &c.arn, SecretString: &text, VersionStages: []string{proposedStage}})
	if err != nil {
		return err
	}
	_, err = c.client.UpdateSecretVersionStage(ctx, &secretsmanager.UpdateSecretVersionStageInput{
		SecretId: &c.arn, VersionStage: new("AWSCURRENT"), RemoveFromVersionId: &from, MoveToVersionId: proposed.VersionId,
	})
	if err == nil {
		c.value, c.version = text, *proposed.VersionId
	}
	return err
}

// withKey ignores the letter case of the key, as those who read the secret do.
func withKey(secret, key, old, value string) (text string, changed bool) {
	var fields map[string]json.RawMessage
	_ = json.Unmarshal([]byte(secret), &fields) // anything else lacks the key
	for name, raw := range fields {
		if has := ""; strings.EqualFold(name, key) && json.Unmarshal(raw, &has) == nil && has == old && old != value {
			fields[name], _ = json.Marshal(value) // a string always encodes
			changed = true
		}
	}
	text, _ = function.JSON(fields) // it was JSON
	return text, changed
}
