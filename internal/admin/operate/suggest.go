package operate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
)

// Suggestion is a person who may be meant by a text that is nobody's id.
type Suggestion struct {
	PersonID, Name string
	Nearness       match.Nearness
	Left           bool
}

// maxSuggestions is for one text.
const maxSuggestions = 5

// Suggest returns for each text the people with the nearest ids, or whose login,
// address or name it is. Those who are still employed come first. It reads the ledger once.
func Suggest(ctx context.Context, book *ledger.Ledger, texts []string, now time.Time) (map[string][]Suggestion, error) {
	found, _, err := suggest(ctx, book, texts, now)
	return found, err
}

// suggest also reports whether any source has named anyone.
func suggest(ctx context.Context, book *ledger.Ledger, texts []string, now time.Time) (_ map[string][]Suggestion, anyone bool, err error) {
	if len(texts) == 0 {
		return nil, false, nil
	}
	near, found := map[string]func(string) match.Nearness{}, map[string][]Suggestion{}
	for _, text := range texts {
		near[text] = match.NearID(text)
	}
	err = book.Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		if unknown(r) || r.KnownAs() != "" || near[r.ID] != nil {
			return nil
		}
		anyone = anyone || !r.Unmentioned() && lifecycle.IsEmployee(r.ID)
		name := cmp.Or(r.Called(now), lifecycle.JoinNames(append(r.Accounts(), r.LastAccount())[0]))
		for text, nearness := range near {
			s := Suggestion{r.ID, name, nearness(r.ID), r.Want(now) == lifecycle.Absent}
			if r.AnswersTo(text) || strings.EqualFold(name, text) {
				s.Nearness = match.Respelt
			}
			if s.Nearness != match.Far {
				found[text] = likeliest(append(found[text], s))
			}
		}
		return nil
	}})
	return found, anyone, err
}

// Alternatives names people, with "or" between, on one line.
func Alternatives(near []Suggestion) string {
	var people []string
	for _, p := range near {
		about := p.Name
		if p.Left {
			about = strings.TrimPrefix(about+", who has left", ", ")
		}
		people = append(people, strings.TrimSuffix(fmt.Sprintf("%s (%.100s)", p.PersonID, about), " ()"))
	}
	return strings.Join(strings.Fields(strings.Join(people, " or ")), " ")
}

func likeliest(all []Suggestion) []Suggestion {
	rank := map[bool]int{true: 1}
	slices.SortFunc(all, func(a, b Suggestion) int {
		return cmp.Or(cmp.Compare(b.Nearness, a.Nearness), rank[a.Left]-rank[b.Left], strings.Compare(a.PersonID, b.PersonID))
	})
	best := all[0].Nearness
	return slices.DeleteFunc(all[:min(len(all), maxSuggestions)], func(s Suggestion) bool { return s.Nearness < best })
}
