// Package cli is the helixprov command.
//
// Results go to standard output, and everything else to standard error. All
// output passes through [term.Printer], so that users' text stays text.
package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/tool/term"
)

// The exit codes.
const (
	exitOK          = 0
	exitFound       = 1 // it ran, and found something wrong
	exitUsage       = 2
	exitFailed      = 3 // it could not do what was asked
	exitInterrupted = 130
)

// exitError is an error with its own exit code.
type exitError struct {
	error
	code int
}

func (e exitError) Unwrap() error { return e.error }

func found(format string, args ...any) error {
	return exitError{fmt.Errorf(format, args...), exitFound}
}
func misuse(format string, args ...any) error {
	return exitError{fmt.Errorf(format, args...), exitUsage}
}

// app is what all commands share.
type app struct {
	out, err *term.Printer

	json, yes bool
	stackFlags

	started bool // whether the command line was accepted
}

// Main runs the command and returns its exit code.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends it at once

	a := &app{out: term.NewPrinter(os.Stdout), err: term.NewPrinter(os.Stderr)}
	root := a.root()
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	a.err.Clear()
	if err = errors.Join(err, a.out.Err()); err == nil {
		return exitOK
	}
	if ctx.Err() != nil {
		a.err.Line("helixprov: interrupted")
		return exitInterrupted
	}

	a.err.Lines(term.Bad, "helixprov: %v", err)
	code := exitFailed
	if e, ok := errors.AsType[exitError](err); ok {
		code = e.code
	} else if !a.started {
		code = exitUsage
	}
	if code == exitUsage {
		a.err.Line("See '%s --help'.", cmd.CommandPath())
	}
	return code
}

// Commands returns the tree of commands, to be looked at and not run.
func Commands() *cobra.Command { return new(app).root() }

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "helixprov",
		Short: "Keep the users of a BMC Helix Portal tenant in step with HR",
		Long: `Keep the users of a BMC Helix Portal tenant in step with HR.

Exit codes: 0 done; 1 it ran and found something wrong; 2 bad usage;
3 it could not do what was asked; 130 interrupted.`,
		Example:       "  helixprov demo\n  helixprov run events/career.jsonl",
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Try it, without AWS:", []*cobra.Command{a.demo(), a.run(), a.sandbox()}},
		{"Deploy it:", []*cobra.Command{a.initialize()}},
		{"See what happened:", []*cobra.Command{a.status(), a.show(), a.doctor(), a.users()}},
		{"Answer auditors:", []*cobra.Command{a.audit(), a.certify()}},
		{"Feed a stack:", []*cobra.Command{a.plan(), a.apply(), a.send(), a.roster(), superseded(a.hr(), "apply --hr"), a.scim(), a.sponsor()}},
		{"In an emergency:", []*cobra.Command{a.pause(), a.resume(), a.dismiss(), a.restore(), a.ledger()}},
		{"Decide, and mend what failed:", []*cobra.Command{a.review(), superseded(a.removals(), "review"), a.dlq(), a.notify(), a.link(), a.unlink(), a.forget()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, cmd := range group.commands {
			cmd.GroupID = group.title
			root.AddCommand(cmd)
		}
	}
	root.InitDefaultCompletionCmd()
	root.InitDefaultHelpCmd()
	for _, cmd := range root.Commands() {
		cmd.Example = cmp.Or(cmd.Example, map[string]string{"completion": "  source <(helixprov completion bash)", "help": "  helixprov help dlq replay"}[cmd.Name()])
	}
	return root
}

// superseded keeps a released command working, and out of the lists.
func superseded(cmd *cobra.Command, by string) *cobra.Command {
	cmd.Hidden, cmd.Long = true, cmp.Or(cmd.Long, cmd.Short+".")+"\n\nThe usual way is 'helixprov "+by+"'."
	return cmd
}

// does returns a command's action.
func (a *app) does(action func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		a.started = true
		return action(cmd.Context(), args)
	}
}

// parent returns a command that only holds others, and has their examples.
func parent(use, short string, children ...*cobra.Command) *cobra.Command {
	// Without an action, cobra would answer a mistyped child with help and success.
	cmd := &cobra.Command{Use: use, Short: short, Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() }}
	var examples []string
	for _, child := range children {
		if first, _, _ := strings.Cut(child.Example, "\n"); !child.Hidden {
			examples = append(examples, first)
		}
	}
	cmd.Example = strings.Join(examples, "\n")
	cmd.AddCommand(children...)
	return cmd
}

func (a *app) withJSON(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().BoolVar(&a.json, "json", false, "print JSON, one value to a line")
	return cmd
}

// list prints items as JSON Lines or as a table.
func list[T any](a *app, items []T, header []string, row func(T) (term.Tone, []string)) {
	a.err.Clear()
	defer a.out.Buffer()()
	table := term.NewTable(header...)
	for _, item := range items {
		if a.json {
			term.JSON(a.out, item)
			continue
		}
		tone, cells := row(item)
		table.Add(tone, cells...)
	}
	if !a.json && len(items) > 0 {
		a.out.Table(table)
	}
}

// count writes a number with its noun.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// version is what Go stamped into the binary: a tag, or a commit and its time.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
