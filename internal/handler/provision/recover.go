package provision

import (
	"context"
	"errors"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

const recovered = "Helix's reply was lost, and a later read showed the change"

// recoverIntent learns whether an earlier write took place, and records it if so.
func (j *job) recoverIntent(ctx context.Context) error {
	intent := *j.record.Intent
	if intent.Action == lifecycle.Create {
		return j.recoverCreate(ctx, intent)
	}
	before := j.record.Account.User
	user, err := j.read(before.ID)
	switch {
	case err != nil:
		return err
	case user == nil && intent.Action == lifecycle.Delete:
		j.deleted(intent.At, recovered)
	case user == nil:
		j.record.Intent = nil // the next step finds the account missing
	default:
		after := WithFullName(*user, before)
		j.record = j.record.Seen(after)
		if intent.Action == lifecycle.Update && anyApplied(lifecycle.Diff(before, intent.User), after) {
			j.wrote(history.Entry{Action: history.Updated, At: intent.At, Before: &before, After: &after, Detail: recovered})
		}
	}
	return nil
}

func anyApplied(c helix.Changes, user helix.User) bool {
	is := func(wanted, found string) bool { return wanted != "" && wanted == found }
	return is(c.Email, user.Email) || is(c.FirstName, user.FirstName) || is(c.LastName, user.LastName) || is(c.FullName, user.FullName)
}

func (j *job) recoverCreate(ctx context.Context, intent lifecycle.Intent) error {
	if err := j.worker.accounts.Refresh(j.budget.work, j.at, false); err != nil {
		return err
	}
	var holder *helix.User
	if id := j.worker.accounts.ByLogin(intent.User.PrincipalID); id != "" {
		var err error
		if holder, err = j.read(id); err != nil {
			return err
		}
	}

	settled := intent.At.Add(listing.MaxLag)
	switch {
	case holder != nil:
		return j.claim(ctx, intent, *holder)
	case !j.at.Before(settled), j.worker.dryRun:
		j.record.Intent = nil
		return nil
	case j.worker.role != event.Onboard || j.record.Want(j.at) != lifecycle.Present:
		j.remark("an account may have been created that Helix does not list yet")
		return j.waitUntil(lifecycle.DueFor(lifecycle.Recover, settled))
	}

	// The same login again either creates the account or shows that it exists.
	err := j.post(ctx, intent.User)
	if errors.Is(err, helix.ErrExists) {
		return errNotListedYet
	}
	if refused, ok := errors.AsType[*refusal.Error](err); ok && refused.Reason == refusal.Rejected {
		j.record.Intent = nil // the first try was refused too, and newer facts may fare better
		return nil
	}
	return err
}

// claim links the holder of the intended login, if the intent is what made it.
func (j *job) claim(ctx context.Context, intent lifecycle.Intent, holder helix.User) error {
	owner, err := j.worker.ledger.Owner(ctx, holder.ID)
	if err != nil {
		return err
	}
	if owner != "" || !strings.EqualFold(holder.Email, intent.User.Email) {
		j.record.Intent = nil
		return nil
	}
	holder = WithFullName(holder, intent.User)
	j.record = j.record.Created(holder, j.at)
	j.wrote(history.Entry{Action: history.Created, At: intent.At, After: &holder, Detail: recovered})
	return nil
}
