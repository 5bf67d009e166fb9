package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/screen"
	"github.com/helixprov/helixprov/internal/tool/term"
)

const reviewArguments = `

An argument is a review's id, or a person's id, login or address. Naming a person who is in a bulk
review takes only that person's part of it.`

func (a *app) review() *cobra.Command {
	return parent("review", "Decide on the steps that wait for a person", a.reviewList(),
		a.reviewDecide("approve", "Let reviews' steps go ahead, as shown", lifecycle.Approved),
		a.reviewDecide("reject", "Turn reviews' steps down, and remember that", lifecycle.Rejected))
}

// reviewChoice is which reviews a command is about, beside its arguments.
type reviewChoice struct {
	all  bool
	kind string
}

func (c *reviewChoice) add(cmd *cobra.Command, deciding bool) *cobra.Command {
	var kinds []string
	for _, kind := range lifecycle.ReviewKinds() {
		kinds = append(kinds, string(kind))
	}
	cmd.Flags().StringVar(&c.kind, "kind", "", "only reviews of this `kind`: "+strings.Join(kinds, ", "))
	_ = cmd.RegisterFlagCompletionFunc("kind", cobra.FixedCompletions(kinds, cobra.ShellCompDirectiveNoFileComp)) // the flag exists
	cmd.Flags().BoolVar(&c.all, "all", false, "all open reviews, and every person in a bulk one")
	cmd.PreRunE = func(cmd *cobra.Command, args []string) error {
		switch {
		case cmd.Flags().Changed("kind") && !slices.Contains(kinds, c.kind):
			return fmt.Errorf("%q is none of the kinds: %s", c.kind, strings.Join(kinds, ", "))
		case c.all && len(args) > 0:
			return errors.New("give either ids or --all")
		case cmd.Flags().Changed("until") && (c.all || c.kind != "" || len(args) > 0 || cmd.Flag("until").Value.String() == ""):
			return errors.New("--until takes a date, and goes alone")
		case cmd.Flags().Changed("until"):
		case deciding && !c.all && c.kind == "" && len(args) == 0:
			return errors.New("name the reviews or the people, or give --kind or --all")
		}
		return nil
	}
	return cmd
}

// chooseReviews returns the open reviews that the arguments name, or without any, all.
func (a *app) chooseReviews(ctx context.Context, s stack.Stack, kind lifecycle.ReviewKind, args []string) ([]operate.Review, error) {
	ofKind := func(k lifecycle.ReviewKind) bool { return kind == "" || k == kind }
	isID := func(arg string) bool { return strings.HasPrefix(arg, "bulk-") || strings.HasPrefix(arg, "review-") }
	var open []operate.Review
	if len(args) == 0 || slices.ContainsFunc(args, isID) {
		var err error
		a.err.Progress("Reading the reviews", 0, 0)
		if open, err = operate.Reviews(ctx, s.Ledger(), s.Now(), func(m ledger.Marker) bool { return ofKind(m.Kind) }); err != nil {
			return nil, err
		}
	}
	var chosen []operate.Review
	var people []lifecycle.Record
	for _, arg := range slices.Compact(slices.Sorted(slices.Values(args))) {
		if i := slices.IndexFunc(open, func(v operate.Review) bool { return v.ID == arg }); i >= 0 {
			chosen = append(chosen, open[i])
			continue
		}
		r, err := a.person(ctx, s, arg)
		switch {
		case err != nil && isID(arg):
			return nil, found("no review has the id %q; it has been decided, or has ended or changed. See 'helixprov review list'.", arg)
		case err != nil:
			return nil, err
		case !slices.ContainsFunc(operate.ReviewsOf(s.Now(), r), func(v operate.Review) bool { return ofKind(v.Kind) }):
			return nil, found("%q: %w", arg, ledger.ErrNotHeld)
		case !slices.ContainsFunc(people, func(other lifecycle.Record) bool { return other.ID == r.ID }):
			people = append(people, r)
		}
	}
	if len(args) == 0 {
		chosen = open
	}
	theirs := slices.DeleteFunc(operate.ReviewsOf(s.Now(), people...), func(v operate.Review) bool {
		return slices.ContainsFunc(chosen, func(other operate.Review) bool { return other.ID == v.ID })
	})
	return slices.DeleteFunc(append(chosen, theirs...), func(v operate.Review) bool { return !ofKind(v.Kind) }), nil
}

func (a *app) reviewList() *cobra.Command {
	var choice reviewChoice
	return choice.add(a.onStack(&cobra.Command{
		Use:     "list [ID...]",
		Short:   "Show each open review: HR's person, the account, and what approving does",
		Long:    "Show each open review: HR's person beside the account, with a * at each difference, and what\napproving does." + reviewArguments,
		Example: "  helixprov review list --stack helixprov\n  helixprov review list --stack helixprov bulk-3f2a9c1e",
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		reviews, err := a.chooseReviews(ctx, s, lifecycle.ReviewKind(choice.kind), args)
		switch {
		case err != nil:
			return err
		case len(reviews) == 0:
			a.err.Line("No %sreview is open.", strings.TrimLeft(choice.kind+" ", " "))
		case a.json:
			list(a, reviews, nil, nil)
		default:
			a.err.Clear()
			screen.Reviews(a.out, reviews, choice.all || len(args) > 0)
		}
		return nil
	}), false)
}

func (a *app) reviewDecide(verb, short string, state lifecycle.ReviewState) *cobra.Command {
	var choice reviewChoice
	var note, until string
	cmd := choice.add(a.withYes(a.onStack(&cobra.Command{
		Use: verb + " {ID... | --kind KIND | --all}", Short: short,
		Long:    short + ". It shows them first, and decides exactly what it showed." + reviewArguments,
		Example: "  helixprov review " + verb + " --stack helixprov E1042 bulk-3f2a9c1e --note 'confirmed by HR'\n  helixprov review " + verb + " --stack helixprov --kind possible_duplicate",
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		if until != "" {
			return a.decideRemovals(ctx, s, nil, until, state, note)
		}
		reviews, err := a.chooseReviews(ctx, s, lifecycle.ReviewKind(choice.kind), args)
		if err != nil || len(reviews) == 0 {
			if err == nil {
				a.err.Line("No %sreview is open.", strings.TrimLeft(choice.kind+" ", " "))
			}
			return err
		}
		if a.err.Clear(); !a.json {
			screen.Reviews(a.out, reviews, true)
		} else if !a.yes {
			screen.Reviews(a.err, reviews, true)
		}
		question := fmt.Sprintf("Reject %s?", count(len(reviews), "review"))
		if cases := casesOf(reviews); state == lifecycle.Approved {
			question = fmt.Sprintf("Approve %s, and so %s?", count(len(reviews), "review"), operate.Effects(cases))
			if slices.ContainsFunc(cases, func(c operate.Case) bool { return c.Delete }) {
				question += " Deleting an account is final."
			}
		}
		return a.decideCases(ctx, s, casesOf(reviews), state, note, question, "case", a.json)
	})), true)
	if state == lifecycle.Approved {
		cmd.Use = verb + " {ID... | --kind KIND | --all | --until DATE}"
		cmd.Example += "\n  helixprov review approve --stack helixprov --until 2027-03-31"
		cmd.Flags().StringVar(&until, "until", "", "put the deletions of leavers whose last day is this `date` or earlier outside the removal limit, held or yet to come; that lapses if a date moves")
	}
	return withRemark(cmd, &note, "note", noteUsage)
}

func casesOf(reviews []operate.Review) (cases []operate.Case) {
	for _, v := range reviews {
		cases = append(cases, v.Cases()...)
	}
	return cases
}

// decideCases asks the question, and records the decision on each case.
func (a *app) decideCases(ctx context.Context, s stack.Stack, cases []operate.Case, state lifecycle.ReviewState, note, question, noun string, asJSON bool) error {
	by, err := a.confirmed(ctx, s, "%s", question)
	if err != nil {
		return err
	}
	var errs []error
	done := 0
	operate.Decide(ctx, s.Ledger(), cases, state, by, note, func(d operate.Decision) {
		if d.Err != nil {
			errs = append(errs, inFile(term.Safe(d.PersonID), d.Err))
		} else {
			done++
		}
		if asJSON {
			a.err.Clear()
			term.JSON(a.out, d)
		}
		a.err.Progress("Deciding", done, len(cases))
	})
	a.err.Line("%d of %s %s.", done, count(len(cases), noun), state)
	if done < len(cases) {
		a.err.Line("The others are as they were. Run the command again to see them.")
	}
	return errors.Join(append(errs[:min(len(errs), 20)], ctx.Err())...)
}
