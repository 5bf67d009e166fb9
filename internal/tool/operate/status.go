// Package operate answers an operator's questions about a stack.
package operate

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/stack"
	"github.com/helixprov/helixprov/pkg/event"
)

// Status is how a stack stands. Its JSON form is the output of "status --json".
type Status struct {
	Stack        string           `json:"stack"`
	DryRun       bool             `json:"dry_run"`
	Queues       []QueueStatus    `json:"queues"`
	DeadLetters  int              `json:"dead_letters"`
	HeldRemovals int              `json:"held_removals"`
	Reviews      []ReviewCount    `json:"reviews"` // but for the held removals
	Coming       []ledger.Pending `json:"coming"`
	LastAudit    *export.Manifest `json:"last_audit"`

	// AuditProblem is set instead of LastAudit if its manifest is damaged.
	AuditProblem string `json:"last_audit_problem,omitempty"`
}

// ReviewCount is how many people wait in the reviews of one kind, or in one bulk review.
type ReviewCount struct {
	Kind   lifecycle.ReviewKind `json:"kind"`
	BulkID string               `json:"bulk_id,omitempty"`
	People int                  `json:"people"`
}

func (s *Status) countReview(p ledger.Pending) {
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
	status := Status{Stack: s.Name, DryRun: s.DryRun == "true", Queues: make([]QueueStatus, len(queue.All())), Reviews: []ReviewCount{}, Coming: []ledger.Pending{}}
	var group errgroup.Group
	for i, name := range queue.All() {
		group.Go(func() error {
			depth, err := s.Depth(ctx, s.QueueURL(name))
			status.Queues[i] = QueueStatus{name, depth}
			return err
		})
	}
	group.Go(func() error {
		depth, err := s.Depth(ctx, s.DeadLetterQueueURL)
		status.DeadLetters = depth.Total()
		return err
	})
	group.Go(func() error {
		pending, err := s.Ledger().Pending(ctx, s.Now().Add(within))
		for _, p := range pending {
			switch {
			case p.Held:
				status.HeldRemovals++
			case p.Review != "":
				status.countReview(p)
			default:
				status.Coming = append(status.Coming, p)
			}
		}
		return err
	})
	group.Go(func() error {
		switch m, err := export.LatestFull(ctx, s.Audits()); {
		case err == nil:
			status.LastAudit = &m
		case errors.Is(err, export.ErrUnreadable):
			status.AuditProblem = err.Error()
		case !errors.Is(err, fs.ErrNotExist):
			return err
		}
		return nil
	})
	err := group.Wait()
	return status, err
}
