package operate

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/internal/rule/protect"
	"github.com/helixprov/helixprov/internal/tenant/listing"
	"github.com/helixprov/helixprov/pkg/helix"
)

// CheckTenant adds to the result of [Leavers] the unlinked accounts that may be
// theirs. If it fails, leavers are as they were. progress may be nil.
func CheckTenant(ctx context.Context, s stack.Stack, leavers []leaver.Leaver, progress func(read, total int)) error {
	if len(leavers) == 0 {
		return nil
	}
	latest := map[string]*leaver.Leaver{}
	for i := range leavers {
		latest[leavers[i].PersonID] = &leavers[i]
	}
	found, err := findLookalikes(ctx, s, latest, progress)
	if err != nil {
		return err
	}
	for i := range leavers {
		leavers[i].TenantChecked = true
	}
	slices.SortFunc(found, func(a, b match.Lookalike) int { return strings.Compare(a.User.PrincipalID, b.User.PrincipalID) })
	for _, f := range found {
		latest[f.PersonID].MayHave(leaver.PossibleAccount{UserID: f.User.ID, PrincipalID: f.User.PrincipalID, Email: f.User.Email, Has: f.Sign})
	}
	return nil
}

func findLookalikes(ctx context.Context, s stack.Stack, wanted map[string]*leaver.Leaver, progress func(read, total int)) (found []match.Lookalike, err error) {
	client, err := s.Helix()
	if err != nil {
		return nil, err
	}
	self, err := client.UserInfo(ctx, helix.UserInfoOptions{})
	if err != nil {
		return nil, err
	}
	var sought match.Leavers
	linked, now, protected := map[string]bool{}, s.Now(), protect.Parse(s.ProtectedLogins)
	err = s.Ledger().Scan(ctx, ledger.Visitor{Record: func(r lifecycle.Record, _ time.Time) error {
		for _, u := range r.Accounts() {
			linked[u.ID] = true
		}
		if wanted[r.ID] != nil {
			if l, left := match.LeaverOf(r, now); left {
				sought.Add(l)
			}
		}
		return nil
	}})
	if err != nil {
		return nil, err
	}
	err = listing.Read(ctx, listing.WithProgress(client, progress), nil, func(u helix.User) error {
		found = append(found, sought.Lookalikes(u, match.Standing{Linked: linked[u.ID], Protected: protected.Why(u, self.ID) != ""})...)
		return nil
	})
	return found, err
}
