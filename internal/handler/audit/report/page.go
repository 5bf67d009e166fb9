// Package report draws the one-page summary of a full audit. The page is
// self-contained, and its size does not grow with the tenant.
package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/text/clock"
)

// maxRows is how much of a list the page shows before it points to the CSV.
const maxRows = 20

// Page is the contents of report.html. Set its fields, add the findings and
// removals, and render it.
type Page struct {
	Name     string // of the export
	Tenant   string
	At       time.Time // in the zone that the page is for
	Since    time.Time // of the export compared with; zero if there is none
	Users    int
	Warnings []string

	Joiners, Movers int
	Changes         Changes
	Chart           *Chart

	// Verdicts are on the leavers of the last VerdictDays. If it is nil, the page has none.
	Verdicts    *leaver.Tally
	VerdictDays int

	sections  []section
	deleted   int
	removals  []time.Duration // of leavers' accounts
	slowest   Removal
	externals list[Removal]
	restored  list[Restoration]

	possible     int    // how many accounts may be a leaver's
	lastPossible string // the user id of the last
}

// Changes counts the users in changes.csv.
type Changes struct {
	Added, Changed, Removed Tally
	Rows                    int
}

// Tally counts changes by who made them.
type Tally struct{ ByStack, ByOthers int }

// Add counts one change.
func (t *Tally) Add(byStack bool) {
	if byStack {
		t.ByStack++
	} else {
		t.ByOthers++
	}
}

// Removal is the deletion of one account.
type Removal struct {
	PersonID, Login string
	Took            time.Duration // from the end of employment
	External        bool
	NoLeaver        bool // no employment ended, so it has no time to removal
}

// Restoration is the undoing of a person's wrong deletion.
type Restoration struct{ PersonID, Login, By, Reason string }

// AddRestoration adds one.
func (p *Page) AddRestoration(r Restoration) { p.restored.add(r) }

// list counts all its items and keeps the first few.
type list[T any] struct {
	Shown []T
	Count int
}

func (l *list[T]) add(item T) { l.addUpTo(maxRows, item) }

func (l *list[T]) addUpTo(most int, item T) {
	if l.Count++; l.Count <= most {
		l.Shown = append(l.Shown, item)
	}
}

// Hidden is how many items are not shown.
func (l list[T]) Hidden() int { return l.Count - len(l.Shown) }

type section struct {
	about
	list[Finding]
}

// AddFinding adds a finding.
func (p *Page) AddFinding(f Finding) {
	// One account can have a finding for each of several namesakes, and those come together.
	if f.Kind == PossibleLeaver && (p.possible == 0 || f.UserID != p.lastPossible) {
		p.possible, p.lastPossible = p.possible+1, f.UserID
	}
	p.section(f.Kind).add(f)
}

// Count returns how many findings of a kind there are.
func (p *Page) Count(kind Kind) int { return p.section(kind).Count }

func (p *Page) section(kind Kind) *section {
	for _, a := range kinds[len(p.sections):] {
		p.sections = append(p.sections, section{about: a})
	}
	return &p.sections[kind.Rank()]
}

// AddRemoval adds a deletion.
func (p *Page) AddRemoval(r Removal) {
	if p.deleted++; r.External {
		p.externals.add(r)
	}
	if r.NoLeaver {
		return
	}
	if len(p.removals) == 0 || r.Took > p.slowest.Took {
		p.slowest = r
	}
	p.removals = append(p.removals, r.Took)
}

// view is what the template draws.
type view struct {
	*Page
	Tone, Verdict, Rest string
	Timeliness          string
	Sections            []section
	Deleted, Leavers    int
	Median              time.Duration
	Slowest             Removal
	Externals           list[Removal]
	Restorations        list[Restoration]
}

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

// Style gives a template the report's CSS, and its ways to write values. Times are in zone, or if that is nil in UTC.
func Style(zone *time.Location) template.FuncMap {
	zone = cmp.Or(zone, time.UTC)
	return template.FuncMap{
		"css":      func() template.CSS { return template.CSS(pageCSS) }, //nolint:gosec // it is this package's own file
		"number":   number,
		"duration": duration,
		"when":     func(t time.Time) string { return t.In(zone).Format("2 January 2006, 15:04 MST") },
		"local":    func(text string) string { return clock.In(zone, text) },
		"short":    short,
	}
}

// Render writes the page.
func (p *Page) Render(out io.Writer) error {
	page, err := template.New("report").Funcs(Style(p.At.Location())).Parse(pageHTML)
	if err != nil {
		return err
	}
	v := view{Page: p, Deleted: p.deleted, Leavers: len(p.removals), Slowest: p.slowest, Externals: p.externals, Restorations: p.restored}
	v.Tone, v.Verdict, v.Rest = p.verdict()
	v.Sections = p.sections
	if p.Verdicts != nil && p.Verdicts.Total > 0 {
		v.Timeliness = p.Verdicts.Sentence(number)
	}
	if n := len(p.removals); n > 0 {
		slices.Sort(p.removals)
		v.Median = p.removals[(n-1)/2]/2 + p.removals[n/2]/2
	}
	return page.Execute(out, v)
}

// verdict states the gravest thing known about leavers, and no more than is known.
func (p *Page) verdict() (tone, verdict, rest string) {
	stated := 0
	switch leavers, possible, inGrace := p.Count(LeaverPresent), p.Count(PossibleLeaver), p.Count(InGrace); {
	case leavers > 0:
		tone, stated, verdict = "bad", leavers, plural(leavers, "account of a leaver is", "accounts of leavers are")+" still present."
	case possible > 0:
		tone, stated, verdict = "mixed", possible, plural(p.possible, "account may belong to a leaver.", "accounts may belong to leavers.")
	case inGrace > 0:
		tone, stated, verdict = "mixed", inGrace, plural(inGrace, "account of a deactivated user waits", "accounts of deactivated users wait")+" for deletion."
	case p.Count(Unmanaged)+p.Count(MissingFromHR)+p.Count(OpenReview)+p.Count(Restored) > 0: // any of these can be a leaver's
		tone, verdict = "mixed", "No account is known to be a leaver's."
	default:
		tone, verdict = "good", "No leaver has an account."
	}

	others := -stated
	for _, s := range p.sections {
		others += s.Count
	}
	switch {
	case others > 0 && tone == "good":
		tone = "mixed"
	case others == 0 && stated == 0:
		return tone, verdict, "Helix agrees with HR's records. Nothing needs doing."
	case others == 0:
		return tone, verdict, "There are no other findings."
	}
	return tone, verdict, plural(others, "other finding needs", "other findings need") + " a look."
}

func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return number(n) + " " + many
}

// number writes a count with its thousands set off.
func number(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", number(n/1000), n%1000)
}

func duration(d time.Duration) string {
	switch {
	case d < time.Minute:
		return "under a minute"
	case d < 2*time.Hour:
		return plural(int(d.Round(time.Minute)/time.Minute), "minute", "minutes")
	case d < 2*day:
		return plural(int(d.Round(time.Hour)/time.Hour), "hour", "hours")
	}
	return plural(int(d.Round(day)/day), "day", "days")
}

// short keeps one long value from taking over the page.
func short(text string) string {
	if cut := fmt.Sprintf("%.200s", text); cut != text {
		return cut + "…"
	}
	return text
}
