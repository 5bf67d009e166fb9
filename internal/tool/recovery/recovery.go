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
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Job is one restore. Only Reading may be left out.
type Job struct {
	Into  *ledger.Ledger
	From  *ledger.Backup
	Table string // From's name
	Since *Since
	By    string

	// Reading is told how many of the ledger's own items are read, and then Notify how many of the backup's are restored.
	Reading func(items int)
	Notify  func(done, total int)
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

	mu      sync.Mutex
	result  Result
	remains ledger.Remains // whose People are those who are yet to be restored
}

// Run pauses the stack, and leaves it paused. After a failure it can be run again.
func Run(ctx context.Context, job Job) (Result, error) {
	if job.Reading == nil {
		job.Reading = func(int) {}
	}
	r := &run{Job: job, result: Result{BackupUntil: job.From.Until, ExportsUntil: job.Since.Until}}
	for _, step := range []func(context.Context) error{r.begin, r.copyPages, r.addNewer} {
		if err := step(ctx); err != nil {
			return r.result, err
		}
	}
	detail := fmt.Sprintf("%d people from %s, as of %s; %d departures are in a review", r.result.People, job.Table, job.From.Until.Format(time.RFC3339), r.result.Reviews)
	return r.result, job.Into.EndRestore(ctx, job.By, detail)
}

func (r *run) begin(ctx context.Context) (err error) {
	if err := r.Into.BeginRestore(ctx, r.By, r.Table); err != nil {
		return err
	}
	if r.remains, err = r.Into.Remains(ctx, r.Reading); err != nil {
		return err
	}
	for id, entries := range r.Since.entries {
		r.remains.Name(id)
		for _, e := range entries {
			if e.Action == history.Forgotten {
				r.remains.NoteForgotten(id, e.At)
			}
		}
	}
	if err := r.Into.Sweep(ctx, r.remains); err != nil {
		return err
	}
	return r.Into.NumberAfter(ctx, r.From, slices.Collect(maps.Keys(r.remains.People)))
}

func (r *run) copyPages(ctx context.Context) error {
	done := 0
	return r.From.Pages(ctx, func(page ledger.Page) error {
		entries := slices.DeleteFunc(page.Entries, func(e history.Entry) bool { return e.StoredAt().Before(r.remains.Forgotten[e.PersonID]) })
		err := r.each(ctx, page.People, slices.Collect(slices.Chunk(entries, 100)))
		r.result.Entries, done = r.result.Entries+len(entries), done+page.Items
		r.Notify(done, r.From.Items)
		return err
	})
}

// addNewer restores those whom only the exports or the table know.
func (r *run) addNewer(ctx context.Context) error {
	for ids := range slices.Chunk(slices.Collect(maps.Keys(r.remains.People)), 1000) {
		var people []ledger.Person
		for _, id := range ids {
			if people = append(people, ledger.Person{Record: lifecycle.Record{ID: id}}); len(r.Since.entries[id]) > 0 {
				r.result.FromExports++
			}
		}
		if err := r.each(ctx, people, nil); err != nil {
			return err
		}
	}
	return nil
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
	delete(r.remains.People, p.Record.ID)
	count := map[bool]int{true: 1}
	r.result.People++
	r.result.Reviews += count[done.InDoubt]
	r.result.NamesTaken += count[done.NameTaken]
	r.result.Unlinked += done.Unlinked
	return err
}
