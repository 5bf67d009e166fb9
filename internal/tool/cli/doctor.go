package cli

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/tool/doctor"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) doctor() *cobra.Command {
	var write bool
	var authType string
	cmd := a.withYes(a.withStack(a.withJSON(&cobra.Command{
		Use:   "doctor",
		Short: "Check a tenant or a stack, and say how to mend what is wrong",
		Long: `Check a tenant or a stack, and say how to mend what is wrong. It only reads, unless --write is given.

Without a stack it needs HELIX_URL, HELIX_ACCESS_KEY and HELIX_ACCESS_SECRET_KEY. With one, it uses
the stack's own key, and checks the secrets, scope and queues too. The exit code is 1 if a check fails.`,
		Example: "  helixprov doctor\n  helixprov doctor --stack helixprov --write",
		Args:    cobra.NoArgs,
		RunE: a.does(func(ctx context.Context, _ []string) error {
			if write {
				if err := a.confirm(ctx, "Create, change and delete one user named %s... in the tenant?", doctor.TestUserPrefix); err != nil {
					return err
				}
			}
			failed := 0
			d := doctor.Doctor{Write: write, AuthType: authType, Report: func(c doctor.Check) {
				if a.printCheck(c); c.Result == doctor.Fail {
					failed++
				}
			}}
			if err := a.examine(ctx, d); err != nil || failed == 0 {
				return err
			}
			return found("%s failed", count(failed, "check"))
		}),
	})))
	cmd.Flags().BoolVar(&write, "write", false, "also create, change and delete one test user")
	cmd.Flags().StringVar(&authType, "auth-type", "", "the test user's auth `type` (default: the stack's, or IMS_AUTH)")
	return cmd
}

func (a *app) examine(ctx context.Context, d doctor.Doctor) error {
	if a.named() != "" {
		s, err := a.connect(ctx)
		if err == nil {
			d.Stack(ctx, s)
		}
		return err
	}
	url, key, err := tenantVariables()
	if err != nil {
		return err
	}
	d.Tenant(ctx, url, key)
	return ctx.Err()
}

func (a *app) printCheck(c doctor.Check) {
	if a.json {
		term.JSON(a.out, c)
		return
	}
	tone := map[doctor.Result]term.Tone{doctor.OK: term.Good, doctor.Warn: term.Warn, doctor.Fail: term.Bad}[c.Result]
	a.out.Say(tone, "%-4s  %-16s  %s", c.Result, c.Name, c.Detail)
	if c.Remedy != "" {
		a.out.Line("%24sRemedy: %s", "", c.Remedy)
	}
}
