package operate

import (
	"context"
	"errors"
	"fmt"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/certify"
)

// Certify stores one decision on items, as they were just read, by someone who goes by the given addresses and logins.
// It fails as [certify.Item.Decided] does before it stores any, and with ledger.ErrMovedOn if one has changed meanwhile.
func Certify(ctx context.Context, s stack.Stack, c certify.Certification, items []certify.Item, d certify.Decision, goesBy ...string) error {
	d.At = s.Now().UTC()
	return change(ctx, s, c, items, func(i certify.Item) (certify.Item, error) { return i.Decided(d, goesBy...) })
}

// ErrDeciderLeft means that accounts cannot be given to someone, since they have left.
var ErrDeciderLeft = errors.New("they have left")

// Assign gives items, as they were just read, to another decider. It fails as [Certify] does.
func Assign(ctx context.Context, s stack.Stack, c certify.Certification, items []certify.Item, to certify.Decider) error {
	return change(ctx, s, c, items, func(i certify.Item) (certify.Item, error) { return i.GivenTo(to) })
}

func change(ctx context.Context, s stack.Stack, c certify.Certification, items []certify.Item, edit func(certify.Item) (certify.Item, error)) error {
	if err := CheckOpen(c); err != nil {
		return err
	}
	changes := make([]certify.Change, len(items))
	for n, before := range items {
		after, err := edit(before)
		if err != nil {
			return fmt.Errorf("%.100s: %w", before.User.PrincipalID, err)
		}
		changes[n] = certify.Change{Before: before, After: after}
	}
	_, err := s.Ledger().ChangeItems(ctx, c, changes...)
	return err
}

// FindDecider completes what [certify.ParseDecider] gave with the person who has that address. Their PersonID
// stays empty if the ledger has nobody, as for an outside auditor. It fails with [ErrDeciderLeft].
func FindDecider(ctx context.Context, s stack.Stack, d certify.Decider) (certify.Decider, error) {
	if d.Address == "" {
		return d, nil
	}
	records, err := s.Ledger().Find(ctx, d.Address)
	var people []certify.Person
	for _, r := range records {
		if p, is := certify.PersonOf(r, s.Now()); is {
			people = append(people, p)
		}
	}
	switch p, known := certify.Directory(func(string) []certify.Person { return people }).Find(d.Address); {
	case err != nil || !known:
		return d, err
	case p.Left:
		return d, fmt.Errorf("%s: %w", d.Address, ErrDeciderLeft)
	default:
		return certify.Decider{Address: d.Address, PersonID: p.ID}, nil
	}
}
