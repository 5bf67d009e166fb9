package operate

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Decision is what came of deciding one case.
type Decision struct {
	Result   string               `json:"result"` // the new state, or "failed"
	PersonID string               `json:"person_id"`
	Kind     lifecycle.ReviewKind `json:"kind"`
	Detail   string               `json:"detail"`
	Err      error                `json:"-"`
}

// parallelDecisions stays within what one partition of the table can write.
const parallelDecisions = 12

// Decide records one decision on each case, in the name of by and with their note, which may be empty. It tells report
// of each, one at a time. Once ctx ends it begins no more.
func Decide(ctx context.Context, book *ledger.Ledger, cases []Case, state lifecycle.ReviewState, by, note string, report func(Decision)) {
	// A handover ends the review that holds the old id's deletion, which must not be approved first.
	isHandover := func(c Case) bool { return c.kind == lifecycle.Handover }
	decideAll(ctx, book, slices.DeleteFunc(slices.Clone(cases), func(c Case) bool { return !isHandover(c) }), state, by, note, report)
	decideAll(ctx, book, slices.DeleteFunc(slices.Clone(cases), isHandover), state, by, note, report)
}

func decideAll(ctx context.Context, book *ledger.Ledger, cases []Case, state lifecycle.ReviewState, by, note string, report func(Decision)) {
	// A person's two reviews share a lease, and the step's must go first, as it was shown without the other.
	byPerson := map[string][]Case{}
	for _, c := range cases {
		if c.kind == lifecycle.Bulk || c.kind == lifecycle.DoubtfulRecord || c.kind == lifecycle.BackedUp {
			byPerson[c.PersonID] = append(byPerson[c.PersonID], c)
		} else {
			byPerson[c.PersonID] = slices.Insert(byPerson[c.PersonID], 0, c)
		}
	}
	var mu sync.Mutex
	var group errgroup.Group
	group.SetLimit(parallelDecisions)
	for _, first := range cases {
		theirs := byPerson[first.PersonID]
		if delete(byPerson, first.PersonID); ctx.Err() != nil {
			break
		}
		group.Go(func() error {
			for _, c := range theirs {
				d := Decision{Result: string(state), PersonID: c.PersonID, Kind: c.kind, Detail: c.Proposed}
				if d.Err = c.decide(ctx, book, state, by, note); d.Err != nil {
					d.Result, d.Detail = "failed", d.Err.Error()
				}
				mu.Lock()
				report(d)
				mu.Unlock()
			}
			return nil
		})
	}
	_ = group.Wait() // each failure is reported
}

func (c Case) decide(ctx context.Context, book *ledger.Ledger, state lifecycle.ReviewState, by, note string) error {
	if c.ahead != nil {
		return book.ApproveAhead(ctx, *c.ahead, by, note)
	}
	return book.Decide(ctx, c.PersonID, c.proposalID, state, by, note)
}

// Concerns reports whether a case is about someone with one of the given addresses or logins.
func (c Case) Concerns(names []string) bool { return GoesByAny(c.handles, names) }

// GoesByAny reports whether two lists of addresses and logins have one in common.
func GoesByAny(handles, names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		return name != "" && slices.ContainsFunc(handles, func(handle string) bool { return strings.EqualFold(handle, name) })
	})
}

// maxRemark keeps a history entry small.
const maxRemark = 1000

// Remark returns an operator's own words on one line, as the history keeps them.
func Remark(text string) (string, error) {
	if text = strings.Join(strings.Fields(strings.ToValidUTF8(text, "\uFFFD")), " "); utf8.RuneCountInString(text) > maxRemark {
		return "", fmt.Errorf("is longer than %d characters", maxRemark)
	}
	return text, nil
}
