package operate

import (
	"context"
	"slices"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Known reports whether the ledger has anything on a person.
func Known(r lifecycle.Record) bool {
	return !r.Unmentioned() || len(r.Accounts()) > 0 || r.Disowned() != nil || r.Waits.Statement != nil || r.UserName != ""
}

// People returns the person whose id is who, or else all those who have or had it as their
// login, address or user id. It never goes by a name, so a command may change whom it finds.
func People(ctx context.Context, book *ledger.Ledger, who string) ([]lifecycle.Record, error) {
	return people(ctx, book, who, Known)
}

// PeopleToShow is [People], but also takes the id of someone of whom only an operator's answer is on record.
func PeopleToShow(ctx context.Context, book *ledger.Ledger, who string) ([]lifecycle.Record, error) {
	return people(ctx, book, who, func(r lifecycle.Record) bool { return Known(r) || len(r.Rulings) > 0 })
}

func people(ctx context.Context, book *ledger.Ledger, who string, known func(lifecycle.Record) bool) ([]lifecycle.Record, error) {
	record, err := book.Get(ctx, who)
	if err != nil {
		return nil, err
	}
	if known(record) {
		return []lifecycle.Record{record}, nil
	}
	people, err := book.Find(ctx, who)
	// An id that a person no longer goes by is found only by that id.
	if slices.ContainsFunc(people, func(r lifecycle.Record) bool { return r.MovedTo() == "" }) {
		people = slices.DeleteFunc(people, func(r lifecycle.Record) bool { return r.MovedTo() != "" })
	}
	return withoutDoubles(people), err
}

// Named returns those whom a name fits, each under their present id. They are only to be shown.
func Named(ctx context.Context, book *ledger.Ledger, name string) (ledger.Matches, error) {
	matches, err := book.Search(ctx, name)
	matches.Records = withoutDoubles(matches.Records)
	return matches, err
}
