package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/helix"
)

// maxNamesakes bounds the findings about one account, where many leavers have a placeholder for a name.
const maxNamesakes = 20

// noteLeaver keeps someone who has left for [inspector.lookalike]. Indexing the
// leavers, and not the accounts, spares all work on those that are linked.
func (in *inspector) noteLeaver(r lifecycle.Record) error {
	l, left := match.LeaverOf(r, in.listedAt)
	if !left {
		return nil
	}
	in.leaverIndex.Add(l)
	in.leaverIDs.set(in.leavers.len(), l.PersonID)
	return in.leavers.add(l)
}

// lookalike reports each leaver who may have an account, and whether there was one.
func (in *inspector) lookalike(u helix.User, standing match.Standing) (bool, error) {
	found, candidates := 0, in.leaverIndex.Candidates(u)
	slices.SortFunc(candidates, func(a, b int) int { return cmp.Compare(in.leaverIDs.at(a), in.leaverIDs.at(b)) })
	for _, number := range candidates {
		l, err := in.leavers.get(number)
		if err != nil {
			return false, err
		}
		sign := l.MayHave(u, standing)
		if sign == match.NoSign {
			continue
		}
		detail := fmt.Sprintf("%s; this account is linked to nobody, and has %s", leftOn(l.PersonID, l.Left), sign)
		if name := lifecycle.JoinNames(u); sign == match.TheirName && name != "" {
			detail += ", " + name
		}
		if err := in.report(report.PossibleLeaver, l.PersonID, u, detail); err != nil {
			return false, err
		}
		if found++; found == maxNamesakes {
			break
		}
	}
	return found > 0, nil
}
