package issuer

import (
	"crypto/rand"
	_ "embed"
	"html/template"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"
)

const codeLife = time.Minute

var (
	//go:embed page.html
	pageText string
	page     = template.Must(template.New("page").Parse(pageText))
)

// grant is what a code stands for.
type grant struct {
	person                     Person
	redirect, challenge, nonce string
	expires                    time.Time
}

// accepts answers a faulty request itself. It sends none back to the client, since
// whoever works on the console is better served by the reason on the screen.
func (i *Issuer) accepts(w http.ResponseWriter, q url.Values) bool {
	var fault string
	switch {
	case q.Get("client_id") != i.cfg.Client.ID:
		fault = "client_id is unknown"
	case !onLoopback(q.Get("redirect_uri")):
		fault = "redirect_uri must be a plain address on loopback"
	case q.Get("response_type") != "code":
		fault = "response_type must be code"
	case !slices.Contains(strings.Fields(q.Get("scope")), "openid"):
		fault = "scope must include openid"
	case q.Get("code_challenge") == "" || q.Get("code_challenge_method") != "S256":
		fault = "PKCE with S256 is required"
	default:
		return true
	}
	http.Error(w, "The sandbox refuses this sign-in: "+fault+".", http.StatusBadRequest)
	return false
}

// offer shows the people. Its form posts to the page's own address, query included.
func (i *Issuer) offer(w http.ResponseWriter, r *http.Request) {
	if !i.accepts(w, r.URL.Query()) {
		return
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'")
	_ = page.Execute(w, i.cfg.People)
}

// authorize sends the browser back with a code for the person who was picked.
func (i *Issuer) authorize(w http.ResponseWriter, r *http.Request) {
	q := r.URL.Query()
	if !i.accepts(w, q) {
		return
	}
	picked := slices.IndexFunc(i.cfg.People, func(p Person) bool { return p.Address == r.PostFormValue("person") })
	if picked < 0 {
		http.Error(w, "The sandbox has nobody with that address.", http.StatusBadRequest)
		return
	}
	code, now := rand.Text(), i.cfg.Now()
	g := grant{person: i.cfg.People[picked], redirect: q.Get("redirect_uri"), challenge: q.Get("code_challenge"), nonce: q.Get("nonce"), expires: now.Add(codeLife)}
	i.mu.Lock()
	maps.DeleteFunc(i.grants, func(_ string, old grant) bool { return now.After(old.expires) })
	i.grants[code] = g
	i.mu.Unlock()
	http.Redirect(w, r, g.redirect+"?"+url.Values{"code": {code}, "state": {q.Get("state")}}.Encode(), http.StatusSeeOther)
}
