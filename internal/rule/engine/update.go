package engine

import (
	"cmp"
	"errors"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// update writes the details that differ from the account as it was last seen.
func (t *Turn) update() error {
	before := t.record.Account.User
	after := t.record.Profile(before, t.at)
	if err := t.guard(before); isRefusal(err) {
		return t.unlessDoneByHand(err)
	} else if err != nil {
		return err
	}
	if same, err := t.trusted(); !same {
		return err
	}
	_, err := t.write(Call{Intent: lifecycle.Intent{Action: lifecycle.Update, User: after}, Changes: lifecycle.Diff(before, after)}, false)
	switch {
	case errors.Is(err, helix.ErrNotFound):
		return t.missing(before)
	case errors.Is(err, helix.ErrExists):
		return refusal.New(refusal.Conflict, "Helix says that another user has the new details of person %q. Correct one of the two, then replay. %v", t.record.ID, err)
	case err != nil:
		return rejected(err)
	}
	t.record = t.record.Seen(after)
	t.wrote(history.Entry{Action: history.Updated, Before: &before, After: &after})
	return nil
}

// unlessDoneByHand returns the refusal to change a protected account, unless
// someone has made that change in Helix.
func (t *Turn) unlessDoneByHand(refused error) error {
	user, err := t.read()
	if err != nil || user == nil || !t.record.UpToDate(*user, t.at) {
		return cmp.Or(err, refused)
	}
	t.record = t.record.Seen(*user)
	return nil
}

// verify reads the linked account, and unlinks it if it is gone.
func (t *Turn) verify() error {
	account := t.record.Account
	user, err := t.read()
	switch {
	case err != nil:
		return err
	case user == nil:
		t.note(history.Entry{Action: history.Vanished, Before: &account.User})
		t.record = t.record.Vanished(t.at)
	default:
		t.record = t.record.Verified(withFullName(*user, account.User), t.at)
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
