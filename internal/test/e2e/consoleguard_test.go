package e2e_test

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/handler/console"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/issuer"
	"github.com/helixprov/helixprov/pkg/event"
)

// inDoubt opens a review that proposes to delete Ines's account.
func (w *world) inDoubt() {
	w.upload(inesWorks)
	w.upload(rosterHeader + inesRow + "2027-01-15,Active\n")
	w.wantReviews(lifecycle.DoubtfulRecord)
}

func TestEveryRouteOfTheConsoleAnswersOnlyItsRoles(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{Scope: itOnly})
	w.inDoubt()
	w.beginCertification("Q0")
	w.closeCertification("Q0")
	w.beginCertification("Q1")
	review, audit := "/reviews/"+w.reviewOf("E1").ID+"?person=E1", w.audit("{}").Name
	const stranger, guest, reader, reviewer, operator = console.Stranger, console.Guest, console.Reader, console.Reviewer, console.Operator
	table := map[string]struct {
		path   string
		least  console.Role
		status int // for those who may
	}{
		"GET /style.css":               {"/style.css", stranger, 200},
		"GET /auth/sign-in":            {"/auth/sign-in", stranger, 303},
		"GET /auth/callback":           {"/auth/callback?state=a&code=b", stranger, 403},
		"GET /auth/signed-out":         {"/auth/signed-out", stranger, 200},
		"POST /auth/sign-out":          {"/auth/sign-out", guest, 303},
		"GET /{$}":                     {"/", guest, 200},
		"POST /pause":                  {"/pause", operator, 303},
		"POST /resume":                 {"/resume", operator, 409},
		"GET /reviews":                 {"/reviews", reader, 200},
		"GET /reviews/{id}":            {review, reader, 200},
		"GET /reviews/{id}/people.csv": {"/reviews/bulk-none/people.csv", reader, 404},
		"POST /reviews/{id}":           {review, reviewer, 200},
		"GET /people":                  {"/people?q=faber", reader, 200},
		"GET /people/{id}":             {"/people/E1", reader, 200},
		"POST /people/{id}/dismiss":    {"/people/E1/dismiss", operator, 200},
		"POST /people/{id}/restore":    {"/people/E1/restore", operator, 200},
		"GET /audits":                  {"/audits", reader, 200},
		"GET /audits/leavers.csv":      {"/audits/leavers.csv", reader, 200},
		"GET /audits/{name}/{file}":    {"/audits/" + audit + "/users.csv", reader, 200},

		"GET /certifications":                 {"/certifications", guest, 200},
		"GET /certifications/{name}":          {q1, guest, 200},
		"POST /certifications/{name}/keep":    {q1 + "/keep", guest, 400},
		"POST /certifications/{name}/remove":  {q1 + "/remove", guest, 400},
		"GET /certifications/{name}/{file}":   {"/certifications/Q0/decisions.csv", reader, 200},
		"POST /certifications":                {"/certifications", operator, 400},
		"POST /certifications/{name}/assign":  {q1 + "/assign", operator, 400},
		"POST /certifications/{name}/close":   {q1 + "/close", operator, 200},
		"POST /certifications/{name}/advance": {q1 + "/advance", operator, 303},
		"POST /certifications/{name}/cancel":  {q1 + "/cancel", operator, 200},

		"/": {"/anything/else", guest, 404},
	}
	w.equal("routes", len(console.Routes()), len(table))
	for _, route := range console.Routes() {
		row, listed := table[route.Pattern]
		if !listed {
			t.Errorf("the route %q is not in the table", route.Pattern)
			continue
		}
		for role, address := range []string{stranger: "", guest: noor, reader: dana, reviewer: rosa, operator: omar} {
			v, posts := w.stranger(), strings.HasPrefix(route.Pattern, "POST")
			if address != "" {
				v = w.signIn(address)
			}
			var page webPage
			if posts {
				page = v.submit(row.path, "decision", "approved", "reason", "a test")
			} else {
				page = v.ask(http.MethodGet, row.path, nil)
			}
			want, what := row.status, fmt.Sprint(route.Pattern, " for a ", console.Role(role))
			if console.Role(role) < row.least {
				want = map[[2]bool]int{{true, false}: 303, {true, true}: 401, {false, false}: 403, {false, true}: 403}[[2]bool{address == "", posts}]
			}
			if row.path == "/" && console.Role(role) == guest {
				want = http.StatusSeeOther // to the certifications
			}
			if console.Role(role) < max(row.least, reader) {
				w.equal("whether Ines is named by "+what, strings.Contains(strings.ToLower(page.body), "faber"), false)
			}
			w.equal("the status of "+what, page.status, want)
			w.equal("whether "+what+" may be cached", page.header.Get("Cache-Control") != "no-store", row.path == "/style.css")
			w.contains("the content policy", page.header.Get("Content-Security-Policy"), "default-src 'none'", "frame-ancestors 'none'")

			paused := must(w.Ledger().Paused(t.Context()))(t) != nil
			if w.equal("a pause after "+what, paused, row.path == "/pause" && console.Role(role) == operator); paused {
				w.resume()
			}
		}
	}
	w.pass(time.Hour)
	w.wantLogins(inesLogin)
	w.wantReviews(lifecycle.DoubtfulRecord)
}

func TestATokenThatIsNotTheConsolesOwnGetsNothing(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{})
	for name, tamper := range map[string]func(*issuer.Claims){
		"another audience": func(c *issuer.Claims) { c.Audience = []string{"another"} },
		"another issuer":   func(c *issuer.Claims) { c.Issuer += "/other" },
		"expired":          func(c *issuer.Claims) { c.Expiry = time.Now().Add(-time.Hour).Unix() },
		"another nonce":    func(c *issuer.Claims) { c.Nonce = "other" },
	} {
		w.Issuer.Tamper = tamper
		v, page := w.trySignIn(omar, "/")
		v.want(page, http.StatusForbidden, "You could not be signed in")
		w.equal("the next page after a token of "+name, v.ask(http.MethodGet, "/", nil).status, http.StatusSeeOther)
	}

	w.Issuer.Tamper = func(c *issuer.Claims) { c.Roles, c.HasGroups = nil, true }
	v, page := w.trySignIn(omar, "/")
	v.want(page, http.StatusForbidden, "too many groups", "app role")

	w.Issuer.Tamper = nil
	for _, elsewhere := range []string{"https://elsewhere.example/", "//elsewhere.example", `/\elsewhere.example`} {
		v, page = w.trySignIn(dana, "/auth/sign-in?to="+url.QueryEscape(elsewhere))
		v.want(page, http.StatusOK, "Waiting for an answer")
	}
	at := must(url.Parse(w.ConsoleURL))(t)
	session := v.client.Jar.Cookies(at)[0]
	w.equal("with the cookie", w.stranger().ask(http.MethodGet, "/", nil, "Cookie", session.String()).status, http.StatusOK)
	altered := session.Name + "=" + session.Value[:20] + "AAAA" + session.Value[24:]
	w.equal("with an altered one", w.stranger().ask(http.MethodGet, "/", nil, "Cookie", altered).status, http.StatusSeeOther)

	v.want(v.submit("/auth/sign-out"), http.StatusSeeOther)
	search := v.want(v.ask(http.MethodGet, "/people?q=a", nil, "Sec-Fetch-Site", "same-origin"), http.StatusUnauthorized, "signed out")
	w.equal("the way on", search.link("Sign in"), "/auth/sign-in?to=%2Fpeople%3Fq%3Da")
}

func TestAFormFromElsewhereChangesNothing(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{})
	v, other := w.signIn(omar), w.signIn(omar)
	own := url.Values{"token": {v.token}}
	for name, page := range map[string]webPage{
		"another site":            v.ask(http.MethodPost, "/pause", own, "Sec-Fetch-Site", "cross-site"),
		"a neighbour":             v.ask(http.MethodPost, "/pause", own, "Sec-Fetch-Site", "same-site"),
		"another origin":          v.ask(http.MethodPost, "/pause", own, "Origin", "https://elsewhere.example"),
		"no token":                v.ask(http.MethodPost, "/pause", nil),
		"a token in the query":    v.ask(http.MethodPost, "/pause?"+own.Encode(), nil),
		"another session's token": v.submit("/pause", "token", other.token),
	} {
		w.equal("the status for "+name, page.status, http.StatusForbidden)
	}
	v.want(v.ask(http.MethodGet, "/pause?"+own.Encode(), nil), http.StatusNotFound)
	v.want(v.submit("/pause", "reason", strings.Repeat("x", 1001)), http.StatusBadRequest, "too long")
	v.want(v.submit("/pause", "reason", strings.Repeat("x", 70_000)), http.StatusBadRequest)
	w.equal("paused", must(w.Ledger().Paused(t.Context()))(t) != nil, false)
}

func TestNobodyDecidesOnTheirOwnAccountOrWithoutAnAddress(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{Scope: itOnly})
	w.inDoubt()
	for words, tamper := range map[string]func(*issuer.Claims){
		"your own account":    func(c *issuer.Claims) { c.Email = strings.ToUpper(inesLogin) },
		"Ask a colleague":     func(c *issuer.Claims) { c.Username = inesLogin },
		"no verified address": func(c *issuer.Claims) { c.EmailVerified = new(false) },
	} {
		w.Issuer.Tamper = tamper
		v := w.signIn(omar)
		path := v.reviewPath("Ines Faber")
		w.equal("buttons", strings.Contains(v.open(path, words).body+v.open("/people/E1").body, `name="reason"`), false)
		for _, decision := range []string{"approved", "rejected"} {
			v.want(v.submit(path, "decision", decision, "confirm", "yes"), http.StatusForbidden, words)
		}
		for _, act := range []string{"dismiss", "restore"} {
			v.want(v.submit("/people/E1/"+act, "reason", "a test"), http.StatusForbidden, words)
		}
	}
	w.wantReviews(lifecycle.DoubtfulRecord)
}

func TestUsersTextStaysTextInEveryPageAndDownload(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{})
	const script = `<script>x("')</script>`
	ids := []string{script, "a/b?c#d%2F", "..", "-", "sub:1", "é ü"}
	for i, id := range ids {
		p := event.Person{ID: id, Email: fmt.Sprintf("p%d@corp.example", i), FirstName: "=Eve" + script, LastName: fmt.Sprint("Mallory\u202e", strings.Repeat("x", i))}
		w.send(event.Event{Type: event.Onboard, Source: script, Person: p})
	}
	v := w.signIn(omar)
	pages := []webPage{v.open("/people?q=" + url.QueryEscape(script)), v.ask(http.MethodGet, "/people/-?id="+url.QueryEscape(script+"?"), nil), v.open("/?done=" + url.QueryEscape(script))}
	for i, id := range ids {
		found := v.open(fmt.Sprintf("/people?q=p%d@corp.example", i))
		person := v.open(found.link("Mallory"), "Staff number"+id)
		action := html.UnescapeString(regexp.MustCompile(`action="([^"]*dismiss[^"]*)"`).FindStringSubmatch(person.body)[1])
		asked := v.submit(action, "reason", script)
		done := v.want(v.confirm(asked), http.StatusSeeOther)
		w.pass(time.Minute)
		pages = append(pages, found, person, asked, v.open(done.header.Get("Location"), "they were dismissed", script))
	}
	w.wantLogins()
	w.audit("{}")
	audits := v.open("/audits", "6 people left", script)
	for _, page := range append(pages, audits) {
		if strings.Contains(page.body, "<script") || strings.Contains(page.body, "\u202e") {
			t.Errorf("a page has markup of a user's: %s", page.body)
		}
	}
	file := v.open(audits.link("Download this list"))
	w.contains("the download", file.header.Get("Content-Disposition")+file.body, "attachment", `'=Eve`)
	w.contains("the report's header", v.open(audits.link("report.html")).header.Get("Content-Disposition"), "attachment")
}
