package ledger

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
)

// Hand takes an account from one person and gives it to another, in the name of by. If moves
// is set, the two are one person. See [lifecycle.Hand].
func (l *Ledger) Hand(ctx context.Context, fromID, toID string, link Link, moves bool, by string) error {
	link.User.Raw = nil
	return l.amendBoth(ctx, fromID, toID, by, func(from, to lifecycle.Record, now time.Time) (lifecycle.Record, lifecycle.Record, []history.Entry, error) {
		if !from.Has(link.User.ID) {
			return from, to, nil, fmt.Errorf("%q: %w", fromID, ErrNoAccount)
		}
		err := CanLink(to, link)
		from, to = lifecycle.Hand(from, to, link.User, link.Further, moves, now)
		return from, to, nil, err
	})
}

// takeOver approves a handover. One that is no longer as it was shown is asked about anew.
func (l *Ledger) takeOver(ctx context.Context, fromID, toID, proposalID, by, note string) error {
	stale := false
	err := l.amendBoth(ctx, fromID, toID, by, func(from, to lifecycle.Record, now time.Time) (lifecycle.Record, lifecycle.Record, []history.Entry, error) {
		to = to.Tidy(now)
		v := to.Waits.Step
		if v == nil || to.Proposal(*v, now).ID != proposalID {
			return from, to, nil, ErrNoReview
		}
		if stale = !match.StillAsks(to, from, *v, now); stale {
			return from, to.Rechecking(now), nil, nil
		}
		if err := CanLink(to, Link{User: *v.Account}); err != nil {
			return from, to, nil, err
		}
		entry := reviewEntry(history.Approved, to, *v, now)
		from, to = to.TakenOver(from, *v, now)
		if entry.By, entry.Note = by, note; to.Want(now) == lifecycle.Absent { // which leaves' lists go by
			entry.Event = to.End.Cause
		}
		return from, to, []history.Entry{entry}, nil
	})
	if err == nil && stale {
		return ErrNoReview
	}
	return err
}

// amendBoth changes two records in one transaction, so that an account is never nobody's, and no leave is lost
// between them. The entries that edit returns are the second's, beside one for each account that changes hands.
func (l *Ledger) amendBoth(ctx context.Context, fromID, toID, by string, edit func(from, to lifecycle.Record, now time.Time) (lifecycle.Record, lifecycle.Record, []history.Entry, error)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	// Once begun, it is seen through, or the leases would stay until their time is up.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), amendTime)
	defer cancel()
	now := l.now()
	var leases []*Lease
	defer func() {
		for _, lease := range leases {
			_ = lease.End(ctx, engine.Amended(lease.Record(), now)) // else it ends by itself
		}
	}()
	var records []lifecycle.Record
	for _, id := range []string{fromID, toID} {
		lease, err := l.Lease(ctx, id, now.Add(amendTime))
		if err != nil {
			return err
		}
		leases = append(leases, lease)
		pushed, err := l.ScimUser(ctx, id)
		if err != nil {
			return err
		}
		if records = append(records, lease.Record().Receive(pushed.Push, now)); lease.Record().Intent != nil {
			return fmt.Errorf("%q: %w", id, ErrUnsettled)
		}
	}
	from, to, gained, err := edit(records[0], records[1], now)
	if err != nil {
		return err
	}
	var lost []history.Entry
	for _, u := range slices.Backward(records[0].Accounts()) {
		if !from.Has(u.ID) {
			lost = append(lost, history.Entry{At: now, Action: history.Unlinked, Before: &u, By: by, Detail: history.HandedTo + toID})
			gained = append(gained, history.Entry{At: now, Action: history.Linked, After: &u, By: by, Detail: history.HandedOver + fromID})
		}
	}
	giving, errFrom := leases[0].writes(engine.Amended(from, now, lost...), "")
	taking, errTo := leases[1].writes(engine.Amended(to, now, gained...), "")
	if err := cmp.Or(errFrom, errTo); err != nil {
		return err
	}
	if err := l.commit(ctx, l.fitting(passing(giving, taking))); err != nil {
		return fmt.Errorf("save two people's records: %w", err)
	}
	leases = nil
	return nil
}

// passing joins two records' writes. An item that the first gives up needs no condition to be the second's.
func passing(giving, taking []write) (writes []write) {
	for _, w := range giving {
		i := slices.IndexFunc(taking, func(other write) bool { return other.key() == w.key() })
		if i < 0 {
			writes = append(writes, w)
		} else if put := taking[i].Put; put != nil {
			put.ConditionExpression, put.ExpressionAttributeValues = nil, nil
		}
	}
	return append(writes, taking...)
}
