package issuer

import (
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/url"
	"slices"
	"time"

	"golang.org/x/oauth2"

	"github.com/helixprov/helixprov/internal/platform/signin"
)

const tokenLife = time.Hour

// Claims is an ID token's content. What is empty is left out.
type Claims struct {
	Issuer          string   `json:"iss,omitempty"`
	Subject         string   `json:"sub,omitempty"`
	Audience        []string `json:"aud,omitempty"`
	AuthorizedParty string   `json:"azp,omitempty"`
	IssuedAt        int64    `json:"iat,omitempty"` // Unix seconds
	Expiry          int64    `json:"exp,omitempty"` // Unix seconds
	Nonce           string   `json:"nonce,omitempty"`
	Name            string   `json:"name,omitempty"`
	Email           string   `json:"email,omitempty"`
	EmailVerified   *bool    `json:"email_verified,omitempty"`
	Username        string   `json:"preferred_username,omitempty"`
	Roles           []string `json:"roles,omitempty"`
	Groups          []string `json:"groups,omitempty"`
	HasGroups       bool     `json:"hasgroups,omitempty"` // how Entra says that there are too many to list
}

type tokens struct {
	AccessToken string `json:"access_token"`
	TokenType   string `json:"token_type"`
	IDToken     string `json:"id_token"`
}

type failure struct {
	Error string `json:"error"`
}

// token exchanges a code for an ID token.
func (i *Issuer) token(w http.ResponseWriter, r *http.Request) {
	if caller(r) != i.cfg.Client {
		reply(w, http.StatusUnauthorized, failure{"invalid_client"})
		return
	}
	if r.PostFormValue("grant_type") != "authorization_code" {
		reply(w, http.StatusBadRequest, failure{"unsupported_grant_type"})
		return
	}
	code, now := r.PostFormValue("code"), i.cfg.Now()
	i.mu.Lock()
	g, known := i.grants[code]
	delete(i.grants, code)
	i.mu.Unlock()
	if !known || now.After(g.expires) || r.PostFormValue("redirect_uri") != g.redirect ||
		oauth2.S256ChallengeFromVerifier(r.PostFormValue("code_verifier")) != g.challenge {
		reply(w, http.StatusBadRequest, failure{"invalid_grant"})
		return
	}
	signed, err := i.sign(g, now)
	if err != nil {
		reply(w, http.StatusInternalServerError, failure{"server_error"})
		return
	}
	// OAuth demands an access token. This one opens nothing.
	reply(w, http.StatusOK, tokens{AccessToken: rand.Text(), TokenType: "Bearer", IDToken: signed})
}

func caller(r *http.Request) signin.Client {
	id, secret, basic := r.BasicAuth()
	if !basic {
		return signin.Client{ID: r.PostFormValue("client_id"), Secret: r.PostFormValue("client_secret")}
	}
	// RFC 6749 has both encoded as in a form. One that is not becomes empty, and is refused.
	id, _ = url.QueryUnescape(id)
	secret, _ = url.QueryUnescape(secret)
	return signin.Client{ID: id, Secret: secret}
}

func (i *Issuer) sign(g grant, now time.Time) (string, error) {
	claims := Claims{
		Issuer:        i.cfg.URL,
		Subject:       g.person.Address,
		Audience:      []string{i.cfg.Client.ID},
		IssuedAt:      now.Unix(),
		Expiry:        now.Add(tokenLife).Unix(),
		Nonce:         g.nonce,
		Name:          g.person.Name,
		Email:         g.person.Address,
		EmailVerified: new(true),
		Roles:         slices.Clone(g.person.Roles),
	}
	if i.Tamper != nil {
		i.Tamper(&claims)
	}
	payload, err := json.Marshal(claims)
	if err != nil {
		return "", err
	}
	signed, err := i.signer.Sign(payload)
	if err != nil {
		return "", err
	}
	return signed.CompactSerialize()
}
