package sandbox

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/schedule"
)

// AuditSchedule is the template's default.
const AuditSchedule = "cron(0 4 * * ? *)"

// MostFirings is how often a schedule fires in one passage of time. They come one after
// another, and the HR system that is read may be a real one.
const MostFirings = 31

// firing is one run of a schedule.
type firing struct {
	at  time.Time
	run func(context.Context, time.Time) Step
}

// firings lists the runs after from, which is in the stack's zone, and up to end.
func (s *Sandbox) firings(from, end time.Time) (all []firing, skipped int, err error) {
	add := func(expression string, run func(context.Context, time.Time) Step) error {
		parsed, err := schedule.Parse(expression)
		if err != nil {
			return fmt.Errorf("the schedule %s %w", expression, err)
		}
		var times []time.Time
		for at := parsed.Next(from); !at.IsZero() && !at.After(end); at = parsed.Next(at) {
			times = append(times, at)
		}
		// Those that are kept are evenly spread, from the first to the last.
		kept := min(len(times), MostFirings)
		for i := range kept {
			all = append(all, firing{times[i*(len(times)-1)/max(kept-1, 1)], run})
		}
		skipped += len(times) - kept
		return nil
	}
	if err = add(AuditSchedule, s.auditStep); err == nil && s.HasHR() {
		err = add(cmp.Or(s.HRSchedule, schedule.Nightly), s.readStep)
	}
	if err == nil && s.CertifySchedule != "" {
		err = add(s.CertifySchedule, s.certifyStep)
	}
	slices.SortStableFunc(all, func(a, b firing) int { return a.at.Compare(b.at) })
	return all, skipped, err
}

func (s *Sandbox) auditStep(ctx context.Context, at time.Time) Step {
	reply, err := s.ScheduledAudit(ctx, at)
	if err != nil {
		return Step{Type: "audit", Result: failed, Detail: err.Error()}
	}
	return Step{Type: "audit", Result: "exported", Detail: fmt.Sprintf("users: %d, findings: %d", reply.Counts.Users, reply.Counts.Findings)}
}

func (s *Sandbox) certifyStep(ctx context.Context, at time.Time) Step {
	if _, err := s.fireAudit(ctx, queue.Certify{Scheduled: at.UTC()}.Body()); err != nil {
		return Step{Type: "certification", Result: failed, Detail: err.Error()}
	}
	return Step{Type: "certification", Result: "started"}
}

func (s *Sandbox) readStep(ctx context.Context, at time.Time) Step {
	failure := s.ScheduledRead(ctx)
	reads, err := s.Ledger().HRReads(ctx)
	step := Step{Type: "hr-read", Result: failed}
	switch err = cmp.Or(failure, err); {
	case err != nil:
		step.Detail = err.Error()
	case reads.Last == nil || reads.Last.At.Before(at):
		step.Result = "deferred"
	case reads.Last.Problem != "":
		step.Detail = reads.Last.Problem
	default:
		step.Result, step.Detail = "read", reads.Last.Result
	}
	return step
}
