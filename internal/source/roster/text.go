package roster

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/helixprov/helixprov/internal/text/textfile"
)

// openStreamed reads JSON or XML in UTF-8, whose keys can be most of its size, without holding it. It reports false for other files.
func openStreamed(file textfile.File, encoding string) (t table, ok bool, err error) {
	start, err := startOf(file)
	if err != nil || !isJSON(start) && !isXML(start) {
		return t, false, err
	}
	if _, _, err := textfile.Any(nil, encoding); err != nil {
		return t, false, err
	}
	text, ok, err := file.AsUTF8()
	if ok {
		t, err = openReport(text, start)
	}
	return t, ok, err
}

// startOf returns the first of a text that can be seen.
func startOf(text textfile.File) ([]byte, error) {
	head, err := text.Head(maxHead)
	return bytes.TrimSpace(bytes.TrimLeft(head, "\uFEFF")), err
}

func openReport(text textfile.File, start []byte) (table, error) {
	entries := xmlEntries(text)
	if isJSON(start) {
		entries = jsonEntries(text, false)
	}
	t, err := openEntries(entries, text.Size())
	t.workday = start[0] != '['
	return t, err
}

func isJSON(start []byte) bool { return bytes.HasPrefix(start, []byte("{")) || arrayStart.Match(start) }
func isHTML(start []byte) bool { return htmlStart.Match(start[:min(len(start), 1000)]) }
func isXML(start []byte) bool  { return xmlStart.Match(start) && !isHTML(start) }

func openText(data []byte, encoding string, f finder) (table, error) {
	// Western code pages can read any bytes, so only its header gives a Japanese file away.
	if encoding == "" && !utf8.Valid(data) {
		if text, _, err := textfile.Any(data, "shift_jis"); err == nil {
			if t, err := openDelimited(text, f); err == nil && slices.ContainsFunc(t.header, func(cell string) bool { return strings.ContainsFunc(cell, isJapanese) && f.of(cell) != nil }) {
				t.notes = append(t.notes, "the text is not Unicode, and was read as Shift JIS")
				return t, nil
			}
		}
	}
	text, note, err := textfile.Any(data, encoding)
	if errors.Is(err, textfile.ErrNotUnicode) {
		err = errors.Join(err, errors.New("save it as UTF-8, or name its code page with "+setting("--encoding", "RosterEncoding")))
	}
	if err != nil {
		return table{}, err
	}
	var t table
	switch start := bytes.TrimSpace(text); {
	case len(start) == 0:
		err = errors.New("the file is empty")
	case isJSON(start), isXML(start):
		t, err = openReport(textfile.InMemory(text), start)
	case isHTML(start):
		err = errors.New("this is an HTML page; " + saveAs)
	default:
		t, err = openDelimited(text, f)
	}
	if note != "" {
		t.notes = append(t.notes, note)
	}
	return t, err
}

func isJapanese(r rune) bool { return unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana) }

var (
	arrayStart = regexp.MustCompile(`^\[\s*[{\[\]"]`)
	htmlStart  = regexp.MustCompile(`(?is)^(<[?!].*?>\s*)*<(html|head|body|table|meta)[\s>]|^<!doctype html`)
	xmlStart   = regexp.MustCompile(`^<(\?xml|[\w:]+(\s+xmlns|>\s*<))`)
)

// maxHead bounds the search for a header.
const maxHead = 1 << 20

// openDelimited takes the separator under which some row looks most like a header.
func openDelimited(text []byte, f finder) (table, error) {
	// A Macintosh ends its rows with a carriage return, and may still have line feeds inside a cell.
	if i := bytes.IndexAny(text, "\r\n"); i >= 0 && !bytes.HasPrefix(bytes.TrimLeft(text[i:], "\r"), []byte("\n")) {
		text = []byte(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)))
	}
	if err := checkLoaderFile(text); err != nil {
		return table{}, err
	}
	var header row
	var separator rune
	best := 0
	for _, candidate := range ",;\t|" {
		if found, score := findHeader(delimited(text[:min(len(text), maxHead)], candidate), f); score > best || best == 0 && len(found.cells) > len(header.cells) {
			header, separator, best = found, candidate, score
		}
	}
	if best == 0 {
		return table{}, f.missing(header.cells)
	}
	return table{header: header.cells, rows: f.below(header, delimited(text, separator)), delimited: true, unterminated: !bytes.HasSuffix(text, []byte("\n"))}, nil
}

// findHeader returns the first of the rows that look most like one, or else the first of the widest.
func findHeader(rows iter.Seq2[row, error], f finder) (header row, best int) {
	seen := 0
	for r, err := range rows {
		if err != nil || seen == headerRows {
			break
		}
		if score := f.score(r.cells); score > best || best == 0 && len(r.cells) > len(header.cells) {
			header, best = r, score
		}
		if !tidy(r.cells) {
			seen++
		}
	}
	return header, best
}

// delimited reads strictly, since a lenient reader lets a quote that is never
// closed swallow the rows after it. A row that fails is read again, leniently,
// as a single line.
func delimited(text []byte, separator rune) iter.Seq2[row, error] {
	open := func(text []byte) *csv.Reader {
		r := csv.NewReader(bytes.NewReader(text))
		r.Comma, r.FieldsPerRecord, r.TrimLeadingSpace = separator, -1, separator != '\t'
		return r
	}
	return func(yield func(row, error) bool) {
		rest, skipped := text, 0 // lines before rest
		for reader := open(rest); ; {
			var r row
			var err error
			r.cells, err = reader.Read()
			bad, failed := errors.AsType[*csv.ParseError](err)
			switch {
			case errors.Is(err, io.EOF):
				return
			case !failed:
				r.line, _ = reader.FieldPos(0)
				r.line += skipped
			default:
				var line []byte
				for range bad.StartLine {
					line, rest, _ = bytes.Cut(rest, []byte("\n"))
				}
				skipped += bad.StartLine
				lenient := open(line)
				lenient.LazyQuotes = true
				r.line, reader = skipped, open(rest)
				if r.cells, _ = lenient.Read(); errors.Is(err, csv.ErrQuote) {
					r.problem = "a quotation mark is not closed, or has text after it"
				}
			}
			if !yield(r, nil) {
				return
			}
		}
	}
}
