package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Dismissal is the removal of one person's accounts. Its JSON form is the output of "dismiss --json".
type Dismissal struct {
	PersonID string    `json:"person_id"`
	Name     string    `json:"name"`
	Accounts []Removed `json:"accounts"`

	// Unlinked are accounts that are nobody's, and have the person's address or name. They stay.
	Unlinked []helix.User `json:"unlinked"`

	// Doubt is set if one of those may be their ordinary account.
	Doubt string `json:"doubt,omitempty"`

	// Reason is the operator's, for the history. Set it before [Dismissal.Begin].
	Reason string `json:"reason,omitempty"`

	record lifecycle.Record
	adopt  *helix.User
	stack  stack.Stack
	rules  engine.Rules
	client *helix.Client // once Helix has been asked
	known  int           // entries in the history
}

// Removed is one account of a dismissal.
type Removed struct {
	helix.User
	Gone      bool   `json:"gone"`
	Protected string `json:"protected,omitempty"` // why it is never deleted
}

// GoesBy reports whether who is the person's id, or their present login, address or user id.
func GoesBy(r lifecycle.Record, who string, s stack.Stack) bool {
	names := []string{r.AsHolder(s.Now()).Email.At(s.Now()).Value}
	for _, u := range r.Accounts() {
		names = append(names, u.ID, u.PrincipalID, u.Email)
	}
	return r.ID == who || slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, who) })
}

// PrepareDismissal finds what dismissing a person would remove, by the ledger alone.
func PrepareDismissal(s stack.Stack, r lifecycle.Record) (*Dismissal, error) {
	settings := s.Env(io.Discard).Settings()
	d := &Dismissal{PersonID: r.ID, Name: r.Called(s.Now()), Unlinked: []helix.User{}, record: r, stack: s, rules: rulebook.From(settings)}
	d.setAccounts(r.Accounts())
	return d, settings.Err()
}

// Foresee reads the tenant, for an ordinary account that is theirs and not yet linked, and for those that would stay.
// Without it, a worker looks for the first as for any leaver's.
func (d *Dismissal) Foresee(ctx context.Context, progress func(read, total int)) (err error) {
	r, s, now := d.record, d.stack, d.stack.Now()
	if d.client, err = s.Helix(); err != nil {
		return err
	}
	tenant, err := ReadTenant(ctx, d.client, progress)
	if err != nil {
		return err
	}
	var alike []lifecycle.Holder
	book := s.Ledger()
	for _, u := range tenant.Users {
		if r.Has(u.ID) || r.Impersonal() || !match.Resembles(r, u) {
			continue
		}
		owner, err := book.Owner(ctx, u.ID)
		if err != nil {
			return err
		}
		alike = append(alike, lifecycle.Holder{User: u, PersonID: owner})
	}
	accounts := r.Accounts()
	if leaver := r.Dismiss(now); r.Ordinary() == nil {
		switch choice := match.Choose(leaver, now, d.rules.MatchOn, alike); choice.Verdict {
		case match.NoAccount:
		case match.Link:
			d.adopt, accounts = &choice.Accounts[0].User, slices.Insert(accounts, 0, choice.Accounts[0].User)
		default:
			d.Doubt = fmt.Sprintf("the account %s may be theirs, but is not linked to them", choice.Accounts[0].User.PrincipalID)
		}
	}
	for _, h := range alike {
		if h.PersonID == "" && (d.adopt == nil || h.User.ID != d.adopt.ID) {
			d.Unlinked = append(d.Unlinked, h.User)
		}
	}
	for i, u := range accounts {
		if live, err := tenant.Find(u.ID); err == nil {
			accounts[i] = live
		}
	}
	d.setAccounts(accounts)
	return nil
}

func (d *Dismissal) setAccounts(accounts []helix.User) {
	d.Accounts = []Removed{}
	for _, u := range accounts {
		d.Name = cmp.Or(d.Name, lifecycle.JoinNames(u))
		d.Accounts = append(d.Accounts, Removed{User: u, Protected: d.rules.Protected.Why(u, "")})
	}
}

// Begin records the dismissal in the name of by, and wakes a worker, as the
// release function would not during a pause.
func (d *Dismissal) Begin(ctx context.Context, by string) error {
	book := d.stack.Ledger()
	entries, err := book.History(ctx, d.PersonID)
	if d.known = len(entries); err == nil {
		err = book.Dismiss(ctx, d.record, d.adopt, by, d.Reason)
	}
	if err == nil {
		_, err = d.stack.Send(context.WithoutCancel(ctx), event.Offboard, queue.Wake{PersonID: d.PersonID}.Body())
	}
	return err
}

// Done reports whether the worker has finished. A refusal is an error.
func (d *Dismissal) Done(ctx context.Context) (bool, error) {
	book := d.stack.Ledger()
	r, err := book.Get(ctx, d.PersonID)
	if err != nil || len(r.Accounts()) == 0 {
		return true, err
	}
	entries, err := book.History(ctx, d.PersonID)
	if err != nil {
		return true, err
	}
	for _, e := range entries[min(d.known, len(entries)):] {
		if e.Action == history.Refused {
			return true, &refusal.Error{Reason: refusal.Reason(e.Reason), Detail: e.Detail}
		}
	}
	return !r.Urgent(), nil
}

// Check asks Helix about each account, and returns those that it does not call gone. It needs [Dismissal.Foresee].
func (d *Dismissal) Check(ctx context.Context) (left []string) {
	for i, a := range d.Accounts {
		_, err := d.client.GetUser(ctx, a.ID)
		if d.Accounts[i].Gone = errors.Is(err, helix.ErrNotFound); !d.Accounts[i].Gone {
			left = append(left, a.PrincipalID)
		}
	}
	return left
}
