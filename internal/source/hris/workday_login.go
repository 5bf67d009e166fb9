package hris

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"net/http"

	"golang.org/x/oauth2"
)

func workdayLogin(ctx context.Context, c *Client, secret []byte) (token *oauth2.Token, err error) {
	var value struct {
		Username     string `json:"username"`
		Password     string `json:"password"`
		ClientID     string `json:"client_id"`
		ClientSecret string `json:"client_secret"`
		RefreshToken string `json:"refresh_token"`
		TokenURL     string `json:"token_url"`
	}
	readable := json.Unmarshal(secret, &value) == nil
	switch {
	case readable && value.RefreshToken == "" && value.Username != "" && value.Password != "":
		return basic(value.Username, value.Password), nil
	case !readable || value.ClientID == "" || value.ClientSecret == "" || value.RefreshToken == "":
		return nil, secretError(`must be JSON with "username" and "password", or with "client_id", "client_secret", "refresh_token" and "token_url"`)
	case !usableURL(value.TokenURL):
		return nil, secretError(`must have an https address as "token_url"`)
	}
	// Workday's own client puts its credentials in the form, and others in the header.
	for _, style := range []oauth2.AuthStyle{oauth2.AuthStyleInParams, oauth2.AuthStyleInHeader} {
		config := oauth2.Config{ClientID: value.ClientID, ClientSecret: value.ClientSecret, Endpoint: oauth2.Endpoint{TokenURL: value.TokenURL, AuthStyle: style}}
		if token, err = config.TokenSource(ctx, &oauth2.Token{RefreshToken: cmp.Or(c.signIn.refreshToken, value.RefreshToken)}).Token(); err == nil {
			c.signIn.refreshToken = token.RefreshToken
			return token, nil
		}
		if refused, ok := errors.AsType[*oauth2.RetrieveError](err); !ok || refused.Response.StatusCode > http.StatusForbidden {
			return nil, err
		}
	}
	c.signIn.refreshToken = ""
	return nil, err
}
