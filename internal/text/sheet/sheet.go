// Package sheet writes CSV files that are safe to open in a spreadsheet.
package sheet

import (
	"encoding/csv"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Writer writes rows in which no cell can be a formula.
type Writer struct {
	csv *csv.Writer
	row []string // reused
	err error
}

// NewWriter begins a file with a header, after the byte-order mark that makes
// Excel read it as UTF-8.
func NewWriter(out io.Writer, header ...string) *Writer {
	w := &Writer{csv: csv.NewWriter(out)}
	w.csv.UseCRLF = true
	_, w.err = io.WriteString(out, "\uFEFF")
	w.Row(header...)
	return w
}

// Row adds a row. Any error is kept for Flush.
func (w *Writer) Row(cells ...string) {
	w.row = w.row[:0]
	for _, cell := range cells {
		w.row = append(w.row, defuse(cell))
	}
	if w.err == nil {
		w.err = w.csv.Write(w.row)
	}
}

// Flush completes the file and returns the first error.
func (w *Writer) Flush() error {
	if w.csv.Flush(); w.err != nil {
		return w.err
	}
	return w.csv.Error()
}

// formula finds a sign that starts a formula wherever a cell may begin. Where
// lists are separated by semicolons, Excel ignores this file's commas and
// quotes, so that is also after a semicolon, a tab or a line break.
var formula = regexp.MustCompile(`(^|[;\t\r\n])([\s\p{Z}\p{Cf}"]*[=+\-@＝＋－＠])`)

func defuse(cell string) string {
	first, _ := utf8.DecodeRuneInString(cell)
	if cell == "" || (unicode.IsLetter(first) || unicode.IsDigit(first)) && !strings.ContainsFunc(cell, mayEndCell) { // which spares the pattern
		return cell
	}
	cell = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && !strings.ContainsRune("\t\r\n", r) {
			return utf8.RuneError
		}
		return r
	}, cell)
	// One match can span the start of another, as in ";\n=".
	for formula.MatchString(cell) {
		cell = formula.ReplaceAllString(cell, "$1'$2")
	}
	if first == '\t' || first == '\r' {
		cell = "'" + strings.TrimPrefix(cell, "'")
	}
	return cell
}

func mayEndCell(r rune) bool { return r == ';' || unicode.IsControl(r) }

var defused = regexp.MustCompile(`(^|[;\t\r\n])'([\s\p{Z}\p{Cf}"]*[=+\-@＝＋－＠])`)

// Text returns what a cell of a [Writer]'s file had, without the apostrophes that keep it from being a formula.
func Text(cell string) string {
	for strings.Contains(cell, "'") && defused.MatchString(cell) { // the first spares the pattern, and that is slow
		cell = defused.ReplaceAllString(cell, "$1$2")
	}
	return cell
}
