package hris

import (
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"sync"
	"time"

	"golang.org/x/oauth2"
)

// signIn is the credentials that a value of the secret has given.
type signIn struct {
	mu     sync.Mutex
	secret string // without its refresh token
	token  *oauth2.Token
	until  time.Time

	unstored rotation
}

// drop forgets a token that was refused, and reports whether a new one could fare better.
func (s *signIn) drop(refused *oauth2.Token) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.token == refused {
		s.token = nil
	}
	return refused != nil && refused.Type() != "Basic"
}

func (c *Client) token(ctx context.Context) (*oauth2.Token, error) {
	value, err := c.secret.Value(ctx)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrCredentials, err)
	}
	s := &c.signIn
	s.mu.Lock()
	defer s.mu.Unlock()
	defer c.storeRotation(ctx)
	if rest := withoutRefreshToken(value); s.secret != rest {
		s.secret, s.token = rest, nil
	}
	if s.token != nil && c.now().Before(s.until) {
		return s.token, nil
	}
	if s.token, err = c.login(context.WithValue(ctx, oauth2.HTTPClient, c.http), c, []byte(value)); err != nil {
		return nil, c.loginFailure(err)
	}
	lifetime := time.Hour // which other clients assume too
	if !s.token.Expiry.IsZero() {
		lifetime = time.Until(s.token.Expiry)
	}
	s.until = c.now().Add(lifetime - time.Minute)
	return s.token, nil
}

// secretError is a fault in the secret's value, which it does not quote.
type secretError string

func (e secretError) Error() string { return "the HR secret " + string(e) }

var errNoToken = errors.New("no token was given")

// loginFailure keeps out the library's own words, which quote the server's reply.
func (c *Client) loginFailure(err error) error {
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		e := c.refusal(refused.Response, refused.Body)
		if e.status >= 500 || e.status == http.StatusTooManyRequests {
			return fmt.Errorf("%w: %w", errNoToken, e)
		}
		return fmt.Errorf("%w: the request for a token got %w", ErrCredentials, e)
	}
	if _, ok := errors.AsType[secretError](err); ok {
		return fmt.Errorf("%w: %w", ErrCredentials, err)
	}
	if broken, ok := errors.AsType[*url.Error](err); ok {
		return fmt.Errorf("%w: %w", errNoToken, broken)
	}
	return fmt.Errorf("%w: the reply has none", errNoToken)
}

func basic(user, password string) *oauth2.Token {
	return &oauth2.Token{TokenType: "Basic", AccessToken: base64.StdEncoding.EncodeToString([]byte(user + ":" + password))}
}
