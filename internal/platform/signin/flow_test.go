package signin_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/tool/issuer"
)

func TestASignInGivesTheIdentityAndThePageThatWasWanted(t *testing.T) {
	w := newWorld(t)
	w.wantSignedOut()
	got := w.finish(w.pick(w.begin("/people?q=lee&page=2")))
	equal(t, "identity", w.wantSignedIn(got), signin.Identity{Address: ann, Name: "Ann Lee", Aliases: []string{ann}, Groups: []string{"Reviewers"}})
	equal(t, "return", got.returnTo, "/people?q=lee&page=2")
	equal(t, "body", got.reply.ContentLength, 0)
	equal(t, "caching", got.reply.Header.Get("Cache-Control"), "no-store")
	w.get(w.site.URL + "/end")
	w.wantSignedOut()
	equal(t, "cookies left", len(w.cookies()), 0)
}

func TestAFaultyTokenGetsNothing(t *testing.T) {
	for name, c := range map[string]struct {
		tamper func(*issuer.Claims)
		reason string
	}{
		"another audience":   {func(c *issuer.Claims) { c.Audience = []string{"other"} }, "not be verified"},
		"no audience":        {func(c *issuer.Claims) { c.Audience = nil }, "not be verified"},
		"a second audience":  {func(c *issuer.Claims) { c.Audience = append(c.Audience, "other") }, "not be verified"},
		"issued to another":  {func(c *issuer.Claims) { c.AuthorizedParty = "other" }, "not be verified"},
		"another issuer":     {func(c *issuer.Claims) { c.Issuer += "/other" }, "not be verified"},
		"about nobody":       {func(c *issuer.Claims) { c.Subject = "" }, "not be verified"},
		"expired":            {func(c *issuer.Claims) { c.Expiry = c.IssuedAt - 1 }, "has expired"},
		"it would never end": {func(c *issuer.Claims) { c.Expiry = 0 }, "has expired"},
		"another nonce":      {func(c *issuer.Claims) { c.Nonce += "x" }, "another sign-in"},
		"no nonce":           {func(c *issuer.Claims) { c.Nonce = "" }, "another sign-in"},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.issuer.Tamper = c.tamper
			w.wantError(w.signIn().err, true, c.reason)
			w.wantSignedOut()
		})
	}
}

func TestATokenForSeveralCountsIfItWasIssuedToUs(t *testing.T) {
	w := newWorld(t)
	w.issuer.Tamper = func(c *issuer.Claims) { c.Audience, c.AuthorizedParty = []string{"other", "console"}, "console" }
	w.wantSignedIn(w.signIn())
}

func TestOnlyASignatureByAPublishedPublicKeyCounts(t *testing.T) {
	key, other := must(rsa.GenerateKey(rand.Reader, 2048)), must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	shared := []byte(strings.Repeat("s", 32))
	keys := `{"keys":[{"kty":"new"},` + string(must(json.Marshal([]jose.JSONWebKey{{Key: &key.PublicKey}, {Key: shared}, {Key: &other.PublicKey, Use: "enc"}})))[1:] + "}"
	by := func(signing jose.SigningKey) func([]byte) string {
		signer := must(jose.NewSigner(signing, &jose.SignerOptions{EmbedJWK: signing.Algorithm != jose.HS256}))
		return func(payload []byte) string { return must(must(signer.Sign(payload)).CompactSerialize()) }
	}
	encode, right := base64.RawURLEncoding.EncodeToString, by(jose.SigningKey{Algorithm: jose.RS256, Key: key})
	for name, sign := range map[string]func([]byte) string{
		"right":                 right,
		"no token":              func([]byte) string { return "" },
		"unsigned":              func(p []byte) string { return encode([]byte(`{"alg":"none"}`)) + "." + encode(p) + "." },
		"the signature cut off": func(p []byte) string { token := right(p); return token[:strings.LastIndex(token, ".")+1] },
		"another payload": func(p []byte) string {
			return strings.Replace(right(append(p, ' ')), encode(append(p, ' ')), encode(p), 1)
		},
		"a key that it brings along": by(jose.SigningKey{Algorithm: jose.RS256, Key: must(rsa.GenerateKey(rand.Reader, 2048))}),
		"a key for encryption":       by(jose.SigningKey{Algorithm: jose.ES256, Key: other}),
		"HS256 with the public key":  by(jose.SigningKey{Algorithm: jose.HS256, Key: must(x509.MarshalPKIXPublicKey(&key.PublicKey))}),
		"HS256 with a published key": by(jose.SigningKey{Algorithm: jose.HS256, Key: shared}),
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.publish(`"id_token_signing_alg_values_supported":["none","HS256","RS256"]`)
			w.answer("/keys", http.StatusOK, keys)
			w.resign(sign)
			if name != "right" {
				w.wantError(w.signIn().err, true, "not be verified")
				w.wantSignedOut()
				return
			}
			w.wantSignedIn(w.signIn())
			delete(w.instead, "/keys") // the issuer withdraws the key
			w.wantError(w.signIn().err, true, "not be verified")
		})
	}
}

func TestAnAnswerThatThisBrowserDidNotAskForGetsNothing(t *testing.T) {
	const unknown = "not started in this browser"
	for name, c := range map[string]struct {
		change func(w *world, back *url.URL) *url.URL
		reason string
	}{
		"another state":        {func(_ *world, u *url.URL) *url.URL { return with(u, "state", rand.Text()) }, unknown},
		"no state":             {func(_ *world, u *url.URL) *url.URL { return with(u, "state", "") }, unknown},
		"no cookie":            {func(w *world, u *url.URL) *url.URL { w.newBrowser(); return u }, unknown},
		"someone else's link":  {func(w *world, u *url.URL) *url.URL { w.newBrowser(); w.begin("/"); return u }, unknown},
		"too late":             {func(w *world, u *url.URL) *url.URL { w.now = w.now.Add(15 * time.Minute); return u }, unknown},
		"a second use":         {func(w *world, u *url.URL) *url.URL { w.finish(with(u, "code", "")); return u }, unknown},
		"another issuer's":     {func(_ *world, u *url.URL) *url.URL { return with(u, "iss", "https://other.example") }, "another sign-in"},
		"an invented code":     {func(_ *world, u *url.URL) *url.URL { return with(u, "code", "x") }, "no longer accepts"},
		"no code":              {func(_ *world, u *url.URL) *url.URL { return with(u, "code", "") }, "reported an error"},
		"denied, with a code":  {func(_ *world, u *url.URL) *url.URL { return with(u, "error", "access_denied") }, "cancelled"},
		"an error of any text": {func(_ *world, u *url.URL) *url.URL { return with(with(u, "error", ann), "error_description", ann) }, "reported an error"},
		"another attempt's code": {func(w *world, u *url.URL) *url.URL {
			return with(u, "state", w.begin("/").Query().Get("state"))
		}, "no longer accepts"},
		"an altered cookie": {func(w *world, u *url.URL) *url.URL {
			w.setCookie(w.cookies()[0].Name, altered(w.cookies()[0].Value, 20))
			return u
		}, unknown},
		"a cookie renamed for another state": {func(w *world, u *url.URL) *url.URL {
			w.setCookie(w.cookies()[0].Name+"X", w.cookies()[0].Value)
			return with(u, "state", u.Query().Get("state")+"X")
		}, unknown},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.wantError(w.finish(c.change(w, w.pick(w.begin("/")))).err, true, c.reason)
			w.wantSignedOut()
		})
	}
}

func TestARefusalSignsNobodyOut(t *testing.T) {
	w := newWorld(t)
	got := w.signIn()
	w.wantError(w.get(w.site.URL+signin.CallbackPath+"?error=x").err, true, "not started")
	w.wantSignedIn(got)
}

func TestTheWayBackNeverLeavesTheSite(t *testing.T) {
	w := newWorld(t)
	back := func(target string) string { return w.finish(w.pick(w.begin(target))).returnTo }
	for _, local := range []string{"/", "/reviews/", "/people/hr:a%2F%2Fb", `/people?q=CORP\ann&u=https://a.example//`, "/people?q=" + strings.Repeat(`"`, 500)} {
		equal(t, "the way back", back(local), local)
	}
	for _, other := range []string{
		"", "people", "?q=a", "https://evil.example/", "javascript:alert(1)", "//evil.example", "///evil.example", `/\evil.example`, `\/evil.example`,
		"/\t/evil.example", "/\n/evil.example", " //evil.example", "/.//evil.example", `/a/../\evil.example`, `/#/../\evil.example`, "/a/..",
		"/a?b\r\nSet-Cookie:x", "/a\x00", "/a\x7f", "/\u2028", "/\xff", signin.CallbackPath + "?code=x", "/" + strings.Repeat("a", 512),
	} {
		equal(t, "the way back for "+other, back(other), "/")
	}
}

func TestTheRedirectIsHTTPSExceptOnLoopback(t *testing.T) {
	w := newWorld(t)
	for host, scheme := range map[string]string{"console.corp.example": "https", "localhost.corp.example": "https", "localhost:8080": "http", "127.0.0.1:1": "http", "[::1]:1": "http"} {
		req := must(http.NewRequestWithContext(t.Context(), http.MethodGet, w.site.URL+"/begin", nil))
		req.Host = host
		req.Header.Set("X-Forwarded-Host", "evil.example")
		equal(t, "redirect", must(w.send(req).reply.Location()).Query().Get("redirect_uri"), scheme+"://"+host+"/auth/callback")
	}
}
