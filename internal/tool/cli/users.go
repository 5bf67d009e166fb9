package cli

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/helix"
)

func (a *app) users() *cobra.Command {
	on := func(use, short, example string, args cobra.PositionalArgs, action func(context.Context, *helix.Client, []string) error) *cobra.Command {
		return a.withStack(a.withJSON(&cobra.Command{
			Use: use, Short: short, Example: example, Args: args,
			Long: short + ".\n\nIt uses HELIX_URL, HELIX_ACCESS_KEY and HELIX_ACCESS_SECRET_KEY, or with --stack the stack's own.",
			RunE: a.does(func(ctx context.Context, args []string) error {
				client, err := a.tenant(ctx)
				if err != nil {
					return err
				}
				return action(ctx, client, args)
			}),
		}))
	}
	return parent("users", "Read the tenant directly",
		on("list", "List all users", "  helixprov users list\n  helixprov users list --json > users.jsonl", cobra.NoArgs, a.searchUsers),
		on("get WHO", "Show one user, by user id, login or address", "  helixprov users get ifaber", cobra.ExactArgs(1), a.getUser),
		on("search {TEXT | FIELD=VALUE}...", "Find users by part of a login, address or name, or with Helix's own filters",
			"  helixprov users search faber\n  helixprov users search type=EXTERNAL_PERSON", cobra.MinimumNArgs(1), a.searchUsers),
		on("whoami", "Show the user and the tenant that the key belongs to", "  helixprov users whoami", cobra.NoArgs, a.whoami))
}

func (a *app) printUsers(users []helix.User) {
	if a.json {
		a.err.Clear()
		defer a.out.Buffer()()
		for _, u := range users {
			term.JSON(a.out, u.Raw)
		}
		return
	}
	list(a, users, []string{"USER ID", "LOGIN", "NAME", "ADDRESS", "TYPE", "STATUS"}, func(u helix.User) (term.Tone, []string) {
		return term.Plain, []string{u.ID, u.PrincipalID, lifecycle.JoinNames(u), u.Email, string(u.Type), u.Status}
	})
}

func (a *app) searchUsers(ctx context.Context, client *helix.Client, words []string) error {
	isFilter := func(word string) bool { return strings.Contains(word, "=") }
	texts := slices.DeleteFunc(slices.Clone(words), isFilter)
	parsed, err := parseFilters(slices.DeleteFunc(slices.Clone(words), func(word string) bool { return !isFilter(word) }))
	if err != nil {
		return err
	}
	var filters []helix.Filter
	for _, f := range parsed {
		filters = append(filters, helix.Filter(f))
	}
	var users []helix.User
	read := 0
	err = listing.Read(ctx, client, filters, func(u helix.User) error {
		all := strings.ToLower(strings.Join([]string{u.PrincipalID, u.Email, u.FirstName + " " + u.LastName, u.FullName}, "\n"))
		if !slices.ContainsFunc(texts, func(text string) bool { return !strings.Contains(all, strings.ToLower(text)) }) {
			users = append(users, u)
		}
		if read++; read%listing.PageSize == 0 {
			a.err.Progress("Users read:", read, 0)
		}
		return nil
	})
	if err != nil {
		return err
	}
	if len(users) == 0 {
		return found("no user matches")
	}
	slices.SortFunc(users, func(a, b helix.User) int {
		return strings.Compare(strings.ToLower(a.PrincipalID), strings.ToLower(b.PrincipalID))
	})
	a.printUsers(users)
	return nil
}

func (a *app) getUser(ctx context.Context, client *helix.Client, args []string) error {
	user, err := operate.Account(ctx, client, args[0])
	switch {
	case errors.Is(err, operate.ErrNoAccount):
		return found("%w", err)
	case err == nil:
		a.printUsers([]helix.User{user})
	}
	return err
}

func (a *app) whoami(ctx context.Context, client *helix.Client, _ []string) error {
	self, err := client.UserInfo(ctx, helix.UserInfoOptions{})
	if err == nil {
		list(a, []helix.UserInfo{self}, []string{"TENANT", "TENANT ID", "USER ID", "TYPE", "PERMISSIONS"}, func(u helix.UserInfo) (term.Tone, []string) {
			return term.Plain, []string{u.TenantName, u.TenantID, u.ID, string(u.Type), strings.Join(u.Permissions, " ")}
		})
	}
	return err
}
