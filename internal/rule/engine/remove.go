package engine

import (
	"errors"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

const externalWarning = "an external user loses their rights, but can still sign in: block them at the identity provider too"

// delay ends the turn if a leaver's account may not be deleted yet.
func (t *Turn) delay() error {
	var delayed bool
	if t.record, delayed = t.record.Delayed(t.cfg.RemovalDelay, t.at); !delayed {
		return nil
	}
	if t.record.InGrace(t.at) {
		t.remark("the deletion waits for ScimGraceHours; a reactivation until then keeps the account")
	} else {
		t.remark("the deletion waits for RemovalDelayHours; a cancel until then keeps the account")
	}
	return t.waitUntil(lifecycle.DueFor(lifecycle.Delete, t.record.Waits.Delay))
}

// remove deletes the linked account, having read it once more.
func (t *Turn) remove() error {
	if err := t.delay(); err != nil {
		return err
	}
	user, err := t.read()
	if err != nil {
		return err
	}
	if user == nil {
		t.vanished()
		return nil
	}
	if review := t.record.EndInDoubt(t.cfg.Zone); review != nil {
		t.review(*review)
		return nil
	}
	if err := t.guard(*user); isRefusal(err) {
		return t.passProtected(*user, err)
	} else if err != nil {
		return err
	}
	if t.record.MayBeSuccessors(*user) {
		return t.tooNew(*user)
	}
	if same, err := t.trusted(); !same {
		return err
	}
	intent := lifecycle.Intent{Action: lifecycle.Delete, User: *user, Whole: user.Raw, Left: t.record.End.Effective}
	_, err = t.write(Call{Intent: intent}, !t.record.Approved() && !t.record.Urgent())
	switch {
	case errors.Is(err, ErrLimit):
		t.review(lifecycle.Review{Kind: lifecycle.RemovalLimit})
	case errors.Is(err, helix.ErrNotFound):
		t.vanished()
	case err != nil:
		return rejected(err)
	default:
		t.deleted(t.clock, "")
	}
	return nil
}

// passProtected gives the person's next account its turn, so that a protected one
// does not keep the others alive. When only such are left, it returns the refusal.
func (t *Turn) passProtected(user helix.User, refused error) error {
	for _, next := range t.record.Also {
		if err := t.guard(next.User); isRefusal(err) {
			continue
		} else if err != nil {
			return err
		}
		same, err := t.trusted()
		if same {
			t.record = t.record.Seen(user).Turning(next.User.ID)
		}
		return err
	}
	return refused
}

// deleted records that the record's intent to delete has been carried out.
func (t *Turn) deleted(at time.Time, detail string) {
	intent := t.record.Intent
	if t.warnOfExternal(intent.User) {
		detail = joinDetails(detail, externalWarning)
	}
	entry := history.Entry{Action: history.Deleted, At: at, Before: &intent.User, Whole: intent.Whole, Left: intent.Left, Detail: detail}
	if t.record = t.record.Seen(intent.User); intent.Cause.Revokes() {
		if order := t.record.Revocation(intent.User.ID); order != nil {
			entry.By = order.By
		}
		t.record = t.record.Revoked(intent.Cause.ID, at)
	} else {
		t.record = t.record.Gone(intent.Cause.OccurredAt, at)
	}
	t.wrote(entry)
}

// vanished records that someone else has deleted a leaver's account.
func (t *Turn) vanished() {
	user := t.record.Account.User
	t.note(history.Entry{Action: history.Vanished, Before: &user, Left: t.record.End.Effective})
	t.record = t.record.Gone(t.step.Cause.OccurredAt, t.clock)
	t.alreadyGone(user)
}

func (t *Turn) alreadyGone(user helix.User) {
	if t.outcome.Result != Deleted {
		t.outcome.Result, t.outcome.User = NoAccount, user
	}
	t.remark("the account had already been deleted")
}

func (t *Turn) warnOfExternal(user helix.User) bool {
	external := user.Type == helix.ExternalPerson
	if external {
		t.remark(externalWarning)
	}
	return external
}
