package webhook

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/helixprov/helixprov/internal/platform/secret"
)

// rereadAfter is how soon a failed proof may cause the secret to be read
// again. It lets a rotation take hold, and lets no caller cause a read apiece.
const rereadAfter = 30 * time.Second

// Keys is the value of the webhook secret.
type Keys struct {
	// SigningSecret is one or, during a rotation, several secrets with spaces between.
	SigningSecret string `json:"signing_secret"`
	BearerToken   string `json:"bearer_token,omitempty"`
	HRSigningKey  string `json:"hr_signing_key,omitempty"`
}

// proven reports whether check holds for the current keys.
func (s *server) proven(ctx context.Context, check func(Keys) (bool, error)) (bool, error) {
	try := func(maxAge time.Duration) (bool, error) {
		value, err := s.secret.Get(ctx, maxAge)
		if err != nil {
			return false, err
		}
		var keys Keys
		if json.Unmarshal([]byte(value), &keys) != nil {
			return false, errors.New(`the webhook secret must be a JSON object with the text "signing_secret"`)
		}
		return check(keys)
	}
	if ok, _ := try(secret.MaxAge); ok {
		return true, nil
	}
	return try(rereadAfter)
}

func (r request) offersProof() bool {
	return r.header.Get(standardwebhooks.HeaderWebhookSignature) != "" || r.bearerToken() != ""
}

func (r request) bearerToken() string {
	scheme, token, _ := strings.Cut(r.header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// provenBy accepts the bearer token, or a Standard Webhooks signature.
func (r request) provenBy(keys Keys) (bool, error) {
	// Comparing hashes hides the token's length too.
	given, want := sha256.Sum256([]byte(r.bearerToken())), sha256.Sum256([]byte(strings.TrimSpace(keys.BearerToken)))
	if r.bearerToken() != "" && subtle.ConstantTimeCompare(given[:], want[:]) == 1 {
		return true, nil
	}
	if r.header.Get(standardwebhooks.HeaderWebhookSignature) == "" {
		return false, nil
	}
	var unusable error
	for key := range strings.FieldsSeq(keys.SigningSecret) {
		if verifier, ok := verifierOf(key); !ok {
			unusable = errors.New("a signing_secret in the webhook secret is empty or not base64")
		} else if verifier.Verify(r.body, r.header) == nil {
			return true, nil
		}
	}
	return false, unusable
}

// Usable reports whether key can be a signing secret.
func Usable(key string) bool {
	_, ok := verifierOf(key)
	return ok
}

func verifierOf(key string) (*standardwebhooks.Webhook, bool) {
	verifier, err := standardwebhooks.NewWebhook(key)
	return verifier, err == nil && key != "whsec_"
}
