package e2e_test

import (
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/tool/issuer"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

const q1 = "/certifications/Q1"

// twoTeams gives Noor Ines and Ben, Mara A, and the operators both managers and a kiosk.
func twoTeams(t *testing.T, p stack.Parameters) *world {
	w := startConsole(t, p)
	w.team("A")
	w.send(under("", join("N", "Noor", "Aziz")), under(noor, join("I", "Ines", "Faber")), under(noor, join("B", "Ben", "Berg")))
	w.add("kiosk", "")
	return w
}

// shown is how a form of Q1 would name an account now.
func (w *world) shown(login string) string {
	i := w.frozen("Q1", login)[0]
	return fmt.Sprint(i.Revision, ":", i.User.ID)
}

func (w *world) wantDecisions(want ...string) {
	w.t.Helper()
	all := w.lines("Q1", func(l certify.Line) string { return l.Decision + " " + l.DecidedBy })
	w.equal("the decisions", strings.Join(slices.DeleteFunc(all, func(l string) bool { return strings.HasSuffix(l, " ") }), ", "), strings.Join(want, ", "))
}

func (w *world) wantAbsent(page webPage, words ...string) {
	w.t.Helper()
	for _, word := range words {
		if strings.Contains(page.body, word) {
			w.t.Errorf("the page has %q: %.1500s", word, page.text())
		}
	}
}

// many returns a desk's form for many accounts, with the given button pressed.
func (p webPage) many(which string) url.Values {
	form := url.Values{"which": {which}}
	_, rest, _ := strings.Cut(p.body, `<form id="many"`)
	for _, found := range hiddenField.FindAllStringSubmatch(rest, -1) {
		form.Add(found[1], html.UnescapeString(found[2]))
	}
	return form
}

// answer confirms a second page, with a text in its field.
func (v *visitor) answer(page webPage, field, text string) webPage {
	v.t.Helper()
	action, form := page.confirmation()
	form.Set(field, text)
	return v.ask(http.MethodPost, action, form)
}

// follow opens the page that a form has led to.
func (v *visitor) follow(reply webPage, words ...string) webPage {
	v.t.Helper()
	path, _, _ := strings.Cut(v.want(reply, http.StatusSeeOther).header.Get("Location"), "#")
	return v.open(path, words...)
}

func TestAManagerSeesAndDecidesOnlyTheirOwnAccounts(t *testing.T) {
	t.Parallel()
	w := twoTeams(t, stack.Parameters{ProtectedLogins: "B"})
	w.ok(w.Ledger().Link(t.Context(), "I", ledger.Link{User: w.add("I-admin", ""), Further: true}, "sam"))
	v := w.signIn(noor)
	v.follow(v.ask(http.MethodGet, "/", nil), "Nothing is yours to decide", noor)
	w.beginCertification("Q1")

	list := v.open("/certifications", "Due on 15 March 2027")
	page := v.open(list.link("Check your accounts"), "3 accounts, 3 unanswered", "not about an account's roles", "further account", "They also have I-admin", "remove it by hand", "IT · Account")
	w.equal("whether Ben comes first", strings.Index(page.body, "Ben Berg") < strings.Index(page.body, "Ines Faber"), true)
	for _, p := range []webPage{list, page} {
		w.wantAbsent(p, "Pat A", "Mara", mara, "kiosk", "decided", "Started", "<progress", "/assign", "/close", `href="/people"`)
	}

	for _, who := range []*visitor{v, w.signIn(rosa)} {
		for desk, login := range map[string]string{mara: "A", "operators": "kiosk", "OPERATORS": "kiosk"} {
			w.wantAbsent(who.want(who.ask(http.MethodGet, q1+"?desk="+url.QueryEscape(desk), nil), http.StatusForbidden), "Pat A", "kiosk")
			w.wantAbsent(who.open(q1+"?desk=+&after="+w.user(login).ID), "Pat A", "kiosk")
			for _, act := range []string{"/keep", "/remove"} {
				for _, which := range []string{"", "ticked"} {
					form := []string{"account", w.shown(login), "which", which, "reason", "forged", "confirm", "yes"}
					who.want(who.submit(q1+act, append(form, "desk", desk)...), http.StatusForbidden)
					w.wantAbsent(who.want(who.submit(q1+act, form...), http.StatusNotFound, "not on this list"), "Pat A", "kiosk")
				}
			}
		}
	}
	v.want(v.submit(q1+"/keep", "account", w.shown("I"), "token", "another"), http.StatusForbidden)
	v.want(v.submit(q1+"/keep", "account", "nonsense"), http.StatusBadRequest)
	v.want(v.submit(q1+"/keep", "which", "ticked"), http.StatusBadRequest, "No account was ticked")
	v.want(v.ask(http.MethodGet, "/certifications/Q2", nil), http.StatusNotFound, "no such certification")
	w.wantDecisions()

	before := w.shown("I")
	for range 2 {
		kept := v.submit(q1+"/keep", "account", before)
		_, place, _ := strings.Cut(kept.header.Get("Location"), "#")
		w.contains("the list", v.follow(kept, "Kept by "+noor).body, `<li id="`+place+`">`)
	}
	asked := v.want(v.submit(q1+"/remove", "account", w.shown("I-admin")), http.StatusOK, "Ines Faber (I-admin)", "Nothing is deleted until", "change your decision")
	v.want(v.answer(asked, "reason", " "), http.StatusBadRequest, "needs a reason")
	asked.body += `<input type="hidden" name="reason" value="Ines needs no second one">`
	w.equal("the replies to two presses at once", pressTwice(v, asked), []int{http.StatusSeeOther, http.StatusSeeOther})
	w.wantDecisions("I keep "+noor, "I-admin remove "+noor)
	w.equal("the counts", w.certification("Q1").Tally, certify.Tally{Keep: 1, Remove: 1, Edits: 1})

	v.follow(v.submit(q1+"/keep", "account", w.shown("I-admin")))
	v.want(v.confirm(asked), http.StatusConflict, "has changed since you saw it")
	w.wantDecisions("I keep "+noor, "I-admin keep "+noor)
	w.contains("the log", w.logs.String(), `"message":"certified"`) // every test's log is held to having no name
}

func TestKeepingManyCoversOnlyWhatWasShownAndOverturnsNoRemoval(t *testing.T) {
	t.Parallel()
	w := twoTeams(t, stack.Parameters{})
	w.beginCertification("Q1")
	v, op := w.signIn(noor), w.signIn(omar)
	page, stale := v.open(q1), w.shown("B")
	w.certify("Q1", certify.Remove, "B")
	op.follow(op.submit(q1+"/assign", "desk", "operators", "account", w.shown("kiosk"), "to", noor, "confirm", "yes"))

	v.follow(v.ask(http.MethodPost, q1+"/keep", page.many("unanswered")), "Not all were kept", "3 accounts, 1 unanswered")
	v.follow(v.submit(q1+"/keep", "which", "ticked", "account", w.shown("B")), "Not all were kept")
	v.want(v.submit(q1+"/keep", "account", stale), http.StatusConflict)
	w.wantDecisions("B remove "+mara, "I keep "+noor)
}

func TestALongDeskAndALongListOfRemovalsAreShownInParts(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{})
	var logins []string
	for i := range 204 {
		logins = append(logins, w.Portal.Add(helix.User{PrincipalID: fmt.Sprint("kiosk", i)}).PrincipalID)
	}
	w.beginCertification("Q1")
	v := w.signIn(omar)
	second := v.open(v.open(q1, "100 accounts on this page").link("Next page"), "100 unanswered")
	form := second.many("unanswered")
	second = v.follow(v.ask(http.MethodPost, q1+"/keep", form), "none is unanswered", "100 to keep")
	w.equal("the page after the last", v.open(second.link("Next page"), "5 accounts on this page, 5 unanswered").link("Next page"), "")
	form.Add("unanswered", "0:1")
	v.want(v.ask(http.MethodPost, q1+"/keep", form), http.StatusBadRequest)

	w.certify("Q1", certify.Remove, logins...)
	w.equal("the removals shown", strings.Count(v.want(v.submit(q1+"/close"), http.StatusOK, "204 accounts are to be removed", "4 more accounts").body, "not needed"), 200)
}

func TestOnlyATrustedAddressOpensADesk(t *testing.T) {
	t.Parallel()
	w := twoTeams(t, stack.Parameters{})
	w.beginCertification("Q1")
	w.Issuer.Tamper = func(c *issuer.Claims) { c.EmailVerified = new(false) }
	for _, v := range []*visitor{w.signIn(noor), w.signIn(omar)} {
		w.wantAbsent(v.open("/certifications"), "Check your accounts")
		for desk, login := range map[string]string{"": "kiosk", "operators": "kiosk", noor: "I"} {
			w.wantAbsent(v.open(q1+"?desk="+desk, "no verified address"), "Faber", "kiosk")
			v.want(v.submit(q1+"/keep", "desk", desk, "account", w.shown(login)), http.StatusForbidden, "no verified address")
		}
		for _, path := range []string{"/certifications", q1 + "/assign", q1 + "/close", q1 + "/cancel", q1 + "/advance"} {
			v.want(v.submit(path, "confirm", "yes", "edits", "0"), http.StatusForbidden)
		}
	}
	w.Issuer.Tamper = func(c *issuer.Claims) { c.Username = mara }
	v := w.signIn(noor)
	w.wantAbsent(v.open(q1, "Ines Faber"), "Pat A")
	v.want(v.submit(q1+"/keep", "account", w.shown("A")), http.StatusNotFound)
	w.wantDecisions()
}

func TestNobodyCertifiesTheirOwnAccountInTheConsole(t *testing.T) {
	t.Parallel()
	w := twoTeams(t, stack.Parameters{})
	w.beginCertification("Q1")
	w.Issuer.Tamper = func(c *issuer.Claims) { c.Username = "ines.faber@corp.example" }
	v := w.signIn(noor)
	w.wantAbsent(v.open(q1, "This account is your own"), w.shown("I"))
	v.want(v.submit(q1+"/keep", "account", w.shown("I")), http.StatusForbidden, "your own account")
	v.want(v.submit(q1+"/remove", "account", w.shown("I")), http.StatusForbidden, "your own account")
	v.follow(v.submit(q1+"/keep", "which", "ticked", "account", w.shown("I")), "Not all were kept")
	w.wantDecisions()

	// An operator may close all the same, since someone else has decided.
	w.certify("Q1", certify.Remove, "I")
	op := w.signIn(omar)
	op.want(op.submit(q1+"/keep", "desk", noor, "account", w.shown("I")), http.StatusForbidden, "your own account")
	op.follow(op.confirm(op.submit(q1+"/close")), "It is closing")
}

func TestAnOperatorGivesAccountsToSomeoneElse(t *testing.T) {
	t.Parallel()
	w := twoTeams(t, stack.Parameters{})
	w.send(under("", join("G", "Gus", "Gone")))
	w.send(leaver("G"))
	w.beginCertification("Q1")
	v := w.signIn(omar)
	v.open(q1, "For the operators to decide", "It is here because the account is linked to nobody", "It is here because no manager is given", "access key")
	v.open(q1+"?desk=nobody@corp.example", "Check the address")
	v.want(v.ask(http.MethodGet, q1+"?desk=nobody", nil), http.StatusBadRequest)
	v.open(q1+"?desk="+strings.ToUpper(mara), "For "+mara+" to decide", "Pat A")
	v.follow(v.submit(q1+"/keep", "desk", mara, "account", w.shown("A")), "For "+mara, "Kept by "+omar)

	asked := v.want(v.submit(q1+"/assign", "desk", "operators", "which", "ticked", "account", w.shown("M")), http.StatusOK, "Mara Lind (M)")
	for to, words := range map[string]string{"Noor": "one address", mara: "this one is theirs", "gus.gone@corp.example": "has left"} {
		v.want(v.answer(asked, "to", to), http.StatusBadRequest, words)
	}
	warned := v.want(v.answer(asked, "to", "nor@corp.example"), http.StatusOK, "Nobody on record has the address nor@corp.example")
	warned = v.want(v.answer(warned, "to", dana), http.StatusOK, "Nobody on record has the address "+dana)
	for range 2 {
		w.wantAbsent(v.follow(v.answer(warned, "to", dana), "You gave them"), "Mara Lind")
	}
	w.wantAbsent(w.signIn(dana).open(q1, "For you to decide", "Mara Lind"), "It is here because", "kiosk")
}

func TestACertificationIsStartedAndClosedInTheConsoleAsItWasShown(t *testing.T) {
	t.Parallel()
	w := twoTeams(t, stack.Parameters{})
	v, manager, reader := w.signIn(omar), w.signIn(noor), w.signIn(dana)
	v.want(v.submit("/certifications", "name", "a/b", "due", "2020-01-01"), http.StatusBadRequest, "cannot be a certification's name", "has passed")
	for range 2 {
		v.follow(v.submit("/certifications", "name", "Q1", "due", "2027-03-02"), "being listed")
	}
	v.follow(v.submit(q1+"/advance"), "tried again")
	w.pass(time.Minute)
	v.want(v.submit("/certifications", "name", "q1", "due", "2027-03-02"), http.StatusConflict, "only once")
	w.certify("Q1", certify.Remove, "I")
	w.wantAbsent(reader.open(q1, "1 of 7 accounts decided", "Nothing is yours to decide"), "Faber", "/close")
	w.wantAbsent(reader.open("/", "Certification Q1"), "overdue")
	reader.want(reader.ask(http.MethodGet, q1+"/report.html", nil), http.StatusNotFound, "no such evidence")
	w.pass(2 * day)
	w.equal("the way to it", reader.open("/", "The certification Q1 is overdue").link("See the certification"), q1)

	asked := v.want(v.submit(q1+"/close"), http.StatusOK, "Ines Faber (I), as decided by "+mara+": “not needed”", "6 accounts are unanswered")
	w.certify("Q1", certify.Keep, "I")
	w.certify("Q1", certify.Remove, "B")
	v.want(v.confirm(asked), http.StatusConflict, "the removals have changed")
	v.want(v.submit(q1+"/close", "confirm", "yes"), http.StatusBadRequest)
	w.equal("the state", w.certification("Q1").State, certify.Open)

	late := w.shown("I")
	v.follow(v.submit("/pause"))
	w.equal("the replies to two presses at once", pressTwice(v, v.submit(q1+"/close")), []int{http.StatusSeeOther, http.StatusConflict})
	w.pass(time.Minute)
	v.open(q1, "The last try did not finish", "Try again now")
	w.wantAbsent(manager.open(q1, "takes no more decisions", "Ben Berg"), "/keep", "/remove", "last try")
	manager.want(manager.submit(q1+"/remove", "account", late, "reason", "late", "confirm", "yes"), http.StatusConflict, "is closing")
	v.want(v.submit(q1+"/cancel", "confirm", "yes"), http.StatusConflict)
	w.resume()
	w.pass(time.Hour)
	w.wantLogins("A", "I", "M", "N", "kiosk")

	w.wantAbsent(manager.open(q1, "It is closed"), "report.html", omar)
	file := reader.open(reader.open(q1, "by "+omar).link("decisions.csv"), "Ben Berg")
	w.contains("the download", file.header.Get("Content-Disposition"), "attachment")
	for _, path := range []string{q1 + "/users.csv", "/certifications/a%5Cb/manifest.json"} {
		reader.want(reader.ask(http.MethodGet, path, nil), http.StatusNotFound)
	}
}

func TestACertificationIsCancelledInTheConsole(t *testing.T) {
	t.Parallel()
	w := twoTeams(t, stack.Parameters{})
	w.beginCertification("Q1")
	w.certify("Q1", certify.Remove, "I")
	v := w.signIn(omar)
	asked := v.want(v.submit(q1+"/cancel"), http.StatusOK, "1 so far, are lost")
	w.equal("the state", w.certification("Q1").State, certify.Open)
	v.follow(v.confirm(asked), "It was cancelled")
	w.pass(time.Hour)
	w.wantLogins("A", "B", "I", "M", "N", "kiosk")
	w.signIn(noor).open("/certifications", "Nothing is yours to decide")
}

func TestNamesAndReasonsStayTextInACertification(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{})
	const script = `<script>x("')</script>`
	eve := event.Person{ID: script, PrincipalID: "eve", Email: "eve@corp.example", FirstName: script, LastName: "Mallory\u202e", Department: script, Title: script, Manager: noor}
	w.send(under("", join("N", "Noor", "Aziz")), event.Event{Type: event.Onboard, Person: eve})
	w.ok(w.Ledger().Link(t.Context(), script, ledger.Link{User: w.add(script, ""), Further: true}, "sam"))
	w.beginCertification("Q1")
	v, op := w.signIn(noor), w.signIn(omar)
	asked := v.want(v.submit(q1+"/remove", "account", w.shown("eve"), "after", script), http.StatusOK, script)
	v.want(v.answer(asked, "reason", script+"\u202e"), http.StatusSeeOther)
	for _, page := range []webPage{
		asked, v.open(q1, script), op.want(op.submit(q1+"/close"), http.StatusOK, "“"+script),
		op.want(op.submit(q1+"/assign", "desk", noor, "account", w.shown("eve"), "to", script, "confirm", "yes"), http.StatusBadRequest),
		op.want(op.submit("/certifications", "name", script, "due", script), http.StatusBadRequest),
	} {
		if regexp.MustCompile("<script|\u202e").MatchString(page.body) {
			t.Errorf("a page has markup of a user's: %s", page.body)
		}
	}
}
