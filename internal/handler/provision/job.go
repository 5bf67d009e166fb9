package provision

import (
	"cmp"
	"context"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// job is the work on one message.
type job struct {
	*Worker
	budget budget
	task   task

	lease *ledger.Lease // nil in a dry run
	saved time.Time     // when the last intent was stored, by the real clock
}

// run drives one turn of the engine. ctx is for the ledger, and j.budget.work for Helix.
func (j *job) run(ctx context.Context) (engine.Outcome, error) {
	record, err := j.load(ctx)
	if err != nil {
		return engine.Outcome{}, err
	}
	pushed, err := j.ledger.ScimUser(ctx, j.task.PersonID) // zero unless an identity provider has the person
	input := engine.Input{Statement: j.task.Statement, Push: pushed.Push, PushIsNew: pushed.Pending != ""}
	if j.lease != nil {
		input.Due = j.lease.Due
	}
	if err == nil && j.lease != nil && j.exports != nil && record.Unmentioned() { // as everyone is in a ledger that was lost
		err = j.budget.hearWitness()
	}
	turn := engine.Begin(&j.engine, record, input, j.now())
	if err == nil {
		err = function.Safely(func() error { return turn.Run(func(r engine.Request) engine.Answer { return j.answer(ctx, r) }) })
	}
	if refused := j.consumer.Refusal(j.task.msg, err); refused != nil {
		err = refused
	}
	change, outcome := turn.End(err)
	if j.lease == nil {
		return outcome, err
	}
	// Even a refusal waits for another try if this fails, so that it is not without its history.
	saveErr := j.lease.End(ctx, change)
	if saveErr == nil {
		_ = j.ledger.Received(ctx, pushed) // else the release function has it received again
	}
	return outcome, cmp.Or(saveErr, err)
}

func (j *job) load(ctx context.Context) (r lifecycle.Record, err error) {
	if j.dryRun {
		return j.ledger.Get(ctx, j.task.PersonID)
	}
	if j.lease, err = j.ledger.Lease(j.budget.work, j.task.PersonID, j.budget.leaseEnd); err != nil {
		return r, err
	}
	return j.lease.Record(), nil
}
