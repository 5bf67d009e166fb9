package sandbox

import (
	"slices"
	"sync"
	"time"
)

// clock runs with the real one, and can jump ahead of it.
type clock struct {
	mu    sync.Mutex
	jumps []jump
}

type jump struct {
	at     time.Time // by the real clock
	offset time.Duration
}

func newClock(start time.Time) *clock {
	if start.IsZero() {
		return &clock{jumps: []jump{{}}}
	}
	return &clock{jumps: []jump{{offset: time.Until(start)}}}
}

func (c *clock) now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return time.Now().Round(0).Add(c.jumps[len(c.jumps)-1].offset)
}

// translate returns what the clock showed at a real time.
func (c *clock) translate(actual time.Time) time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, j := range slices.Backward(c.jumps) {
		if !j.at.After(actual) {
			return actual.Add(j.offset)
		}
	}
	return actual
}

// Advance moves the clock ahead without running anything, as if the stack were
// switched off meanwhile.
func (s *Sandbox) Advance(by time.Duration) {
	c := s.clock
	c.mu.Lock()
	defer c.mu.Unlock()
	if by > 0 {
		c.jumps = append(c.jumps, jump{time.Now(), c.jumps[len(c.jumps)-1].offset + by})
	}
}
