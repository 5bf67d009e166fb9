package recovery

import (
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
		began := since.entries[r.ID][0].At
		u = scimserver.Stored(ledger.ScimUser{ID: r.ID, Created: began}, user, lifecycle.Pushed{}, began)
	}
	end := r.End
	if u.Resource == nil || !u.Push.Active || !r.Leaving() || end.Cause.Source != lifecycle.ScimSource || !end.Cause.OccurredAt.After(u.Push.At) {
		return u, nil
	}
	user, err := scim.Load(u.Resource)
	if err != nil {
		return u, fmt.Errorf("read the SCIM user %s: %w", u.ID, err)
	}
	// Just before the record's own end, which so stays the one that counts.
	return scimserver.Stored(u, user.Deactivated(), lifecycle.Pushed{}, end.Cause.OccurredAt.Add(-time.Nanosecond)), nil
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
