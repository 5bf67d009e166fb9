package e2e_test

import (
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/tool/issuer"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// The addresses of the sandbox's visitors.
const (
	rosa = "rosa.lindqvist@corp.example" // a reviewer
	omar = "omar.haddad@corp.example"    // an operator
	dana = "dana.novak@corp.example"     // a reader
	noor = "noor.aziz@corp.example"      // no role
)

func startConsole(t testing.TB, p stack.Parameters) *world {
	return start(t, sandbox.Config{Parameters: p, Console: &sandbox.Console{}})
}

// visitor is a browser that follows no redirect unasked.
type visitor struct {
	*world
	client *http.Client
	token  string
}

type webPage struct {
	status int
	header http.Header
	body   string
}

var (
	markup      = regexp.MustCompile(`<[^>]*>`)
	hiddenField = regexp.MustCompile(`<input type="hidden" name="(\w+)" value="([^"]*)">`)
)

func (p webPage) text() string {
	return strings.Join(strings.Fields(html.UnescapeString(markup.ReplaceAllString(p.body, ""))), " ")
}

// link returns where the first link with the given words leads, or "".
func (p webPage) link(words string) string {
	for _, found := range regexp.MustCompile(`<a href="([^"]*)"[^>]*>(.*?)</a>`).FindAllStringSubmatch(p.body, -1) {
		if strings.Contains(html.UnescapeString(found[2]), words) {
			return html.UnescapeString(found[1])
		}
	}
	return ""
}

// confirmation returns the form of a page with the button Confirm.
func (p webPage) confirmation() (action string, form url.Values) {
	form = url.Values{"confirm": {"yes"}}
	for _, found := range hiddenField.FindAllStringSubmatch(p.body, -1) {
		form.Set(found[1], html.UnescapeString(found[2]))
	}
	if found := regexp.MustCompile(`(?s)class="card narrow" method="post" action="([^"]*)".*>Confirm<`).FindStringSubmatch(p.body); found != nil {
		action = html.UnescapeString(found[1])
	}
	return action, form
}

func (w *world) stranger() *visitor {
	return &visitor{world: w, client: &http.Client{Jar: must(cookiejar.New(nil))(w.t), CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}}
}

func (w *world) trySignIn(address, path string) (*visitor, webPage) {
	v := w.stranger()
	page := v.read(issuer.SignIn(w.t.Context(), v.client, w.ConsoleURL+path, address)) //nolint:bodyclose // read does
	_, form := page.confirmation()
	v.token = form.Get("token")
	return v, page
}

func (w *world) signIn(address string) *visitor {
	w.t.Helper()
	v, page := w.trySignIn(address, "/people")
	if v.token == "" {
		w.t.Fatalf("%s is not signed in: %s", address, page.text())
	}
	return v
}

func (v *visitor) read(resp *http.Response, err error) webPage {
	v.ok(err)
	defer func() { _ = resp.Body.Close() }()
	return webPage{resp.StatusCode, resp.Header, string(must(io.ReadAll(resp.Body))(v.t))}
}

func (v *visitor) ask(method, path string, form url.Values, header ...string) webPage {
	req := must(http.NewRequestWithContext(v.t.Context(), method, v.ConsoleURL+path, strings.NewReader(form.Encode())))(v.t)
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	for pair := range slices.Chunk(header, 2) {
		req.Header.Set(pair[0], pair[1])
	}
	return v.read(v.client.Do(req)) //nolint:bodyclose // read does
}

// open returns a page that must be there, and must have the given words.
func (v *visitor) open(path string, words ...string) webPage {
	v.t.Helper()
	return v.want(v.ask(http.MethodGet, path, nil), http.StatusOK, words...)
}

// submit sends a form of the console's own. Fields are names and values in turn.
func (v *visitor) submit(path string, fields ...string) webPage {
	form := url.Values{"token": {v.token}}
	for pair := range slices.Chunk(fields, 2) {
		form.Set(pair[0], pair[1])
	}
	return v.ask(http.MethodPost, path, form, "Origin", v.ConsoleURL, "Sec-Fetch-Site", "same-origin")
}

func (v *visitor) confirm(page webPage) webPage {
	v.t.Helper()
	action, form := page.confirmation()
	if action == "" {
		v.t.Fatalf("this is no confirmation: %d %s", page.status, page.text())
	}
	return v.ask(http.MethodPost, action, form)
}

func (v *visitor) want(page webPage, status int, words ...string) webPage {
	v.t.Helper()
	if page.status != status {
		v.t.Fatalf("the status is %d, want %d: %.1500s", page.status, status, page.text())
	}
	v.contains("the page", page.text(), words...)
	return page
}

// reviewPath finds a person's review as a visitor does.
func (v *visitor) reviewPath(name string) string {
	v.t.Helper()
	return v.open("/reviews", name).link(name)
}
