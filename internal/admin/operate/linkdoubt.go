package operate

import (
	"context"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/match"
)

// blind reports whether the id has at most what a mistyped event leaves behind.
func (l Linking) blind() bool {
	return l.Person.Unmentioned() || unknown(l.Person) && l.Person.Email == nil
}

// NoteDoubts marks the links whose ids may be mistyped, and gives the first of them those who may be meant.
// It returns how many other ids no source has named. That is no sign of a slip before the first import,
// or when most of a list is new, as in a change of HR systems.
func NoteDoubts(ctx context.Context, book *ledger.Ledger, links []Linking, now time.Time) (unnamed int, err error) {
	var all, blind []string
	for _, l := range links {
		if all = append(all, l.Person.ID); l.blind() {
			blind = append(blind, l.Person.ID)
		}
	}
	mostlyNew := len(blind) > 1 && 2*len(blind) > len(links)
	near, anyone, err := suggest(ctx, book, blind[:min(len(blind), MaxSuggested)], now)
	for i, odd := range match.OddIDs(all) {
		l := &links[i]
		if !l.blind() {
			continue
		}
		// Ids that were counted up are all one slip from another.
		l.Near = slices.DeleteFunc(slices.Clone(near[l.Person.ID]), func(s Suggestion) bool {
			return s.PersonID == l.From.ID || (mostlyNew || !anyone) && s.Nearness == match.OneSlip
		})
		if l.Doubtful = odd || len(l.Near) > 0 || anyone && !mostlyNew; !l.Doubtful {
			unnamed++
		}
	}
	return unnamed, err
}
