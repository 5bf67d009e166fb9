package ledger

import (
	"context"
	"time"

	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Revoke orders the removal of an account of c's. It fails with [ErrChanged] or [ErrLinked] if that has changed hands.
func (l *Ledger) Revoke(ctx context.Context, c certify.Certification, i certify.Item) error {
	return l.amend(ctx, i.RecordID(), func(r lifecycle.Record, now time.Time) (lifecycle.Record, history.Entry, error) {
		switch {
		case r.Intent != nil:
			return r, history.Entry{}, ErrUnsettled
		case i.PersonID != "" && !r.Has(i.User.ID):
			return r, history.Entry{}, ErrChanged
		}
		r, order := r.Revoke(i.User, c.Name, i.Decision.By, now)
		return r, history.Entry{
			Action: history.Revoked, Event: order.Cause, Before: &order.User, By: order.By, Note: i.Decision.Note,
			Detail: "decided in the certification " + c.Name + ", which " + c.EndedBy + " closed",
		}, nil
	})
}
