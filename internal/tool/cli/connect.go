package cli

import (
	"cmp"
	"context"
	"os"
	"strings"

	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/secret"
	"github.com/helixprov/helixprov/pkg/helix"
)

const stackVariable = "HELIXPROV_STACK"

// stackFlags find a deployed stack.
type stackFlags struct{ stackName, profile, region string }

func (f *stackFlags) withStack(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().StringVar(&f.stackName, "stack", "", "the CloudFormation stack's `name` (default $"+stackVariable+")")
	cmd.Flags().StringVar(&f.profile, "profile", "", "the AWS profile's `name`")
	cmd.Flags().StringVar(&f.region, "region", "", "the AWS region's `name`")
	return cmd
}

func (f *stackFlags) named() string { return cmp.Or(f.stackName, os.Getenv(stackVariable)) }

// connect finds the stack, whose zone all output is in from then on.
func (a *app) connect(ctx context.Context) (stack.Stack, error) {
	s, err := a.find(ctx)
	if err == nil {
		a.showTimesOf(s)
	}
	return s, err
}

func (a *app) showTimesOf(s stack.Stack) {
	if zone, err := s.Zone(); err == nil { // doctor names a bad one
		a.out.Zone, a.err.Zone = zone, zone
	}
}

func (f *stackFlags) find(ctx context.Context) (stack.Stack, error) {
	if f.named() == "" {
		return stack.Stack{}, misuse("name the stack with --stack or %s", stackVariable)
	}
	cfg, err := function.LoadAWS(ctx, config.WithSharedConfigProfile(f.profile), config.WithRegion(f.region))
	if err != nil {
		return stack.Stack{}, err
	}
	if cfg.Region == "" {
		return stack.Stack{}, misuse("name the AWS region with --region, AWS_REGION or your profile")
	}
	return stack.Find(ctx, cfg, f.named())
}

// onStack completes a command that works on a stack and can print JSON.
func (a *app) onStack(cmd *cobra.Command, action func(ctx context.Context, s stack.Stack, args []string) error) *cobra.Command {
	cmd.RunE = a.does(func(ctx context.Context, args []string) error {
		s, err := a.connect(ctx)
		if err != nil {
			return err
		}
		return action(ctx, s, args)
	})
	return a.withStack(a.withJSON(cmd))
}

// keyVariables reads what the environment has of an access key. A flag would show
// it to other users of the machine, and in the shell's history.
func keyVariables() (secret.Helix, error) {
	get := func(name string) string { return strings.TrimSpace(os.Getenv(name)) }
	key := secret.Helix{Credentials: helix.Credentials{AccessKey: get("HELIX_ACCESS_KEY"), AccessSecretKey: get("HELIX_ACCESS_SECRET_KEY"), TenantID: get("HELIX_TENANT_ID")}}
	if get("HELIX_CA_FILE") == "" {
		return key, nil
	}
	data, err := os.ReadFile(get("HELIX_CA_FILE"))
	if err == nil {
		key.CACertificate, err = secret.Certificates(data)
	}
	if err != nil {
		return key, misuse("HELIX_CA_FILE: %w", err)
	}
	return key, nil
}

func wholeKey(key secret.Helix) error {
	if key.AccessKey == "" || key.AccessSecretKey == "" {
		return misuse("set HELIX_ACCESS_KEY and HELIX_ACCESS_SECRET_KEY to the two halves of a Helix access key")
	}
	return nil
}

func helixKey() (secret.Helix, error) {
	key, err := keyVariables()
	return key, cmp.Or(err, wholeKey(key))
}

// tenant returns the client that HELIX_URL and the key's variables describe,
// or the stack's own if --stack is given or HELIX_URL is not set.
func (f *stackFlags) tenant(ctx context.Context) (*helix.Client, error) {
	if f.stackName != "" || os.Getenv("HELIX_URL") == "" && f.named() != "" {
		s, err := f.find(ctx)
		if err != nil {
			return nil, err
		}
		return s.Helix()
	}
	url, key, err := tenantVariables()
	if err != nil {
		return nil, err
	}
	return key.Client(url)
}

// tenantVariables reads a tenant's address and key from the environment.
func tenantVariables() (url string, key secret.Helix, err error) {
	url = os.Getenv("HELIX_URL")
	if key, err = keyVariables(); err == nil && (wholeKey(key) != nil || url == "") {
		err = misuse("set HELIX_URL, HELIX_ACCESS_KEY and HELIX_ACCESS_SECRET_KEY, or name a stack with --stack")
	}
	return url, key, err
}
