package cli

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"
)

// maxRemark keeps a history entry small.
const maxRemark = 1000

// withRemark adds a flag for an operator's own words, which the history keeps on one line.
// Call it when cmd has its PreRunE, which then sees the text so.
func withRemark(cmd *cobra.Command, text *string, flag, usage string) *cobra.Command {
	cmd.Flags().StringVar(text, flag, "", usage)
	check := cmd.PreRunE
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		if *text = strings.Join(strings.Fields(*text), " "); utf8.RuneCountInString(*text) > maxRemark {
			return fmt.Errorf("--%s is longer than %d characters", flag, maxRemark)
		}
		return check(cmd, args)
	}
	return cmd
}

const noteUsage = "a `text` for the history, such as who confirmed it"
