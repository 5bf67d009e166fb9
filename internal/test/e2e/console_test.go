package e2e_test

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/pkg/event"
)

func TestAReviewIsDecidedOnceAndAsItWasShown(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{Scope: itOnly, TimeZone: "Pacific/Auckland"})
	w.inDoubt()
	v := w.signIn(rosa)
	path := v.reviewPath("Ines Faber")
	v.open(path, "the last day was 15 January 2027", "1 March 2027 at 22:0", "Delete "+inesLogin)
	v.open("/reviews/"+w.reviewOf("E1").ID, "Ines Faber") // by the id that the tool gives
	asked := v.want(v.submit(path, "decision", "approved", "note", "HR\r\nconfirmed it"), http.StatusOK, inesLogin, "lost for good")
	w.pass(time.Hour)
	w.wantLogins(inesLogin)

	// She gets a further account, which the confirmation did not show.
	w.link("E1", w.add("adm-ines", ""), true)
	v.want(v.confirm(asked), http.StatusConflict, "no longer open", "Nothing more was done")
	asked = v.want(v.submit(v.reviewPath("Ines Faber"), "decision", "approved", "note", "HR\r\nconfirmed it"), http.StatusOK, "adm-ines")
	w.equal("the replies to two presses at once", pressTwice(v, asked), []int{http.StatusSeeOther, http.StatusConflict})
	v.want(v.confirm(asked), http.StatusConflict, "It was approved by "+rosa)
	w.pass(time.Minute)
	w.wantLogins()
	entries := w.wantHistory("E1", history.Created, history.Review, history.Linked, history.Approved, history.Deleted, history.Deleted)
	w.equal("the approval", []string{entries[3].By, entries[3].Note}, []string{rosa, "HR confirmed it"})
	v.open("/reviews", "Nothing is waiting")
}

func pressTwice(v *visitor, asked webPage) []int {
	statuses := make([]int, 2)
	var presses sync.WaitGroup
	for i := range statuses {
		presses.Go(func() { statuses[i] = v.confirm(asked).status })
	}
	presses.Wait()
	return slices.Sorted(slices.Values(statuses))
}

func TestARejectionNeedsNoSecondPageAndALinkDoes(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{})
	w.addAs("Sam", "Okoro", "sokoro", "sara.okoro@corp.example")
	w.addAs("Tom", "Hale", "thale", "tina.hale@corp.example")
	w.send(join("E1", "Sara", "Okoro"), join("E2", "Tina", "Hale"))
	v := w.signIn(rosa)
	w.contains("the marks", v.open(v.reviewPath("Sara Okoro")).body, "<mark>Sara</mark>", "<mark>Sam</mark>")
	v.want(v.submit(v.reviewPath("Sara Okoro"), "decision", "undecided"), http.StatusBadRequest)
	v.want(v.submit(v.reviewPath("Sara Okoro"), "decision", "rejected"), http.StatusSeeOther)
	v.want(v.confirm(v.submit(v.reviewPath("Tina Hale"), "decision", "approved")), http.StatusSeeOther)
	w.pass(time.Minute)
	w.wantLogins("sara.okoro@corp.example", "sokoro", "thale")
	w.equal("the linked account's name", w.user("thale").FirstName, "Tina")
}

func TestAHeldRemovalIsForOperatorsAndItsListHasPages(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{RemovalLimit: "0"})
	w.send(crowd(60, joiner)...)
	w.send(crowd(60, leaver)...)
	v := w.signIn(rosa)
	seen := map[string]bool{}
	for path := v.open("/reviews", "60 people. An operator decides.").link("Show all"); path != ""; {
		page := v.open(path)
		for _, found := range regexp.MustCompile(`person=([^"]*)"`).FindAllStringSubmatch(page.body, -1) {
			seen[found[1]] = true
		}
		path = page.link("Next page")
	}
	w.equal("people on the pages", len(seen), 60)
	path := v.reviewPath("Pat")
	v.want(v.submit(path, "decision", "approved", "confirm", "yes"), http.StatusForbidden, "That is for operators")
	v = w.signIn(omar)
	v.want(v.confirm(v.submit(path, "decision", "approved")), http.StatusSeeOther)
	w.pass(time.Minute)
	w.equal("accounts", len(w.logins()), 59)
}

func TestABulkReviewHasPagesAndADownloadAndSparesItsDecider(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{Scope: itOnly})
	roster := func(end string) string {
		rows := rosterHeader + "E0,Omar,Haddad," + omar + ",IT,2020-01-01," + end + ",\n"
		for i := range 104 {
			rows += fmt.Sprintf("P%03d,Pat,Nr%[1]d,pat%[1]d@corp.example,IT,2020-01-01,%s,\n", i, end)
		}
		return rows
	}
	w.upload(roster(""))
	w.upload(roster("2027-02-26"))
	reviewer, v := w.signIn(rosa), w.signIn(omar)
	path := v.reviewPath("Many people at once")
	first := reviewer.open(path, "105 of 105", "100 people on this page", "That is for operators")
	w.equal("after the last page", reviewer.open(first.link("Next page"), "5 people on this page", "Pat Nr103").link("Next page"), "")
	w.equal("rows of the download", strings.Count(reviewer.open(first.link("Download")).body, "\n"), 106)
	reviewer.want(reviewer.submit(path, "decision", "rejected", "confirm", "yes"), http.StatusForbidden)

	v.want(v.submit(path, "decision", "approved", "confirm", "yes"), http.StatusConflict)
	asked := v.want(v.submit(path, "decision", "approved"), http.StatusOK, "Delete 104 accounts", "Your own account is among them")
	w.link("P007", w.add("adm-pat", ""), true)
	v.want(v.confirm(asked), http.StatusConflict, "has changed")
	done := v.want(v.confirm(v.want(v.submit(path, "decision", "approved"), http.StatusOK, "Delete 105 accounts")), http.StatusSeeOther)
	w.pass(time.Hour)
	w.wantLogins(omar)
	v.open(done.header.Get("Location"), "still waiting", "1 person")
	v.want(v.submit(path, "decision", "approved"), http.StatusForbidden, "your own account")
}

func TestAnOperatorDismissesAndRestoresOnceEach(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{Scope: itOnly, ProtectedLogins: "root-*"})
	w.inesWithAdmin()
	v := w.signIn(omar)
	v.want(v.submit("/people/E1/restore", "reason", "why not"), http.StatusConflict, "nothing to restore")
	v.want(v.submit("/people/E1/dismiss", "reason", " "), http.StatusBadRequest, "Say why")
	v.want(v.submit("/people/E9/dismiss", "reason", "gone"), http.StatusNotFound)
	asked := v.want(v.submit("/people/E1/dismiss", "reason", "gone"), http.StatusOK, inesLogin, inesAdmin)
	w.equal("the replies to two presses at once", pressTwice(v, asked), []int{http.StatusSeeOther, http.StatusConflict})
	w.pass(time.Minute)
	w.wantLogins()

	restoring := v.want(v.submit("/people/E1/restore", "reason", "the wrong Ines"), http.StatusOK, "Make again "+inesAdmin, "cannot come back")
	w.equal("the replies to two presses at once", pressTwice(v, restoring), []int{http.StatusOK, http.StatusConflict})
	w.pass(time.Minute)
	v.want(v.confirm(asked), http.StatusConflict) // from a tab that was left open
	w.pass(time.Hour)
	w.wantLogins(inesAdmin, inesLogin)
	w.wantHistory("E1", history.Created, history.Linked, history.Dismissed, history.Deleted, history.Deleted, history.Restored, history.Created, history.Created)
	v.open("/people/E1", "it was restored by "+omar, "the wrong Ines")

	w.link("E1", w.add("root-ines", ""), true)
	v.want(v.submit("/people/E1/dismiss", "reason", "gone"), http.StatusOK, "is protected, and stays")
}

func TestResumingShowsWhoWillBeDeleted(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{})
	w.send(ines(), joiner("other"), joiner("later"))
	v := w.signIn(omar)
	for range 2 {
		v.want(v.submit("/pause", "reason", "a drill"), http.StatusSeeOther)
	}
	w.send(leaver("E1"), on("2027-06-30", leaver("later")))
	w.pass(3 * time.Hour)
	v.open("/", "All changes are paused", omar, "A drill")
	asked := v.want(v.submit("/resume"), http.StatusOK, "Ines Faber")
	w.equal("whether it names a later leaver", strings.Contains(asked.body, "Pat later"), false)
	w.send(leaver("other"))
	v.want(v.confirm(asked), http.StatusConflict, "has changed")
	asked = v.want(v.submit("/resume"), http.StatusOK, "Ines Faber", "Pat other")

	w.ok(w.Ledger().BeginRestore(t.Context(), "sam", "backup"))
	v.want(v.confirm(asked), http.StatusConflict, "being restored")
	w.ok(w.Ledger().EndRestore(t.Context(), "sam", ""))
	v.want(v.confirm(asked), http.StatusSeeOther)
	w.pass(time.Minute)
	w.wantLogins("pat.later@corp.example")
}

func TestTheOverviewAndTheAuditsSayHowThingsStand(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{TimeZone: "Europe/Oslo"})
	v := w.signIn(dana)
	v.open("/", "The first daily audit is still to come")
	v.open("/audits", "There is no audit yet")
	v.open("/people?q=faber", "Nobody was found") // which scans, since the index is not complete yet

	w.send(ines(), joiner("stays"), joiner("goes"), on("2027-03-08", join("E2", "Kari", "Nordmann")))
	w.send(on("2027-03-01", leaver("E1")), on("2027-03-05", leaver("goes")))
	w.pass(day)
	first := w.audit("{}")
	v.open("/", "All is well", "Starting Kari Nordmann Mon 8 Mar", "Leaving Pat goes Fri 5 Mar")
	w.contains("the chart", v.open("/").body, "Week of 1 Mar: 3 made 0 changed 1 deleted")
	v.open("/audits", "1 person left", "1 leaver: 1 on time.", "1 March 2027", "Deleted on 2 March 2027 at 00:00, within the hour")
	v.open("/audits?from=2027-03-02&to=2027-03-31", "Nobody's last day was in this period")
	v.open("/audits?from=2027-01-01&to=2027-02-28", "Nobody's last day was in this period")
	v.want(v.ask(http.MethodGet, "/audits?from=2027-03-02&to=yesterday", nil), http.StatusBadRequest, "no period")

	w.addAs("Ines", "Faber", "ifaber-old", "i.f@old.example")
	w.sendRaw(event.Onboard, "nonsense")
	w.pass(day)
	w.audit("{}")
	v.open("/", "Something needs attention", "looked like a leaver's", "1 change could not be carried out")
	latest := v.open("/audits", "Accounts that may be a leaver's", "1 may still have an account", "ifaber-old may be theirs")
	w.equal("an earlier audit's file", v.open(v.open(latest.link("2 March 2027 at")).link("users.csv")).body, first.file("users.csv"))
	for _, path := range []string{"/audits?audit=../rosters", "/audits/2020-01-01T00-00-00.000Z/users.csv", "/audits/" + first.Name + "/other.csv"} {
		v.want(v.ask(http.MethodGet, path, nil), http.StatusNotFound)
	}
}

func TestAFileThatIsTooLargeForAReplyComesFromTheBucket(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{})
	for i := range 90 {
		w.addAs(strings.Repeat("x", 50_000), "Long", fmt.Sprint("u", i), "")
	}
	made, v := w.audit("{}"), w.signIn(dana)
	address := v.want(v.ask(http.MethodGet, v.open("/audits").link("users.csv"), nil), http.StatusSeeOther).header.Get("Location")
	w.contains("the link", address, "X-Amz-Expires=60&", "response-cache-control=no-store")
	file := v.read(w.AWS.HTTPClient.Do(must(http.NewRequestWithContext(t.Context(), http.MethodGet, address, nil))(t))) //nolint:bodyclose // read does
	w.equal("whether it is the file", file.body == made.file("users.csv"), true)
}

func TestAFailureIsAPageThatSaysWhatToDo(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{DryRun: "true"})
	w.link("E1", w.add("ifaber", ""), false)
	v := w.signIn(omar)
	v.open("/", "trial run")
	v.want(v.submit("/people/E1/dismiss", "reason", "gone"), http.StatusConflict, "trial run")
	w.failAWS("console", "GetItem")
	page := v.want(v.ask(http.MethodGet, "/people?q=Ines+Faber", nil), http.StatusInternalServerError, "Try again in a minute")
	w.equal("whether the page has the cause", strings.Contains(page.body, errInjected.Error()), false)
	w.contains("the log", w.logs.String(), errInjected.Error())
}

func TestABulkReviewTellsLeaversFromARenamedDepartmentAndIsDecidedInParts(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{Scope: itOnly, RemovalLimit: "3"})
	roster := func(department, end string) (rows string) {
		for i := range 4 {
			rows += fmt.Sprintf("L%d,Lee,Nr%[1]d,lee%[1]d@corp.example,IT,2020-01-01,%s,\nM%[1]d,Max,Nr%[1]d,max%[1]d@corp.example,%[3]s,2020-01-01,,\n", i, end, department)
		}
		return rosterHeader + rows + inesRow + ",\n"
	}
	w.upload(roster("IT", ""))
	w.upload(roster("Digital", "2027-02-26"))
	v := w.signIn(omar)
	bulk := v.open(v.reviewPath("Many people at once"), "IT: last day 26 February 2027 4", "IT until now: has not left, but is no longer among those who get an account 4")
	for _, jargon := range []string{"RemovalLimit", "One read", "bulk", "scope"} {
		w.equal("whether the page says "+jargon, strings.Contains(bulk.text(), jargon), false)
	}
	w.equal("whether a mover has a last day", strings.Contains(v.open(bulk.link("Max Nr0")).text(), "Last day"), false)
	part := bulk.link("Lee Nr2")
	w.equal("the link on their own page", v.open("/people/L2").link("so many people"), part)
	reviewer := w.signIn(rosa)
	reviewer.want(reviewer.submit(part, "decision", "rejected"), http.StatusForbidden, "That is for operators")
	v.open(v.want(v.confirm(v.submit(part, "decision", "approved")), http.StatusSeeOther).header.Get("Location"), "7 people")
	w.pass(time.Minute)
	w.equal("accounts", []any{len(w.logins()), slices.Contains(w.logins(), "lee2@corp.example")}, []any{8, false})

	w.pause()
	v.open(v.confirm(v.submit(v.reviewPath("Many people at once"), "decision", "approved")).header.Get("Location"), "waits until an operator resumes")
}

func TestASearchTakesWhatPeopleTypeAndPaste(t *testing.T) {
	t.Parallel()
	w := startConsole(t, stack.Parameters{Scope: itOnly})
	w.upload(rosterHeader + "00149,Mia,Lind,mia.lind@corp.example,IT,2020-01-01,,\nN1,Noa,Mail,,IT,2020-01-01,,\n")
	v := w.signIn(rosa)
	for _, text := range []string{"149", "0149", "Mia Lind <MIA.lind@corp.example>", " lind, m "} {
		v.open("/people?q="+url.QueryEscape(text), "1 person", "Mia Lind")
	}
	v.want(v.submit(v.reviewPath("Noa Mail"), "decision", "approved"), http.StatusSeeOther)
	v.open(v.open("/people?q=noa").link("Noa Mail"), "Noa Mail has no account: HR's record lacks a work address")

	w.upload(rosterHeader + "00149,Peter,Pan,peter.pan@corp.example,IT,2020-01-01,,\n")
	v.want(v.submit(v.reviewPath("Mia Lind"), "decision", "approved"), http.StatusOK, "whoever that is gets this account", "Confirm")
}
