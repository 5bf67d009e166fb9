// Package operate answers an operator's questions about a stack, and does what they
// decide. The tool and the console both call it, and only show what it returns.
package operate

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/platform/rulebook"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// Status is how a stack stands. Its JSON form is the output of "status --json".
type Status struct {
	Stack string `json:"stack"`
	Health

	Queues       []QueueStatus    `json:"queues"`
	HeldRemovals int              `json:"held_removals"`
	Reviews      []ReviewCount    `json:"reviews"` // but for the held removals
	Coming       []ledger.Pending `json:"coming"`
	InGrace      []Graced         `json:"in_grace"`

	// Overflow is set if the coming leavers will pass the removal limit.
	Overflow *lifecycle.Overflow `json:"overflow,omitempty"`
}

// ReviewCount is how many people wait in the reviews of one kind, or in one bulk review.
type ReviewCount struct {
	Kind   lifecycle.ReviewKind `json:"kind"`
	BulkID string               `json:"bulk_id,omitempty"`
	People int                  `json:"people"`
}

func (s *Status) countReview(p ledger.Pending) {
	if p.Bulk == lifecycle.RespeltIDs { // which is no id to list them by
		p.Bulk = ""
	}
	i := slices.IndexFunc(s.Reviews, func(c ReviewCount) bool { return c.Kind == p.Review && c.BulkID == p.Bulk })
	if i < 0 {
		i, s.Reviews = len(s.Reviews), append(s.Reviews, ReviewCount{Kind: p.Review, BulkID: p.Bulk})
	}
	s.Reviews[i].People++
}

// QueueStatus is the depth of one queue.
type QueueStatus struct {
	Name event.Type `json:"name"`
	stack.Depth
}

// StatusOf reads how s stands, with the steps that come due within the given time.
func StatusOf(ctx context.Context, s stack.Stack, within time.Duration) (Status, error) {
	status := Status{Stack: s.Name, Reviews: []ReviewCount{}, Coming: []ledger.Pending{}}
	var group errgroup.Group
	group.Go(func() (err error) { status.Queues, err = Queues(ctx, s); return err })
	group.Go(func() (err error) { status.Health, err = HealthOf(ctx, s); return err })
	group.Go(func() error {
		pending, err := s.Ledger().Pending(ctx, s.Now().Add(max(within, longestGrace)))
		for _, p := range pending {
			switch {
			case p.Held:
				status.HeldRemovals++
			case p.Review != "":
				status.countReview(p)
			case !p.DueAt.After(s.Now().Add(within)):
				status.Coming = append(status.Coming, p)
			}
		}
		if err == nil {
			status.InGrace, err = inGrace(ctx, s.Ledger(), s.Now(), pending)
		}
		if err == nil {
			status.Overflow, err = overflow(ctx, s, status.Coming)
		}
		return err
	})
	err := group.Wait()
	return status, err
}

// Queues measures the functions' queues.
func Queues(ctx context.Context, s stack.Stack) ([]QueueStatus, error) {
	queues := make([]QueueStatus, len(queue.All()))
	var group errgroup.Group
	for i, name := range queue.All() {
		group.Go(func() error {
			depth, err := s.Depth(ctx, s.QueueURL(name))
			queues[i] = QueueStatus{name, depth}
			return err
		})
	}
	return queues, group.Wait()
}

// overflow returns where the linked accounts of the people with a coming step pass the removal limit.
func overflow(ctx context.Context, s stack.Stack, coming []ledger.Pending) (*lifecycle.Overflow, error) {
	var ids []string
	for _, p := range coming {
		ids = append(ids, p.PersonID)
	}
	settings, now, book := s.Env(io.Discard).Settings(), s.Now(), s.Ledger()
	rules := rulebook.From(settings)
	var times []time.Time
	err := book.Each(ctx, ids, func(r lifecycle.Record) {
		if !r.Leaving() {
			return
		}
		at := slices.MaxFunc([]time.Time{now, r.End.TakesEffect(), cmp.Or(r.Waits.Delay, r.End.Cause.OccurredAt.Add(rules.RemovalDelay))}, time.Time.Compare)
		if r.Want(at) == lifecycle.Absent {
			times = append(times, slices.Repeat([]time.Time{at}, r.Unapproved(at))...)
		}
	})
	if err != nil || len(times) == 0 {
		return nil, err
	}
	made, err := book.Removals(ctx)
	return lifecycle.FirstOverflow(rules.RemovalLimit, made.Times, times), err
}
