package lifecycle

import (
	"cmp"
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// LoginDetails returns the details that a new account's login is made from: the
// onboard's, as corrected before it took effect. What HR recorded later does not
// count, so that the login does not depend on which event arrives first. After a
// creation was stopped, all corrections count.
func (r Record) LoginDetails(now time.Time) helix.User {
	until := r.Start.TakesEffect()
	if r.Stopped() {
		until = later(until, now)
	}
	corrected := func(f Field, original string) string {
		for _, v := range slices.Backward(f) {
			if !v.From.After(now) && !v.Cause.OccurredAt.After(until) && v.Cause.OccurredAt.After(r.Start.Cause.OccurredAt) {
				return v.Value
			}
		}
		return original
	}
	return helix.User{
		Email: corrected(r.Email, r.Start.Email), FirstName: corrected(r.FirstName, r.Start.FirstName), LastName: corrected(r.LastName, r.Start.LastName),
	}
}

// GivenLogin returns the login that a new account must have, or "" if one is to be made.
func (r Record) GivenLogin() string { return cmp.Or(r.UserName, r.Start.PrincipalID) }

// NewAccount returns the account to create with a login. authType is the default.
func (r Record) NewAccount(login, authType string, now time.Time) helix.User {
	return r.Profile(helix.User{PrincipalID: login, AuthType: cmp.Or(r.Start.AuthType, authType), Type: helix.Person}, now)
}

// LastAccount returns the person's latest account that is gone, or the zero User.
func (r Record) LastAccount() helix.User {
	if gone := cmp.Or(r.Lost, r.Removed); gone != nil {
		return gone.User
	}
	return helix.User{}
}
