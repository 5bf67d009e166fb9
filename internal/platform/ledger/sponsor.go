package ledger

import (
	"context"
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/sponsor"
	"github.com/helixprov/helixprov/pkg/event"
)

// Sponsor stores an order in the name of by. It fails with [ErrLinked] if its account has become another's.
func (l *Ledger) Sponsor(ctx context.Context, o sponsor.Order, by string) error {
	return l.amendBoth(ctx, o.Sponsor.ID, o.Record.ID, by, func(from, to lifecycle.Record, now time.Time) (lifecycle.Record, lifecycle.Record, []history.Entry, error) {
		return o.Apply(from, to, by, now)
	})
}

// An alert makes due all whom a sponsor answers for. It is one item beside the sponsor's
// record, so that it fits in that record's transaction, and needs none of their leases.
const sortAlert = "alert"

func (l *Lease) alertWrites(after lifecycle.Record) ([]write, error) {
	ids, now := lifecycle.Alerts(l.stored, after), l.ledger.now()
	if len(ids) == 0 {
		return nil, nil
	}
	alert, err := encode(key{recordKey(after.ID).pk, sortAlert}, ids)
	if err != nil {
		return nil, err
	}
	// By the time that it expires, each of them is due anyway.
	alert[attrFormat], alert[attrRevision], alert[attrExpires] = number(thirdFormat), text(l.owner), number(now.Add(lifecycle.SponsorRecheck).Unix())
	setDue(alert, after.ID, lifecycle.Due{At: now, Queue: event.Update, Recheck: true})
	return []write{l.ledger.put(alert, "", nil, nil)}, nil
}

func (r DueRecord) isAlert() bool { return r.key.sk == sortAlert }

// eachAlerted visits an alert once for each person in it.
func (l *Ledger) eachAlerted(ctx context.Context, alert DueRecord, visit func(DueRecord) error) error {
	found, err := l.get(ctx, alert.key)
	if err != nil {
		return fmt.Errorf("read a sponsor's alert: %w", err)
	}
	ids, err := decode[[]string](found)
	for i := 0; i < len(ids) && err == nil; i++ {
		alert.PersonID = ids[i]
		err = visit(alert)
	}
	return err
}
