package operate

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/certify"
)

// Health is the part of a [Status] whose cost does not grow with the ledger.
type Health struct {
	DryRun      bool          `json:"dry_run"`
	Paused      *ledger.Pause `json:"paused"`
	DeadLetters int           `json:"dead_letters"`

	// HRSystem is empty if the stack reads none.
	HRSystem   string         `json:"hr_system,omitempty"`
	LastHRRead *ledger.HRRead `json:"last_hr_read,omitempty"`

	// Certifications are those that have not ended.
	Certifications []certify.Certification `json:"certifications,omitempty"`

	LastAudit *export.Manifest `json:"last_audit"`

	// AuditProblem is set instead of LastAudit if its manifest is damaged.
	AuditProblem string `json:"last_audit_problem,omitempty"`
}

// HealthOf reads it.
func HealthOf(ctx context.Context, s stack.Stack) (Health, error) {
	h := Health{DryRun: s.IsDryRun()}
	var group errgroup.Group
	group.Go(func() (err error) { h.Paused, err = s.Ledger().Paused(ctx); return err })
	group.Go(func() error {
		all, err := s.Ledger().Certifications(ctx)
		h.Certifications = slices.DeleteFunc(all, certify.Certification.Ended)
		return err
	})
	if s.HasHR() {
		group.Go(func() error {
			reads, err := s.Ledger().HRReads(ctx)
			h.HRSystem, h.LastHRRead = s.HRSystem, reads.Last
			return err
		})
	}
	group.Go(func() error {
		depth, err := s.Depth(ctx, s.DeadLetterQueueURL)
		h.DeadLetters = depth.Total()
		return err
	})
	group.Go(func() error {
		switch m, err := export.LatestFull(ctx, s.Audits()); {
		case err == nil:
			h.LastAudit = &m
		case errors.Is(err, export.ErrUnreadable):
			h.AuditProblem = err.Error()
		case !errors.Is(err, fs.ErrNotExist):
			return err
		}
		return nil
	})
	err := group.Wait()
	return h, err
}

// DescribeHRRead says when a read was, and what came of it.
func DescribeHRRead(r ledger.HRRead) string {
	switch at := Instant(r.At); {
	case r.Result == "":
		return fmt.Sprintf("%s failed: %s", at, r.Problem)
	case r.Problem != "":
		return fmt.Sprintf("%s was applied, but fell short: %s", at, r.Problem)
	default:
		return fmt.Sprintf("%s: %s", at, r.Result)
	}
}
