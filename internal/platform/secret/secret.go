// Package secret reads secrets from Secrets Manager, keeps them in memory, and stores a token that was replaced.
// No error of this package quotes a secret's value.
package secret

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"time"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/service/secretsmanager"

	"github.com/helixprov/helixprov/internal/platform/function"
)

const (
	// MaxAge is how long a value is used while nothing suggests that it changed.
	MaxAge = 5 * time.Minute

	// failurePause keeps a flood of callers from becoming a flood of failing reads.
	failurePause = 2 * time.Second
)

// Cache holds one secret. It is safe for concurrent use.
type Cache struct {
	client *secretsmanager.Client
	arn    string
	now    func() time.Time

	mu       sync.Mutex
	value    string
	version  string
	readAt   time.Time
	failure  error
	failedAt time.Time
}

// NewCache returns a cache of the secret with the given ARN. It reads nothing yet.
func NewCache(env function.Env, arn string) *Cache {
	return &Cache{client: secretsmanager.NewFromConfig(env.AWS), arn: arn, now: env.Now}
}

// Get returns the secret, reading it unless it was read within maxAge.
func (c *Cache) Get(ctx context.Context, maxAge time.Duration) (string, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.now()
	switch {
	case now.Sub(c.readAt) < maxAge:
		return c.value, nil
	case now.Sub(c.failedAt) < min(maxAge, failurePause):
		return "", c.failure
	}
	if err := c.read(ctx); err != nil {
		return "", err
	}
	c.readAt = now
	return c.value, nil
}

func (c *Cache) read(ctx context.Context) error {
	out, err := c.client.GetSecretValue(ctx, &secretsmanager.GetSecretValueInput{SecretId: &c.arn})
	if err != nil {
		c.failure, c.failedAt = fmt.Errorf("read the secret %s: %w", c.arn, err), c.now()
		return c.failure
	}
	text := aws.ToString(out.SecretString) + string(out.SecretBinary)
	c.value, c.version = strings.TrimSpace(strings.TrimPrefix(text, "\uFEFF")), aws.ToString(out.VersionId)
	return nil
}

// Value is Get with [MaxAge].
func (c *Cache) Value(ctx context.Context) (string, error) { return c.Get(ctx, MaxAge) }

// Forget makes the next Get read the secret again.
func (c *Cache) Forget() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.readAt = time.Time{}
}
