package signin_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/platform/signin"
	"github.com/helixprov/helixprov/internal/tool/issuer"
)

func altered(value string, at int) string {
	if value[at] == 'A' {
		return value[:at] + "B" + value[at+1:]
	}
	return value[:at] + "A" + value[at+1:]
}

func TestEveryCookieIsLockedToTheHostAndHiddenFromScripts(t *testing.T) {
	w := newWorld(t)
	begun := w.get(w.site.URL + "/begin")
	var lives []int
	for _, c := range slices.Concat(begun.reply.Cookies(), w.finish(w.pick(must(begun.reply.Location()))).reply.Cookies(), w.get(w.site.URL+"/end").reply.Cookies()) {
		if !strings.HasPrefix(c.Name, "__Host-") || !c.Secure || !c.HttpOnly || c.SameSite != http.SameSiteLaxMode || c.Path != "/" || c.Domain != "" {
			t.Errorf("got %s", c)
		}
		lives = append(lives, c.MaxAge)
	}
	equal(t, "lives", lives, []int{15 * 60, -1, 8 * 3600, -1})
}

func TestASessionThatIsAlteredAnywhereGetsNothing(t *testing.T) {
	w := newWorld(t)
	w.wantSignedIn(w.signIn())
	value := w.cookies()[0].Value
	for at := range len(value) {
		for _, changed := range []string{altered(value, at), value[:at]} {
			w.setCookie(sessionCookie, changed)
			w.wantSignedOut()
		}
	}
}

func TestASessionEndsAfterEightHoursWhateverTheBrowserKeeps(t *testing.T) {
	w := newWorld(t)
	got := w.signIn()
	w.now = w.now.Add(8*time.Hour - time.Second)
	w.wantSignedIn(got)
	w.now = w.now.Add(time.Second)
	w.wantSignedOut()
}

func TestOneCookieCannotServeAsTheOther(t *testing.T) {
	w := newWorld(t)
	w.signIn()
	session := w.cookies()[0].Value
	w.newBrowser()
	back := w.pick(w.begin("/"))
	attempt := w.cookies()[0]
	w.setCookie(sessionCookie, attempt.Value)
	w.wantSignedOut()
	w.setCookie(attempt.Name, session)
	w.wantError(w.finish(back).err, true, "not started")
}

func TestANewKeyIssuerOrSetOfGroupsSignsEveryoneOut(t *testing.T) {
	for name, change := range map[string]func(*world){
		"key":    func(w *world) { w.key += "2" },
		"issuer": func(w *world) { w.cfg.Issuer += "/2" },
		"groups": func(w *world) { w.cfg.Groups = []string{"Operators", "Root"} },
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			got := w.signIn()
			w.cfg.Groups = []string{"Operators", "Reviewers", "Operators"} // another instance, with the same set
			w.gate = must(signin.New(w.cfg))
			equal(t, "groups", w.wantSignedIn(got).Groups, []string{"Reviewers"})
			change(w)
			w.gate = must(signin.New(w.cfg))
			w.wantSignedOut()
		})
	}
}

func TestAnUnusableKeyIsAnErrorAndNotASignOut(t *testing.T) {
	w := newWorld(t)
	w.signIn()
	w.keyErr = errors.New("throttled")
	w.wantError(w.who().err, false, "throttled")
	w.key, w.keyErr = "kkkk", nil
	w.wantError(w.who().err, false, "at least 32 characters")
	w.wantError(w.get(w.site.URL+"/begin").err, false, "at least 32 characters")
}

func TestTheLatestTabsAllSignInAndLeaveOneCookie(t *testing.T) {
	w := newWorld(t)
	var tabs []*url.URL
	for i := range 12 {
		w.now = w.now.Add(time.Second)
		tabs = append(tabs, w.begin(fmt.Sprint("/", i)))
	}
	equal(t, "cookies", len(w.cookies()), 5)
	for _, i := range []int{9, 7, 11, 8, 10} {
		equal(t, "the way back", w.finish(w.pick(tabs[i])).returnTo, fmt.Sprint("/", i))
	}
	equal(t, "cookies", len(w.cookies()), 1)
}

func TestTheSessionFitsABrowserWhateverTheTokenHas(t *testing.T) {
	w := newWorld(t)
	w.cfg.Groups = nil
	for i := range 1000 {
		w.cfg.Groups = append(w.cfg.Groups, fmt.Sprintf("%0100d", i))
	}
	w.gate = must(signin.New(w.cfg))
	long := func(s string) string { return strings.Repeat(s, 240) + "@corp.example" }
	w.issuer.Tamper = func(c *issuer.Claims) {
		c.Name, c.Groups, c.Subject, c.Email, c.Username = strings.Repeat("𝔸", 9000), w.cfg.Groups[1:], long("s"), long("e"), long("u")
	}
	got := w.signIn()
	equal(t, "groups", w.wantSignedIn(got).Groups, w.cfg.Groups[1:])
	if size := len(got.reply.Cookies()[1].String()); size > 4096 {
		t.Errorf("the cookie has %d bytes", size)
	}

	w.issuer.Tamper = func(c *issuer.Claims) { c.Subject, c.Email, c.Username = long("\x01"), long("\x02"), long("\x03") }
	w.wantError(w.signIn().err, true, "too long")
}
