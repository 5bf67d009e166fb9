package signin

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"
)

// redeem exchanges a code for an ID token, and verifies that.
func (g *Gate) redeem(ctx context.Context, r *http.Request, code string, a attempt) (Identity, error) {
	p, oauth, err := g.prepare(ctx, r)
	if err != nil {
		return Identity{}, err
	}
	keys, err := p.keys(ctx, g.cfg.HTTP)
	if err != nil {
		return Identity{}, err
	}
	tokens, err := oauth.Exchange(oidc.ClientContext(ctx, g.cfg.HTTP), code, oauth2.VerifierOption(a.Verifier))
	if err != nil {
		return Identity{}, exchangeError(err)
	}
	raw, _ := tokens.Extra("id_token").(string)
	token, err := g.verify(ctx, keys, raw, oauth.ClientID, a.Nonce)
	if err != nil {
		return Identity{}, err
	}
	var info claims
	if p.UserInfoURL != "" && token.thin(p.takesGroups()) {
		if info, err = g.userInfo(ctx, p, tokens.AccessToken, token.Subject); err != nil {
			return Identity{}, err
		}
	}
	return identify(token, info), nil
}

// exchangeError leaves the issuer's own words out, since they can name the person or the code.
func exchangeError(err error) error {
	reply, ok := errors.AsType[*oauth2.RetrieveError](err)
	switch {
	case !ok:
		return fmt.Errorf("ask the issuer for a token: %w", err)
	case reply.ErrorCode == "invalid_grant":
		return &Refusal{spent}
	case reply.ErrorCode == "invalid_client" || reply.Response.StatusCode == http.StatusUnauthorized:
		return errors.New("the issuer refuses the console's client_id or client_secret: the secret may have expired")
	}
	return fmt.Errorf("ask the issuer for a token: %w", statusError(reply.Response.StatusCode))
}

func (g *Gate) verify(ctx context.Context, keys oidc.KeySet, raw, clientID, nonce string) (claims, error) {
	token, err := oidc.NewVerifier(g.cfg.Issuer, keys, &oidc.Config{ClientID: clientID, SupportedSigningAlgs: algorithms, Now: g.cfg.Now}).Verify(ctx, raw)
	if _, late := errors.AsType[*oidc.TokenExpiredError](err); late {
		return claims{}, &Refusal{expired}
	}
	var c claims
	if err != nil || token.Claims(&c) != nil || c.Subject == "" {
		return claims{}, &Refusal{unproven}
	}
	// go-oidc is content if we are among the audience. The token must also have been issued to us.
	if (c.Party != "" || len(token.Audience) > 1) && c.Party != clientID {
		return claims{}, &Refusal{unproven}
	}
	if token.Nonce != nonce {
		return claims{}, &Refusal{misdirected}
	}
	return c, nil
}

// userInfo asks for what the ID token left out. An issuer that will not say has nothing
// to add. One that cannot is an error, or the person would lack their role for hours.
func (g *Gate) userInfo(ctx context.Context, p *provider, accessToken, subject string) (claims, error) {
	var info claims
	err := get(ctx, g.cfg.HTTP, p.UserInfoURL, accessToken, &info)
	switch {
	case errors.Is(err, statusError(http.StatusUnauthorized)) || errors.Is(err, statusError(http.StatusForbidden)):
		return claims{}, nil
	case err != nil:
		return claims{}, fmt.Errorf("ask the issuer for the user's details: %w", err)
	case info.Subject != subject:
		return claims{}, &Refusal{misdirected}
	}
	return info, nil
}
