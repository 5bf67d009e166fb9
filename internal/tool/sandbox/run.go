package sandbox

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/handler/release"
	"github.com/helixprov/helixprov/internal/platform/ledger"
)

// Drain runs the functions of all queues, concurrently, until each has found
// its queue empty. It returns how many messages they were given.
func (s *Sandbox) Drain(ctx context.Context) (int, error) {
	if err := s.inFlight.surface(ctx, s.Now()); err != nil {
		return 0, err
	}
	var handled atomic.Int64
	var group errgroup.Group
	for _, p := range s.pollers {
		// A further poller starts only when there is work, as on AWS.
		var work func(more int) error
		work = func(more int) error {
			for {
				n, err := p.poll(ctx, 0, func() {
					if more > 0 {
						rest := more - 1
						group.Go(func() error { return work(rest) })
						more = 0
					}
				})
				if handled.Add(int64(n)); n == 0 || err != nil {
					return err
				}
			}
		}
		group.Go(func() error { return work(pollersPerQueue - 1) })
	}
	err := errors.Join(group.Wait(), s.feedStream(ctx))
	return int(handled.Load()), err
}

// Release runs the release function once.
func (s *Sandbox) Release(ctx context.Context) (release.Report, error) {
	return s.functions.release.invoke(ctx, release.Tick{})
}

// tick is the release function's schedule, which logs a failure and goes on.
func (s *Sandbox) tick(ctx context.Context) release.Report {
	s.tickMail(ctx)
	report, err := s.Release(ctx)
	if err != nil && ctx.Err() == nil {
		s.Env(logWriter{s}).Logger().ErrorContext(ctx, "release failed", slog.String("error", err.Error()))
	}
	return report
}

// Settle runs the stack until all that is left waits for a later time.
func (s *Sandbox) Settle(ctx context.Context) error {
	for {
		released := s.tick(ctx).Released
		if handled, err := s.Drain(ctx); handled+released == 0 || err != nil {
			return err
		}
	}
}

// NextRetry returns when the first delayed message comes back, or the zero time.
func (s *Sandbox) NextRetry() time.Time { return s.inFlight.next() }

// RunUntil runs the stack until its clock shows end, jumping over idle time.
func (s *Sandbox) RunUntil(ctx context.Context, end time.Time) error {
	return s.runUntil(ctx, end, ctx.Err)
}

// runUntil asks stopped whenever the stack is at rest.
func (s *Sandbox) runUntil(ctx context.Context, end time.Time, stopped func() error) error {
	book := s.Ledger()
	for {
		began := s.Now()
		if err := cmp.Or(s.Settle(ctx), stopped()); err != nil || !began.Before(end) {
			return err
		}
		next := end
		if retry := s.NextRetry(); !retry.IsZero() && retry.Before(next) {
			next = retry
		}
		err := book.EachDue(ctx, next, func(due ledger.DueRecord) error {
			at := due.At
			if at.Before(began) { // release failed, or idles in a dry run
				at = began.Add(max(time.Minute, began.Sub(at)))
			}
			if at.Before(next) {
				next = at
			}
			return nil
		})
		if err != nil {
			return err
		}
		s.Advance(s.untilMail(ctx, next).Sub(s.Now()))
	}
}

// Serve runs the stack by the real clock until ctx ends. So that nobody has to
// wait for it, release runs every second.
func (s *Sandbox) Serve(ctx context.Context) error {
	group, running := errgroup.WithContext(ctx)
	for _, p := range s.pollers {
		for range pollersPerQueue {
			group.Go(func() error {
				for {
					s.serving.RLock()
					_, err := p.poll(running, 1, func() {})
					s.serving.RUnlock()
					if err != nil {
						return err
					}
				}
			})
		}
	}
	group.Go(func() error {
		for ticks := time.Tick(time.Second); ; {
			s.serving.RLock()
			s.tick(running)
			err := errors.Join(s.inFlight.surface(running, s.Now()), s.feedStream(running))
			s.serving.RUnlock()
			if err != nil {
				return err
			}
			select {
			case <-ticks:
			case <-running.Done():
				return nil
			}
		}
	})
	if err := group.Wait(); !errors.Is(ctx.Err(), context.Canceled) {
		return err
	}
	return nil
}
