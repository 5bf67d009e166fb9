package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/operate"
	"github.com/helixprov/helixprov/internal/tool/stack"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// removal is a held removal, as "removals list --json" prints it.
type removal struct {
	PersonID    string          `json:"person_id"`
	UserID      string          `json:"user_id"`
	PrincipalID string          `json:"principal_id"`
	Email       string          `json:"email"`
	Left        time.Time       `json:"left"`
	HeldAt      time.Time       `json:"held_at"`
	Event       lifecycle.Cause `json:"event"`
}

func (a *app) removals() *cobra.Command {
	listing := a.onStack(&cobra.Command{
		Use: "list", Short: "List the removals that the removal limit holds", Example: "  helixprov removals list --stack helixprov", Args: cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		_, err := a.listRemovals(ctx, s, nil)
		return err
	})
	return parent("removals", "Decide on held removals", listing,
		a.decide("approve", "Let held removals go ahead, outside the limit", lifecycle.Approved, "Delete %s? That is final."),
		a.decide("reject", "Keep the accounts of held removals, until a newer offboard", lifecycle.Rejected, "Keep %s, though HR says that the people have left?"))
}

// listRemovals prints the held removals of the given people, or all of them.
func (a *app) listRemovals(ctx context.Context, s stack.Stack, who []string) ([]operate.Case, error) {
	reviews, err := a.chooseReviews(ctx, s, lifecycle.RemovalLimit, who)
	if errors.Is(err, ledger.ErrNotHeld) {
		err = found("no removal is held: %w", err)
	}
	if err != nil {
		return nil, err
	}
	slices.SortFunc(reviews, func(a, b operate.Review) int { return strings.Compare(a.PersonID, b.PersonID) })
	var held []removal
	for _, v := range reviews {
		held = append(held, removal{v.PersonID, v.Account.ID, v.Account.PrincipalID, v.Account.Email, v.Left, v.OpenedAt, v.Event})
	}
	list(a, held, []string{"PERSON", "LOGIN", "ADDRESS", "LEFT", "BECAUSE OF"}, func(r removal) (term.Tone, []string) {
		return term.Plain, []string{r.PersonID, r.PrincipalID, r.Email, operate.Instant(r.Left), operate.Why(r.Event)}
	})
	if len(held) == 0 {
		a.err.Line("No removal is held by the removal limit. 'helixprov review list' shows those that wait for other reasons.")
	}
	return casesOf(reviews), nil
}

func (a *app) decide(verb, short string, state lifecycle.ReviewState, question string) *cobra.Command {
	var all bool
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use: verb + " {WHO... | --all}", Short: short,
		Example: "  helixprov removals " + verb + " --stack helixprov E1042 E1043\n  helixprov removals " + verb + " --stack helixprov --all",
		PreRunE: func(_ *cobra.Command, who []string) error {
			if all == (len(who) > 0) {
				return errors.New("name the people, or give --all")
			}
			return nil
		},
	}, func(ctx context.Context, s stack.Stack, who []string) error {
		held, err := a.listRemovals(ctx, s, who)
		if err != nil || len(held) == 0 {
			return err
		}
		return a.decideCases(ctx, s, held, state, fmt.Sprintf(question, count(len(held), "account")), "removal", false)
	}))
	cmd.Flags().BoolVar(&all, "all", false, "all that are held now")
	return cmd
}
