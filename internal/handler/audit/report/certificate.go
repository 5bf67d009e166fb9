package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/why"
)

// certificateRows is how much of a list a certificate shows: all of it for most companies, and still a file that opens.
const certificateRows = 2000

// Certificate is the report.html of a certification. Set its fields, add its items and leavers, and render it.
type Certificate struct {
	certify.Certification
	Tenant   string
	Zone     *time.Location
	FrozenAt time.Time
	Closing  string // the audit that read the accounts again
	Added    int    // accounts that it found beyond the frozen ones
	ByOthers int    // decisions of someone whom the account was not given to

	LeaversFrom, LeaversUntil time.Time
	Target                    time.Duration

	results    map[certify.Result]int
	exceptions [len(exceptionKinds)]list[certify.Item]
	silent     int // accounts without a decision that are still there
	removed    list[certify.Item]
	kept       list[certify.Item]

	leavers  list[leaver.Row]
	doubtful list[leaver.Row] // those who are not known to be on time
	late     int
}

type exceptionKind struct {
	ID, Severity, Title, Meaning string

	is func(certify.Item) bool
}

// exceptionKinds are in order of severity. An item is under the first that fits.
var exceptionKinds = [...]exceptionKind{
	{"not-removed", "critical", "To be removed, and still there", "Someone decided that each must go, and it was not deleted. Have it removed by hand, or explain why it stays.",
		func(i certify.Item) bool { return i.Decision.Word == certify.Remove && stays(i) }},
	{"leaver", "critical", "Not removed, although the holder had left", "At the start, an audit found each to be a leaver's, or that it may be. It is still there.",
		func(i certify.Item) bool {
			return stays(i) && (slices.Contains(i.Findings, string(LeaverPresent)) || slices.Contains(i.Findings, string(PossibleLeaver)))
		}},
	{"unanswered", "high", "Unanswered", "Nobody decided on these. Silence deletes nothing, so they stay, and are not certified.",
		func(i certify.Item) bool { return i.Decision.Word == "" && stays(i) }},
	{"changed-hands", "high", "Kept, and changed hands since", "The decision was about the account as it was at the start, and may not hold for whoever has it now.",
		func(i certify.Item) bool { return i.Outcome.Result == certify.ChangedHands }},
	{"gone", "low", "Gone before closing", "Something other than this certification deleted these, such as their holder's leaving.",
		func(i certify.Item) bool { return i.Outcome.Result == certify.Gone }},
}

func stays(i certify.Item) bool {
	return i.Outcome.Result != certify.Removed && i.Outcome.Result != certify.Gone
}

// AddItem adds an account with its outcome.
func (c *Certificate) AddItem(i certify.Item) {
	if c.results == nil {
		c.results = map[certify.Result]int{}
	}
	if c.results[i.Outcome.Result]++; i.Decision.Word == "" && stays(i) {
		c.silent++
	}
	if i.DecidedByAnother() {
		c.ByOthers++
	}
	switch n := slices.IndexFunc(exceptionKinds[:], func(k exceptionKind) bool { return k.is(i) }); {
	case n >= 0:
		c.exceptions[n].addUpTo(certificateRows, i)
	case i.Outcome.Result == certify.Removed:
		c.removed.addUpTo(certificateRows, i)
	default:
		c.kept.addUpTo(certificateRows, i)
	}
}

// Count returns how many accounts have a result.
func (c *Certificate) Count(result certify.Result) int { return c.results[result] }

func (c *Certificate) exception(id string) int {
	return c.exceptions[slices.IndexFunc(exceptionKinds[:], func(k exceptionKind) bool { return k.ID == id })].Count
}

// AddLeaver adds a row of leavers.csv.
func (c *Certificate) AddLeaver(row leaver.Row) {
	if c.leavers.addUpTo(0, row); row.OnTime != "true" {
		c.doubtful.addUpTo(certificateRows, row)
	}
	if row.OnTime == "false" {
		c.late++
	}
}

// answer is the reply to one of an auditor's two questions.
type answer struct{ Tone, Question, Text string }

func (c *Certificate) accountsAnswer() answer {
	a := answer{"good", "Has someone looked at every account?", "Yes. Each of the " + plural(c.Accounts, "account", "accounts") + " has a decision."}
	unanswered, notRemoved := c.silent, c.exception("not-removed")
	switch {
	case unanswered > 0:
		a.Tone, a.Text = "bad", "No: "+number(unanswered)+" of "+plural(c.Accounts, "account", "accounts")+" went unanswered."
	case c.Unanswered() > 0:
		a.Text = "Yes. Each of the " + plural(c.Accounts, "account", "accounts") + " has a decision, or was gone by closing."
	}
	if n := c.Count(certify.Removed); n > 0 {
		a.Text += " " + plural(n, "was removed", "were removed") + "."
	}
	if notRemoved > 0 {
		a.Tone, a.Text = "bad", a.Text+" "+plural(notRemoved, "removal was", "removals were")+" not carried out."
	}
	if a.Tone == "good" && c.exception("leaver")+c.exception("changed-hands") > 0 {
		a.Tone, a.Text = "mixed", a.Text+" Some decisions need a second look."
	}
	return a
}

func (c *Certificate) leaversAnswer() answer {
	a, target := answer{Tone: "good", Question: "Was every leaver removed in time?"}, plural(int(c.Target.Hours()), "hour", "hours")
	switch all, open := plural(c.leavers.Count, "leaver", "leavers"), c.doubtful.Count-c.late; {
	case c.leavers.Count == 0:
		a.Text = "HR reported no leaver in this period."
	case c.late > 0:
		a.Tone, a.Text = "bad", "No: "+number(c.late)+" of "+all+" kept an account for longer than "+target+"."
	case open > 0:
		a.Tone, a.Text = "mixed", "None is known to be late, but for "+number(open)+" of "+all+" it cannot be told yet."
	default:
		a.Text = "Yes. Of " + all + ", none had an account for longer than " + target + "."
	}
	return a
}

type exceptionView struct {
	exceptionKind
	list[certify.Item]
}

type certificateView struct {
	*Certificate
	Answers       []answer
	Exceptions    []exceptionView
	Removed, Kept list[certify.Item]
	Leavers       int
	Doubtful      list[leaver.Row]
	ClosedLate    bool
}

//go:embed certificate.html
var certificateHTML string

// Render writes the page.
func (c *Certificate) Render(out io.Writer) error {
	moment := func(t time.Time) string { return t.In(c.Zone).Format("2 Jan 2006, 15:04") }
	page, err := template.New("certificate").Funcs(Style(c.Zone)).Funcs(template.FuncMap{
		"moment": moment,
		"day":    func(t time.Time) string { return t.Add(-time.Nanosecond).In(c.Zone).Format("2 January 2006") },
		"stamp": func(instant string) string {
			if at, err := time.Parse(time.RFC3339, instant); err == nil {
				return moment(at)
			}
			return instant
		},
		"person": why.Operator,
	}).Parse(certificateHTML)
	if err != nil {
		return err
	}
	v := certificateView{
		Certificate: c, Answers: []answer{c.accountsAnswer(), c.leaversAnswer()},
		Removed: c.removed, Kept: c.kept, Leavers: c.leavers.Count, Doubtful: c.doubtful, ClosedLate: c.EndedAt.After(c.Deadline),
	}
	for n, kind := range exceptionKinds {
		v.Exceptions = append(v.Exceptions, exceptionView{kind, c.exceptions[n]})
	}
	return page.Execute(out, v)
}
