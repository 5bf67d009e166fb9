// Package issuer is the sandbox's OpenID provider. It asks for no password: whoever
// opens its page picks one of a few invented people. So it runs on loopback only,
// and no function imports it.
//
// It is as strict with the client as a real provider, about the secret, PKCE and
// one-use codes, so that a sign-in through it tries the console's whole flow.
package issuer

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/helixprov/helixprov/internal/platform/signin"
)

// Config describes an [Issuer].
type Config struct {
	// URL is the issuer's name and where it is served, on loopback. It may have a path.
	URL string

	// Client is the only one that it knows.
	Client signin.Client

	// People are offered in this order.
	People []Person

	// Now dates codes and tokens. Nil means [time.Now].
	Now func() time.Time
}

// Person is someone to sign in as.
type Person struct {
	Name    string
	Address string
	Title   string // shown on the page, such as "Reviewer, from HR"
	Roles   []string
}

// Issuer is an [http.Handler] for the paths below its URL, which must reach it unstripped.
type Issuer struct {
	// Tamper, if set, may change each token before it is signed. Set it between sign-ins.
	Tamper func(*Claims)

	cfg    Config
	mux    *http.ServeMux
	signer jose.Signer

	mu     sync.Mutex
	grants map[string]grant // by code
}

const (
	authorizePath = "/authorize"
	maxForm       = 64 << 10
)

// New returns an issuer with a key of its own.
func New(cfg Config) (*Issuer, error) {
	if !onLoopback(cfg.URL) {
		return nil, fmt.Errorf("the sandbox's issuer asks for no password, so it must be on loopback, and %q is not", cfg.URL)
	}
	if cfg.Client.ID == "" || cfg.Client.Secret == "" {
		return nil, errors.New("the sandbox's issuer needs a client with an id and a secret")
	}
	seen := map[string]bool{"": true}
	for _, p := range cfg.People {
		if seen[p.Address] {
			return nil, fmt.Errorf("%q needs an address of their own", p.Name)
		}
		seen[p.Address] = true
	}
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	// An RSA key would add a noticeable pause to the start of every sandbox.
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, err
	}
	key := jose.JSONWebKey{Key: private, KeyID: rand.Text(), Algorithm: string(jose.ES256), Use: "sig"}
	signer, err := jose.NewSigner(jose.SigningKey{Algorithm: jose.ES256, Key: key}, new(jose.SignerOptions).WithType("JWT"))
	if err != nil {
		return nil, err
	}

	i := &Issuer{cfg: cfg, mux: http.NewServeMux(), signer: signer, grants: map[string]grant{}}
	base, err := url.Parse(strings.TrimSuffix(cfg.URL, "/"))
	if err != nil {
		return nil, err
	}
	at := base.EscapedPath()
	i.mux.HandleFunc("GET "+at+"/.well-known/openid-configuration", func(w http.ResponseWriter, _ *http.Request) {
		reply(w, http.StatusOK, describe(cfg.URL, base.String()))
	})
	i.mux.HandleFunc("GET "+at+"/keys", func(w http.ResponseWriter, _ *http.Request) {
		reply(w, http.StatusOK, jose.JSONWebKeySet{Keys: []jose.JSONWebKey{key.Public()}})
	})
	i.mux.HandleFunc("GET "+at+authorizePath, i.offer)
	i.mux.HandleFunc("POST "+at+authorizePath, i.authorize)
	i.mux.HandleFunc("POST "+at+"/token", i.token)
	return i, nil
}

func (i *Issuer) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "no-store")
	r.Body = http.MaxBytesReader(w, r.Body, maxForm)
	i.mux.ServeHTTP(w, r)
}

type discovery struct {
	Issuer        string   `json:"issuer"`
	AuthURL       string   `json:"authorization_endpoint"`
	TokenURL      string   `json:"token_endpoint"`
	KeysURL       string   `json:"jwks_uri"`
	Scopes        []string `json:"scopes_supported"`
	ResponseTypes []string `json:"response_types_supported"`
	SubjectTypes  []string `json:"subject_types_supported"`
	Challenges    []string `json:"code_challenge_methods_supported"`
	AuthMethods   []string `json:"token_endpoint_auth_methods_supported"`
	Algorithms    []string `json:"id_token_signing_alg_values_supported"`
}

func describe(name, base string) discovery {
	return discovery{
		Issuer:        name,
		AuthURL:       base + authorizePath,
		TokenURL:      base + "/token",
		KeysURL:       base + "/keys",
		Scopes:        []string{"openid", "profile", "email"},
		ResponseTypes: []string{"code"},
		SubjectTypes:  []string{"public"},
		Challenges:    []string{"S256"},
		AuthMethods:   []string{"client_secret_basic", "client_secret_post"},
		Algorithms:    []string{string(jose.ES256)},
	}
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body)
}

func onLoopback(target string) bool {
	u, err := url.Parse(target)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return false
	}
	addr, err := netip.ParseAddr(u.Hostname())
	return u.Hostname() == "localhost" || err == nil && addr.IsLoopback()
}
