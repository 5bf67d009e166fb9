package signin

import (
	"context"
	"crypto"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"github.com/go-jose/go-jose/v4"
	"golang.org/x/oauth2"
)

const (
	// patience covers all the calls of one request, which API Gateway ends after 30 seconds.
	patience = 20 * time.Second

	// maxReply is also what x/oauth2 reads of the token endpoint's reply.
	maxReply = 1 << 20
)

// algorithms are asymmetric, so that nobody can sign with what the issuer publishes.
var algorithms = []string{oidc.RS256, oidc.RS384, oidc.RS512, oidc.PS256, oidc.PS384, oidc.PS512, oidc.ES256, oidc.ES384, oidc.ES512, oidc.EdDSA}

// provider is an issuer's discovery document. go-oidc could fetch it, the keys and
// the user's details, but reads replies of any size and quotes them in its errors.
type provider struct {
	Issuer        string   `json:"issuer"`
	AuthURL       string   `json:"authorization_endpoint"`
	TokenURL      string   `json:"token_endpoint"`
	KeysURL       string   `json:"jwks_uri"`
	UserInfoURL   string   `json:"userinfo_endpoint"`
	Scopes        []string `json:"scopes_supported"`
	ResponseTypes []string `json:"response_types_supported"`
	Challenges    []string `json:"code_challenge_methods_supported"`
	AuthMethods   []string `json:"token_endpoint_auth_methods_supported"`
	Algorithms    []string `json:"id_token_signing_alg_values_supported"`
}

// Discover says what would keep people from signing in with this issuer, as far as
// its discovery document and its keys show. A nil client means one with a time-out.
func Discover(ctx context.Context, client *http.Client, issuer string) error {
	if err := CheckIssuer(issuer); err != nil {
		return err
	}
	client = direct(client)
	p, err := discover(ctx, client, issuer)
	if err != nil {
		return err
	}
	_, err = p.keys(ctx, client)
	return err
}

// provider keeps the first document that is sound, and nothing of a failure.
func (g *Gate) provider(ctx context.Context) (*provider, error) {
	if p := g.discovered.Load(); p != nil {
		return p, nil
	}
	p, err := discover(ctx, g.cfg.HTTP, g.cfg.Issuer)
	if err == nil {
		g.discovered.Store(p)
	}
	return p, err
}

func discover(ctx context.Context, client *http.Client, issuer string) (*provider, error) {
	var p provider
	if err := get(ctx, client, strings.TrimSuffix(issuer, "/")+"/.well-known/openid-configuration", "", &p); err != nil {
		return nil, fmt.Errorf("read the issuer's configuration: %w", err)
	}
	// A list that is left out rules nothing out: Entra takes PKCE without saying so.
	lacks := func(list []string, wanted ...string) bool {
		return len(list) > 0 && !slices.ContainsFunc(list, func(s string) bool { return slices.Contains(wanted, s) })
	}
	switch {
	case p.Issuer != issuer:
		return nil, fmt.Errorf("the issuer calls itself %.200q, and is set as %q: the two must be the same", p.Issuer, issuer)
	case !p.private(p.AuthURL) || !p.private(p.TokenURL) || !p.private(p.KeysURL) || p.UserInfoURL != "" && !p.private(p.UserInfoURL):
		return nil, errors.New("one of the issuer's endpoints is missing, or does not use https")
	case lacks(p.ResponseTypes, "code"):
		return nil, errors.New("the issuer does not offer the authorization code flow")
	case lacks(p.Challenges, "S256"):
		return nil, errors.New("the issuer does not offer PKCE with S256")
	case lacks(p.AuthMethods, "client_secret_basic", "client_secret_post"):
		return nil, errors.New("the issuer does not take a client secret")
	case lacks(p.Algorithms, algorithms...):
		return nil, errors.New("the issuer does not sign with a public-key algorithm, such as RS256")
	}
	return &p, nil
}

// private reports whether nobody can listen in on calls of an endpoint.
func (p *provider) private(endpoint string) bool {
	u, err := url.Parse(endpoint)
	if err != nil || u.Hostname() == "" {
		return false
	}
	// Only an issuer on loopback can have plain http itself.
	return u.Scheme == "https" || u.Scheme == "http" && isLoopback(u) && strings.HasPrefix(p.Issuer, "http:")
}

// keys reads the signing keys. Sign-ins are few, so each does this anew, and a key
// that the issuer withdraws counts no longer from that moment.
func (p *provider) keys(ctx context.Context, client *http.Client) (oidc.KeySet, error) {
	var set struct {
		Keys []json.RawMessage `json:"keys"`
	}
	if err := get(ctx, client, p.KeysURL, "", &set); err != nil {
		return nil, fmt.Errorf("read the issuer's keys: %w", err)
	}
	var usable []crypto.PublicKey
	for _, raw := range set.Keys {
		// A key of an unknown sort must not spoil the others.
		var key jose.JSONWebKey
		if key.UnmarshalJSON(raw) == nil && key.IsPublic() && key.Use != "enc" {
			usable = append(usable, key.Key)
		}
	}
	if len(usable) == 0 {
		return nil, errors.New("the issuer publishes no public key for signatures")
	}
	return &oidc.StaticKeySet{PublicKeys: usable}, nil
}

// takesGroups reports whether to ask for the scope "groups". Okta's org server lists
// it, and sends no groups without it. Its custom servers refuse a scope that they
// do not have, and Entra has no such scope.
func (p *provider) takesGroups() bool { return slices.Contains(p.Scopes, "groups") }

func (p *provider) oauth(client Client, redirect string) *oauth2.Config {
	c := &oauth2.Config{
		ClientID:     client.ID,
		ClientSecret: client.Secret,
		RedirectURL:  redirect,
		Scopes:       []string{oidc.ScopeOpenID, "profile", "email"},
		// Left to find the style by trial, x/oauth2 would send a one-use code twice.
		Endpoint: oauth2.Endpoint{AuthURL: p.AuthURL, TokenURL: p.TokenURL, AuthStyle: oauth2.AuthStyleInHeader},
	}
	if len(p.AuthMethods) > 0 && !slices.Contains(p.AuthMethods, "client_secret_basic") {
		c.Endpoint.AuthStyle = oauth2.AuthStyleInParams
	}
	if p.takesGroups() {
		c.Scopes = append(c.Scopes, "groups")
	}
	return c
}

// direct returns a client that follows no redirect, which could lead away from https.
func direct(client *http.Client) *http.Client {
	c := http.Client{Timeout: patience / 2}
	if client != nil {
		c = *client
	}
	c.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &c
}

// statusError is a reply other than 200.
type statusError int

func (s statusError) Error() string { return fmt.Sprintf("the reply is HTTP %d", int(s)) }

// get reads a JSON document. Its errors quote nothing of the reply.
func get[T any](ctx context.Context, client *http.Client, target, accessToken string, into *T) error {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, target, nil) //nolint:gosec // the target is the stack's issuer, or an endpoint that it names
	if err != nil {
		return err
	}
	req.Header.Set("Accept", "application/json")
	if accessToken != "" {
		req.Header.Set("Authorization", "Bearer "+accessToken)
	}
	resp, err := client.Do(req) //nolint:gosec // as above
	if err != nil {
		return err
	}
	defer func() { _ = resp.Body.Close() }()
	if resp.StatusCode != http.StatusOK {
		return statusError(resp.StatusCode)
	}
	body, err := io.ReadAll(io.LimitReader(resp.Body, maxReply+1))
	switch {
	case err != nil:
		return err
	case len(body) > maxReply:
		return errors.New("the reply is larger than 1 MiB")
	case json.Unmarshal(body, into) != nil:
		return errors.New("the reply is not the JSON that OpenID Connect describes")
	}
	return nil
}
