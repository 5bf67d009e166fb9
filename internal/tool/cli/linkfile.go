package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/roster"
	"github.com/helixprov/helixprov/internal/tool/term"
)

func (a *app) linkFile(ctx context.Context, s stack.Stack, name, encoding, source string, further bool) error {
	data, err := readFile(ctx, name)
	if err != nil {
		return err
	}
	rows, notes, err := roster.ReadLinks(data, encoding)
	if err != nil {
		return inFile(name, err)
	}
	for i := range rows {
		rows[i].PersonID = roster.Qualified(source, rows[i].PersonID)
	}
	for _, note := range notes {
		a.err.Line("Note: %s", note)
	}
	links, err := a.checkLinks(ctx, s, name, rows, further)
	if err != nil {
		return err
	}
	total := len(links)
	unnamed, err := operate.NoteDoubts(ctx, s.Ledger(), links, s.Now())
	if err != nil {
		return err
	}
	links = slices.DeleteFunc(links, func(l operate.Linking) bool { return l.Done })
	if len(links) < total {
		a.err.Line("%d of %s exist already.", total-len(links), count(total, "link"))
	}
	if len(links) == 0 {
		return nil
	}
	table, handed, deleted := term.NewTable("PERSON", "ACCOUNT", "NAME", "FROM", "NOTE"), 0, 0
	for _, l := range links {
		table.Add(term.Plain, l.Person.ID, l.User.PrincipalID, lifecycle.JoinNames(l.User), l.From.ID, strings.Join(l.Consequences(s.Now()), "; "))
		if l.From.ID != "" {
			handed++
		}
		if l.Deletes(s.Now()) {
			deleted++
		}
	}
	if a.err.Aligned("", table); unnamed > 0 {
		a.err.Line("No source has named %d of these ids yet. An audit reports any that is still unnamed a day later.", unnamed)
	}
	by, err := a.confirmed(ctx, s, "Make %s? Accounts taken from another id: %d. Accounts of leavers, which are then deleted: %d.", count(len(links), "link"), handed, deleted)
	if err != nil {
		return err
	}
	return a.makeLinks(ctx, s.Ledger(), links, by)
}

// checkLinks returns the file's links, or an error that names each row that cannot be one.
func (a *app) checkLinks(ctx context.Context, s stack.Stack, name string, rows []roster.Link, further bool) ([]operate.Linking, error) {
	client, err := s.Helix()
	if err != nil {
		return nil, err
	}
	tenant, err := operate.ReadTenant(ctx, client, a.usersRead)
	if err != nil {
		return nil, err
	}
	people, owners := map[string]lifecycle.Record{}, map[string]string{}
	err = s.Ledger().Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		people[r.ID] = r
		for _, u := range r.Accounts() {
			owners[u.ID] = r.ID
		}
		return nil
	}})
	if err != nil {
		return nil, err
	}

	var links []operate.Linking
	var errs []error
	byAccount, byPerson := map[string]roster.Link{}, map[string]roster.Link{}
	for _, row := range rows {
		user, err := tenant.Find(row.Account)
		sameAccount, samePerson := byAccount[user.ID], byPerson[row.PersonID]
		var l operate.Linking
		switch person := people[row.PersonID]; {
		case row.Problem != "":
			err = errors.New(row.Problem)
		case err != nil:
		case sameAccount.PersonID == row.PersonID:
			continue // the same link again
		case sameAccount.Line > 0:
			err = fmt.Errorf("line %d gives the account %s to %q", sameAccount.Line, user.PrincipalID, sameAccount.PersonID)
		case samePerson.Line > 0 && !further:
			err = fmt.Errorf("line %d gives %q another account; link further ones with --also", samePerson.Line, row.PersonID)
		default:
			person.ID, byAccount[user.ID], byPerson[row.PersonID] = row.PersonID, row, row
			l, err = operate.NewLinking(person, people[owners[user.ID]], user, further, s.Now())
		}
		if links = append(links, l); err != nil {
			errs = append(errs, fmt.Errorf("%s:%d: %s", name, row.Line, term.Safe(err.Error())))
		}
	}
	if len(errs) > 0 {
		return nil, found("%w\n%s cannot be used, and nothing was linked", errors.Join(errs...), count(len(errs), "row"))
	}
	return links, nil
}

const parallelLinks = 8

func (a *app) makeLinks(ctx context.Context, book *ledger.Ledger, links []operate.Linking, by string) error {
	var (
		mu    sync.Mutex
		errs  []error
		done  int
		group errgroup.Group
	)
	// Links that share a person would wait for each other's lease.
	people := map[string]bool{}
	shared := slices.ContainsFunc(links, func(l operate.Linking) bool {
		again := people[l.Person.ID] || people[l.From.ID]
		people[l.Person.ID], people[cmp.Or(l.From.ID, l.Person.ID)] = true, true
		return again
	})
	if group.SetLimit(parallelLinks); shared {
		group.SetLimit(1)
	}
	for _, l := range links {
		group.Go(func() error {
			err := l.Make(ctx, book, by)
			mu.Lock()
			defer mu.Unlock()
			if err == nil {
				a.printLinked(l)
				done++
			} else if ctx.Err() == nil {
				errs = append(errs, inFile(term.Safe(l.Person.ID), err))
			}
			a.err.Progress("Linking", done, len(links))
			return nil
		})
	}
	_ = group.Wait() // each failure is kept
	if a.err.Line("Made %d of %s.", done, count(len(links), "link")); done < len(links) {
		a.err.Line("Run the command again to make the others.")
	}
	return errors.Join(append(errs, ctx.Err())...)
}
