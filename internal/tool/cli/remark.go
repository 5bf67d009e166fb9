package cli

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
)

// withRemark adds a flag for an operator's own words, which the history keeps on one line.
// Call it when cmd has its PreRunE, which then sees the text so.
func withRemark(cmd *cobra.Command, text *string, flag, usage string) *cobra.Command {
	cmd.Flags().StringVar(text, flag, "", usage)
	check := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) (err error) {
		if *text, err = operate.Remark(*text); err != nil {
			return fmt.Errorf("--%s %w", flag, err)
		}
		return check(cmd, args)
	}
	return cmd
}

const noteUsage = "a `text` for the history, such as who confirmed it"
