package provision

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// maxSteps ends a job that something keeps undoing. The longest real sequence
// is the deletion of a person's ordinary account and 20 further ones.
const maxSteps = 50

// errNotNow ends a job without failing it: the next step is not for now, not
// for this function, or left out of a dry run.
var errNotNow = errors.New("the next step is not taken now")

// job is the work on one message.
type job struct {
	worker  *Worker
	budget  budget
	task    task
	outcome *Outcome

	lease   *ledger.Lease // nil in a dry run
	at      time.Time     // the one time that the whole job plans for
	record  lifecycle.Record
	pushed  ledger.ScimUser // zero unless an identity provider has the person
	step    lifecycle.Step
	asked   *lifecycle.Review // the record's Hold when the job began
	entries []history.Entry   // not saved yet
	due     lifecycle.Due     // set if the job waits; else the record's dates decide
	refused bool              // whether the open step is left to the dead-letter queue
}

// run does the job. ctx is for the ledger, and j.budget.work for Helix.
func (j *job) run(ctx context.Context) error {
	if err := j.load(ctx); err != nil {
		return err
	}
	j.at, j.asked = j.worker.now(), j.record.Waits.Step
	err := function.Safely(func() error { return j.proceed(ctx) })
	if j.paused(ctx, err) {
		// The release function leaves the record due until the pause ends.
		j.due, j.outcome.Result, err = lifecycle.DueFor(j.step.Action, j.at), Paused, nil
	}
	if errors.Is(err, errNotNow) {
		err = nil
	}
	if refused := j.worker.consumer.Refusal(j.task.msg, err); refused != nil {
		j.noteRefusal(refused)
		err = refused
	}
	j.conclude()
	if j.lease == nil {
		return err
	}
	if saveErr := j.lease.End(ctx, j.change(j.record)); saveErr != nil {
		// Even a refusal waits for another try, so that it is not without its history.
		return saveErr
	}
	_ = j.worker.ledger.Received(ctx, j.pushed) // else the release function has it received again
	return err
}

// paused reports whether a step that failed with err waits for a pause to end.
// So does one that would be tried again, since a pause can outlast its retries.
func (j *job) paused(ctx context.Context, err error) bool {
	if _, refused := errors.AsType[*refusal.Error](err); err == nil || refused || errors.Is(err, errNotNow) || j.lease == nil || j.record.Urgent() {
		return false
	}
	if errors.Is(err, ledger.ErrPaused) {
		return true
	}
	pause, _ := j.worker.ledger.Paused(ctx) // if that fails too, the message is tried again
	return pause != nil && j.step.Action != lifecycle.None
}

func (j *job) load(ctx context.Context) (err error) {
	if j.worker.dryRun {
		j.record, err = j.worker.ledger.Get(ctx, j.task.personID)
		return err
	}
	if j.lease, err = j.worker.ledger.Lease(j.budget.work, j.task.personID, j.budget.leaseEnd); err == nil {
		j.record = j.lease.Record()
	}
	return err
}

// proceed merges the message, and takes steps until none is left.
func (j *job) proceed(ctx context.Context) error {
	events := j.task.wake.Events
	if j.task.event != nil {
		events = []event.Event{*j.task.event}
	}
	for _, e := range events {
		merged, err := j.record.Merge(e, j.worker.rules.Zone, j.at)
		if err != nil {
			return refusal.Invalid(err)
		}
		if !ledger.Fits(merged.Facts) {
			return refusal.New(refusal.InvalidEvent, "This person has too many scheduled changes and former addresses to store another. Replay it when some have taken effect.")
		}
		j.record = merged
	}
	if err := j.receive(ctx); err != nil {
		return err
	}
	j.record = j.record.Answered(j.task.wake.Answers, j.at)
	if w := j.task.wake.Withholding; w != nil {
		j.record = j.record.Withhold(*w, j.at)
	}

	for range maxSteps {
		j.record = j.record.Tidy(j.at)
		j.step = j.record.Plan(j.at)
		if owner := j.step.Action.Owner(); owner != "" && owner != j.worker.role && !j.worker.dryRun {
			j.remark(fmt.Sprintf("the next step is for the %s function", owner))
			return j.waitUntil(lifecycle.DueFor(j.step.Action, j.at))
		}
		if j.step.Action == lifecycle.None {
			return nil
		}
		if err := j.awaitHR(ctx); err != nil {
			return err
		}
		if err := j.takeAfresh(ctx); err != nil {
			return err
		}
	}
	return errors.New("the account keeps changing under the worker")
}

// receive merges the identity provider's latest word, whatever the message was for,
// so that no account is deleted after its user was reactivated.
func (j *job) receive(ctx context.Context) error {
	user, err := j.worker.ledger.ScimUser(ctx, j.task.personID)
	if err != nil || user.ID == "" {
		return err
	}
	push := user.Push
	received := j.record.Receive(push, j.at)
	if !ledger.Fits(received.Facts) {
		j.remark("the new details were not applied: the person has too many former ones")
		push.Start, push.Moves = event.Event{}, nil
		received = j.record.Receive(push, j.at)
	}
	j.record, j.pushed = received, user
	return nil
}

// takeAfresh takes a step as if its open review, if it has one, had never been
// asked for. The step asks again if the doubt is still there.
func (j *job) takeAfresh(ctx context.Context) error {
	open := j.record.Waits.Step
	if open == nil || !j.step.Action.Guarded() {
		return j.take(ctx)
	}
	j.record.Waits.Step = nil
	err := j.take(ctx)
	// An outage says nothing about the doubt.
	if err != nil && j.worker.consumer.Refusal(j.task.msg, err) == nil && j.lease != nil && j.lease.Record().Waits.Step == open {
		j.record.Waits.Step = open
	}
	return err
}

func (j *job) take(ctx context.Context) error {
	switch j.step.Action {
	case lifecycle.Recover:
		return j.recoverIntent(ctx)
	case lifecycle.Verify:
		return j.verify()
	case lifecycle.Find:
		return j.find(ctx)
	case lifecycle.Create:
		return j.create(ctx)
	case lifecycle.Update:
		return j.update(ctx)
	case lifecycle.Delete:
		return j.remove(ctx)
	default:
		return UnmatchedRefusal(j.task.personID)
	}
}

func (j *job) waitUntil(due lifecycle.Due) error {
	j.due, j.outcome.Result = due, Waiting
	return errNotNow
}

// endDryRun ends a dry run where the real one would write.
func (j *job) endDryRun(result Result, user helix.User) error {
	j.outcome.Result, j.outcome.User = result, user
	return errNotNow
}

func (j *job) remark(note string) { j.outcome.Notes = append(j.outcome.Notes, note) }

// conclude completes the outcome from the record as it is about to be saved.
func (j *job) conclude() {
	o, r := j.outcome, j.record
	o.DueAt = lifecycle.Sooner(r.NextDate(j.at), j.due).At
	if o.Result == Paused {
		o.DueAt = time.Time{}
	}
	if r.Account != nil && o.User.ID == "" {
		o.User = r.Account.User
	}
	switch {
	case o.Result != "":
	case r.Waits.Statement != nil && (j.task.wake.Withholding != nil || j.pushed.Pending != ""):
		o.Review(r, *r.Waits.Statement, j.at)
	case r.Waits.Step != nil:
		o.Review(r, *r.Waits.Step, j.at)
	case r.Rejected() && r.Want(j.at) == lifecycle.Absent:
		o.Result = Unchanged
		j.remark("an operator rejected this removal; only a newer offboard asks again")
	case r.Rejected():
		o.Result = Unchanged
		j.remark("an operator rejected this change; only other details ask again")
	case r.MovedTo() != "":
		o.Result = NoAccount
		j.remark("the account was handed to the id " + r.MovedTo() + ", and only that id's events reach it")
	case r.Waits.Delay.After(j.at):
		o.Result = Waiting
	case j.task.event != nil && j.takesEffectLater():
		o.Result = Waiting
	case r.Account == nil && r.Removed == nil:
		o.Result = NoAccount
	default:
		o.Result = Unchanged
	}

	if j.pushed.Pending != "" && r.OtherLogin() {
		j.remark("the userName is not the account's login, which Helix cannot change")
	}
	if j.task.event == nil || r.Account == nil {
		return
	}
	if given := j.task.event.Person.PrincipalID; given != "" && !strings.EqualFold(given, r.Account.User.PrincipalID) {
		j.remark("principal_id was not applied: Helix cannot change a login")
	}
	if given := j.task.event.Person.AuthType; given != "" && !strings.EqualFold(given, r.Account.User.AuthType) {
		j.remark("auth_type was not applied: Helix cannot change it")
	}
}

func (j *job) takesEffectLater() bool {
	effective, _ := j.task.event.Effective(j.worker.rules.Zone) // Merge has checked it
	dates := j.record.Dates(j.at)
	if j.task.event.Cancel || len(dates) == 0 || !effective.After(j.at) && !j.task.event.OccurredAt.After(j.at) {
		return false
	}
	if j.outcome.DueAt.IsZero() {
		j.outcome.DueAt = dates[0]
	}
	return true
}
