package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/spf13/cobra"
	xterm "golang.org/x/term"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) withYes(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().BoolVarP(&a.yes, "yes", "y", false, "do not ask for confirmation")
	return cmd
}

// confirm returns nil if --yes was given, or a person at a terminal says yes.
func (a *app) confirm(ctx context.Context, format string, args ...any) error {
	question := fmt.Sprintf(format, args...)
	switch {
	case a.yes:
		return nil
	case !term.IsTerminal(os.Stdin):
		return misuse("%s There is no terminal to ask at; confirm with --yes.", term.Safe(question))
	}
	if answer, _ := a.ask(ctx, bufio.NewReader(os.Stdin), question+" [y/N]"); !isYes(answer) { // no answer is a no
		return errors.New("not confirmed; nothing was done")
	}
	return nil
}

func isYes(answer string) bool {
	return strings.EqualFold(answer, "y") || strings.EqualFold(answer, "yes")
}

var errNoAnswer = misuse("no answer was given; nothing was done")

// ask reads a whole line, or gives nothing.
func (a *app) ask(ctx context.Context, in *bufio.Reader, question string) (string, error) {
	a.err.Prompt(question)
	answer, err := interruptible(ctx, func() (string, error) { return in.ReadString('\n') })
	if err != nil {
		a.err.Line("")
		return "", errNoAnswer
	}
	return strings.TrimSpace(answer), nil
}

var errTimedOut = errors.New("timed out")

// await asks done, less and less often, until it says yes or fails.
func (a *app) await(ctx context.Context, label string, timeout time.Duration, done func() (bool, error)) error {
	defer a.err.Clear()
	began := time.Now()
	for pause := 50 * time.Millisecond; ; pause = min(2*pause, 2*time.Second) {
		if err := function.Sleep(ctx, pause); err != nil {
			return err
		}
		if ok, err := done(); ok || err != nil {
			return err
		}
		if time.Since(began) > timeout {
			return errTimedOut
		}
		a.err.Progress(label, int(time.Since(began).Seconds()), 0)
	}
}

// confirmed asks for confirmation, and returns who gave it.
func (a *app) confirmed(ctx context.Context, s stack.Stack, format string, args ...any) (string, error) {
	if err := a.confirm(ctx, format, args...); err != nil {
		return "", err
	}
	return s.Caller(ctx)
}

// askHidden reads a line from the terminal without showing it. The library's ReadPassword
// does not notice the end of the input, and would turn the echo off only after the question.
func (a *app) askHidden(ctx context.Context, question string) (string, error) {
	fd := int(os.Stdin.Fd())
	state, err := xterm.MakeRaw(fd)
	if err != nil {
		return "", fmt.Errorf("turn off the terminal's echo: %w", err)
	}
	a.err.Prompt(question)
	answer, err := interruptible(ctx, func() (string, error) { return readRawLine(os.Stdin) })
	_ = xterm.Restore(fd, state) // it fails only if the terminal is gone
	a.err.Line("")
	return strings.TrimSpace(answer), err
}

// readRawLine does for keys what a terminal in raw mode does not. It takes a
// byte at a time, so that a second line that was pasted is left for the next question.
func readRawLine(keyboard io.Reader) (string, error) {
	const ctrlC, ctrlD, ctrlU, del = 0x03, 0x04, 0x15, 0x7F
	var line []byte
	for key := make([]byte, 1); ; {
		if _, err := io.ReadFull(keyboard, key); err != nil {
			return "", errNoAnswer
		}
		switch key[0] {
		case '\r', '\n':
			return string(line), nil
		case ctrlC:
			return "", exitError{errors.New("interrupted"), exitInterrupted}
		case ctrlD:
			return "", errNoAnswer
		case ctrlU:
			line = nil
		case '\b', del:
			_, size := utf8.DecodeLastRune(line)
			line = line[:len(line)-size]
		default:
			line = append(line, key[0])
		}
	}
}
