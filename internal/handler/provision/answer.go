package provision

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// answer answers the engine from Helix and the ledger.
func (j *job) answer(ctx context.Context, request engine.Request) (a engine.Answer) {
	switch r := request.(type) {
	case engine.List:
		a.Index, a.Err = j.accounts, j.accounts.Refresh(j.budget.work, cmp.Or(r.Since, queue.AsOf(j.task.msg, j.budget.began)), r.Complete)
	case engine.Read:
		a.Accounts, a.Err = j.read(ctx, r)
	case engine.Self:
		a.ID, a.Err = j.self(j.budget.work)
	case engine.Others:
		a.Records, a.Err = j.ledger.Others(ctx, r.Leads)
	case engine.Claimant:
		a.Accounts, a.Err = j.ledger.Claimant(ctx, r.Address)
	case engine.CheckPause:
		a.Err = j.checkPause(ctx)
	case engine.AskHR:
		_, a.Err = queue.Send(ctx, j.sqs, j.intakeURL, queue.Read{PersonID: j.task.PersonID, Before: r.For, Deletion: j.role == event.Offboard}.Body())
	case engine.Save:
		a.Err = j.save(ctx, r)
	case engine.Call:
		a.ID, a.Err = j.call(ctx, r)
	}
	a.At = j.now()
	return a
}

func (j *job) read(ctx context.Context, r engine.Read) (found []lifecycle.Holder, err error) {
	for _, id := range r.UserIDs {
		var h lifecycle.Holder
		err := j.bounded(func() (err error) {
			h.User, err = j.helix.GetUser(j.budget.work, id)
			return err
		})
		if errors.Is(err, helix.ErrNotFound) {
			j.accounts.Forget(id)
			continue
		}
		if err == nil && r.Owners {
			h.PersonID, err = j.ledger.Owner(ctx, id)
		}
		if err != nil {
			return nil, err
		}
		j.accounts.Note(h.User)
		found = append(found, h)
	}
	return found, nil
}

func (j *job) checkPause(ctx context.Context) error {
	pause, err := j.ledger.Paused(ctx)
	if pause != nil {
		return engine.ErrPaused
	}
	return err
}

func (j *job) save(ctx context.Context, s engine.Save) error {
	defer func() { j.saved = time.Now() }()
	switch {
	case j.dryRun:
		return nil
	case s.Record.Intent != nil && !j.hasTime():
		return errOutOfTime
	case s.Limited:
		return j.lease.Admit(ctx, s.Change, j.engine.RemovalLimit)
	}
	return j.lease.Save(ctx, s.Change)
}

// hasTime reports whether a call to Helix has a fair chance to end within
// j.budget.work, which cuts it off a reserve before the lease ends.
func (j *job) hasTime() bool { return j.now().Add(2 * j.budget.reserve).Before(j.budget.leaseEnd) }

// PauseLag is how long after its intent a call to Helix may begin without a new
// look at the pause. Only a call that queues behind slow ones is later than that.
const PauseLag = 500 * time.Millisecond

func (j *job) call(ctx context.Context, c engine.Call) (userID string, err error) {
	if j.dryRun {
		return "", engine.ErrDryRun
	}
	u := c.User
	err = j.bounded(func() (err error) {
		if time.Since(j.saved) > PauseLag && !c.Urgent {
			err = j.checkPause(ctx)
		}
		switch {
		case err != nil:
		case !j.hasTime(): // the save may have stalled, and another worker may hold the lease by now
			err = errOutOfTime
		case c.Action == lifecycle.Create:
			u.ID, err = j.helix.CreateUser(j.budget.work, helix.NewUser{
				PrincipalID: u.PrincipalID, AuthType: u.AuthType, Email: u.Email, FirstName: u.FirstName, LastName: u.LastName, FullName: u.FullName,
			})
		case c.Action == lifecycle.Update:
			err = j.helix.UpdateUser(j.budget.work, u.ID, c.Changes)
		default:
			err = j.helix.DeleteUser(j.budget.work, u.ID)
		}
		return err
	})
	if err == nil && c.Action == lifecycle.Delete {
		j.accounts.Forget(u.ID)
	} else if err == nil {
		j.accounts.Note(u)
	}
	return u.ID, err
}
