package operate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// withoutDoubles leaves out the ids of those who are among people under another.
func withoutDoubles(people []lifecycle.Record) []lifecycle.Record {
	return slices.DeleteFunc(slices.Clone(people), func(r lifecycle.Record) bool {
		return slices.ContainsFunc(people, func(other lifecycle.Record) bool { return other.ID == r.KnownAs() })
	})
}

// misspeltID returns the record of an id that is r's but for leading zeros, or nil.
func misspeltID(ctx context.Context, book *ledger.Ledger, r lifecycle.Record) (*lifecycle.Record, error) {
	other, err := book.Lead(ctx, lifecycle.Double{Of: r.ID, Misspelt: true}.Key())
	if other.Misspells() != r.ID {
		return nil, err
	}
	return &other, err
}

// ErrUnappliedLeave means that to forget an id would silence a leave.
var ErrUnappliedLeave = errors.New("it has a departure that was never applied")

// ToForget returns the ids to erase so that r is forgotten: any that misspells theirs and has their details too, and then theirs.
func ToForget(ctx context.Context, book *ledger.Ledger, r lifecycle.Record, now time.Time) (ids []string, err error) {
	if r.UnappliedLeave(now) {
		holder, err := book.Get(ctx, r.Misspells())
		if err != nil {
			return nil, err
		}
		if len(holder.Accounts()) > 0 && holder.Want(now) != lifecycle.Absent {
			return nil, fmt.Errorf("%w to %s; send a file with that id, or dismiss it", ErrUnappliedLeave, holder.ID)
		}
	}
	other, err := misspeltID(ctx, book, r)
	if other != nil && ledger.CanForget(*other, now) == nil {
		ids = append(ids, other.ID)
	}
	return append(ids, r.ID), err
}

// bothIDs returns the record that had the person's accounts, and a newer one that shares its leave, if any.
func bothIDs(ctx context.Context, book *ledger.Ledger, r lifecycle.Record) (first lifecycle.Record, double *lifecycle.Record, err error) {
	if id := cmp.Or(r.SharesLeaveOf(), r.RestoredWith()); id != "" {
		if first, err = book.Get(ctx, id); r.SharesLeaveOf() != "" {
			double = &r
		}
		return first, double, err
	}
	other, err := book.Lead(ctx, lifecycle.Double{Of: r.ID}.Key())
	if other.SharesLeaveOf() == r.ID {
		double = &other
	}
	return r, double, err
}
