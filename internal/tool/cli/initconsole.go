package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"os"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/signin"
)

// consoleClient returns the client to store, which is zero if there is no console or its secret exists.
func (a *app) consoleClient(ctx context.Context, f *initFlags, asking bool) (client signin.Client, err error) {
	if f.ConsoleIssuer == "" || f.ConsoleSecretARN != "" {
		return client, nil
	}
	client = signin.Client{ID: strings.TrimSpace(os.Getenv("CONSOLE_CLIENT_ID")), Secret: strings.TrimSpace(os.Getenv("CONSOLE_CLIENT_SECRET"))}
	if client.ID == "" && asking {
		client.ID, err = a.askHidden(ctx, "The console's client id at the issuer (it is not shown):")
	}
	if client.Secret == "" && asking && err == nil {
		client.Secret, err = a.askHidden(ctx, "Its client secret:")
	}
	if client.ID == "" || client.Secret == "" {
		err = cmp.Or(err, misuse("the console needs its client's id and secret: set CONSOLE_CLIENT_ID and CONSOLE_CLIENT_SECRET, or give --console-credentials-arn"))
	}
	return client, err
}

func (a *app) storeClient(ctx context.Context, cfg aws.Config, f *initFlags, client signin.Client) (err error) {
	if client == (signin.Client{}) {
		return nil
	}
	value, _ := function.JSON(client) // strings always encode
	f.ConsoleSecretARN, err = a.storeSecret(ctx, cfg, f, newSecret{
		name: f.Name + "/console", value: value, what: "console's client", other: "another client id or secret", flag: "--console-credentials-arn",
		same: func(text string) bool {
			var stored signin.Client
			return json.Unmarshal([]byte(text), &stored) == nil && stored == client
		},
	})
	return err
}
