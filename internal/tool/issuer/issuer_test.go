package issuer_test

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/oauth2"

	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/tool/issuer"
)

const ann = "ann@corp.example"

var client = signin.Client{ID: "console", Secret: "secret"}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// start serves an issuer at /issuer, whose clock is ahead by the seconds in late, and a site that greets.
func start(t *testing.T) (base string, late *atomic.Int64) {
	mux, late := http.NewServeMux(), new(atomic.Int64)
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	mux.Handle("/issuer/", must(issuer.New(issuer.Config{
		URL: server.URL + "/issuer", Client: client,
		Now:    func() time.Time { return time.Now().Add(time.Duration(late.Load()) * time.Second) },
		People: []issuer.Person{{Name: "Bo <b>Berg</b>", Address: "bo@corp.example"}, {Name: "Ann Lee", Address: ann, Title: "Reviewer, from HR", Roles: []string{"hr"}}},
	})))
	gate := must(signin.New(signin.Config{
		Issuer: server.URL + "/issuer", Groups: []string{"hr"},
		Client: func(context.Context) (signin.Client, error) { return client, nil },
		Key:    func(context.Context) (string, error) { return strings.Repeat("k", 32), nil },
	}))
	mux.HandleFunc(signin.CallbackPath, func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, must(gate.Finish(w, r)), http.StatusSeeOther)
	})
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		if who, err := gate.Who(r); err == nil {
			_, _ = fmt.Fprint(w, r.URL.Path, " ", who.Address, who.Groups)
			return
		}
		must(0, gate.Begin(w, r, r.URL.Path))
	})
	return server.URL, late
}

// send posts a form, or gets the page if there is none, and follows no redirect.
func send(t *testing.T, target string, form url.Values) (status int, location, body string) {
	method := http.MethodGet
	if form != nil {
		method = http.MethodPost
	}
	req := must(http.NewRequestWithContext(t.Context(), method, target, strings.NewReader(form.Encode())))
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	resp, err := http.DefaultTransport.RoundTrip(req)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = resp.Body.Close() }()
	return resp.StatusCode, resp.Header.Get("Location"), string(must(io.ReadAll(resp.Body)))
}

func request() url.Values {
	return url.Values{
		"client_id": {client.ID}, "redirect_uri": {"http://127.0.0.1/back"}, "response_type": {"code"}, "scope": {"openid"},
		"code_challenge": {oauth2.S256ChallengeFromVerifier("verifier")}, "code_challenge_method": {"S256"},
	}
}

func TestSignInFollowsTheWholeFlowAndKeepsTheSessionInTheJar(t *testing.T) {
	base, _ := start(t)
	signIn := func(browser *http.Client, address string) string {
		resp, err := issuer.SignIn(t.Context(), browser, base+"/reviews", address)
		if err != nil {
			return err.Error()
		}
		defer func() { _ = resp.Body.Close() }()
		return string(must(io.ReadAll(resp.Body)))
	}
	browser := &http.Client{Jar: must(cookiejar.New(nil))}
	for _, c := range [][2]string{
		{signIn(nil, "bo@corp.example"), "/reviews bo@corp.example[]"},
		{signIn(nil, "nobody@corp.example"), "has nobody with the address"},
		{signIn(browser, ann), "/reviews ann@corp.example[hr]"},
		{signIn(browser, "bo@corp.example"), "not to the sandbox's sign-in page"}, // Ann is still signed in
	} {
		if !strings.Contains(c[0], c[1]) {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestThePageOffersEachPersonAsText(t *testing.T) {
	base, _ := start(t)
	_, _, page := send(t, base+"/issuer/authorize?"+request().Encode(), nil)
	for _, want := range []string{"This is a sandbox", `<button name="person" value="ann@corp.example">`, "Reviewer, from HR", "Bo &lt;b&gt;Berg"} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
}

func TestAFaultyRequestGetsNeitherThePageNorACode(t *testing.T) {
	base, _ := start(t)
	for _, fault := range [][2]string{
		{"client_id", "other"}, {"response_type", "token"}, {"scope", "email"}, {"code_challenge", ""}, {"code_challenge_method", "plain"},
		{"redirect_uri", "https://other.example/back"}, {"redirect_uri", "http://127.0.0.1@other.example/"}, {"redirect_uri", "javascript://localhost/"},
	} {
		q := request()
		q.Set(fault[0], fault[1])
		for _, form := range []url.Values{nil, {"person": {ann}}} {
			if status, _, _ := send(t, base+"/issuer/authorize?"+q.Encode(), form); status != http.StatusBadRequest {
				t.Errorf("%v: got HTTP %d", fault, status)
			}
		}
	}
}

func TestACodeWorksOnceSoonAndOnlyForWhoeverAskedForIt(t *testing.T) {
	base, late := start(t)
	exchange := func() url.Values {
		_, back, _ := send(t, base+"/issuer/authorize?"+request().Encode(), url.Values{"person": {ann}})
		return url.Values{
			"grant_type": {"authorization_code"}, "code": must(url.Parse(back)).Query()["code"], "code_verifier": {"verifier"},
			"redirect_uri": request()["redirect_uri"], "client_id": {client.ID}, "client_secret": {client.Secret},
		}
	}
	want := func(form url.Values, words string) {
		t.Helper()
		if _, _, body := send(t, base+"/issuer/token", form); !strings.Contains(body, words) {
			t.Errorf("%v: got %s, want %s", form, body, words)
		}
	}
	for field, words := range map[string]string{
		"client_id": "invalid_client", "client_secret": "invalid_client", "grant_type": "unsupported_grant_type",
		"code": "invalid_grant", "code_verifier": "invalid_grant", "redirect_uri": "invalid_grant",
	} {
		form := exchange()
		form.Set(field, "other")
		want(form, words)
	}
	first, second := exchange(), exchange()
	want(first, "id_token")
	want(first, "invalid_grant")
	late.Store(61)
	want(second, "invalid_grant")
}

func TestNewRefusesWhatCouldNotWorkOrWouldBeOpenToOthers(t *testing.T) {
	for words, cfg := range map[string]issuer.Config{
		"on loopback":    {URL: "https://id.example", Client: client},
		"needs a client": {URL: "http://127.0.0.1"},
		"of their own":   {URL: "http://127.0.0.1", Client: client, People: []issuer.Person{{Address: ann}, {Address: ann}}},
	} {
		if _, err := issuer.New(cfg); err == nil || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}
