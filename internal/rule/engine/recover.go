package engine

import (
	"errors"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

const recovered = "Helix's reply was lost, and a later read showed the change"

// recoverIntent learns whether an earlier write took place, and records it if so.
func (t *Turn) recoverIntent() error {
	intent := *t.record.Intent
	if intent.Action == lifecycle.Create {
		return t.recoverCreate(intent)
	}
	before := t.record.Account.User
	user, err := t.read()
	switch {
	case err != nil:
		return err
	case user == nil && intent.Action == lifecycle.Delete:
		t.deleted(intent.At, recovered)
	case user == nil:
		t.record.Intent = nil // the next step finds the account missing
	default:
		after := withFullName(*user, before)
		if t.record = t.record.Seen(after); intent.Cause.Revokes() {
			t.record = t.record.InOrder(t.at)
		}
		if intent.Action == lifecycle.Update && anyApplied(lifecycle.Diff(before, intent.User), after) {
			t.wrote(history.Entry{Action: history.Updated, At: intent.At, Before: &before, After: &after, Detail: recovered})
		}
	}
	return nil
}

func anyApplied(c helix.Changes, user helix.User) bool {
	is := func(wanted, found string) bool { return wanted != "" && wanted == found }
	return is(c.Email, user.Email) || is(c.FirstName, user.FirstName) || is(c.LastName, user.LastName) || is(c.FullName, user.FullName)
}

func (t *Turn) recoverCreate(intent lifecycle.Intent) error {
	if err := t.list(t.at, false); err != nil {
		return err
	}
	holders, err := t.holders(t.facts.ByLogin(intent.User.PrincipalID))
	settled := intent.At.Add(ListingLag)
	switch {
	case err != nil:
		return err
	case len(holders) > 0:
		t.claim(intent, holders[0])
		return nil
	case !t.at.Before(settled), t.cfg.foresees():
		t.record.Intent = nil
		return nil
	case t.cfg.Role != event.Onboard || !t.stillWanted(intent):
		t.remark("an account may have been created that Helix does not list yet")
		return t.waitUntil(lifecycle.DueFor(lifecycle.Recover, settled))
	}

	// The same login again either creates the account or shows that it exists.
	err = t.post(intent.User, intent.Remake)
	if errors.Is(err, helix.ErrExists) {
		return errNotListedYet
	}
	if refused, ok := errors.AsType[*refusal.Error](err); ok && refused.Reason == refusal.Rejected {
		t.record.Intent = nil // the first try was refused too, and newer facts may fare better
		return nil
	}
	return err
}

func (t *Turn) stillWanted(create lifecycle.Intent) bool {
	want := t.record.Want(t.at)
	return want == lifecycle.Present || want == lifecycle.AsIs && create.Remake != nil
}

// claim links the holder of the intended login, if the intent is what made it.
func (t *Turn) claim(intent lifecycle.Intent, h lifecycle.Holder) {
	if h.PersonID == "" && strings.EqualFold(h.User.Email, intent.User.Email) {
		user := withFullName(h.User, intent.User)
		t.record = t.record.Created(user, t.at)
		t.wrote(history.Entry{Action: history.Created, At: intent.At, After: &user, Detail: recovered}.Restoring(intent.Remake))
	}
	t.record.Intent = nil
}
