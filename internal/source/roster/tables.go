package roster

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
)

func severalTables(first, second int) error {
	return fmt.Errorf("the file holds several tables, with different headers on lines %d and %d; export one table, with a row for each person", min(first, second), max(first, second))
}

// checkLoaderFile refuses a file for Oracle's HCM Data Loader, which spreads a person over tables that each begin with METADATA.
func checkLoaderFile(text []byte) error {
	var first []byte
	firstLine, n := 0, 0
	for line := range bytes.Lines(text) {
		n++
		switch line = bytes.TrimSpace(line); {
		case len(line) < len("METADATA|") || !bytes.EqualFold(line[:len("METADATA")], []byte("METADATA")) || !bytes.ContainsAny(line[len("METADATA"):len("METADATA|")], "|,;\t"):
		case first == nil:
			first, firstLine = line, n
		case !bytes.Equal(line, first):
			return fmt.Errorf("this is in the form of Oracle's HCM Data Loader: %w", severalTables(firstLine, n))
		}
	}
	return nil
}

// below gives the rows under a header, and an error at the header of another table,
// whose rows would be left out or read by the wrong columns.
func (f finder) below(header row, rows iter.Seq2[row, error]) iter.Seq2[row, error] {
	return func(yield func(row, error) bool) {
		other := 0 // the line of another header, which counts once it has a row: labels can stand above or below the keys
		otherID, people := column{}, false
		for r, err := range rows {
			switch {
			case err != nil:
			case r.line == header.line:
				other = 0
			case f.headsTable(r.cells):
				if (people || r.line < header.line) && !sameHeader(r.cells, header.cells) {
					other, otherID.index = r.line, slices.IndexFunc(r.cells, isIDHeader)
				}
			case !slices.ContainsFunc(r.cells, isValue):
			case other > 0 && (isValue(otherID.in(r.cells)) || slices.ContainsFunc(r.cells, isAddress)):
				err = severalTables(header.line, other)
			default:
				other, people = 0, r.line > header.line
			}
			if (err != nil || r.line > header.line) && !yield(r, err) {
				return
			}
		}
	}
}

// isValue reports whether a cell is an address, or has as many digits as an id or a date.
func isValue(cell string) bool {
	digits := 0
	for _, r := range cell {
		digits += count(unicode.IsDigit(r))
	}
	return digits > 0 && 3*digits >= len(cell) || strings.Contains(cell, "@")
}

// headsTable is stricter than [finder.score], since "Active" and "Office" are values too, and a title can list a report's filters.
func (f finder) headsTable(cells []string) bool {
	if slices.ContainsFunc(cells, func(cell string) bool { return isValue(cell) || strings.HasSuffix(cell, ":") }) {
		return false
	}
	cells = cells[:min(len(cells), maxScored)]
	if !slices.ContainsFunc(cells, isIDHeader) {
		return false
	}
	score := f.score(cells)
	return score > 3 || 2*score > len(keysOf(cells))
}

func isIDHeader(cell string) bool { return words().idHeader.MatchString(headerKey(cell)) }

func sameHeader(a, b []string) bool { return slices.Equal(keysOf(a), keysOf(b)) }

// keysOf returns the keys of a header's cells, but for blank ones at its end.
func keysOf(cells []string) []string {
	keys := make([]string, len(cells))
	for i, cell := range cells {
		keys[i] = headerKey(cell)
	}
	for len(keys) > 0 && keys[len(keys)-1] == "" {
		keys = keys[:len(keys)-1]
	}
	return keys
}
