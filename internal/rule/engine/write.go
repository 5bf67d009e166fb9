package engine

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// orphanedAfter is when a step that failed comes due. Each retry comes sooner and
// moves that time on, so it is reached only if the message is gone, as when
// another delivery of it succeeded before there was a step to take.
const orphanedAfter = time.Hour

// change is record with the history so far, and when it next needs a worker.
func (t *Turn) change(record lifecycle.Record, refused bool, more ...history.Entry) Change {
	due := lifecycle.Sooner(record.Next(t.at), t.due)
	if step := record.Plan(t.at); step.Action != lifecycle.None && !refused && t.due.At.IsZero() {
		due = lifecycle.Sooner(due, lifecycle.DueFor(step.Action, t.at.Add(orphanedAfter)))
	}
	return Change{Record: record, Due: due, History: slices.Concat(t.entries, more)}
}

// Amended is the change that stores r after an operator's act. It is due at once if that calls for a step.
func Amended(r lifecycle.Record, now time.Time, entries ...history.Entry) Change {
	r = r.Tidy(now)
	due := r.Next(now)
	if step := r.Plan(now); step.Action != lifecycle.None {
		due = lifecycle.DueFor(step.Action, now)
	}
	return Change{Record: r, Due: due, History: entries}
}

// save makes record the turn's record, if it can be stored.
func (t *Turn) save(record lifecycle.Record, limited bool, more ...history.Entry) error {
	_, err := t.ask(Save{t.change(record, false, more...), limited})
	if err == nil {
		t.record, t.entries, t.retried = record, nil, nil
	}
	return err
}

// write stores an intent, has its call made, and returns a new account's id. Unless the
// call has succeeded or surely failed, the intent stays for the next try to recover.
func (t *Turn) write(c Call, limited bool) (userID string, err error) {
	c.At, c.Cause, c.User.Raw, c.Urgent = t.clock, t.step.Cause, nil, t.record.Urgent()
	intending, earlier := t.record, t.record.Intent
	intending.Intent = &c.Intent
	if err := t.save(intending, limited); err != nil {
		return "", err
	}
	a, err := t.ask(c)
	if err == nil || lacks(err) || mayHaveHappened(err) {
		return a.ID, err
	}
	if t.record.Intent = earlier; errors.Is(err, ErrDryRun) {
		return "", t.would(c)
	}
	return "", err
}

func mayHaveHappened(err error) bool {
	const throttled = 429
	e, ok := errors.AsType[*helix.Error](err)
	return ok && errors.Is(e, helix.ErrUnavailable) && e.Status != throttled
}

// would ends a dry run where the real one would write.
func (t *Turn) would(c Call) error {
	switch t.outcome.User = c.User; c.Action {
	case lifecycle.Create:
		t.outcome.Result = WouldCreate
	case lifecycle.Update:
		t.outcome.Result, t.outcome.Changes = WouldUpdate, history.Differences(t.record.Account.User, c.User)
	default:
		t.outcome.Result = WouldDelete
		t.warnOfExternal(c.User)
	}
	return errDone
}

// note adds an entry to the history. It is saved together with the record.
func (t *Turn) note(e history.Entry) { t.entries = append(t.entries, t.entry(e)) }

func (t *Turn) entry(e history.Entry) history.Entry {
	e.At, e.Event = cmp.Or(e.At, t.clock), cmp.Or(e.Event, t.step.Cause)
	return e
}

// wrote records a change to Helix.
func (t *Turn) wrote(e history.Entry) {
	if t.cfg.foresees() { // in a dry run it is an earlier run's, and stays for a real one to record
		return
	}
	if t.record.Unconfirmed() && e.Action != history.Updated {
		e.Detail = joinDetails(e.Detail, unconfirmed)
	}
	t.note(e)
	o := &t.outcome
	o.User, o.Writes = e.User(), append(o.Writes, e.Action)
	switch e.Action {
	case history.Created:
		o.Did(Created, e.User())
	case history.Deleted:
		o.Did(Deleted, e.User())
	default:
		if o.Changes = append(o.Changes, history.Differences(*e.Before, *e.After)...); o.Result != Created && o.Result != Adopted {
			o.Result = Updated
		}
	}
}

func joinDetails(a, b string) string {
	if a == "" {
		return b
	}
	return a + "; " + b
}
