package cli

import (
	"context"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

func (a *app) sandboxPortal() *cobra.Command {
	long := "Make a running sandbox's Portal fail or refuse, or delete an account as an administrator would.\nRun it in a shell that has the sandbox's settings.\n\n"
	var names []string
	for _, t := range sandbox.Troubles() {
		names, long = append(names, t.Name), long+fmt.Sprintf("  %-15s%s\n", t.Name, t.Meaning)
	}
	return &cobra.Command{
		Use:       "portal {TROUBLE | delete LOGIN}",
		Short:     "Make a running sandbox's Portal fail or refuse",
		Long:      strings.TrimSpace(long),
		Example:   "  helixprov sandbox portal forbidden\n  helixprov sandbox portal ok\n  helixprov sandbox portal delete ifaber",
		ValidArgs: append(names, "delete"),
		RunE: a.does(func(ctx context.Context, args []string) error {
			switch {
			case len(args) == 2 && args[0] == "delete":
				return changePortal(ctx, url.Values{"delete": args[1:]})
			case len(args) == 1 && slices.Contains(names, args[0]):
				return changePortal(ctx, url.Values{"trouble": args})
			}
			return misuse("give one of %s, or delete and a login", strings.Join(names, ", "))
		}),
	}
}

func changePortal(ctx context.Context, form url.Values) error {
	_, err := tellSandbox(ctx, sandbox.PortalPath, form)
	return err
}
