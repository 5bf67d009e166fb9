package operate

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// RemovalTarget returns how soon a stack's leavers must lose their accounts.
func RemovalTarget(s stack.Stack) (time.Duration, error) {
	settings := s.Env(io.Discard).Settings()
	hours := settings.Count("REMOVAL_TARGET_HOURS", leaver.DefaultTargetHours)
	return time.Duration(hours) * time.Hour, settings.Err()
}

// Leavers returns those whose employment ended after from, and by to and now, in that order. It judges by the default target.
func Leavers(ctx context.Context, book *ledger.Ledger, from, to, now time.Time, zone *time.Location) ([]leaver.Leaver, error) {
	leavers, _, err := LeaversAndRestored(ctx, book, from, to, now, zone, leaver.DefaultTargetHours*time.Hour)
	return leavers, err
}

// LeaversAndRestored also returns the entries that have undone a leave of that time, for whoever holds the list against HR's.
func LeaversAndRestored(ctx context.Context, book *ledger.Ledger, from, to, now time.Time, zone *time.Location, target time.Duration) (leavers []leaver.Leaver, restored []history.Entry, err error) {
	var records []lifecycle.Record
	entries := map[string][]history.Entry{}
	err = book.Scan(ctx, ledger.Visitor{
		Record: func(r lifecycle.Record, _ time.Time) error {
			if leaver.Concerns(r) {
				records = append(records, r)
			}
			return nil
		},
		Entry: func(e history.Entry) error {
			if e.Whole = nil; leaver.Needs(e) {
				entries[e.PersonID] = append(entries[e.PersonID], e)
			}
			if e.Action == history.Restored && e.Left.After(from) && !e.Left.After(to) && lifecycle.IsEmployee(e.PersonID) && e.Event.Source != lifecycle.ScopeSource {
				restored = append(restored, e)
			}
			return nil
		},
	})
	leavers = []leaver.Leaver{}
	left := map[string]bool{}
	for _, r := range records {
		left[r.ID] = r.HasLeft(now)
	}
	for _, r := range records {
		if left[r.Misspells()] { // the right id is listed
			continue
		}
		for _, l := range leaver.Of(r, entries[r.ID], now, target) {
			if l.LeftAt.After(from) && !l.LeftAt.After(to) {
				l.LastDay = lifecycle.LastDay(l.LeftAt, zone)
				leavers = append(leavers, l)
			}
		}
	}
	slices.SortFunc(leavers, func(a, b leaver.Leaver) int {
		return cmp.Or(a.LeftAt.Compare(b.LeftAt), strings.Compare(a.PersonID, b.PersonID))
	})
	slices.SortFunc(restored, func(a, b history.Entry) int { return strings.Compare(a.ID, b.ID) })
	return leavers, restored, err
}
