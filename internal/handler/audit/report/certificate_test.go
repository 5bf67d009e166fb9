package report_test

import (
	"fmt"
	"html"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/leaver"
)

func item(word certify.Word, result certify.Result, findings ...string) (i certify.Item) {
	i.User.PrincipalID, i.PersonID, i.Name, i.Department, i.Findings = "ines.faber@corp.example", "E1", "Ines Faber", "Finance", findings
	i.Decider.Address, i.Outcome.Result = "mara.lind@corp.example", result
	if word != "" {
		i.Decision = certify.Decision{Word: word, By: i.Decider.Address, At: now.AddDate(0, 0, -5)}
	}
	if word == certify.Remove {
		i.Decision.Note = "Works only in the payroll system now."
	}
	if result == certify.Removed {
		i.Outcome.RemovedAt = now
	}
	return i
}

func certificate(items []certify.Item, leavers ...leaver.Row) *report.Certificate {
	start := now.AddDate(0, 0, -14)
	c := &report.Certificate{Tenant: "corp.helix.example", Zone: time.UTC, FrozenAt: start, Closing: "2027-03-15T04-00-00.000Z", LeaversUntil: now, Target: 24 * time.Hour}
	c.Certification = certify.Certification{
		Name: "2027-Q1", Deadline: now.Add(20 * time.Hour), StartedBy: "omar@corp.example", StartedAt: start, EndedBy: "omar@corp.example", EndedAt: now,
		Export: "2027-03-01T04-00-00.000Z", ExportSHA256: strings.Repeat("5e", 32), Accounts: len(items),
	}
	for _, i := range items {
		t := certify.Between(certify.Item{}, i)
		c.Keep, c.Remove = c.Keep+t.Keep, c.Remove+t.Remove
		c.AddItem(i)
	}
	for _, row := range leavers {
		c.AddLeaver(row)
	}
	return c
}

// troubled has each exception, and hostile text wherever a text can be.
func troubled(kept int) *report.Certificate {
	hostile, protected, erased := item(certify.Remove, certify.Failed), item(certify.Remove, certify.Protected), item(certify.Keep, certify.ChangedHands)
	hostile.User.PrincipalID, hostile.Name, hostile.Department = strings.Repeat("w", 5000), markup+"\u202e", markup
	hostile.Decision.By, hostile.Decision.Note, hostile.Outcome.Detail = markup, markup, markup
	protected.Outcome.Detail, erased.Erased, erased.User.ID = "it is never deleted, because it is an access key; remove it by hand in Helix", true, "903444185374857"
	c := certificate(append(slices.Repeat([]certify.Item{item(certify.Keep, certify.Kept)}, kept), hostile, protected, erased,
		item(certify.Keep, certify.Kept, "leaver_present"), item("", certify.Silence), item("", certify.Gone), item(certify.Remove, certify.Removed)),
		leaver.Row{OnTime: "true"}, leaver.Row{Name: markup, PersonID: markup, Logins: markup, LastDay: "2027-03-14", RecordedAt: markup, Detail: markup},
		leaver.Row{Name: "Ben Berg", PersonID: "E2", Logins: "ben.berg@corp.example", LastDay: "2027-02-01", RecordedAt: "2027-02-09T08:00:00Z", RemovedAt: "2027-02-09T08:01:00Z", OnTime: "false", Late: "hr"})
	c.Added, c.Deadline = 3, now.Add(-4*time.Hour)
	return c
}

func found(pattern, page string) (all []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(page, -1) {
		all = append(all, html.UnescapeString(strings.Join(match[1:], ": ")))
	}
	return all
}

const verdicts = `class="verdict (\w+)"><h2>.*?</h2><p>(.*?)</p>`

func TestACertificateSaysWhetherEveryAccountWasLookedAt(t *testing.T) {
	const yes = "Yes. Each of the 2 accounts has a decision"
	for _, test := range []struct {
		item            certify.Item
		answer, listing string
	}{
		{item(certify.Keep, certify.Kept), "good: " + yes + ".", ""},
		{item(certify.Remove, certify.Removed, "leaver_present"), "good: " + yes + ". 1 was removed.", ""},
		{item(certify.Remove, certify.Gone), "good: " + yes + ".", "gone"},
		{item("", certify.Gone), "good: " + yes + ", or was gone by closing.", "gone"},
		{item(certify.Keep, certify.Kept, "possible_leaver"), "mixed: " + yes + ". Some decisions need a second look.", "leaver"},
		{item(certify.Keep, certify.ChangedHands), "mixed: " + yes + ". Some decisions need a second look.", "changed-hands"},
		{item("", certify.Silence), "bad: No: 1 of 2 accounts went unanswered.", "unanswered"},
		{item("", certify.ChangedHands), "bad: No: 1 of 2 accounts went unanswered.", "unanswered"},
		{item("", certify.Silence, "leaver_present"), "bad: No: 1 of 2 accounts went unanswered.", "leaver"},
		{item(certify.Remove, certify.Protected), "bad: " + yes + ". 1 removal was not carried out.", "not-removed"},
		{item(certify.Remove, certify.Failed, "leaver_present"), "bad: " + yes + ". 1 removal was not carried out.", "not-removed"},
		{item(certify.Remove, certify.ChangedHands), "bad: " + yes + ". 1 removal was not carried out.", "not-removed"},
	} {
		page := render(t, certificate([]certify.Item{item(certify.Keep, certify.Kept), test.item}))
		answer, listing := found(verdicts, page)[0], strings.Join(found(`<article id="(.*?)"`, page), " ")
		if rows := strings.Count(page, `data-label="Account"`); answer != test.answer || listing != test.listing || rows != 2 {
			t.Errorf("%q and %s: got %q, %d rows and the exceptions %q", test.item.Decision.Word, test.item.Outcome.Result, answer, rows, listing)
		}
	}
}

func TestACertificateSaysWhetherEveryLeaverWasRemovedInTime(t *testing.T) {
	for want, onTime := range map[string][]string{
		"good: HR reported no leaver in this period.":                                    nil,
		"good: Yes. Of 2 leavers, none had an account for longer than 24 hours.":         {"true", "true"},
		"mixed: None is known to be late, but for 1 of 2 leavers it cannot be told yet.": {"true", ""},
		"bad: No: 1 of 3 leavers kept an account for longer than 24 hours.":              {"true", "", "false"},
	} {
		c := certificate(nil)
		for _, cell := range onTime {
			c.AddLeaver(leaver.Row{OnTime: cell})
		}
		page := render(t, c)
		if got, rows := found(verdicts, page)[1], strings.Count(page, `data-label="Person"`); got != want || rows != len(onTime)-strings.Count(fmt.Sprint(onTime), "true") {
			t.Errorf("got %q and %d rows, want %q", got, rows, want)
		}
	}
}

func TestACertificateHasItsExceptionsFirstStaysSmallAndKeepsTextAsText(t *testing.T) {
	page := render(t, troubled(100_000))
	if got := strings.Join(found(`<(?:article|section) id="(.*?)"`, page), " "); got != "exceptions not-removed leaver unanswered changed-hands gone late method removed kept" {
		t.Errorf("its parts are %s", got)
	}
	for _, want := range []string{`98,000 more are in <a href="decisions.csv">`, "and not their roles", "It was due on 14 March 2027, and was closed after that"} {
		if !strings.Contains(page, want) {
			t.Errorf("it lacks %s", want)
		}
	}
	if len(page) > 1<<20 || strings.Contains(page, "<img") || strings.Contains(page, "<script") {
		t.Errorf("it has %d bytes, or markup from a name", len(page))
	}
}
