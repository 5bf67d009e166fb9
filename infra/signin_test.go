//go:build check

package infra_test

import (
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// The sandbox's provider could share a misreading of the standard with the console. This one cannot.
func TestPeopleSignInThroughAProviderThatWeDidNotWrite(t *testing.T) {
	mock := startOIDCMock(t,
		`{"sub":"reader","name":"Ann Lee","email":"Ann@corp.example","email_verified":true,"groups":["Everyone","help-desk"]}`,
		`{"sub":"single","name":"Bo Berg","email":"bo@corp.example","email_verified":true,"roles":"help-desk"}`,
		`{"sub":"stranger","name":"Cy Dahl","email":"cy@corp.example","email_verified":true,"groups":["Everyone"]}`)
	equal(t, "what doctor finds", signin.Discover(t.Context(), nil, mock.issuer), nil)
	s := startSandbox(t, sandbox.Config{Console: &sandbox.Console{}, Parameters: stack.Parameters{ConsoleIssuer: mock.issuer, ConsoleReaders: "help-desk"}})
	base := s.ConsoleURL
	must(0, s.SetSecret(t.Context(), s.ConsoleSecretARN, mock.register(base+signin.CallbackPath)))

	for subject, name := range map[string]string{"reader": "Ann Lee", "single": "Bo Berg"} {
		got := mock.signIn(base+"/people?q=lee", url.Values{"sub": {subject}})
		equal(t, "where "+subject+" arrives", []any{got.status, got.url}, []any{http.StatusOK, base + "/people?q=lee"})
		equal(t, "whether the page names "+name, strings.Contains(got.body, name), true)
	}
	equal(t, "without a role", mock.signIn(base+"/people", url.Values{"sub": {"stranger"}}).status, http.StatusForbidden)
	// Its denial comes without the state, and so is refused as a sign-in that nobody began.
	equal(t, "after Deny", mock.signIn(base+"/people", url.Values{"action": {"deny"}}).status, http.StatusForbidden)
}

// oidcMock is a running oidc-provider-mock. It checks the client's secret, the redirect
// and that there is a nonce. It ignores PKCE, which only the sandbox's provider enforces.
type oidcMock struct {
	t      *testing.T
	issuer string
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

// register makes the client, and returns the console's secret. As with a real issuer, that needs the console's address first.
func (m *oidcMock) register(redirect string) string {
	got := m.send(http.DefaultClient, http.MethodPost, m.issuer+"/oauth2/clients", "application/json", fmt.Sprintf(`{"redirect_uris":[%q]}`, redirect))
	var client signin.Client
	if err := json.Unmarshal([]byte(got.body), &client); err != nil || client.Secret == "" {
		m.t.Fatalf("the registration gave %+v", got)
	}
	return string(must(json.Marshal(client)))
}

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
