package cli

import (
	"cmp"
	"context"
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/sponsor"
	"github.com/helixprov/helixprov/internal/tool/term"
	"github.com/helixprov/helixprov/pkg/event"
)

func (a *app) sponsor() *cobra.Command {
	return parent("sponsor", "Have an employee answer for a contractor's or a kiosk's account", a.sponsorAdd(), a.sponsorList(), a.sponsorExtend())
}

// sponsorTerms are the flags that add and extend share.
type sponsorTerms struct {
	sponsor, until string
	timeout        time.Duration
}

func (t *sponsorTerms) add(cmd *cobra.Command) *cobra.Command {
	cmd.Flags().StringVar(&t.sponsor, "sponsor", "", "the `address`, or the HR id, of the employee who answers for the account")
	cmd.Flags().StringVar(&t.until, "until", "", "the last day, as a `date` in the stack's time zone")
	cmd.Flags().DurationVar(&t.timeout, "timeout", 3*time.Minute, "how long to wait for an account")
	return cmd
}

// end is zero without --until. A blank one, as from an unset variable, is a bad date.
func (t *sponsorTerms) end(cmd *cobra.Command, s stack.Stack) (time.Time, error) {
	zone, err := s.Zone()
	if err != nil || !cmd.Flags().Changed("until") {
		return time.Time{}, err
	}
	end, err := sponsor.End(strings.TrimSpace(t.until), zone, s.Now())
	if err != nil {
		return end, misuse("--until %w", err)
	}
	return end, nil
}

func (a *app) sponsorAdd() *cobra.Command {
	var terms sponsorTerms
	var person event.Person
	var account string
	cmd := &cobra.Command{
		Use:   "add --sponsor ADDRESS {--until DATE --email ADDRESS --first-name NAME --last-name NAME | --account LOGIN [--until DATE]}",
		Short: "Make an account for someone whom HR does not have, or take one that exists",
		Long: `Make an account for someone whom HR does not have. It is deleted after the last day.

With --account, take an account that is linked to nobody, such as a kiosk's. It is never renamed, and
after the last day, if it has one, a review asks whether to delete it. So it is too if an account with
the person's name and address is found. A review also opens when the sponsor leaves.`,
		Example: `  helixprov sponsor add --stack helixprov --sponsor ines.faber@corp.example --until 2027-06-30 --email cleo@agency.example --first-name Cleo --last-name Marsh
  helixprov sponsor add --stack helixprov --sponsor ines.faber@corp.example --account kiosk`,
		Args: cobra.NoArgs,
		PreRunE: func(*cobra.Command, []string) (err error) {
			terms.sponsor, account = strings.TrimSpace(terms.sponsor), strings.TrimSpace(account)
			switch {
			case terms.sponsor == "":
				return errors.New("name the sponsor with --sponsor")
			case account != "" && person != (event.Person{}):
				return errors.New("give either --account or a person's details; an account that is taken keeps its own")
			case account != "":
				return nil
			case terms.until == "" || person.Email == "" || person.FirstName == "" || person.LastName == "":
				return errors.New("give --until, --email, --first-name and --last-name for a new account, or --account for one that exists")
			}
			person, err = checkedPerson(person)
			return err
		},
	}
	cmd.Flags().StringVar(&person.Email, "email", "", "the person's `address`")
	cmd.Flags().StringVar(&person.FirstName, "first-name", "", "the person's first `name`")
	cmd.Flags().StringVar(&person.LastName, "last-name", "", "the person's last `name`")
	cmd.Flags().StringVar(&account, "account", "", "take the account with this `login` or user id")
	return terms.add(a.withYes(a.onStack(cmd, func(ctx context.Context, s stack.Stack, _ []string) error {
		end, err := terms.end(cmd, s)
		if err != nil {
			return err
		}
		book, err := operate.SponsorBook(ctx, s)
		if err != nil {
			return err
		}
		if account != "" {
			return a.takeAccount(ctx, s, book, account, terms, end)
		}
		order, err := book.Make(person, terms.sponsor, end)
		return a.placeOrder(ctx, s, order, err, terms.timeout)
	})))
}

// checkedPerson returns p as an onboard would give them, or that event's fault under its flag's name.
func checkedPerson(p event.Person) (event.Person, error) {
	p.ID = "checked"
	body, err := queue.Encode(event.Event{Type: event.Onboard, Person: p})
	if err != nil {
		return p, err
	}
	e, _, err := queue.Prepare([]byte(body), time.Now())
	if fault, ok := errors.AsType[*event.Error](err); ok {
		return p, errors.New(strings.NewReplacer("person.", "--", "_", "-").Replace(fault.Field) + " " + fault.Problem)
	}
	return e.Person, err
}

func (a *app) takeAccount(ctx context.Context, s stack.Stack, book sponsor.Book, account string, terms sponsorTerms, end time.Time) error {
	client, err := s.Helix()
	if err != nil {
		return err
	}
	user, err := operate.Account(ctx, client, account)
	if errors.Is(err, operate.ErrNoAccount) {
		return found("%w", err)
	} else if err != nil {
		return err
	}
	protected, err := operate.WhyProtected(ctx, s, client, user)
	if err != nil {
		return err
	}
	order, err := book.Take(user, terms.sponsor, end)
	if protected != "" {
		order.Warnings = append(order.Warnings, "the account is never deleted, because "+protected)
	}
	return a.placeOrder(ctx, s, order, err, terms.timeout)
}

func (a *app) sponsorExtend() *cobra.Command {
	var terms sponsorTerms
	cmd := &cobra.Command{
		Use:   "extend WHO [--until DATE] [--sponsor ADDRESS]",
		Short: "Give a sponsored account another last day, or another sponsor",
		Long: `Give a sponsored account another last day, another sponsor, or both. WHO is its login, address or id.

That ends its review, if it has one. An account that was made for someone, and has been deleted, is made
again without its roles.`,
		Example: "  helixprov sponsor extend --stack helixprov cleo@agency.example --until 2027-12-31\n  helixprov sponsor extend --stack helixprov kiosk --sponsor ben.kato@corp.example",
		Args:    cobra.ExactArgs(1),
		PreRunE: func(cmd *cobra.Command, _ []string) error {
			if terms.sponsor = strings.TrimSpace(terms.sponsor); terms.sponsor == "" && (cmd.Flags().Changed("sponsor") || !cmd.Flags().Changed("until")) {
				return errors.New("give a date with --until, an address with --sponsor, or both")
			}
			return nil
		},
	}
	return terms.add(a.withYes(a.onStack(cmd, func(ctx context.Context, s stack.Stack, args []string) error {
		end, err := terms.end(cmd, s)
		if err != nil {
			return err
		}
		book, err := operate.SponsorBook(ctx, s)
		if err != nil {
			return err
		}
		order, err := book.Extend(strings.TrimSpace(args[0]), terms.sponsor, end)
		return a.placeOrder(ctx, s, order, err, terms.timeout)
	})))
}

func (a *app) sponsorList() *cobra.Command {
	var all bool
	cmd := a.onStack(&cobra.Command{
		Use:     "list",
		Short:   "List the sponsored accounts, those that end first at the top",
		Example: "  helixprov sponsor list --stack helixprov\n  helixprov sponsor list --stack helixprov --all --json",
		Args:    cobra.NoArgs,
	}, func(ctx context.Context, s stack.Stack, _ []string) error {
		sponsorships, err := operate.Sponsorships(ctx, s, all)
		if err != nil {
			return err
		}
		list(a, sponsorships, []string{"LOGIN", "NAME", "SPONSOR", "UNTIL", "ACCOUNT", "STATE", "ID"}, func(one operate.Sponsorship) (term.Tone, []string) {
			tone := map[operate.SponsorshipState]term.Tone{operate.SponsorshipSponsorLeft: term.Warn, operate.SponsorshipEnded: term.Warn}[one.State]
			origin := map[bool]string{false: "made", true: "taken"}[one.Taken]
			return tone, []string{cmp.Or(one.PrincipalID, "-"), one.Name, cmp.Or(one.Sponsor, one.SponsorID), cmp.Or(one.Until, "-"), origin, string(one.State), one.PersonID}
		})
		if len(sponsorships) == 0 {
			a.err.Line("No account is sponsored.")
		}
		return nil
	})
	cmd.Flags().BoolVar(&all, "all", false, "also those whose account was deleted, unlinked or handed to an employee's id")
	return cmd
}
