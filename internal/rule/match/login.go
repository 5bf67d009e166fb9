package match

import (
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/login"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Login returns the login for r's new account: the one that was given, else that of
// their last account if it is free, else the pattern's. The result can be taken
// only where no number may be added to it.
func Login(r lifecycle.Record, now time.Time, pattern login.Pattern, index Index) (string, error) {
	// Where an id has gone to someone else, neither's login may go to the other.
	last, onboarded := r.LastAccount(), helix.User{Email: r.Start.Email, FirstName: r.Start.FirstName, LastName: r.Start.LastName}
	anothers := Unrelated(onboarded, r.Profile(onboarded, now))
	if given := r.GivenLogin(); given != "" && (r.UserName != "" || !anothers || last.ID == "") {
		return given, nil
	}
	// A correction that overtook its onboard counts, if the onboard alone would have been stopped.
	if first := r.LoginDetails(now).Email; anothers || len(index.ByAddress(first)) > 0 || index.ByLogin(first) != "" {
		r = r.Noticing(lifecycle.Stopped{})
	}
	details, clash := r.LoginDetails(now), r.Clash()
	if last.PrincipalID != "" && index.ByLogin(last.PrincipalID) == "" && !Unrelated(last, details) &&
		(clash == nil || !clash.Lasting || !strings.EqualFold(clash.Login, last.PrincipalID)) {
		return last.PrincipalID, nil
	}
	name, err := pattern.For(login.Person{ID: r.ID, Email: details.Email, FirstName: details.FirstName, LastName: details.LastName})
	for n := 1; ; n++ {
		if choice := login.Number(name, n); err != nil || !pattern.Numbered() || index.ByLogin(choice) == "" {
			return choice, err
		}
	}
}
