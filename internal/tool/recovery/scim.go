package recovery

import (
	"cmp"
	"encoding/json"
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/handler/scimserver"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/scim"
	"github.com/helixprov/helixprov/pkg/helix"
)

// userOf returns the SCIM user that fits a record which exports have brought further. An identity
// provider sends only changes, so it must find each of its users, as active or not as it left them.
func userOf(p ledger.Person, since *Since) (ledger.ScimUser, error) {
	r, u := p.Record, p.User
	if account := r.Ordinary(); u.ID == "" && account != nil && ledger.IsScimID(r.ID) && len(since.entries[r.ID]) > 0 && r.UserName == "" {
		user, err := userFor(account.User)
		if err != nil {
			return u, fmt.Errorf("make the SCIM user %s again: %w", r.ID, err)
		}
		// As old as can be, so that a leave from the exports, and whatever the provider has said, outranks it.
		u = scimserver.Stored(ledger.ScimUser{ID: r.ID, Created: since.entries[r.ID][0].At}, user, lifecycle.Pushed{}, since.backup.Add(-time.Second))
	}
	if u.Resource == nil || !r.Leaving() || !r.End.Cause.OccurredAt.After(u.Push.At) {
		return u, nil
	}
	switch source := r.End.Cause.Source; {
	case source == lifecycle.ScimSource && u.Push.Active:
		return switched(u, false, r.End.Cause.OccurredAt.Add(-time.Nanosecond))
	case source == lifecycle.DismissSource && !u.Push.Active && r.End.Cause.OccurredAt.After(since.backup):
		// They may have been reactivated first. If the provider's saying so again were news, it would undo the dismissal.
		return switched(u, true, since.backup)
	}
	return u, nil
}

// switched changes u at a time before the record's own end, which so stays the one that counts.
func switched(u ledger.ScimUser, active bool, at time.Time) (ledger.ScimUser, error) {
	user, errUser := scim.Load(u.Resource)
	change, err := scim.ParsePatch(fmt.Appendf(nil, `{"Operations":[{"op":"replace","path":"active","value":%t}]}`, active))
	if err = cmp.Or(errUser, err); err == nil {
		user, err = change.Apply(user)
	}
	if err != nil {
		return u, fmt.Errorf("change the SCIM user %s: %w", u.ID, err)
	}
	return scimserver.Stored(u, user, lifecycle.Pushed{}, at), nil
}

func userFor(account helix.User) (scim.User, error) {
	type name struct {
		Given  string `json:"givenName,omitempty"`
		Family string `json:"familyName,omitempty"`
	}
	type address struct {
		Value string `json:"value,omitempty"`
		Type  string `json:"type"`
	}
	body, err := json.Marshal(struct {
		UserName string    `json:"userName"`
		Active   bool      `json:"active"`
		Name     name      `json:"name"`
		Emails   []address `json:"emails"`
	}{account.PrincipalID, true, name{account.FirstName, account.LastName}, []address{{account.Email, "work"}}})
	if err != nil {
		return scim.User{}, err
	}
	change, err := scim.ParseUser(body)
	if err != nil {
		return scim.User{}, err
	}
	return change.Apply(scim.User{})
}
