package operate

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Known reports whether the ledger has anything on a person.
func Known(r lifecycle.Record) bool {
	return !r.Unmentioned() || len(r.Accounts()) > 0 || r.Disowned() != nil || r.Waits.Statement != nil || r.UserName != ""
}

// People returns the person whose id is who, or else all those who have or had
// it as their login, address or user id.
func People(ctx context.Context, book *ledger.Ledger, who string) ([]lifecycle.Record, error) {
	record, err := book.Get(ctx, who)
	if err != nil {
		return nil, err
	}
	if Known(record) {
		return []lifecycle.Record{record}, nil
	}
	var people []lifecycle.Record
	err = book.Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		if slices.ContainsFunc(namesOf(r), func(name string) bool { return name != "" && strings.EqualFold(name, who) }) {
			people = append(people, r)
		}
		return nil
	}})
	// An id that a person no longer goes by is found only by that id.
	if slices.ContainsFunc(people, func(r lifecycle.Record) bool { return r.MovedTo() == "" }) {
		people = slices.DeleteFunc(people, func(r lifecycle.Record) bool { return r.MovedTo() != "" })
	}
	slices.SortFunc(people, func(a, b lifecycle.Record) int { return strings.Compare(a.ID, b.ID) })
	return people, err
}

func namesOf(r lifecycle.Record) []string {
	names := []string{r.UserName}
	for _, v := range slices.Concat(r.Email, r.Login) {
		names = append(names, v.Value)
	}
	for _, u := range r.Accounts() {
		names = append(names, u.ID, u.PrincipalID, u.Email)
	}
	if r.Removed != nil {
		names = append(names, r.Removed.User.ID, r.Removed.User.PrincipalID, r.Removed.User.Email)
	}
	return names
}
