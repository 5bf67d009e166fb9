//go:build browser

package console_test

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/test/chromium"
	"github.com/helixprov/helixprov/internal/tool/sample"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/helix"
)

// tab is a browser on the sample company's console.
type tab struct {
	*testing.T
	ctx  context.Context
	view string
	axe  string
}

func (b tab) ok(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func evaluate[T any](b tab, script string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
	b.ok(err)
	return value
}

// focus goes to the first visible control whose text or label has the given words.
func (b tab) focus(words string) {
	b.Helper()
	if !evaluate[bool](b, fmt.Sprintf(`(found => (found?.focus(), found === document.activeElement))(
		[...document.querySelectorAll("a, button, summary, input, textarea")].find(e => e.checkVisibility() && (e.labels?.[0] ?? e).innerText.includes(%q)))`, words)) {
		b.Fatalf("nothing says %q in:\n%s", words, evaluate[string](b, "document.body.innerText"))
	}
}

// press follows a link or a button by the keyboard.
func (b tab) press(words string) {
	b.Helper()
	b.focus(words)
	b.enter()
}

func (b tab) write(label, text string) {
	b.Helper()
	b.focus(label)
	b.ok(chromedp.Do(b.ctx, chromedp.KeyEvent(text)))
}

func (b tab) unfold(summary string) { b.Helper(); b.write(summary, kb.Enter) }

func (b tab) says(name string, words ...string) {
	b.Helper()
	text := evaluate[string](b, "document.body.innerText")
	for _, want := range words {
		if !strings.Contains(text, want) {
			b.Errorf("%s lacks %q:\n%s", name, want, text)
		}
	}
}

// see holds the page to its words, to axe-core, to the width of the window and to its own origin.
func (b tab) see(name string, words ...string) {
	b.Helper()
	b.says(name, words...)
	chromium.Picture(b.ctx, b.T, b.view+"-"+name)
	for _, fault := range evaluate[[]string](b, b.axe+`;
		axe.run({preload: false}).then(result => [
			...result.violations.map(v => v.impact + " " + v.id + ": " + v.nodes[0].html + " " + v.nodes[0].failureSummary),
			...performance.getEntriesByType("resource").filter(r => !r.name.startsWith(location.origin + "/style.css")).map(r => "it asked for " + r.name),
			...result.passes.length < 10 ? ["axe-core checked too little"] : [],
			...document.documentElement.scrollWidth > document.documentElement.clientWidth ? ["it is wider than the window"] : [],
			...document.scripts.length ? ["it has a script"] : [],
		])`) {
		b.Errorf("%s: %s", name, fault)
	}
}

func TestTheConsoleInABrowser(t *testing.T) {
	axe, err := os.ReadFile(os.Getenv("AXE"))
	if err != nil {
		t.Fatalf(`%v; "make browser" fetches axe-core, and sets AXE`, err)
	}
	for _, view := range []struct {
		name, scheme string
		width        int64
	}{{"wide", "light", 1200}, {"narrow", "dark", 360}} {
		t.Run(view.name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(chromium.Start(t), 5*time.Minute)
			defer cancel()
			b := tab{t, ctx, view.name, string(axe)}
			s, err := sandbox.Start(t.Context(), sandbox.Config{
				Start: sample.Start(), Console: &sandbox.Console{}, Parameters: stack.Parameters{Scope: sample.Scope, TimeZone: "Europe/Berlin"},
			})
			b.ok(err)
			defer func() { b.ok(s.Close()) }()
			b.ok(sample.Fill(t.Context(), s, nil))
			_, err = chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: view.scheme}}})
			b.ok(err)
			b.ok(chromedp.Do(ctx, chromedp.EmulateViewport(view.width, 760), chromedp.Navigate(s.ConsoleURL+"/reviews")))
			hasAccount := func(login string) bool {
				b.ok(s.Settle(t.Context()))
				return slices.ContainsFunc(s.Portal.Users(), func(u helix.User) bool { return u.PrincipalID == login })
			}
			b.see("sign-in", "sandbox", "Manager, with no role")
			b.certifyAsManager()
			b.reviewAsHR(hasAccount)
			b.restoreAsOperator(hasAccount)
			b.closeAsOperator(hasAccount)
		})
	}
}

const pablo = "pablo.nguyen@corp.example"

func (b tab) reviewAsHR(hasAccount func(string) bool) {
	b.press("Rosa Lindqvist")
	b.press("Reviews")
	b.see("reviews", "Is this account theirs?", "Rosa Lindqvist")
	b.press("Sara Okoro")
	b.see("review", "Sara", "Sam", "differs")
	b.press("Reject")
	b.press("Pablo Nguyen")
	b.write("Note for the history", "His manager <b>confirmed</b> it")
	b.see("review-leaver", "Delete "+pablo)
	b.press("Approve")
	if b.see("confirm", "lost for good"); !hasAccount(pablo) {
		b.Error("the account went before the confirmation")
	}
	b.press("Confirm")
	if b.see("approved", "You approved it"); hasAccount(pablo) || !hasAccount("s.okoro@corp.example") {
		b.Error("the decisions were not carried out")
	}
	b.press("Many people at once")
	b.see("bulk-barred", "That is for operators", "delete 16 accounts")
	b.press("Overview")
	b.see("overview", "Waiting for an answer", "Starting", "week by week")
	b.press("Audits")
	b.see("audits", "Accounts that HR does not know of", "within the hour", "report.html")
	b.signOut()
}

func (b tab) restoreAsOperator(hasAccount func(string) bool) {
	b.press("Omar Haddad")
	b.see("overview-operator", "Pause all changes")
	b.press("People")
	b.see("search")
	b.write("Name, address", "nobody at all")
	b.press("Search")
	b.see("search-empty", "Nobody was found")
	b.press("People")
	b.write("Name, address", "nguy")
	b.press("Search")
	b.see("found", "Pablo Nguyen", "Left")
	b.press("Pablo Nguyen")
	b.unfold("Undo a wrong departure")
	b.write("Why was it wrong?", "It was another Pablo")
	b.see("person", "Pablo Nguyen has no account", "by rosa.lindqvist@corp.example", "His manager <b>confirmed</b> it")
	b.press("Restore")
	b.see("confirm-restore", "Make again "+pablo, "cannot come back")
	b.press("Confirm")
	if b.see("restored", "Still to do"); !hasAccount(pablo) {
		b.Error("the account is not back")
	}
	b.press("See how things stand")
	b.see("person-restored", "it was restored by omar.haddad@corp.example")
	b.press("Overview")
	b.unfold("Pause all changes")
	b.focus("Reason")
	_, err := chromedp.RunResponse(b.ctx, chromedp.KeyEvent("A drill"+kb.Enter))
	b.ok(err)
	b.see("paused", "All changes are paused", "A drill")
	b.press("Reviews")
	b.press("Many people at once")
	b.see("bulk", "16 people")
	b.press("Approve")
	b.press("Confirm")
	b.press("Overview")
	b.press("Resume")
	b.see("confirm-resume", "Tara Dubois")
	b.press("Confirm")
	if hasAccount("tara.dubois@corp.example") {
		b.Error("the bulk review was not carried out")
	}
	b.signOut()
}

// on puts the focus on a control of the nth account that is unanswered, and returns that account's login.
func (b tab) on(nth int, control string) string {
	b.Helper()
	return evaluate[string](b, fmt.Sprintf(`(row => (row.querySelector(%q).focus(), [...row.querySelectorAll("h3 bdi")].pop().innerText))(
		document.querySelectorAll(".desk li:not(:has(.decision))")[%d])`, control, nth))
}

func (b tab) enter() {
	b.Helper()
	_, err := chromedp.RunResponse(b.ctx, chromedp.KeyEvent(kb.Enter))
	b.ok(err)
}

func (b tab) tick(nth int) {
	b.Helper()
	b.on(nth, "[type=checkbox]")
	b.ok(chromedp.Do(b.ctx, chromedp.KeyEvent(" ")))
}

// backAt holds the page to showing an account, with its decision, without any scrolling.
func (b tab) backAt(login, decision string) {
	b.Helper()
	text := evaluate[string](b, `(row => (box => box.top >= 0 && box.bottom <= innerHeight ? row.innerText : "")(row.getBoundingClientRect()))(document.querySelector(":target"))`)
	if !strings.Contains(text, login) || !strings.Contains(text, decision) {
		b.Errorf("after deciding on %s, the page is at %q", login, text)
	}
}

func (b tab) certifyAsManager() {
	b.press("Noor Aziz")
	b.see("no-role", "no access")
	b.press("Certifications")
	b.see("certifications-manager", "Due on")
	b.press("Check your accounts")
	b.see("desk", "For you to decide", "Pablo Nguyen", "years old", "Kept by noor.aziz@corp.example")
	kept := b.on(9, "[action$=keep] button")
	b.enter()
	b.backAt(kept, "Kept")
	removed := b.on(0, "[action$=remove] button")
	b.enter()
	b.write("Reason", "Has <b>moved</b> to a team without Helix")
	b.see("confirm-remove", removed, "Nothing is deleted until")
	b.press("Confirm")
	b.backAt(removed, "To be removed")
	const countKept = `document.querySelectorAll(".desk .tag.good").length`
	before := evaluate[int](b, countKept)
	b.tick(0)
	b.tick(2)
	b.press("Keep the ticked ones")
	if n := evaluate[int](b, countKept) - before; n != 2 {
		b.Errorf("two were ticked, and %d were kept", n)
	}
	b.press("Keep all that are unanswered")
	b.see("desk-done", "nothing more to do", "Has <b>moved</b>")
	b.signOut()
}

func (b tab) closeAsOperator(hasAccount func(string) bool) {
	b.press("Omar Haddad")
	b.press("Certifications")
	b.unfold("Start a certification")
	b.see("certifications", "unanswered", "Get the report")
	b.press("Get the report")
	b.see("evidence", "report.html", "1 to remove")
	b.press("Overview")
	b.press("Certification 2")
	b.see("desk-operators", "For the operators to decide", "linked to nobody", "access key")
	b.tick(0)
	b.press("Give the ticked ones")
	b.write("Their address", "auditor@outside.example")
	b.press("Confirm")
	b.see("confirm-assign", "Nobody on record")
	b.press("Confirm")
	b.write("Another decider's list", "auditor@outside.example")
	b.press("Open")
	b.see("desk-other", "For auditor@outside.example to decide", "1 account")
	b.press("Close it")
	b.see("confirm-close", "2 accounts are to be removed", "decided by noor.aziz@corp.example", "unanswered")
	login := evaluate[string](b, `[...document.querySelectorAll("main li")].pop().innerText.match(/\((.*?)\)/)[1]`)
	if !hasAccount(login) {
		b.Errorf("%s went before the closing", login)
	}
	b.press("Confirm")
	if b.see("closing", "It is closing"); hasAccount(login) {
		b.Errorf("%s was not removed", login)
	}
	b.press("Try again now")
	hasAccount(login)
	b.press("Certifications")
	b.press("Get the report")
	b.see("closed", "It is closed", "2 to remove", "decisions.csv")
}

func (b tab) signOut() {
	b.press("Sign out")
	b.see("signed-out", "You are signed out")
	b.press("Sign in again")
}
