package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// removal is a held or a scheduled removal, as "removals list --json" prints it.
type removal struct {
	PersonID    string          `json:"person_id"`
	UserID      string          `json:"user_id"`
	PrincipalID string          `json:"principal_id"`
	Email       string          `json:"email"`
	Further     []string        `json:"further,omitempty"` // the logins of other accounts that go too
	Left        time.Time       `json:"left"`
	HeldAt      time.Time       `json:"held_at,omitzero"` // zero if it is scheduled
	Event       lifecycle.Cause `json:"event"`

	name string
}

const untilUsage = "also the scheduled leavers whose last day is this `date` or earlier"

func (a *app) removals() *cobra.Command {
	var until string
	listing := a.onStack(&cobra.Command{
		Use: "list", Short: "List the removals that the removal limit holds", Args: cobra.NoArgs,
		Example: "  helixprov removals list --stack helixprov\n  helixprov removals list --stack helixprov --until 2027-03-31",
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		_, err := a.listRemovals(ctx, s, nil, until, true)
		return err
	})
	listing.Flags().StringVar(&until, "until", "", untilUsage)
	return parent("removals", "Decide on held removals, and approve coming ones", listing,
		a.decide("approve", "Let held or scheduled removals go ahead, outside the limit", lifecycle.Approved),
		a.decide("reject", "Keep the accounts of held removals, until a newer offboard", lifecycle.Rejected))
}

// leaversInQuestion returns the named people, or else those who are held or leave by the end of a date.
func (a *app) leaversInQuestion(ctx context.Context, s stack.Stack, who []string, until string) (records []lifecycle.Record, err error) {
	for _, name := range who {
		r, err := a.person(ctx, s, name)
		if err != nil {
			return nil, err
		}
		records = append(records, r)
	}
	if len(who) > 0 {
		return records, nil
	}
	book := s.Ledger()
	ids, err := book.HeldPeople(ctx)
	if err != nil || until == "" {
		err = errors.Join(err, book.Each(ctx, ids, func(r lifecycle.Record) { records = append(records, r) }))
		return records, err
	}
	day, err := startOf(s, "until", until)
	if err != nil {
		return nil, err
	}
	err = book.Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		if r.Held() || ledger.CanApproveAhead(r, s.Now()) && !r.End.Effective.After(day.AddDate(0, 0, 1)) {
			records = append(records, r)
		}
		return nil
	}})
	return records, err
}

// listRemovals prints the held removals, and with ahead the scheduled ones, of the people in question.
func (a *app) listRemovals(ctx context.Context, s stack.Stack, who []string, until string, ahead bool) ([]operate.Case, error) {
	records, err := a.leaversInQuestion(ctx, s, who, until)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(records, func(a, b lifecycle.Record) int { return strings.Compare(a.ID, b.ID) })
	var cases []operate.Case
	var rows []removal
	for _, r := range slices.CompactFunc(records, func(a, b lifecycle.Record) bool { return a.ID == b.ID }) {
		c, ok := operate.RemovalOf(r, s.Now(), ahead)
		if !ok && len(who) > 0 {
			return nil, found("%q: no removal is held for this person, or scheduled and yet to be approved; see 'helixprov show'", r.ID)
		}
		if !ok {
			continue
		}
		row := removal{name: r.Called(s.Now()), PersonID: r.ID, UserID: c.Account.ID, PrincipalID: c.Account.PrincipalID, Email: c.Account.Email, Left: c.Left, Event: c.Event}
		for _, u := range c.Further {
			row.Further = append(row.Further, u.PrincipalID)
		}
		if r.Held() {
			row.HeldAt = r.Waits.Step.At.UTC()
		}
		cases, rows = append(cases, c), append(rows, row)
	}
	name := func(r removal) string { return r.name }
	listPeople(a, rows, []string{"PERSON", "LOGIN", "ADDRESS", "DEPARTURE", "BECAUSE OF"}, name, func(r removal) (term.Tone, []string) {
		return term.Plain, []string{r.PersonID, strings.Join(append([]string{r.PrincipalID}, r.Further...), " "), r.Email, operate.Instant(r.Left), operate.Why(r.Event)}
	})
	if len(rows) == 0 && until != "" {
		a.err.Line("No removal is held, and no leaver whose last day is %s or earlier is yet to be approved.", until)
	} else if len(rows) == 0 {
		a.err.Line("No removal is held by the removal limit. 'helixprov review list' shows those that wait for other reasons.")
	}
	return cases, nil
}

func (a *app) decide(verb, short string, state lifecycle.ReviewState) *cobra.Command {
	var all bool
	var until, note string
	cmd := a.withYes(a.onStack(&cobra.Command{
		Use: verb + " {WHO... | --all}", Short: short,
		Example: "  helixprov removals " + verb + " --stack helixprov E1042 E1043\n  helixprov removals " + verb + " --stack helixprov --all",
		PreRunE: func(_ *cobra.Command, who []string) error {
			if (all || until != "") == (len(who) > 0) {
				return errors.New("name the people, or give --all")
			}
			return nil
		},
	}, func(ctx context.Context, s stack.Stack, who []string) error {
		return a.decideRemovals(ctx, s, who, until, state, note)
	}))
	cmd.Flags().BoolVar(&all, "all", false, "all that are held now")
	if state == lifecycle.Approved {
		cmd.Use = verb + " {WHO... | --all | --until DATE}"
		cmd.Long = short + ".\n\nAn approval ahead is for the departure's present date, and lapses if that moves or is cancelled."
		cmd.Example += "\n  helixprov removals approve --stack helixprov --until 2027-03-31"
		cmd.Flags().StringVar(&until, "until", "", untilUsage)
	}
	return withRemark(cmd, &note, "note", noteUsage)
}

func (a *app) decideRemovals(ctx context.Context, s stack.Stack, who []string, until string, state lifecycle.ReviewState, note string) error {
	cases, err := a.listRemovals(ctx, s, who, until, state == lifecycle.Approved)
	if err != nil || len(cases) == 0 {
		return err
	}
	accounts := len(cases)
	for _, c := range cases {
		accounts += len(c.Further)
	}
	what := count(accounts, "account")
	if slices.ContainsFunc(cases, func(c operate.Case) bool { return c.Left.After(s.Now()) }) {
		what += ", each when its holder leaves"
	}
	question := "Delete %s? That is final."
	if state == lifecycle.Rejected {
		question = "Keep %s, though their holders are said to have left?"
	}
	return a.decideCases(ctx, s, cases, state, note, fmt.Sprintf(question, what), "removal", false)
}
