package cli_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/tool/cli"
)

func TestEveryCommandHasAnExampleAndNoFlagTakesASecret(t *testing.T) {
	secret := regexp.MustCompile(`--\S*(key|secret|token|password)`)
	var visit func(*cobra.Command)
	visit = func(cmd *cobra.Command) {
		if !strings.Contains(cmd.Example+cmd.Long, "helixprov ") {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		usages := strings.ReplaceAll(cmd.Flags().FlagUsages(), "--key file", "") // a path, and to a public key
		if flag := secret.FindString(usages); flag != "" {
			t.Errorf("%s has the flag %s", cmd.CommandPath(), flag)
		}
		for _, child := range cmd.Commands() {
			visit(child)
		}
	}
	visit(cli.Commands())
}
