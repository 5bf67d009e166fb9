// Package recovery fills a stack's ledger from a backup.
//
// Three things know of a person: the backup, the audit exports since, and whatever the stack's
// own table still has, or has heard meanwhile. Open a [ledger.Backup], call [ReadSince], and then [Run].
package recovery

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Job is one restore. All fields are required.
type Job struct {
	Into   *ledger.Ledger
	From   *ledger.Backup
	Table  string // From's name
	Since  *Since
	By     string
	Notify func(done, total int) // of the backup's items
}

// Result counts what a restore did. Its JSON form is the output of "ledger restore --json".
type Result struct {
	BackupUntil  time.Time `json:"backup_until"`
	ExportsUntil time.Time `json:"exports_until,omitzero"`

	People      int `json:"people"`
	FromExports int `json:"people_from_exports"` // who are newer than the backup
	Entries     int `json:"history_entries"`
	Reviews     int `json:"leaves_in_review"`
	Unlinked    int `json:"accounts_left_out"`
	NamesTaken  int `json:"scim_users_left_out"`
}

const (
	// parallel keeps a new table, which takes 4,000 writes a second, busy and not throttled.
	parallel = 16

	// A worker holds a record for moments, unless it dies.
	busyAttempts = 40
	busyPause    = 3 * time.Second
)

type run struct {
	Job
	forgotten map[string]time.Time

	mu     sync.Mutex
	result Result
	unseen map[string]bool // whom exports know, and the backup so far does not
}

// Run pauses the stack, and leaves it paused. After a failure it can be run again.
func Run(ctx context.Context, job Job) (Result, error) {
	if _, err := job.Into.Pause(ctx, job.By, "the ledger is restored from "+job.Table); err != nil && !errors.Is(err, engine.ErrPaused) {
		return Result{}, err
	}
	r := &run{Job: job, result: Result{BackupUntil: job.From.Until, ExportsUntil: job.Since.Until}, unseen: map[string]bool{}}
	for _, step := range []func(context.Context) error{r.begin, r.copyPages, r.addNewer} {
		if err := step(ctx); err != nil {
			return r.result, err
		}
	}
	detail := fmt.Sprintf("%d people from %s, as of %s; %d leaves are in a review", r.result.People, job.Table, job.From.Until.Format(time.RFC3339), r.result.Reviews)
	return r.result, job.Into.EndRestore(ctx, job.By, detail)
}

func (r *run) begin(ctx context.Context) (err error) {
	if err := r.Into.BeginRestore(ctx, r.Table); err != nil {
		return err
	}
	if r.forgotten, err = r.Into.Forgotten(ctx); err != nil {
		return err
	}
	for id, entries := range r.Since.entries {
		r.unseen[id] = true
		for _, e := range entries {
			if e.Action == history.Forgotten && e.At.After(r.forgotten[id]) {
				r.forgotten[id] = e.At
			}
		}
	}
	return r.Into.NumberAfter(ctx, r.From, slices.Collect(maps.Keys(r.unseen)))
}

func (r *run) copyPages(ctx context.Context) error {
	done := 0
	return r.From.Pages(ctx, func(page ledger.Page) error {
		entries := slices.DeleteFunc(page.Entries, func(e history.Entry) bool { return e.StoredAt().Before(r.forgotten[e.PersonID]) })
		err := r.each(ctx, page.People, slices.Collect(slices.Chunk(entries, 100)))
		r.result.Entries, done = r.result.Entries+len(entries), done+page.Items
		r.Notify(done, r.From.Items)
		return err
	})
}

func (r *run) addNewer(ctx context.Context) error {
	var people []ledger.Person
	for id := range r.unseen {
		people = append(people, ledger.Person{Record: lifecycle.Record{ID: id}})
	}
	r.result.FromExports = len(people)
	return r.each(ctx, people, nil)
}

func (r *run) each(ctx context.Context, people []ledger.Person, entries [][]history.Entry) error {
	group, running := errgroup.WithContext(ctx)
	group.SetLimit(parallel)
	for _, some := range entries {
		group.Go(func() error { return r.Into.CopyHistory(running, some) })
	}
	for _, p := range people {
		group.Go(func() error {
			if err := running.Err(); err != nil {
				return err
			}
			if err := r.restore(running, p); err != nil {
				return fmt.Errorf("person %.200q: %w", p.Record.ID, err)
			}
			return nil
		})
	}
	return group.Wait()
}

func (r *run) restore(ctx context.Context, p ledger.Person) (err error) {
	p.Record = r.Since.apply(p.Record.Receive(p.User.Push, r.From.Until))
	if p.User, err = userOf(p, r.Since); err != nil {
		return err
	}
	done, err := r.Into.Restore(ctx, p)
	for attempt := 1; errors.Is(err, ledger.ErrBusy) && attempt < busyAttempts && function.Sleep(ctx, min(busyPause, time.Duration(attempt)*busyPause/10)) == nil; attempt++ {
		done, err = r.Into.Restore(ctx, p)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.unseen, p.Record.ID)
	count := map[bool]int{true: 1}
	r.result.People++
	r.result.Reviews += count[done.InDoubt]
	r.result.NamesTaken += count[done.NameTaken]
	r.result.Unlinked += done.Unlinked
	return err
}
