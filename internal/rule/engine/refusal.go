package engine

import (
	"errors"
	"fmt"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// unclear is the dead letter for a choice that is Ambiguous, Taken or TooNew.
func (t *Turn) unclear(choice match.Choice) error {
	switch choice.Verdict {
	case match.Taken:
		return t.linkedToAnother(choice.Accounts[0])
	case match.TooNew:
		return t.tooNew(choice.Accounts[0].User)
	default:
	}
	names := make([]string, len(choice.Accounts))
	for i, c := range choice.Accounts {
		names[i] = fmt.Sprintf("%q (user %s)", c.User.PrincipalID, c.User.ID)
	}
	return refusal.New(refusal.Ambiguous, "More than one account could be that of person %q: %s. Link the right one, or correct the others in Helix, then replay.",
		t.record.ID, strings.Join(names, ", "))
}

// linkedToAnother is the dead letter over an account that is another person's.
func (t *Turn) linkedToAnother(h lifecycle.Holder) error {
	return refusal.New(refusal.Conflict, "The account %q (user %s) matches person %q, but is linked to person %q. "+
		"If they are the same person, link it to the new id. If not, correct the address or login, or wait until the other has left. Then replay.",
		h.User.PrincipalID, h.User.ID, t.record.ID, h.PersonID)
}

// tooNew is the dead letter of a leaver whose account may be a successor's.
func (t *Turn) tooNew(user helix.User) error {
	return refusal.New(refusal.Conflict, "The account %q (user %s, created %q) matches person %q, but may have been made for someone else after they left. "+
		"If it is theirs, link it to them.", user.PrincipalID, user.ID, user.CreatedDateTime, t.record.ID)
}

// noLogin is the dead letter of a joiner whose details give no login.
func (t *Turn) noLogin(cause error) error {
	return refusal.New(refusal.InvalidEvent, "No login can be made for person %q: %v. Send a newer onboard with person.principal_id.", t.record.ID, cause)
}

// loginTaken is the dead letter of a joiner whose login is that of an unlinked account.
func (t *Turn) loginTaken(login string, holder helix.User) error {
	return refusal.New(refusal.Conflict, "The login %q of person %q belongs to user %s, whose address is %q. "+
		"If that is their account, link it. If not, send a newer onboard with another person.principal_id.", login, t.record.ID, holder.ID, holder.Email)
}

// guard refuses a write to a protected account.
func (t *Turn) guard(user helix.User) error {
	self, err := t.ask(Self{})
	if why := t.cfg.Protected.Why(user, self.ID); err == nil && why != "" {
		return refusal.New(refusal.Protected, "The account %q (user %s) of person %q is never changed or deleted, because %s. If the event is right, apply it by hand in Helix.",
			user.PrincipalID, user.ID, t.record.ID, why)
	}
	return err
}

func isRefusal(err error) bool {
	_, refused := errors.AsType[*refusal.Error](err)
	return refused
}

// missing is the dead letter of an update whose account is gone.
func (t *Turn) missing(user helix.User) error {
	return refusal.New(refusal.AccountMissing, "The account %q (user %s) of person %q was deleted in Helix. The change is recorded. "+
		"Send a newer onboard to create the account again, or an offboard if they have left.", user.PrincipalID, user.ID, t.record.ID)
}

// unmatched is the dead letter of a leaver who cannot be looked for.
func (t *Turn) unmatched() error {
	return refusal.New(refusal.Unmatched, "The departure of person %q is recorded, but they have no linked account, and no address or login to look for one by. "+
		"Send the offboard again with person.email or person.principal_id.", t.record.ID)
}

// rejected turns Helix's refusal of the data in a write into a dead letter.
func rejected(err error) error {
	if errors.Is(err, helix.ErrRejected) {
		return refusal.New(refusal.Rejected, "Helix refused the data. Correct it at its source, and send a newer event. %v", err)
	}
	return err
}
