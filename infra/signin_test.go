//go:build check

package infra_test

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/helixprov/helixprov/internal/platform/signin"
)

// The sandbox's provider could share a misreading of the standard with the console. This one cannot.
func TestPeopleSignInThroughAProviderThatWeDidNotWrite(t *testing.T) {
	mock := startOIDCMock(t,
		`{"sub":"reader","name":"Ann Lee","email":"Ann@corp.example","email_verified":true,"groups":["Everyone","help-desk"]}`,
		`{"sub":"single","name":"Bo Berg","email":"bo@corp.example","email_verified":true,"roles":"help-desk"}`,
		`{"sub":"stranger","name":"Cy Dahl","email":"cy@corp.example","email_verified":true,"groups":["Everyone"]}`)
	equal(t, "what doctor finds", signin.Discover(t.Context(), nil, mock.issuer), nil)
	base := startConsole(t, mock.issuer, mock.client, "help-desk")
	mock.register(base + signin.CallbackPath)

	for subject, name := range map[string]string{"reader": "Ann Lee", "single": "Bo Berg"} {
		got := mock.signIn(base+"/people?q=lee", url.Values{"sub": {subject}})
		equal(t, "where "+subject+" arrives", []any{got.status, got.url}, []any{http.StatusOK, base + "/people?q=lee"})
		equal(t, "whether the page names "+name, strings.Contains(got.body, name), true)
	}
	equal(t, "without a role", mock.signIn(base+"/people", url.Values{"sub": {"stranger"}}).status, http.StatusForbidden)
	// Its denial comes without the state, and so is refused as a sign-in that nobody began.
	equal(t, "after Deny", mock.signIn(base+"/people", url.Values{"action": {"deny"}}).status, http.StatusForbidden)
}

// startConsole starts the application under test, in which the group readers may read, and returns its URL.
func startConsole(t *testing.T, issuer string, client func(context.Context) (signin.Client, error), readers string) string {
	key := rand.Text() + rand.Text()
	gate := must(signin.New(signin.Config{
		Issuer: issuer, Client: client, Groups: []string{readers},
		Key: func(context.Context) (string, error) { return key, nil },
	}))
	mux := http.NewServeMux()
	mux.HandleFunc(signin.CallbackPath, func(w http.ResponseWriter, r *http.Request) {
		returnTo, err := gate.Finish(w, r)
		if err != nil {
			t.Log(err)
			http.Error(w, err.Error(), http.StatusForbidden)
			return
		}
		http.Redirect(w, r, returnTo, http.StatusSeeOther)
	})
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		switch who, err := gate.Who(r); {
		case err != nil:
			must(0, gate.Begin(w, r, r.URL.RequestURI()))
		case len(who.Groups) == 0 || who.Address == "":
			w.WriteHeader(http.StatusForbidden)
		default:
			_, _ = fmt.Fprint(w, who.Name)
		}
	})
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	return server.URL
}

// oidcMock is a running oidc-provider-mock. It checks the client's secret, the redirect
// and that there is a nonce. It ignores PKCE, which only the sandbox's provider enforces.
type oidcMock struct {
	t          *testing.T
	issuer     string
	registered atomic.Pointer[signin.Client]
}

// startOIDCMock starts it on loopback. Each user is a JSON object of claims.
func startOIDCMock(t *testing.T, users ...string) *oidcMock {
	d := &deployment{t: t}
	address := d.freeAddress()
	host, port, _ := net.SplitHostPort(address)
	args := []string{"--host", host, "--port", port, "--require-registration", "true", "--require-nonce", "true"}
	for _, claims := range users {
		args = append(args, "--user-claims", claims)
	}
	d.serve(address, nil, tool(t, "OIDC_MOCK"), args...)
	return &oidcMock{t: t, issuer: "http://" + address}
}

// register makes the client. As with a real issuer, that needs the console's address first.
func (m *oidcMock) register(redirect string) {
	got := m.send(http.DefaultClient, http.MethodPost, m.issuer+"/oauth2/clients", "application/json", fmt.Sprintf(`{"redirect_uris":[%q]}`, redirect))
	var client signin.Client
	if err := json.Unmarshal([]byte(got.body), &client); err != nil || client.Secret == "" {
		m.t.Fatalf("the registration gave %+v", got)
	}
	m.registered.Store(&client)
}

// client returns what register made.
func (m *oidcMock) client(context.Context) (signin.Client, error) { return *m.registered.Load(), nil }

// visit is the page at which a browser ends.
type visit struct {
	status    int
	url, body string
}

// signIn opens start in a new browser, and submits the provider's form.
func (m *oidcMock) signIn(start string, form url.Values) visit {
	browser := &http.Client{Jar: must(cookiejar.New(nil))}
	page := m.send(browser, http.MethodGet, start, "", "")
	if page.status != http.StatusOK || !strings.HasPrefix(page.url, m.issuer+"/") {
		m.t.Fatalf("%s led to %+v", start, page)
	}
	return m.send(browser, http.MethodPost, page.url, "application/x-www-form-urlencoded", form.Encode())
}

func (m *oidcMock) send(browser *http.Client, method, target, contentType, body string) visit {
	req := must(http.NewRequestWithContext(m.t.Context(), method, target, strings.NewReader(body)))
	req.Header.Set("Content-Type", contentType)
	resp, err := browser.Do(req)
	if err != nil {
		m.t.Fatal(err)
	}
	defer func() { _ = resp.Body.Close() }()
	return visit{resp.StatusCode, resp.Request.URL.String(), string(must(io.ReadAll(resp.Body)))}
}
