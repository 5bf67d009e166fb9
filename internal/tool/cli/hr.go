package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
)

func (a *app) hr() *cobra.Command {
	return parent("hr", "Work with the connected HR system", a.onStack(&cobra.Command{
		Use:     "read [ID]",
		Short:   "Have intake read one person, or everyone, now",
		Example: "  helixprov hr read --stack helixprov\n  helixprov hr read --stack helixprov 317",
		Args:    cobra.MaximumNArgs(1),
	}, func(ctx context.Context, s stack.Stack, ids []string) error {
		if !s.HasHR() {
			return misuse("the stack has no HR system; set its HRSystem parameter")
		}
		_, err := s.Send(ctx, queue.Intake, queue.Read{PersonID: cmp.Or(ids...)}.Body())
		if err == nil {
			a.err.Line("Queued. 'helixprov status' and the intake function's log show what follows; if it fails, 'helixprov plan --hr' says why.")
		}
		return err
	}))
}
