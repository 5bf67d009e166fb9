package provision

import (
	"cmp"
	"context"
	"errors"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// update writes the details that differ from the account as it was last seen.
func (j *job) update(ctx context.Context) error {
	before := j.record.Account.User
	after := j.record.Profile(before, j.at)
	if err := j.guard(before); err != nil {
		return j.unlessDoneByHand(err)
	}
	if same, err := j.samePerson(ctx); !same {
		return err
	}
	if j.worker.dryRun {
		j.outcome.Changes = history.Differences(before, after)
		return j.endDryRun(WouldUpdate, after)
	}
	err := j.write(ctx, j.lease.Save, lifecycle.Intent{Action: lifecycle.Update, User: after}, func() error {
		return j.worker.helix.UpdateUser(j.budget.work, before.ID, lifecycle.Diff(before, after))
	})
	switch {
	case errors.Is(err, helix.ErrNotFound):
		return MissingRefusal(j.task.personID, before)
	case errors.Is(err, helix.ErrExists):
		return refusal.New(refusal.Conflict, "Helix says that another user has the new details of person %q. Correct one of the two, then replay. %v", j.task.personID, err)
	case err != nil:
		return rejected(err)
	}
	j.worker.accounts.Note(after)
	j.record = j.record.Seen(after)
	j.wrote(history.Entry{Action: history.Updated, Before: &before, After: &after})
	return nil
}

// unlessDoneByHand returns the refusal to change a protected account, unless
// someone has made that change in Helix.
func (j *job) unlessDoneByHand(refused error) error {
	known := j.record.Account.User
	user, err := j.read(known.ID)
	if err != nil || user == nil || !j.record.UpToDate(*user, j.at) {
		return cmp.Or(err, refused)
	}
	j.record = j.record.Seen(*user)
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
		j.note(history.Entry{Action: history.Vanished, Before: &account.User})
		j.record = j.record.Vanished(j.at)
	default:
		j.record = j.record.Verified(WithFullName(*user, account.User), j.at)
	}
	return nil
}

// WithFullName fills in the full name, which Helix can leave out of a record,
// from what was known.
func WithFullName(read, known helix.User) helix.User {
	if read.FullName == "" {
		read.FullName = known.FullName
	}
	return read
}
