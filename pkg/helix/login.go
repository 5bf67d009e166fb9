package helix

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/singleflight"
)

const (
	opLogin       = "log in"
	tokenLifetime = 15 * time.Minute
	renewalMargin = time.Minute
)

// session holds the token that all callers share. Each login leaves a record
// in the tenant's audit trail, so there is never more than one under way.
type session struct {
	flight singleflight.Group

	mu      sync.Mutex
	token   string
	renewAt time.Time
}

// token returns a usable token. refused is the one that Portal has just turned
// down, if any.
func (c *Client) token(ctx context.Context, refused string) (string, error) {
	s := &c.session
	current := func() (string, bool) {
		s.mu.Lock()
		defer s.mu.Unlock()
		return s.token, s.token != refused && c.now().Before(s.renewAt)
	}
	if token, ok := current(); ok {
		return token, nil
	}
	done := s.flight.DoChan("", func() (any, error) {
		if _, ok := current(); ok {
			return nil, nil
		}
		// Others wait for this login, so it outlives the caller that began it.
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*c.http.Timeout)
		defer cancel()
		token, err := c.obtain(ctx, refused != "")
		if err != nil {
			return nil, err
		}
		s.mu.Lock()
		defer s.mu.Unlock()
		s.token, s.renewAt = token, renewalTime(token, c.now())
		return nil, nil
	})
	select {
	case <-ctx.Done():
		return "", &Error{Op: opLogin, kind: ErrUnavailable, cause: ctx.Err()}
	case result := <-done:
		token, _ := current()
		return token, result.Err
	}
}

// obtain gets a token, asking the source again if its credentials are refused.
func (c *Client) obtain(ctx context.Context, refused bool) (string, error) {
	creds, err := c.credentials(ctx, refused)
	if err != nil {
		return "", &Error{Op: opLogin, kind: ErrCredentials, cause: err}
	}
	token, err := c.login(ctx, creds)
	if refused || !errors.Is(err, ErrCredentials) {
		return token, err
	}
	if fresh, readErr := c.credentials(ctx, true); readErr == nil && fresh != creds {
		return c.login(ctx, fresh)
	}
	return "", err
}

type loginReply struct {
	JWT string `json:"json_web_token"`
}

func (r *loginReply) complete() bool { return r.JWT != "" }

// login trades a key for a token at POST /ims/api/v1/access_keys/login.
func (c *Client) login(ctx context.Context, creds Credentials) (string, error) {
	if creds.AccessKey == "" && creds.JWT != "" {
		return creds.JWT, nil
	}
	if creds.AccessKey == "" || creds.AccessSecretKey == "" {
		return "", &Error{Op: opLogin, kind: ErrCredentials, cause: errors.New("both halves of an access key, or a token, are needed")}
	}
	body, err := json.Marshal(struct { //nolint:gosec // the key is what a login sends
		Key    string `json:"access_key"`
		Secret string `json:"access_secret_key"`
		Tenant string `json:"tenant_id,omitempty"`
	}{creds.AccessKey, creds.AccessSecretKey, creds.TenantID})
	if err != nil {
		return "", fmt.Errorf("helix: %s: %w", opLogin, err)
	}

	var out loginReply
	req := request{op: opLogin, method: http.MethodPost, path: "/access_keys/login", body: body, maxReply: maxUserReply}
	err = c.send(ctx, req, "", &out)
	if e, ok := errors.AsType[*Error](err); ok {
		e.Message = "" // it may quote the key
		// Whatever a login is told concerns the key, never the user that the
		// caller asked about. A 404 is how Portal reports a wrong tenant id.
		if !errors.Is(e, ErrUnavailable) || e.Status == http.StatusNotFound {
			e.kind = ErrCredentials
		}
	}
	return out.JWT, err
}

// renewalTime is shortly before the token expires. An expiry that is missing
// or implausible, as with a skewed clock, gives way to the documented lifetime.
func renewalTime(token string, now time.Time) time.Time {
	lifetime := tokenLifetime
	if parts := strings.Split(token, "."); len(parts) == 3 {
		var claims struct {
			Expires int64 `json:"exp"`
		}
		payload, _ := base64.RawURLEncoding.DecodeString(parts[1])
		if json.Unmarshal(payload, &claims) == nil {
			if left := time.Unix(claims.Expires, 0).Sub(now); left > 0 {
				lifetime = min(left, lifetime)
			}
		}
	}
	return now.Add(lifetime - min(renewalMargin, lifetime/2))
}
