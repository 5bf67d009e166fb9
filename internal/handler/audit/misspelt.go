package audit

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// unapplied is a leave that HR gave under a misspelt id, and the account that it was meant for.
type unapplied struct {
	position int
	personID string // the misspelt one
	detail   string
}

func (in *inspector) noteUnapplied(r lifecycle.Record) {
	if !r.UnappliedLeave(in.listedAt) {
		return
	}
	if position, listed := in.users.position(r.StepReview().Account.ID); listed {
		in.unapplied = append(in.unapplied, unapplied{position, r.ID, fmt.Sprintf("%s, says HR under the id %s, which has other leading zeros; %s; send the file again with its ids as text",
			leftOn(r.ID, r.End.Effective), r.ID, r.WhyKept(in.listedAt))})
	}
}

// reportUnapplied needs the whole ledger to have been seen, since the account is on another record.
func (in *inspector) reportUnapplied() error {
	slices.SortFunc(in.unapplied, func(a, b unapplied) int { return cmp.Compare(a.personID, b.personID) })
	for _, u := range in.unapplied {
		if in.owner.at(u.position) == "" || in.overdue[u.position] { // each is a finding already
			continue
		}
		user, err := in.users.get(u.position)
		if err == nil {
			err = in.report(report.LeaverPresent, in.owner.at(u.position), user, u.detail)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
