package cli

import (
	"cmp"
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
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/screen"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// person is for commands that must not pick among several people, nor by a name.
func (a *app) person(ctx context.Context, s stack.Stack, who string) (lifecycle.Record, error) {
	people, err := operate.People(ctx, s.Ledger(), strings.TrimSpace(who))
	var ids []string
	for _, p := range people {
		ids = append(ids, p.ID)
	}
	switch {
	case err != nil:
		return lifecycle.Record{}, err
	case len(ids) == 0:
		return lifecycle.Record{}, found("the ledger has nobody with the id, login or address %q%s", who, didYouMean(ctx, s, who, "\n"))
	case len(ids) > 1:
		return lifecycle.Record{}, misuse("%q fits the people %q; give the id", who, ids)
	}
	return people[0], nil
}

func (a *app) show() *cobra.Command {
	var unlinked bool
	cmd := a.onStack(&cobra.Command{
		Use:   "show WHO",
		Short: "Say why someone has an account or none, and show their record and history",
		Long: fmt.Sprintf(`Say why someone has an account or none, and show their record, pending steps and history.

WHO is an HR id, a user id, or a login, address or name, also a former one. Of a name, any words or their
beginnings will do, in any order and without accents. If it fits several, up to %d are listed to choose from.
Accounts in Helix that are linked to nobody are found too.`, ledger.MaxMatches),
		Example: "  helixprov show --stack helixprov E1042\n  helixprov show --stack helixprov 'ines faber'\n  helixprov show --stack helixprov --unlinked kiosk",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		who := strings.TrimSpace(args[0])
		if unlinked {
			return a.showUnlinked(ctx, s, who)
		}
		people, err := operate.PeopleToShow(ctx, s.Ledger(), who)
		switch {
		case err != nil:
			return err
		case len(people) == 0:
			return a.showNamed(ctx, s, who)
		}
		return a.showWhole(ctx, s, people, nil)
	})
	cmd.Flags().BoolVar(&unlinked, "unlinked", false, "look only for accounts in Helix that are linked to nobody")
	return cmd
}

// helixPatience is how long people who have been found wait for a look at the tenant.
const helixPatience = 5 * time.Second

// showNamed is for a text that is nobody's id, login or address in the ledger.
func (a *app) showNamed(ctx context.Context, s stack.Stack, who string) error {
	people, err := operate.Named(ctx, s.Ledger(), who)
	if err != nil {
		return err
	}
	look, search := ctx, operate.AccountSearch{Text: who, Quick: len(people.Records) > 0, Progress: a.usersRead}
	if search.Quick {
		var cancel context.CancelFunc
		look, cancel = context.WithTimeout(ctx, helixPatience)
		defer cancel()
	}
	accounts, err := operate.FindAccounts(look, s, search)
	a.err.Clear()
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case errors.Is(err, operate.ErrLargeTenant):
		a.err.Line("Unlinked accounts were not searched, since the tenant is large. --unlinked does that.")
	case err != nil:
		a.err.Lines(term.Warn, "Unlinked accounts could not be searched: %v", err)
		accounts = operate.AccountMatches{}
	case accounts.Exact && len(people.Records) == 0:
		return a.showWhole(ctx, s, accounts.Owners, accounts.Unlinked)
	}
	for _, owner := range accounts.Owners {
		if !slices.ContainsFunc(people.Records, func(r lifecycle.Record) bool { return r.ID == owner.ID }) {
			people.Records = append(people.Records, owner)
		}
	}
	if len(people.Records)+len(accounts.Unlinked) == 0 && !people.More {
		return found("the ledger has nobody with the id, login, address or name %q.%s\n"+
			"HR may not have sent them yet. Someone outside the scope is known only once they have started and have an address.", who, didYouMean(ctx, s, who, " "))
	}
	return a.showMatches(ctx, s, people, accounts)
}

func (a *app) showUnlinked(ctx context.Context, s stack.Stack, who string) error {
	accounts, err := operate.FindAccounts(ctx, s, operate.AccountSearch{Text: who, Progress: a.usersRead})
	a.err.Clear()
	switch {
	case err != nil:
		return err
	case len(accounts.Unlinked) == 0:
		return found("no unlinked account has the user id, login, address or name %q", who)
	}
	return a.showMatches(ctx, s, ledger.Matches{}, accounts)
}

// showMatches shows the only match whole, and several as a list.
func (a *app) showMatches(ctx context.Context, s stack.Stack, people ledger.Matches, accounts operate.AccountMatches) error {
	var matches []operate.Match
	for _, r := range people.Records {
		matches = append(matches, operate.MatchOf(r, s.Now()))
	}
	for _, account := range accounts.Unlinked {
		matches = append(matches, account.Match())
	}
	more := people.More || accounts.More
	if len(matches) == 1 && !more {
		return a.showWhole(ctx, s, people.Records, accounts.Unlinked)
	}
	list(a, matches, []string{"ID", "NAME", "ADDRESS", "STANDING", "ACCOUNT"}, func(m operate.Match) (term.Tone, []string) {
		login := "none"
		if m.Account != nil {
			login = m.Account.PrincipalID
		}
		return term.Plain, []string{cmp.Or(m.ID, "-"), m.Name, m.Email, m.Standing, login}
	})
	if more {
		a.err.Say(term.Warn, "Others may fit too: a list has at most %d people and as many unlinked accounts. Give more of the name.", ledger.MaxMatches)
	}
	if len(matches) == 0 {
		return found("the name is too common to search all that begins like it")
	}
	a.err.Line("Show one of them by its id, or an unlinked account by its login.")
	return nil
}

func (a *app) showWhole(ctx context.Context, s stack.Stack, records []lifecycle.Record, unlinked []operate.Person) error {
	var people []operate.Person
	for _, record := range records {
		p, err := operate.Describe(ctx, s, record)
		if err != nil {
			return err
		}
		people = append(people, p)
	}
	for i, p := range append(people, unlinked...) {
		switch {
		case a.json:
			term.JSON(a.out, p)
			continue
		case i > 0:
			a.out.Line("")
		}
		a.printPerson(p)
	}
	return nil
}

func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}

func (a *app) printPerson(p operate.Person) {
	a.out.Say(term.Bold, "%s", p.Why)
	a.out.Line("")
	table := term.NewTable()
	add := func(tone term.Tone, label, value string) {
		if value != "" {
			table.Add(tone, label, value)
		}
	}
	dated := func(label string, t time.Time) {
		if !t.IsZero() {
			add(term.Plain, label, operate.Instant(t))
		}
	}
	add(term.Bold, "Person", p.ID)
	add(term.Plain, "Name", p.Name)
	add(term.Plain, "Address", p.Email)
	add(term.Plain, "Title", p.Title)
	add(term.Plain, "Department", p.Department)
	add(term.Plain, "Manager", p.Manager)
	add(term.Plain, "SCIM userName", p.UserName)
	add(term.Plain, "Former names", joined(p.FormerNames...))
	add(term.Plain, "Former addresses", joined(p.FormerEmails...))
	add(term.Plain, "Standing", p.Standing)
	add(term.Plain, "Sponsor", p.Sponsorship.Terms())
	dated("Start", p.Start)
	dated("End", p.End)
	if u := p.Account; u != nil {
		add(term.Plain, "Account", joined(fmt.Sprintf("%s (user %s)", u.PrincipalID, u.ID), lifecycle.JoinNames(*u), u.Email, u.Status, p.AccountNote))
	} else {
		add(term.Plain, "Account", "none")
	}
	for _, u := range p.Further {
		add(term.Plain, "Further account", describeAccount(u))
	}
	if p.Restorable {
		add(term.Plain, "To undo", fmt.Sprintf("if the deletion was wrong, run: helixprov restore %s --reason TEXT", shellWord(p.ID)))
	}
	for _, line := range p.Pending {
		add(term.Warn, "Pending", line)
	}
	a.out.Aligned("", table)
	if p.ID == "" { // an unlinked account has no history
		return
	}
	if len(p.Reviews) > 0 {
		a.out.Line("")
		screen.Reviews(a.out, p.Reviews, true)
	}

	a.out.Line("")
	a.out.Say(term.Bold, "History")
	for _, e := range p.History {
		tone := map[history.Action]term.Tone{history.Refused: term.Bad, history.Held: term.Warn, history.Review: term.Warn}[e.Action]
		a.out.Say(tone, "  %s  %s", operate.Instant(e.At), strings.TrimSpace(string(e.Action)+" "+e.User().PrincipalID))
		for _, line := range [][2]string{{"", e.Summary()}, {"because of the ", operate.Why(e.Event)}, {"by ", e.By}} {
			if line[1] != "" {
				a.out.Line("%24s%s%s", "", line[0], line[1])
			}
		}
	}
	if len(p.History) == 0 {
		a.out.Line("  none")
	}
}
