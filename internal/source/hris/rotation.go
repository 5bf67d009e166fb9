package hris

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"strings"
	"time"
)

const (
	refreshTokenKey = "refresh_token"

	// storeTimeout fits in what an invocation keeps in reserve.
	storeTimeout = 5 * time.Second
)

// rotation is the refresh token that the secret has, and the one that the server gave for it.
type rotation struct{ stored, newest string }

// candidates are the refresh tokens to try while the secret has the given one, the likeliest first.
func (r rotation) candidates(stored string) []string {
	if r.stored == stored {
		return []string{r.newest, stored}
	}
	return []string{stored}
}

// storeRotation keeps a token that cannot be stored in memory, for this instance and for another try.
func (c *Client) storeRotation(ctx context.Context) {
	r := &c.signIn.unstored
	if r.newest == r.stored {
		return
	}
	// The old token is spent, even if the read's time is up.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), storeTimeout)
	defer cancel()
	if err := c.secret.Replace(ctx, refreshTokenKey, r.stored, r.newest); err != nil {
		c.onUnstored(ctx, fmt.Errorf("the HR system's new refresh token is not stored, and will be lost with this instance: %w", err))
		return
	}
	*r = rotation{}
}

// withoutRefreshToken is the part of a secret whose change calls for a new sign-in. If a new
// refresh token did, each sign-in would lead to the next, in this instance and in the other.
func withoutRefreshToken(secret string) string {
	var fields map[string]json.RawMessage
	if json.Unmarshal([]byte(secret), &fields) != nil {
		return secret
	}
	maps.DeleteFunc(fields, func(key string, _ json.RawMessage) bool { return strings.EqualFold(key, refreshTokenKey) })
	rest, _ := json.Marshal(fields) // it was JSON
	return string(rest)
}
