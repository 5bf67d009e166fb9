// Package term prints for people and for scripts. Whatever it is given stays
// text: no value can move the cursor, set a colour or forge a line.
package term

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	xterm "golang.org/x/term"

	"github.com/helixprov/helixprov/internal/text/clock"
)

// Tone is the colour of a line, where colours are on.
type Tone string

// The tones.
const (
	Plain Tone = ""
	Bold  Tone = "1"
	Bad   Tone = "31"
	Good  Tone = "32"
	Warn  Tone = "33"
)

// Printer writes to one stream.
type Printer struct {
	// Zone is the one that instants are shown in, but for JSON. If nil, they stay in UTC.
	Zone *time.Location

	out      io.Writer
	terminal bool
	colour   bool
	pending  bool // a progress line is showing
	err      error
}

// NewPrinter returns a Printer that uses colour if out is a terminal, unless
// NO_COLOR or TERM says not to.
func NewPrinter(out io.Writer) *Printer {
	file, ok := out.(*os.File)
	terminal := ok && IsTerminal(file)
	return &Printer{out: out, terminal: terminal, colour: terminal && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb"}
}

// IsTerminal reports whether a person is at the other end of file.
func IsTerminal(file *os.File) bool { return xterm.IsTerminal(int(file.Fd())) }

// Err returns the first failure to write.
func (p *Printer) Err() error { return p.err }

// IsTerminal reports whether a person reads the output, and not a script.
func (p *Printer) IsTerminal() bool { return p.terminal }

// Buffer gathers output for a file or a pipe, until flush is called.
func (p *Printer) Buffer() (flush func()) {
	if p.terminal {
		return func() {}
	}
	direct, buffered := p.out, bufio.NewWriterSize(p.out, 64<<10)
	p.out = buffered
	return func() { p.out, p.err = direct, cmp.Or(p.err, buffered.Flush()) }
}

// Line prints one line.
func (p *Printer) Line(format string, args ...any) { p.Say(Plain, format, args...) }

// Say prints one line in a tone.
func (p *Printer) Say(tone Tone, format string, args ...any) {
	p.write(p.paint(tone, clock.In(p.Zone, Safe(fmt.Sprintf(format, args...)))) + "\n")
}

// Lines is [Printer.Say] for a text that may have several lines, as joined errors do.
func (p *Printer) Lines(tone Tone, format string, args ...any) {
	for line := range strings.Lines(fmt.Sprintf(format, args...)) {
		p.Say(tone, "%s", strings.TrimRight(strings.ReplaceAll(line, "\t", "  "), "\n"))
	}
}

// Prompt prints a question and leaves the cursor after it.
func (p *Printer) Prompt(question string) { p.write(clock.In(p.Zone, Safe(question)) + " ") }

// Progress shows how far work has come, on a terminal only. A total of zero
// means that it is not known. The next output replaces it.
func (p *Printer) Progress(label string, done, total int) {
	const width = 24
	if !p.terminal || os.Getenv("TERM") == "dumb" {
		return
	}
	text := fmt.Sprintf("%s %d", Safe(label), done)
	if total > 0 {
		filled := min(done*width/total, width)
		text = fmt.Sprintf("%s [%s%s] %d/%d", Safe(label), strings.Repeat("#", filled), strings.Repeat(" ", width-filled), done, total)
	}
	p.write(text)
	p.pending = true
}

// Clear removes the progress line, if one is showing.
func (p *Printer) Clear() { p.write("") }

func (p *Printer) write(text string) {
	if p.pending {
		text, p.pending = "\r\x1b[K"+text, false
	}
	if _, err := io.WriteString(p.out, text); p.err == nil {
		p.err = err
	}
}

func (p *Printer) paint(tone Tone, text string) string {
	if !p.colour || tone == Plain {
		return text
	}
	return "\x1b[" + string(tone) + "m" + text + "\x1b[0m"
}

// JSON prints value as one line of JSON.
func JSON[T any](p *Printer, value T) {
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil && p.err == nil {
		p.err = err
	}
	// What is left to escape is inside strings, where the escape means the same.
	p.write(Safe(strings.TrimSuffix(line.String(), "\n")) + "\n")
}

// Safe returns text with each character that a terminal acts on written out,
// as in \u001b.
func Safe(text string) string {
	acts := func(r rune) bool {
		return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
	}
	if utf8.ValidString(text) && !strings.ContainsFunc(text, acts) {
		return text
	}
	var safe strings.Builder
	for _, r := range text {
		if acts(r) {
			fmt.Fprintf(&safe, `\u%04x`, r)
		} else {
			safe.WriteRune(r)
		}
	}
	return safe.String()
}
