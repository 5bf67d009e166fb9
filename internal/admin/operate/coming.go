package operate

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Coming are the first of those who start or leave in a span of time, in that order.
type Coming struct {
	Joiners, Leavers []Movement
	More             bool // whether there may be others
}

// Movement is one person's start or end.
type Movement struct {
	PersonID, Name, Department string
	At                         time.Time
}

func movementOf(r lifecycle.Record, at, now time.Time) Movement {
	return Movement{r.ID, r.Called(now), r.Position(now).Department, at}
}

// How much of the index of due times is read, how many of its people, and how many of each sort are kept.
const (
	dueRead    = 200
	dueRecords = 60
	dueKept    = 8
)

// ComingAndGoing returns who starts or leaves within the given time, which is over a day.
func ComingAndGoing(ctx context.Context, book *ledger.Ledger, now time.Time, within time.Duration) (c Coming, err error) {
	// Open reviews are looked at again within a day, and must not crowd out all the days after it.
	tomorrow, end := now.Add(lifecycle.SponsorRecheck), now.Add(within)
	soon, moreSoon, errSoon := book.DueBetween(ctx, now, tomorrow, dueRead)
	later, moreLater, errLater := book.DueBetween(ctx, tomorrow, end, dueRecords)
	if err := cmp.Or(errSoon, errLater); err != nil {
		return c, err
	}
	ids := mayMove(slices.Concat(soon, later))
	inSpan := func(at time.Time) bool { return at.After(now) && !at.After(end) }
	err = book.Each(ctx, ids[:min(len(ids), dueRecords)], func(r lifecycle.Record) {
		if r.Start != nil && inSpan(r.Start.TakesEffect()) && r.Want(r.Start.TakesEffect()) == lifecycle.Present {
			c.Joiners = append(c.Joiners, movementOf(r, r.Start.TakesEffect(), now))
		}
		if r.Leaving() && !r.LeftScope() && inSpan(r.End.TakesEffect()) && len(r.Accounts()) > 0 {
			c.Leavers = append(c.Leavers, movementOf(r, r.End.TakesEffect(), now))
		}
	})
	c.More = moreSoon || moreLater || len(ids) > dueRecords || max(len(c.Joiners), len(c.Leavers)) > dueKept
	c.Joiners, c.Leavers = inOrder(c.Joiners)[:min(len(c.Joiners), dueKept)], inOrder(c.Leavers)[:min(len(c.Leavers), dueKept)]
	return c, err
}

// mayMove leaves out those who are due only for a look at their review. A sponsorship's daily look hides its end, so it comes last.
func mayMove(due []ledger.DueRecord) (ids []string) {
	var sponsored []string
	for _, d := range due {
		if !d.Recheck {
			ids = append(ids, d.PersonID)
		} else if lifecycle.IsSponsored(d.PersonID) {
			sponsored = append(sponsored, d.PersonID)
		}
	}
	return append(ids, sponsored...)
}

func inOrder(all []Movement) []Movement {
	slices.SortFunc(all, func(a, b Movement) int { return cmp.Or(a.At.Compare(b.At), strings.Compare(a.PersonID, b.PersonID)) })
	return all
}

// DueLeavers returns those whose linked accounts are to be deleted as soon as a worker may, unless it then finds a reason to ask.
// An account that a certification removes is among them, under its own name.
func DueLeavers(ctx context.Context, book *ledger.Ledger, now time.Time) (c Coming, err error) {
	due, more, err := book.DueBetween(ctx, time.Time{}, now.Add(time.Minute), dueRead)
	if err != nil {
		return c, err
	}
	err = book.Each(ctx, mayMove(due), func(r lifecycle.Record) {
		for _, o := range r.Revocations() {
			name := fmt.Sprintf("The account %s, which the certification %s removes", o.User.PrincipalID, o.Cause.ID)
			c.Leavers, r = append(c.Leavers, Movement{PersonID: r.ID, Name: name, At: o.Cause.OccurredAt}), r.WithoutRevocation(o.User.ID)
		}
		if r.Plan(now).Action == lifecycle.Delete && r.Waits.Step == nil && !r.Waits.Delay.After(now) && r.EndInDoubt(time.UTC) == nil {
			c.Leavers = append(c.Leavers, movementOf(r, r.End.TakesEffect(), now))
		}
	})
	c.Leavers, c.More = inOrder(c.Leavers), more
	return c, err
}

// Seal changes with the leavers.
func (c Coming) Seal() string {
	shown := []string{strconv.FormatBool(c.More)}
	for _, m := range c.Leavers {
		shown = append(shown, m.PersonID)
	}
	return Seal(shown...)
}
