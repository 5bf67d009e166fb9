package operate

import (
	"context"
	"net/mail"
	"slices"
	"strings"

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

// longestPadded is the most digits that a number is looked for with.
const longestPadded = 12

// Search returns, only to be shown, those whom a text fits as a visitor may type or paste it: an
// id, also without its leading zeros; a login; an address, also as "Name <address>"; or a name.
func Search(ctx context.Context, book *ledger.Ledger, text string) (found ledger.Matches, err error) {
	if pasted, err := mail.ParseAddress(text); err == nil {
		text = pasted.Address
	}
	if found.Records, err = PeopleToShow(ctx, book, text); err == nil && len(found.Records) == 0 && strings.Trim(text, "0123456789") == "" {
		var ids []string
		for id := lifecycle.Unpadded(text); len(id) <= longestPadded; id = "0" + id {
			ids = append(ids, id)
		}
		err = book.Each(ctx, ids, func(r lifecycle.Record) {
			if Known(r) {
				found.Records = append(found.Records, r)
			}
		})
	}
	if err == nil && len(found.Records) == 0 {
		return Named(ctx, book, text)
	}
	return ledger.Matches{Records: found.Records[:min(len(found.Records), ledger.MaxMatches)], More: len(found.Records) > ledger.MaxMatches}, err
}
