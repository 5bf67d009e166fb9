package signin_test

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/tool/issuer"
)

const (
	ann           = "ann@corp.example"
	sessionCookie = "__Host-session"
	discoveryPath = "/.well-known/openid-configuration"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// document is a JSON object of the issuer's, for a test to change.
type document map[string]json.RawMessage

// world is an issuer, a site behind a gate, and a browser. The browser takes one step
// at a time, and lock orders the test's changes with the site's reading of them.
type world struct {
	t          *testing.T
	issuer     *issuer.Issuer
	idp, site  *httptest.Server
	browser    *http.Client
	lock       sync.Mutex
	cfg        signin.Config
	gate       *signin.Gate
	now        time.Time
	client     signin.Client
	key        string
	keyErr     error
	instead    map[string]http.HandlerFunc // by the issuer's path
	lastResult result
}

// result is what the gate returned to the site.
type result struct {
	who      signin.Identity
	returnTo string
	err      error
	reply    *http.Response
}

func newWorld(t *testing.T) *world {
	w := &world{
		t: t, now: time.Date(2030, time.March, 4, 9, 0, 0, 0, time.UTC), key: strings.Repeat("k", 48),
		client: signin.Client{ID: "console", Secret: "hush~+ %"}, instead: map[string]http.HandlerFunc{},
	}
	now := func() time.Time { return w.now }
	w.idp = httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		if h := w.instead[r.URL.Path]; h != nil {
			h(rw, r)
			return
		}
		w.issuer.ServeHTTP(rw, r)
	}))
	t.Cleanup(w.idp.Close)
	w.issuer = must(issuer.New(issuer.Config{URL: w.idp.URL, Client: w.client, Now: now, People: []issuer.Person{
		{Name: "Ann Lee", Address: ann, Roles: []string{"Reviewers", "Chess club"}},
	}}))
	w.cfg = signin.Config{
		Issuer: w.idp.URL, Groups: []string{"Reviewers", "Operators", ""}, Now: now,
		Client: func(context.Context) (signin.Client, error) { return w.client, nil },
		Key:    func(context.Context) (string, error) { return w.key, w.keyErr },
	}
	w.gate = must(signin.New(w.cfg))
	w.site = httptest.NewServer(http.HandlerFunc(w.serve))
	t.Cleanup(w.site.Close)
	w.newBrowser()
	return w
}

func (w *world) newBrowser() {
	w.browser = &http.Client{Jar: must(cookiejar.New(nil)), CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
}

func (w *world) serve(rw http.ResponseWriter, r *http.Request) {
	w.lock.Lock()
	defer w.lock.Unlock()
	var got result
	switch r.URL.Path {
	case "/begin":
		got.err = w.gate.Begin(rw, r, r.FormValue("to"))
	case signin.CallbackPath:
		got.returnTo, got.err = w.gate.Finish(rw, r)
	case "/end":
		w.gate.End(rw)
	default:
		got.who, got.err = w.gate.Who(r)
	}
	w.lastResult = got
}

func (w *world) send(req *http.Request) result {
	reply, err := w.browser.Do(req)
	if err != nil {
		w.t.Fatal(err)
	}
	_ = reply.Body.Close()
	w.lock.Lock()
	defer w.lock.Unlock()
	got := w.lastResult
	got.reply = reply
	return got
}

func (w *world) get(target string) result {
	return w.send(must(http.NewRequestWithContext(w.t.Context(), http.MethodGet, target, nil)))
}

// begin returns where the browser is sent.
func (w *world) begin(returnTo string) *url.URL {
	w.t.Helper()
	got := w.get(w.site.URL + "/begin?to=" + url.QueryEscape(returnTo))
	if got.err != nil {
		w.t.Fatal(got.err)
	}
	return must(got.reply.Location())
}

// pick signs in at the issuer, and returns the way back.
func (w *world) pick(page *url.URL) *url.URL {
	req := must(http.NewRequestWithContext(w.t.Context(), http.MethodPost, page.String(), strings.NewReader("person="+ann)))
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	return must(w.send(req).reply.Location())
}

func (w *world) finish(back *url.URL) result { return w.get(back.String()) }
func (w *world) signIn() result              { return w.finish(w.pick(w.begin("/"))) }
func (w *world) who() result                 { return w.get(w.site.URL) }
func (w *world) cookies() []*http.Cookie     { return w.browser.Jar.Cookies(must(url.Parse(w.site.URL))) }

func (w *world) setCookie(name, value string) {
	w.browser.Jar.SetCookies(must(url.Parse(w.site.URL)), []*http.Cookie{{Name: name, Value: value, Path: "/", Secure: true}})
}

// with returns u with one parameter changed.
func with(u *url.URL, name, value string) *url.URL {
	changed, q := *u, u.Query()
	q.Set(name, value)
	changed.RawQuery = q.Encode()
	return &changed
}

// answer gives one of the issuer's paths a fixed reply.
func (w *world) answer(path string, status int, body string) {
	w.instead[path] = func(rw http.ResponseWriter, _ *http.Request) {
		rw.Header().Set("Content-Type", "application/json")
		rw.WriteHeader(status)
		_, _ = rw.Write([]byte(body))
	}
}

// edit changes the issuer's own replies at a path.
func (w *world) edit(path string, change func(document)) {
	w.instead[path] = func(rw http.ResponseWriter, r *http.Request) {
		own, d := httptest.NewRecorder(), document{}
		w.issuer.ServeHTTP(own, r)
		must(0, json.Unmarshal(own.Body.Bytes(), &d))
		change(d)
		rw.Header().Set("Content-Type", "application/json")
		rw.WriteHeader(own.Code)
		must(0, json.NewEncoder(rw).Encode(d))
	}
}

// publish sets members of the discovery document.
func (w *world) publish(members string) {
	var given document
	must(0, json.Unmarshal([]byte("{"+members+"}"), &given))
	w.edit(discoveryPath, func(d document) { maps.Copy(d, given) })
}

// resign replaces each ID token with one that sign makes of its payload.
func (w *world) resign(sign func(payload []byte) string) {
	w.edit("/token", func(d document) {
		payload := must(base64.RawURLEncoding.DecodeString(strings.Split(string(d["id_token"]), ".")[1]))
		d["id_token"] = must(json.Marshal(sign(payload)))
	})
}

func (w *world) wantSignedIn(got result) signin.Identity {
	w.t.Helper()
	after := w.who()
	if got.err != nil || after.err != nil {
		w.t.Fatalf("the sign-in gave %v, and then %v", got.err, after.err)
	}
	return after.who
}

func (w *world) wantSignedOut() {
	w.t.Helper()
	if got := w.who(); !errors.Is(got.err, signin.ErrSignedOut) {
		w.t.Errorf("got %+v and %v, want to be signed out", got.who, got.err)
	}
}

// wantError holds that an error is of the right sort, has these words, and quotes nothing private.
func (w *world) wantError(err error, refusal bool, words string) {
	w.t.Helper()
	if _, refused := errors.AsType[*signin.Refusal](err); err == nil || refused != refusal || !strings.Contains(err.Error(), words) {
		w.t.Fatalf("got %#v, want %q (as a refusal: %v)", err, words, refusal)
	}
	for _, private := range []string{ann, "Ann Lee", "eyJ", "hush", "kkkk"} {
		if strings.Contains(err.Error(), private) {
			w.t.Errorf("%q quotes %q", err, private)
		}
	}
}
