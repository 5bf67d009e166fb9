package employee

import (
	"fmt"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Moved is [Reading.Compare] for an id that the person no longer goes by. known is the ledger's
// record of that id, and present that of the one which has their account.
func (c Reading) Moved(r Record, known, present lifecycle.Record) Decision {
	if known.Respelt() == present.ID { // the next export has its zeros again
		r.ID = present.ID
		return c.Compare(r, present)
	}
	p := c.compare(r, known)
	// An earlier HR system may end everyone as it is wound up. An identity provider replaces none, and can miss a leaver.
	if (p.left || p.lastDay.IsSet()) && present.UserName != "" && len(present.Accounts()) > 0 && !present.Leaving() {
		p.notice = fmt.Sprintf("HR says that they leave, but their account is now that of %.200s, who is active at the identity provider. When they go, deactivate them there, or run 'helixprov dismiss %.200[1]s'.", present.ID)
	}
	p.weigh(known)
	return p.Decision
}
