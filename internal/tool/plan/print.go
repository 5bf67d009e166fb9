package plan

import (
	_ "embed"
	"html/template"
	"io"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// shown returns the sections that have something to say. Of the people without a
// step, that is those who were skipped for a reason.
func (p Plan) shown() []Section {
	sections := p.Sections()
	last := &sections[len(sections)-1]
	last.Title, last.Lines = "Left alone", slices.DeleteFunc(slices.Clone(last.Lines), func(l Line) bool { return l.Detail == "" })
	return slices.DeleteFunc(sections, func(s Section) bool { return len(s.Lines) == 0 })
}

// Print shows the steps and their totals.
func (p Plan) Print(out *term.Printer) {
	defer out.Buffer()()
	for _, s := range p.shown() {
		tone := map[Action]term.Tone{Delete: term.Bad, Refuse: term.Bad, Review: term.Warn, Create: term.Good}[s.Action]
		out.Say(term.Bold, "%s (%d)", s.Title, len(s.Lines))
		table := term.NewTable()
		for _, l := range s.Lines {
			table.Add(tone, l.PersonID, l.Name, l.PrincipalID, l.When(), l.What())
		}
		out.Aligned("  ", table)
		out.Line("")
	}
	p.PrintTotals(out, "Plan")
}

// PrintTotals shows the totals and the warnings.
func (p Plan) PrintTotals(out *term.Printer, label string) {
	out.Say(term.Bold, "%s: %s.", label, p.Totals())
	for _, warning := range p.Cautions() {
		out.Say(term.Warn, "Warning: %s", warning)
	}
}

// WriteCSV writes a row for each line, and for each of its further changes.
func (p Plan) WriteCSV(out io.Writer) error {
	table := sheet.NewWriter(out, "action", "person_id", "name", "user_id", "principal_id", "at", "field", "from", "to", "detail")
	for _, l := range p.Lines {
		at := ""
		if l.At != nil {
			at = l.At.Format(time.RFC3339)
		}
		row := func(field, from, to string) {
			table.Row(string(l.Action), l.PersonID, l.Name, l.UserID, l.PrincipalID, at, field, from, to, l.Detail)
		}
		switch {
		case len(l.Changes) == 0:
			row("", "", "")
		case l.Action == Create:
			row(l.Changes[0].Field, "", l.Changes[0].To)
		default:
			for _, d := range l.Changes {
				row(d.Field, d.From, d.To)
			}
		}
	}
	return table.Flush()
}

//go:embed page.html
var pageHTML string

// WriteHTML writes one self-contained page, for a change board. source says what was planned.
func (p Plan) WriteHTML(out io.Writer, source string, zone *time.Location) error {
	page, err := template.New("plan").Funcs(report.Style(zone)).Parse(pageHTML)
	if err != nil {
		return err
	}
	return page.Execute(out, struct {
		Plan
		Source                  string
		Shown                   []Section
		Deletions, ForAttention int
	}{p, source, p.shown(), p.Count(Delete), p.Count(Review) + p.Count(Refuse)})
}
