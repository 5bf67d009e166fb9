package provision

import (
	"fmt"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/helix"
)

// The dead letters that follow from the rules, and so can be foreseen.

// ChoiceRefusal is the dead letter for a choice that is Ambiguous, Taken or TooNew.
func ChoiceRefusal(personID string, choice match.Choice) *refusal.Error {
	switch choice.Verdict {
	case match.Taken:
		return TakenRefusal(personID, choice.Accounts[0])
	case match.TooNew:
		return TooNewRefusal(personID, choice.Accounts[0].User)
	default:
	}
	names := make([]string, len(choice.Accounts))
	for i, c := range choice.Accounts {
		names[i] = fmt.Sprintf("%q (user %s)", c.User.PrincipalID, c.User.ID)
	}
	return refusal.New(refusal.Ambiguous, "More than one account could be that of person %q: %s. Link the right one, or correct the others in Helix, then replay.",
		personID, strings.Join(names, ", "))
}

// TakenRefusal is the dead letter over an account that is another person's.
func TakenRefusal(personID string, h lifecycle.Holder) *refusal.Error {
	return refusal.New(refusal.Conflict, "The account %q (user %s) matches person %q, but is linked to person %q. "+
		"If they are the same person, link it to the new id. If not, correct the address or login, or wait until the other has left. Then replay.",
		h.User.PrincipalID, h.User.ID, personID, h.PersonID)
}

// TooNewRefusal is the dead letter of a leaver whose account may be a successor's.
func TooNewRefusal(personID string, user helix.User) *refusal.Error {
	return refusal.New(refusal.Conflict, "The account %q (user %s, created %q) matches person %q, but may have been made for someone else after they left. "+
		"If it is theirs, link it to them.", user.PrincipalID, user.ID, user.CreatedDateTime, personID)
}

// NoLoginRefusal is the dead letter of a joiner whose details give no login.
func NoLoginRefusal(personID string, cause error) *refusal.Error {
	return refusal.New(refusal.InvalidEvent, "No login can be made for person %q: %v. Send a newer onboard with person.principal_id.", personID, cause)
}

// LoginRefusal is the dead letter of a joiner whose login is that of an unlinked account.
func LoginRefusal(personID, login string, holder helix.User) *refusal.Error {
	return refusal.New(refusal.Conflict, "The login %q of person %q belongs to user %s, whose address is %q. "+
		"If that is their account, link it. If not, send a newer onboard with another person.principal_id.", login, personID, holder.ID, holder.Email)
}

// ProtectedRefusal is the dead letter of a step that would touch a protected account.
func ProtectedRefusal(personID string, user helix.User, why string) *refusal.Error {
	return refusal.New(refusal.Protected, "The account %q (user %s) of person %q is never changed or deleted, because %s. If the event is right, apply it by hand in Helix.",
		user.PrincipalID, user.ID, personID, why)
}

// MissingRefusal is the dead letter of an update whose account is gone.
func MissingRefusal(personID string, user helix.User) *refusal.Error {
	return refusal.New(refusal.AccountMissing, "The account %q (user %s) of person %q was deleted in Helix. The change is recorded. "+
		"Send a newer onboard to create the account again, or an offboard if they have left.", user.PrincipalID, user.ID, personID)
}

// UnmatchedRefusal is the dead letter of a leaver who cannot be looked for.
func UnmatchedRefusal(personID string) *refusal.Error {
	return refusal.New(refusal.Unmatched, "The leave of person %q is recorded, but they have no linked account, and no address or login to look for one by. "+
		"Send the offboard again with person.email or person.principal_id.", personID)
}
