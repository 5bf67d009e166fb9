package audit

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// reviews reports a record's open reviews. A held removal is reported as a leaver.
func (in *inspector) reviews(r lifecycle.Record) (err error) {
	for _, v := range r.Reviews() {
		if v.Kind == lifecycle.RemovalLimit {
			continue
		}
		p := r.Proposal(v, in.listedAt)
		if position, ok := in.users.position(p.Account.ID); ok {
			in.reviewed[position] = true
		}
		detail := fmt.Sprintf("%s since %s: %s Proposed: %s.", cmp.Or(v.BulkID, string(v.Kind)), day(v.At), v.Doubt, history.Describe(p))
		err = errors.Join(err, in.report(report.OpenReview, r.ID, p.Account, detail))
	}
	return err
}
