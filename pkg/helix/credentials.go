package helix

import (
	"context"
	"log/slog"
)

const redacted = "[redacted]"

// Credentials are an access key, or a ready token. They print and log as
// "[redacted]".
type Credentials struct {
	AccessKey       string
	AccessSecretKey string
	TenantID        string // optional, sent with the key if set

	// JWT is used as it is, and only when there is no AccessKey.
	JWT string
}

// String hides the credentials.
func (Credentials) String() string { return redacted }

// GoString hides the credentials.
func (Credentials) GoString() string { return redacted }

// LogValue hides the credentials.
func (Credentials) LogValue() slog.Value { return slog.StringValue(redacted) }

// A CredentialSource supplies credentials each time the client needs a token.
// When refused is true, Portal has just turned down what the source gave
// before, so a source with a cache should read its origin again.
type CredentialSource func(ctx context.Context, refused bool) (Credentials, error)

// Static returns a source that always gives c.
func Static(c Credentials) CredentialSource {
	return func(context.Context, bool) (Credentials, error) { return c, nil }
}
