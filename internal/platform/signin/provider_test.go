package signin_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/tool/issuer"
)

func TestAnIssuerIsOneOrganizationsAndPrivate(t *testing.T) {
	const microsoft, tenant, advice = "https://login.microsoftonline.com/", "aaaabbbb-0000-cccc-1111-dddd2222eeee", "Directory (tenant) ID"
	for _, c := range [][2]string{
		{microsoft + tenant + "/v2.0", ""},
		{"https://login.microsoftonline.us/" + tenant + "/v2.0", ""},
		{"https://corp.okta.com", ""},
		{"https://corp.okta.com/oauth2/default", ""},
		{"https://id.example/realms/common", ""},
		{"http://127.0.0.1:1234/issuer", ""},
		{"http://localhost:1234", ""},
		{"http://[::1]:1234/", ""},

		{"", "must be a URL"},
		{"corp.okta.com", "must be a URL"},
		{"https://a:hush@id.example", "must be a URL"},
		{"https://id.example?", "must be a URL"},
		{"https://id.example/#a", "must be a URL"},
		{"http://id.example", "https"},
		{"http://127.0.0.1.id.example", "https"},
		{"ftp://localhost", "https"},
		{"https://id.example/.well-known/openid-configuration", "use https://id.example"},

		{microsoft + "common/v2.0", advice},
		{microsoft + "Organizations/v2.0/", advice},
		{microsoft + "consumers", advice},
		{microsoft + "9188040d-6c67-4c5b-b112-36a304b66dad/v2.0", advice},
		{microsoft + "{tenantid}/v2.0", advice},
		{microsoft + "%63ommon/v2.0", advice},
		{microsoft + "corp.onmicrosoft.com/v2.0", advice},
		{microsoft + tenant, advice},
		{"https://LOGIN.microsoftonline.com.:443/x/../common/v2.0", advice},
		{"https://sts.windows.net/" + tenant + "/", advice},
		{"https://login.live.com", advice},
		{"https://a-new-cloud.example/common/v2.0", advice},
	} {
		err := signin.CheckIssuer(c[0])
		if said := fmt.Sprint(err); (err == nil) != (c[1] == "") || !strings.Contains(said, c[1]) || strings.Contains(said, "hush") {
			t.Errorf("%s: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestDiscoverNamesWhatWouldStopASignIn(t *testing.T) {
	publish := func(members string) func(*world) { return func(w *world) { w.publish(members) } }
	answer := func(path string, status int, body string) func(*world) {
		return func(w *world) { w.answer(path, status, body) }
	}
	for _, c := range []struct {
		fault func(*world)
		words string
	}{
		{publish(`"issuer":"https://other.example"`), `calls itself "https://other.example"`},
		{publish(`"authorization_endpoint":"http://id.example/a"`), "does not use https"},
		{publish(`"token_endpoint":"http://id.example/t"`), "does not use https"},
		{publish(`"userinfo_endpoint":"http://id.example/u"`), "does not use https"},
		{publish(`"jwks_uri":""`), "is missing"},
		{publish(`"response_types_supported":["id_token"]`), "code flow"},
		{publish(`"code_challenge_methods_supported":["plain"]`), "S256"},
		{publish(`"token_endpoint_auth_methods_supported":["private_key_jwt"]`), "client secret"},
		{publish(`"id_token_signing_alg_values_supported":["HS256"]`), "public-key algorithm"},
		{publish(`"padding":"` + strings.Repeat("x", 1<<20) + `"`), "larger than 1 MiB"},
		{answer(discoveryPath, http.StatusOK, "<html>"+ann), "not the JSON"},
		{answer(discoveryPath, http.StatusNotFound, ann), "configuration: the reply is HTTP 404"},
		{answer("/keys", http.StatusBadGateway, ann), "keys: the reply is HTTP 502"},
		{answer("/keys", http.StatusOK, `{"keys":[]}`), "no public key"},
		{func(w *world) { w.instead["/keys"] = http.RedirectHandler("/moved", http.StatusFound).ServeHTTP }, "HTTP 302"},
	} {
		w := newWorld(t)
		equal(t, "before the fault", signin.Discover(t.Context(), nil, w.idp.URL), nil)
		c.fault(w)
		w.wantError(signin.Discover(t.Context(), w.idp.Client(), w.idp.URL), false, c.words)
	}
}

func TestDiscoveryIsTriedAgainAfterAFailureAndThenKept(t *testing.T) {
	w := newWorld(t)
	w.answer(discoveryPath, http.StatusServiceUnavailable, "")
	got := w.get(w.site.URL + "/begin")
	w.wantError(got.err, false, "HTTP 503")
	equal(t, "cookies", len(w.cookies()), 0)
	delete(w.instead, discoveryPath)
	w.begin("/")
	w.answer(discoveryPath, http.StatusServiceUnavailable, "")
	w.wantSignedIn(w.signIn())
}

func TestAnOutageOrAWrongSecretIsNoRefusal(t *testing.T) {
	for words, fault := range map[string]func(*world){
		"token: the reply is HTTP 500": func(w *world) { w.answer("/token", 500, `{"error":"`+ann+`","error_description":"Ann Lee"}`) },
		"ask the issuer for a token":   func(w *world) { w.answer("/token", 200, ann) },
		"keys: the reply is HTTP 503":  func(w *world) { w.answer("/keys", 503, "") },
		"secret may have expired":      func(w *world) { w.client.Secret += "x" },
		"must have client_id and":      func(w *world) { w.client.Secret = "" },
	} {
		w := newWorld(t)
		back := w.pick(w.begin("/"))
		fault(w)
		w.wantError(w.finish(back).err, false, words)
		w.wantSignedOut()
	}
}

func TestTheSecretGoesInTheFormIfTheIssuerTakesItNoOtherWay(t *testing.T) {
	w := newWorld(t)
	w.publish(`"token_endpoint_auth_methods_supported":["client_secret_post"],"code_challenge_methods_supported":null`)
	w.instead["/token"] = func(rw http.ResponseWriter, r *http.Request) {
		r.Header.Del("Authorization")
		w.issuer.ServeHTTP(rw, r)
	}
	w.wantSignedIn(w.signIn())
}

// likeOkta gives the issuer the scope "groups", a thin ID token and a userinfo endpoint.
func likeOkta(t *testing.T) *world {
	w := newWorld(t)
	w.publish(`"scopes_supported":["openid","groups"],"userinfo_endpoint":"` + w.idp.URL + `/userinfo"`)
	w.issuer.Tamper = func(c *issuer.Claims) { c.Subject, c.EmailVerified, c.Roles = "00u1", nil, nil }
	return w
}

func TestTheScopeGroupsIsAskedForOnlyWhereItIsListed(t *testing.T) {
	equal(t, "elsewhere", newWorld(t).begin("/").Query().Get("scope"), "openid profile email")
	equal(t, "at Okta", likeOkta(t).begin("/").Query().Get("scope"), "openid profile email groups")
}

func TestUserInfoCompletesAThinToken(t *testing.T) {
	w := likeOkta(t)
	w.edit("/token", func(d document) { d["access_token"] = []byte(`"access"`) })
	w.instead["/userinfo"] = func(rw http.ResponseWriter, r *http.Request) {
		equal(t, "authorization", r.Header.Get("Authorization"), "Bearer access")
		_, _ = fmt.Fprintf(rw, `{"sub":"00u1","email":%q,"email_verified":true,"groups":["Everyone","Operators"]}`, ann)
	}
	equal(t, "identity", w.wantSignedIn(w.signIn()), signin.Identity{Address: ann, Name: "Ann Lee", Aliases: []string{ann}, Groups: []string{"Operators"}})
}

func TestUserInfoAddsNothingUnlessItAnswersAboutTheSamePerson(t *testing.T) {
	w := likeOkta(t)
	w.answer("/userinfo", http.StatusOK, `{"sub":"00u2","groups":["Operators"]}`)
	w.wantError(w.signIn().err, true, "another sign-in")
	w.answer("/userinfo", http.StatusTooManyRequests, ann)
	w.wantError(w.signIn().err, false, "HTTP 429")
	w.wantSignedOut()
	w.answer("/userinfo", http.StatusForbidden, "")
	equal(t, "identity", w.wantSignedIn(w.signIn()), signin.Identity{Name: "Ann Lee", Aliases: []string{ann}})
}

func TestOverageReachesThePages(t *testing.T) {
	w := newWorld(t)
	w.issuer.Tamper = func(c *issuer.Claims) { c.HasGroups = true }
	equal(t, "overage", w.wantSignedIn(w.signIn()).Overage, true)
}
