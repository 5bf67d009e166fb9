package secret

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Helix is the value of the Helix secret.
type Helix struct {
	helix.Credentials

	// CACertificate, if set, is the PEM text of the authorities that the tenant's certificate may come from.
	CACertificate string
}

// JSON returns the secret of an access key.
func (h Helix) JSON() string {
	data, _ := json.Marshal(struct { //nolint:gosec // it is the secret's value, and has only strings
		Key    string `json:"access_key"`
		Secret string `json:"access_secret_key"`
		Tenant string `json:"tenant_id,omitempty"`
		CA     string `json:"ca_certificate,omitempty"`
	}{h.AccessKey, h.AccessSecretKey, h.TenantID, h.CACertificate})
	return string(data)
}

// Client returns a client of the tenant at url.
func (h Helix) Client(url string) (*helix.Client, error) {
	trust := new(Trust)
	if err := trust.Set(h.CACertificate); err != nil {
		return nil, err
	}
	return helix.New(helix.Config{URL: url, Credentials: helix.Static(h.Credentials), Transport: trust})
}

// HelixClient returns a client of the tenant at HELIX_URL, whose credentials
// are in the secret at HELIX_SECRET_ARN. Faults are noted in settings.
func HelixClient(env function.Env, settings *function.Settings) *helix.Client {
	cache, trust := NewCache(env, settings.Required("HELIX_SECRET_ARN")), new(Trust)
	load := func(ctx context.Context, maxAge time.Duration) (h Helix, read bool, err error) {
		value, err := cache.Get(ctx, maxAge)
		if err != nil {
			return h, false, err
		}
		if h, err = ParseHelix(value); err == nil {
			err = trust.Set(h.CACertificate)
		}
		return h, true, err
	}
	trust.reload = func(ctx context.Context) { _, _, _ = load(ctx, failurePause) } // the call has its own error
	client, err := helix.New(helix.Config{
		URL:       settings.Text("HELIX_URL", ""),
		Now:       env.Now,
		Transport: cmp.Or(env.Transport, http.RoundTripper(trust)),
		Credentials: func(ctx context.Context, refused bool) (helix.Credentials, error) {
			maxAge := MaxAge
			if refused {
				maxAge = 0
			}
			h, read, err := load(ctx, maxAge)
			if err != nil && read && !refused { // it may have been mended since it was cached
				h, _, err = load(ctx, 0)
			}
			return h.Credentials, err
		},
	})
	settings.Check("HELIX_URL", err)
	return client
}

var errHelixForm = errors.New(`the Helix secret must be {"access_key": "...", "access_secret_key": "..."}, {"json_web_token": "..."} or a bare token`)

// ParseHelix reads the value of the Helix secret.
func ParseHelix(value string) (Helix, error) {
	var fields struct {
		Key    string      `json:"access_key"`
		Secret string      `json:"access_secret_key"`
		Tenant looseString `json:"tenant_id"`
		JWT    string      `json:"json_web_token"`
		CA     string      `json:"ca_certificate"`
	}
	if !strings.HasPrefix(value, "{") {
		fields.JWT = value
	} else if json.Unmarshal([]byte(value), &fields) != nil {
		return Helix{}, errHelixForm
	}

	key, secret := strings.TrimSpace(fields.Key), strings.TrimSpace(fields.Secret)
	if key != "" && secret != "" {
		return Helix{helix.Credentials{AccessKey: key, AccessSecretKey: secret, TenantID: string(fields.Tenant)}, strings.TrimSpace(fields.CA)}, nil
	}
	token := strings.TrimPrefix(strings.TrimSpace(fields.JWT), "Bearer ")
	if token == "" || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' || r == '"' }) {
		return Helix{}, errHelixForm
	}
	return Helix{helix.Credentials{JWT: token}, strings.TrimSpace(fields.CA)}, nil
}

// looseString is a JSON string or number.
type looseString string

func (s *looseString) UnmarshalJSON(data []byte) error {
	if text := strings.Trim(string(data), `" `); text != "null" {
		*s = looseString(text)
	}
	return nil
}
