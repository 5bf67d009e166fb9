package hris

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"golang.org/x/oauth2"
)

type workdaySecret struct {
	Username     string `json:"username"`
	Password     string `json:"password"`
	ClientID     string `json:"client_id"`
	ClientSecret string `json:"client_secret"`
	RefreshToken string `json:"refresh_token"`
	TokenURL     string `json:"token_url"`
}

// parseWorkdaySecret gives one with a password if it has no refresh token.
func parseWorkdaySecret(secret []byte) (value workdaySecret, err error) {
	readable := json.Unmarshal(secret, &value) == nil
	switch {
	case readable && value.RefreshToken == "" && value.Username != "" && value.Password != "":
	case !readable || value.ClientID == "" || value.ClientSecret == "" || value.RefreshToken == "":
		err = secretError(`must be JSON with "username" and "password", or with "client_id", "client_secret", "refresh_token" and "token_url"`)
	case !usableURL(value.TokenURL):
		err = secretError(`must have an https address as "token_url"`)
	}
	return value, err
}

// rereads are the pauses before each look at the secret. The first is because a cached
// token may be spent. The others give an instance that has just spent it time to store the next.
var rereads = []time.Duration{0, 0, firstPause, 2 * firstPause, 4 * firstPause}

func workdayLogin(ctx context.Context, c *Client, secret []byte) (*oauth2.Token, error) {
	value, err := parseWorkdaySecret(secret)
	if err != nil {
		return nil, err
	}
	var refused []workdaySecret
	var refusal error
	for _, pause := range rereads {
		if value.RefreshToken != "" {
			if value, err = rereadWorkdaySecret(ctx, c, pause); err != nil {
				return nil, err
			}
		}
		stored := value.RefreshToken
		if stored == "" {
			return basic(value.Username, value.Password), nil
		}
		for _, value.RefreshToken = range c.signIn.unstored.candidates(stored) {
			if slices.Contains(refused, value) {
				continue
			}
			token, err := value.refresh(ctx)
			if err == nil {
				c.signIn.unstored = rotation{stored, token.RefreshToken}
			}
			if !isRefusal(err) {
				return token, err
			}
			refused, refusal = append(refused, value), err
		}
	}
	return nil, refusal
}

func rereadWorkdaySecret(ctx context.Context, c *Client, pause time.Duration) (workdaySecret, error) {
	select {
	case <-time.After(pause):
	case <-ctx.Done(): // which the read reports
	}
	c.secret.Forget()
	secret, err := c.secret.Value(ctx)
	if err != nil {
		return workdaySecret{}, secretError(fmt.Sprint("cannot be read: ", err))
	}
	return parseWorkdaySecret([]byte(secret))
}

func (s workdaySecret) refresh(ctx context.Context) (token *oauth2.Token, err error) {
	// Workday's own client puts its credentials in the form, and others in the header.
	for _, style := range []oauth2.AuthStyle{oauth2.AuthStyleInParams, oauth2.AuthStyleInHeader} {
		config := oauth2.Config{ClientID: s.ClientID, ClientSecret: s.ClientSecret, Endpoint: oauth2.Endpoint{TokenURL: s.TokenURL, AuthStyle: style}}
		if token, err = config.TokenSource(ctx, &oauth2.Token{RefreshToken: s.RefreshToken}).Token(); !isRefusal(err) {
			break
		}
	}
	return token, err
}

func isRefusal(err error) bool {
	refused, ok := errors.AsType[*oauth2.RetrieveError](err)
	return ok && refused.Response.StatusCode <= http.StatusForbidden
}
