package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/operate"
	"github.com/helixprov/helixprov/internal/tool/stack"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) people(ctx context.Context, s stack.Stack, who string) ([]lifecycle.Record, error) {
	people, err := operate.People(ctx, s.Ledger(), strings.TrimSpace(who))
	if err == nil && len(people) == 0 {
		err = found("the ledger has nobody with the id, login or address %q", who)
	}
	return people, err
}

// person is for commands that must not pick among several people.
func (a *app) person(ctx context.Context, s stack.Stack, who string) (lifecycle.Record, error) {
	people, err := a.people(ctx, s, who)
	if err != nil {
		return lifecycle.Record{}, err
	}
	var ids []string
	for _, p := range people {
		ids = append(ids, p.ID)
	}
	if len(ids) > 1 {
		return lifecycle.Record{}, misuse("%q fits the people %q; give the id", who, ids)
	}
	return people[0], nil
}

func (a *app) show() *cobra.Command {
	return a.onStack(&cobra.Command{
		Use:     "show WHO",
		Short:   "Show a person's record, account, pending steps and history",
		Long:    "Show a person's record, account, pending steps and history. WHO is an HR id, a login or an address, also a former one.",
		Example: "  helixprov show --stack helixprov E1042\n  helixprov show --stack helixprov ines.faber@corp.example",
		Args:    cobra.ExactArgs(1),
	}, func(ctx context.Context, s stack.Stack, args []string) error {
		people, err := a.people(ctx, s, args[0])
		for i, record := range people {
			p, err := operate.Describe(ctx, s, record)
			switch {
			case err != nil:
				return err
			case a.json:
				term.JSON(a.out, p)
				continue
			case i > 0:
				a.out.Line("")
			}
			a.printPerson(p)
		}
		return err
	})
}

func joined(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}

func (a *app) printPerson(p operate.Person) {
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
	for _, line := range p.Pending {
		add(term.Warn, "Pending", line)
	}
	a.out.Aligned("", table)
	if len(p.Reviews) > 0 {
		a.out.Line("")
		operate.PrintReviews(a.out, p.Reviews, true)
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
