package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/tool/demo"
)

func (a *app) demo() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:     "demo",
		Short:   "Watch HR events become Helix accounts, in a sandbox",
		Example: "  helixprov demo",
		Args:    cobra.NoArgs,
		RunE:    a.does(func(ctx context.Context, _ []string) error { return demo.Tell(ctx, a.out, export.Folder(out)) }),
	}
	cmd.Flags().StringVar(&out, "out", "helixprov-demo", "save the audit export in this `folder`")
	return cmd
}
