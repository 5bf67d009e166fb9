package cli

import (
	"context"
	"slices"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/term"
)

// mostNamed bounds what one list reads for its names.
const mostNamed = 5000

// namesOf returns the names of the people in a list, by their ids. The list is of use without them, so it cannot fail.
func namesOf[T any](ctx context.Context, a *app, s stack.Stack, items []T, id func(T) string) map[string]string {
	names := map[string]string{}
	if a.json {
		return names
	}
	ids := make([]string, min(len(items), mostNamed))
	for i := range ids {
		ids[i] = id(items[i])
	}
	_ = s.Ledger().Each(ctx, slices.DeleteFunc(ids, func(id string) bool { return id == "" }), func(r lifecycle.Record) { names[r.ID] = r.Called(s.Now()) })
	return names
}

// listPeople is [list] with a column of names. On a terminal it is beside the column PERSON. Elsewhere it
// is the last, since scripts count the others.
func listPeople[T any](a *app, items []T, header []string, name func(T) string, row func(T) (term.Tone, []string)) {
	at := len(header)
	if a.out.IsTerminal() {
		at = slices.Index(header, "PERSON") + 1
	}
	list(a, items, slices.Insert(header, at, "NAME"), func(item T) (term.Tone, []string) {
		tone, cells := row(item)
		return tone, slices.Insert(cells, at, name(item))
	})
}
