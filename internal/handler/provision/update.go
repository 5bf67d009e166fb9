package provision

import (
	"context"
	"errors"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// update writes the details that differ from the account as it was last seen.
func (j *job) update(ctx context.Context) error {
	before := j.record.Account.User
	after := j.record.Profile(before, j.at)
	if err := j.guard(before); err != nil {
		return err
	}
	if same, err := j.samePerson(ctx); !same {
		return err
	}
	if j.worker.dryRun {
		return j.endDryRun(WouldUpdate, after)
	}
	err := j.write(ctx, j.lease.Save, lifecycle.Intent{Action: lifecycle.Update, User: after}, func() error {
		return j.worker.helix.UpdateUser(j.budget.work, before.ID, lifecycle.Diff(before, after))
	})
	switch {
	case errors.Is(err, helix.ErrNotFound):
		return queue.Refuse(queue.AccountMissing, "The account %q (user %s) of person %q was deleted in Helix. The change is recorded. "+
			"Send a newer onboard to create the account again, or an offboard if they have left.", before.PrincipalID, before.ID, j.task.personID)
	case errors.Is(err, helix.ErrExists):
		return queue.Refuse(queue.Conflict, "Helix says that another user has the new details of person %q. Correct one of the two, then replay. %v", j.task.personID, err)
	case err != nil:
		return rejected(err)
	}
	j.worker.accounts.Note(after)
	j.record = j.record.Seen(after)
	j.wrote(ledger.Entry{Action: ledger.Updated, Before: &before, After: &after})
	return nil
}

// verify reads the linked account, and unlinks it if it is gone.
func (j *job) verify() error {
	account := j.record.Account
	user, err := j.read(account.User.ID)
	switch {
	case err != nil:
		return err
	case user == nil:
		j.note(ledger.Entry{Action: ledger.Vanished, Before: &account.User})
		j.record = j.record.Vanished(j.at)
	default:
		j.record = j.record.Verified(withFullName(*user, account.User), j.at)
	}
	return nil
}

// withFullName fills in the full name, which Helix can leave out of a record,
// from what was known.
func withFullName(read, known helix.User) helix.User {
	if read.FullName == "" {
		read.FullName = known.FullName
	}
	return read
}
