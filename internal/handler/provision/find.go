package provision

import (
	"context"
	"errors"
	"fmt"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
)

// find adopts the person's account, or records that they have none.
func (j *job) find(ctx context.Context) error {
	found, err := j.adopt(ctx)
	if err == nil && !found {
		j.record = j.record.Noticing(j.record.Fingerprint(j.at))
		j.outcome.Result = NoAccount
	}
	return err
}

// adopt links the existing account that is the person's, or asks about one that
// may be. It reports whether there was either.
func (j *job) adopt(ctx context.Context) (found bool, err error) {
	if err := j.refreshAccounts(); err != nil {
		return false, err
	}
	candidates, err := j.holders(ctx, match.Candidates(j.record, j.at, j.worker.accounts))
	if err != nil {
		return false, err
	}
	choice := match.Choose(j.record, j.at, j.worker.rules.MatchOn, candidates)
	for _, id := range choice.Reused {
		j.remark(fmt.Sprintf("user %s was left alone: it was made after the person gave up the address or login", id))
	}
	switch choice.Verdict {
	case match.NoAccount:
		return false, nil
	case match.Link:
		return true, j.link(ctx, j.record.Adopted(choice.Accounts[0].User, j.at))
	case match.Review:
		if linked, approved := j.record.LinkApproved(choice.Review, j.at); approved {
			return true, j.link(ctx, linked)
		}
		j.ask(choice.Review)
		return true, nil
	case match.Taken:
		return false, j.taken(ctx, choice.Accounts[0])
	default:
		return false, ChoiceRefusal(j.task.personID, choice)
	}
}

// refreshAccounts makes the index recent enough for the message. Only a complete
// listing shows that a leaver has no account.
func (j *job) refreshAccounts() error {
	return j.worker.accounts.Refresh(j.budget.work, queue.AsOf(j.task.msg, j.budget.began), j.record.Want(j.at) == lifecycle.Absent)
}

// holders reads those of the accounts that still exist, and whose they are.
func (j *job) holders(ctx context.Context, userIDs []string) ([]lifecycle.Holder, error) {
	var holders []lifecycle.Holder
	for _, id := range userIDs {
		user, err := j.read(id)
		if err != nil {
			return nil, err
		}
		if user == nil {
			continue
		}
		owner, err := j.worker.ledger.Owner(ctx, id)
		if err != nil {
			return nil, err
		}
		holders = append(holders, lifecycle.Holder{User: *user, PersonID: owner})
	}
	return holders, nil
}

// link saves linked, the job's record with an account that was found.
func (j *job) link(ctx context.Context, linked lifecycle.Record) error {
	user := linked.Account.User
	if linked.Plan(j.at).Action != lifecycle.None {
		// A refused event should leave no link behind.
		if err := j.guard(user); err != nil {
			return err
		}
	}
	j.outcome.User = user
	// A leaver's link would outlast a correction or a cancel, so it waits for the deletion.
	if j.record.Want(j.at) == lifecycle.Absent {
		if err := j.delay(); err != nil {
			return err
		}
	}
	if j.worker.dryRun {
		j.record, j.outcome.Result = linked, WouldAdopt
		return nil
	}
	err := j.commit(ctx, j.lease.Save, linked, j.entry(history.Entry{Action: history.Adopted, After: &user}))
	if err == nil {
		j.outcome.Result = Adopted
	}
	return err
}

var errBeingRemoved = errors.New("the account with this address or login belongs to a leaver and is about to be deleted")

// awaitRemoval fails with errBeingRemoved if an account is a leaver's, whose
// removal is under way. A clash with it is then only a matter of waiting.
func (j *job) awaitRemoval(ctx context.Context, h lifecycle.Holder) error {
	// In this order, a push is seen even if a worker receives it meanwhile.
	pushed, err := j.worker.ledger.ScimUser(ctx, h.PersonID)
	if err != nil {
		return err
	}
	other, err := j.worker.ledger.Get(ctx, h.PersonID)
	now := j.worker.now()
	if other = other.Receive(pushed.Push, now); err == nil && (other.Account == nil || other.BeingRemoved(now) && j.worker.rules.Protected.Why(h.User, "") == "") {
		return errBeingRemoved
	}
	return err
}

// taken is the conflict over an account that is linked to someone else.
func (j *job) taken(ctx context.Context, h lifecycle.Holder) error {
	if err := j.awaitRemoval(ctx, h); err != nil {
		return err
	}
	return TakenRefusal(j.task.personID, h)
}
