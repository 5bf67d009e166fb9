package plan

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// approveLeave says what follows from approving the withheld leave of someone who is not linked, and
// to which account. Only then is one looked for, so the steps are tried here and none is kept.
func (f *Forecast) approveLeave(r lifecycle.Record, v lifecycle.Review, at time.Time) (proposed string, account helix.User) {
	r = r.Decided(v, lifecycle.Approved, at)
	at = slices.MaxFunc([]time.Time{at, r.End.TakesEffect()}, time.Time.Compare)
	cfg := f.engine
	cfg.RemovalDelay = 0

	var logins []string
	t := engine.Begin(&cfg, r, engine.Input{}, at)
	err := t.Run(func(request engine.Request) engine.Answer {
		if c, calls := request.(engine.Call); calls && c.Action == lifecycle.Delete {
			if logins = append(logins, c.User.PrincipalID); len(logins) == 1 {
				account = c.User
			}
		}
		return f.look(request, &r)
	})
	change, _ := t.End(err)
	switch asked := change.Record.Waits.Step; {
	case len(logins) > 0:
		return "record the departure, and delete " + strings.Join(logins, " and "), account
	case err != nil:
		return "record the departure, whose deletion is then refused (" + strings.TrimSuffix(refusalText(err), ".") + ")", account
	case asked != nil:
		account = change.Record.Proposal(*asked, at).Account
		return "record the departure, and ask whether to delete " + cmp.Or(account.PrincipalID, "an account"), account
	}
	return "record the departure; no account has their name and address, so none is deleted", account
}
