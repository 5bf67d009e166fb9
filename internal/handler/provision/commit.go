package provision

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// orphanedAfter is when a step that failed comes due. Each retry comes sooner and
// moves that time on, so it is reached only if the message is gone, as when
// another delivery of it succeeded before there was a step to take.
const orphanedAfter = 4 * queue.MaxDelay

// change is record with the history so far, and when it next needs a worker.
func (j *job) change(record lifecycle.Record, more ...history.Entry) ledger.Change {
	due := lifecycle.Sooner(record.Next(j.at), j.due)
	if step := record.Plan(j.at); step.Action != lifecycle.None && !j.refused && j.due.At.IsZero() {
		due = lifecycle.Sooner(due, lifecycle.DueFor(step.Action, j.at.Add(orphanedAfter)))
	}
	return ledger.Change{Record: record, Due: due, History: slices.Concat(j.entries, more)}
}

// saver is a way to save a change under the job's lease.
type saver func(context.Context, ledger.Change) error

// commit makes record the job's record, if it can be saved.
func (j *job) commit(ctx context.Context, save saver, record lifecycle.Record, more ...history.Entry) error {
	if err := save(ctx, j.change(record, more...)); err != nil {
		return err
	}
	j.record, j.entries = record, nil
	return nil
}

// PauseLag is how long after its intent a call to Helix may begin without a new
// look at the pause. Only a call that queues behind slow ones is later than that.
const PauseLag = 500 * time.Millisecond

// write stores an intent and then makes its call to Helix. Unless the call has
// succeeded or surely failed, the intent stays for the next try to recover.
func (j *job) write(ctx context.Context, save saver, intent lifecycle.Intent, call func() error) error {
	earlier := j.record.Intent
	intent.At, intent.Cause, intent.User.Raw = j.worker.now(), j.step.Cause, nil
	intending := j.record
	intending.Intent = &intent
	if !j.hasTime() {
		return errOutOfTime
	}
	if err := j.commit(ctx, save, intending); err != nil {
		return err
	}
	saved := time.Now()
	err := j.worker.bounded(func() error {
		if time.Since(saved) > PauseLag && !j.record.Urgent() {
			if pause, err := j.worker.ledger.Paused(ctx); err != nil || pause != nil {
				return cmp.Or(err, ledger.ErrPaused)
			}
		}
		// The save may have stalled, and another worker may hold the lease by now.
		if !j.hasTime() {
			return errOutOfTime
		}
		return call()
	})
	if e, ok := errors.AsType[*helix.Error](err); err != nil && (!ok || !errors.Is(e, helix.ErrUnavailable) || e.Status == http.StatusTooManyRequests) {
		j.record.Intent = earlier
	}
	return err
}

// hasTime reports whether a call to Helix has a fair chance to end within
// j.budget.work, which cuts it off a reserve before the lease ends.
func (j *job) hasTime() bool {
	return j.worker.now().Add(2 * j.budget.reserve).Before(j.budget.leaseEnd)
}

// note adds an entry to the history. It is saved together with the record.
func (j *job) note(entry history.Entry) { j.entries = append(j.entries, j.entry(entry)) }

func (j *job) entry(e history.Entry) history.Entry {
	if e.At.IsZero() {
		e.At = j.worker.now()
	}
	if e.Event == (lifecycle.Cause{}) {
		e.Event = j.step.Cause
	}
	return e
}

// wrote records a change to Helix.
func (j *job) wrote(entry history.Entry) {
	if j.worker.dryRun { // it found an earlier run's write, which stays for a real run to record
		return
	}
	if j.record.Unconfirmed() && entry.Action != history.Updated {
		entry.Detail = joinDetails(entry.Detail, unconfirmed)
	}
	j.note(entry)
	o := j.outcome
	o.User = entry.User()
	switch entry.Action {
	case history.Created:
		o.Result, o.writes = Created, append(o.writes, metric.Created)
	case history.Deleted:
		o.Result, o.writes = Deleted, append(o.writes, metric.Deleted)
	default:
		o.Changes = append(o.Changes, history.Differences(*entry.Before, *entry.After)...)
		o.writes = append(o.writes, metric.Updated)
		if o.Result != Created && o.Result != Adopted {
			o.Result = Updated
		}
	}
}

func (j *job) noteRefusal(refused *refusal.Error) {
	entry := history.Entry{Action: history.Refused, Reason: string(refused.Reason), Detail: refused.Detail}
	if j.task.event != nil {
		entry.Event = lifecycle.CauseOf(*j.task.event)
	}
	if j.record.Account != nil {
		entry.Before = &j.record.Account.User
	}
	j.note(entry)
	j.noteStopped()
	j.refused = true
}

// read gets an account from Helix. The result is nil if it does not exist.
func (j *job) read(userID string) (*helix.User, error) {
	var user helix.User
	err := j.worker.bounded(func() (err error) {
		user, err = j.worker.helix.GetUser(j.budget.work, userID)
		return err
	})
	if errors.Is(err, helix.ErrNotFound) {
		j.worker.accounts.Forget(userID)
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	j.worker.accounts.Note(user)
	return &user, nil
}

// guard refuses a write to a protected account.
func (j *job) guard(user helix.User) error {
	self, err := j.worker.self(j.budget.work)
	if err != nil {
		return err
	}
	if why := j.worker.rules.Protected.Why(user, self); why != "" {
		return ProtectedRefusal(j.task.personID, user, why)
	}
	return nil
}

// rejected turns Helix's refusal of the data in a write into a dead letter.
func rejected(err error) error {
	if errors.Is(err, helix.ErrRejected) {
		return refusal.New(refusal.Rejected, "Helix refused the data. Correct it in HR and send a newer event. %v", err)
	}
	return err
}
