package cli

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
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
				return tellSandbox(ctx, url.Values{"delete": args[1:]})
			case len(args) == 1 && slices.Contains(names, args[0]):
				return tellSandbox(ctx, url.Values{"trouble": args})
			}
			return misuse("give one of %s, or delete and a login", strings.Join(names, ", "))
		}),
	}
}

func tellSandbox(ctx context.Context, form url.Values) error {
	endpoint, err := url.Parse(os.Getenv("AWS_ENDPOINT_URL"))
	if err != nil || endpoint.Hostname() != "127.0.0.1" {
		return misuse("AWS_ENDPOINT_URL names no sandbox; load the settings that 'helixprov sandbox' prints")
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, endpoint.JoinPath(sandbox.PortalPath).String(), strings.NewReader(form.Encode())) //nolint:gosec // it is on loopback
	if err != nil {
		return err
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	req.Header.Set("Authorization", "Bearer "+os.Getenv("WEBHOOK_BEARER_TOKEN"))
	resp, err := http.DefaultClient.Do(req) //nolint:gosec // it is on loopback
	if err != nil {
		return fmt.Errorf("reach the sandbox: %w", err)
	}
	defer func() { _ = resp.Body.Close() }()
	if resp.StatusCode == http.StatusOK {
		return nil
	}
	reply, _ := io.ReadAll(io.LimitReader(resp.Body, 1000))
	return found("%s", strings.TrimSpace(string(reply)))
}
