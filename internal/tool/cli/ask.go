package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	xterm "golang.org/x/term"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/tool/stack"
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

// askHidden reads a line from the terminal without showing it.
func (a *app) askHidden(ctx context.Context, question string) (string, error) {
	fd := int(os.Stdin.Fd())
	if state, err := xterm.GetState(fd); err == nil {
		defer func() { _ = xterm.Restore(fd, state) }() // after Ctrl-C, the read is still under way
	}
	a.err.Prompt(question)
	answer, err := interruptible(ctx, func() ([]byte, error) { return xterm.ReadPassword(fd) })
	a.err.Line("")
	return strings.TrimSpace(string(answer)), err
}
