package roster

import (
	"encoding/binary"
	"errors"
	"iter"

	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/text/textfile"
)

// row is one row of a file, whatever its format.
type row struct {
	line    int
	cells   []string
	problem string
	cutOff  bool // whether a text ends in the middle of this row
}

// grid holds the rows of a file in little more memory than their text.
type grid struct {
	cells  packed.Arena // each after its length
	rows   []storedRow
	cutOff bool // whether the last row is

	problems []string // few differ; the first is none
	size     int
	buffer   []byte
}

type storedRow struct {
	cells         packed.Place
	line, problem int32
}

var errTooMuchText = errors.New("the file's values come to more than the limit of 250 MB; export fewer columns")

func (g *grid) len() int { return len(g.rows) }

// add appends a row, unless that is over a limit.
func (g *grid) add(r row) error {
	g.buffer = g.buffer[:0]
	for _, cell := range r.cells {
		g.buffer = append(binary.AppendUvarint(g.buffer, uint64(len(cell))), cell...)
	}
	switch g.size += len(g.buffer); {
	case g.len() == MaxRows:
		return errTooManyRows
	case g.size > textfile.MaxBytes:
		return errTooMuchText
	}
	g.rows = append(g.rows, storedRow{cells: g.cells.Add(g.buffer), line: int32(r.line)}) //nolint:gosec // a file has at most 1 GB
	if r.problem != "" {
		g.fail(g.len()-1, r.problem)
	}
	return nil
}

// fail gives a row its problem.
func (g *grid) fail(i int, problem string) {
	if g.problems == nil {
		g.problems = []string{""}
	}
	if g.problems[len(g.problems)-1] != problem {
		g.problems = append(g.problems, problem)
	}
	g.rows[i].problem = int32(len(g.problems) - 1) //nolint:gosec // there is at most one for each row
}

// at returns a row to keep.
func (g *grid) at(i int) row { return g.read(i, nil) }

func (g *grid) read(i int, cells []string) row {
	stored := g.rows[i]
	for rest := g.cells.Text(stored.cells); rest != ""; {
		var size uint64
		size, rest = packed.Number(rest)
		cells, rest = append(cells, rest[:size]), rest[size:]
	}
	r := row{line: int(stored.line), cells: cells, cutOff: g.cutOff && i == g.len()-1}
	if stored.problem > 0 {
		r.problem = g.problems[stored.problem]
	}
	return r
}

// first yields up to n rows. Each one's list of cells is used again for the next.
func (g *grid) first(n int) iter.Seq2[int, row] {
	return func(yield func(int, row) bool) {
		var r row
		for i := range min(n, g.len()) {
			if r = g.read(i, r.cells[:0]); !yield(i, r) {
				return
			}
		}
	}
}

// all is [grid.first] for every row.
func (g *grid) all() iter.Seq2[int, row] { return g.first(g.len()) }

func (g *grid) contains(fits func(row) bool) bool {
	for _, r := range g.all() {
		if fits(r) {
			return true
		}
	}
	return false
}

// numberRows counts rows in place of lines.
func (g *grid) numberRows() {
	var line int32
	for i := range g.rows {
		line++
		g.rows[i].line = line
	}
}
