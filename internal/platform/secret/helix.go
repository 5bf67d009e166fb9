package secret

import (
	"context"
	"encoding/json"
	"errors"
	"strings"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/pkg/helix"
)

// HelixClient returns a client of the tenant at HELIX_URL, whose credentials
// are in the secret at HELIX_SECRET_ARN. Faults are noted in settings.
func HelixClient(env function.Env, settings *function.Settings) *helix.Client {
	cache := NewCache(env, settings.Required("HELIX_SECRET_ARN"))
	client, err := helix.New(helix.Config{
		URL:       settings.Text("HELIX_URL", ""),
		Now:       env.Now,
		Transport: env.Transport,
		Credentials: func(ctx context.Context, refused bool) (helix.Credentials, error) {
			maxAge := MaxAge
			if refused {
				maxAge = 0
			}
			value, err := cache.Get(ctx, maxAge)
			if err != nil {
				return helix.Credentials{}, err
			}
			creds, err := ParseHelix(value)
			if err != nil && !refused {
				// It may have been mended since it was cached.
				if value, readErr := cache.Get(ctx, 0); readErr == nil {
					return ParseHelix(value)
				}
			}
			return creds, err
		},
	})
	settings.Check("HELIX_URL", err)
	return client
}

var errHelixForm = errors.New(`the Helix secret must be {"access_key": "...", "access_secret_key": "..."}, {"json_web_token": "..."} or a bare token`)

// ParseHelix reads the value of the Helix secret.
func ParseHelix(value string) (helix.Credentials, error) {
	var fields struct {
		Key    string      `json:"access_key"`
		Secret string      `json:"access_secret_key"`
		Tenant looseString `json:"tenant_id"`
		JWT    string      `json:"json_web_token"`
	}
	if !strings.HasPrefix(value, "{") {
		fields.JWT = value
	} else if json.Unmarshal([]byte(value), &fields) != nil {
		return helix.Credentials{}, errHelixForm
	}

	key, secret := strings.TrimSpace(fields.Key), strings.TrimSpace(fields.Secret)
	if key != "" && secret != "" {
		return helix.Credentials{AccessKey: key, AccessSecretKey: secret, TenantID: string(fields.Tenant)}, nil
	}
	token := strings.TrimPrefix(strings.TrimSpace(fields.JWT), "Bearer ")
	if token == "" || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' || r == '"' }) {
		return helix.Credentials{}, errHelixForm
	}
	return helix.Credentials{JWT: token}, nil
}

// looseString is a JSON string or number.
type looseString string

func (s *looseString) UnmarshalJSON(data []byte) error {
	if text := strings.Trim(string(data), `" `); text != "null" {
		*s = looseString(text)
	}
	return nil
}
