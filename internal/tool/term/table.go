package term

import (
	"strings"

	"github.com/rivo/uniseg"

	"github.com/helixprov/helixprov/internal/text/clock"
)

// maxPadding keeps one long value from pushing a column off the screen.
const maxPadding = 48

// Table is rows under a header.
type Table struct {
	rows  [][]string
	tones []Tone
}

// NewTable begins a table. It may have no header.
func NewTable(header ...string) *Table {
	t := &Table{}
	if len(header) > 0 {
		t.Add(Bold, header...)
	}
	return t
}

// Add adds a row.
func (t *Table) Add(tone Tone, cells ...string) {
	row := make([]string, len(cells))
	for i, cell := range cells {
		row[i] = Safe(cell)
	}
	t.rows, t.tones = append(t.rows, row), append(t.tones, tone)
}

// Table prints t, aligned on a terminal and separated by tabs elsewhere.
func (p *Printer) Table(t *Table) {
	if p.terminal {
		p.Aligned("", t)
		return
	}
	for _, row := range t.rows {
		p.write(clock.In(p.Zone, strings.Join(row, "\t")) + "\n")
	}
}

// Aligned prints t in columns wherever it goes, each row after an indent.
func (p *Printer) Aligned(indent string, t *Table) {
	widths := map[int]int{}
	for _, row := range t.rows {
		for i, cell := range row {
			row[i] = clock.In(p.Zone, cell)
			widths[i] = max(widths[i], min(uniseg.StringWidth(row[i]), maxPadding))
		}
	}
	for r, row := range t.rows {
		var line strings.Builder
		for i, cell := range row {
			line.WriteString(cell + strings.Repeat(" ", max(widths[i]-uniseg.StringWidth(cell), 0)+2))
		}
		p.write(indent + p.paint(t.tones[r], strings.TrimRight(line.String(), " ")) + "\n")
	}
}
