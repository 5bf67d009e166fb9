package operate

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// Operators only move a certification from one state to the next. The audit function does the
// work that follows, since it alone may list the tenant for the record, and write evidence.

// ErrNotOpen means that a certification takes no decision in its state.
var ErrNotOpen = errors.New("the certification is not open")

// CheckOpen says why c takes no decisions, if so.
func CheckOpen(c certify.Certification) error {
	if c.State != certify.Open {
		return fmt.Errorf("%w: %s is %s", ErrNotOpen, c.Name, c.State)
	}
	return nil
}

// StartCertification has c, which [certify.New] gave, frozen and opened. It fails with [ledger.ErrNameUsed],
// unless the one of that name and date is still starting, and then it asks again.
func StartCertification(ctx context.Context, s stack.Stack, c certify.Certification) error {
	// The evidence outlasts a lost ledger.
	switch _, err := export.ReadManifest(ctx, s.Audits().Certifications(), c.Name); {
	case err == nil, errors.Is(err, export.ErrUnreadable):
		return ledger.ErrNameUsed
	case !errors.Is(err, fs.ErrNotExist):
		return err
	}
	book := s.Ledger()
	err := book.AddCertification(ctx, c)
	if there, _ := book.Certification(ctx, c.Name); errors.Is(err, ledger.ErrNameUsed) && there.State == certify.Starting && there.Due == c.Due {
		err = nil
	}
	if err != nil {
		return err
	}
	return Advance(ctx, s, c)
}

// Advance asks the audit function to go on with starting or closing c. To ask again does no harm.
func Advance(ctx context.Context, s stack.Stack, c certify.Certification) error {
	_, err := s.Send(context.WithoutCancel(ctx), event.AuditSearch, queue.Certify{Name: c.Name}.Body())
	return err
}

// Removals returns the accounts that closing c would remove, by decider and login. With a limit above zero, it returns only so many.
func Removals(ctx context.Context, s stack.Stack, c certify.Certification, limit int) ([]certify.Item, error) {
	if limit == 0 {
		limit = math.MaxInt
	}
	items, err := s.Ledger().RemovalsIn(ctx, c.Name, limit)
	SortItems(items)
	return items, err
}

// SortItems orders items by decider and login.
func SortItems(items []certify.Item) {
	slices.SortFunc(items, func(a, b certify.Item) int { return strings.Compare(a.Order(), b.Order()) })
}

// CloseCertification ends the decisions of shown, which was read before its removals were, and has those carried
// out. It fails with [ledger.ErrMovedOn] if they have changed since. If it is closing already, it only asks again.
func CloseCertification(ctx context.Context, s stack.Stack, shown certify.Certification, by string) error {
	if err := CanClose(s, shown); err != nil {
		return err
	}
	if shown.State == certify.Closing {
		return Advance(ctx, s, shown)
	}
	return end(ctx, s, shown, certify.Closing, by)
}

// ErrRemovesNothing means that a certification with removals cannot be closed yet.
var ErrRemovesNothing = errors.New("the stack is in a dry run, and removes no account")

// CanClose says why c cannot be closed, if so.
func CanClose(s stack.Stack, c certify.Certification) error {
	switch {
	case s.IsDryRun() && c.Remove > 0:
		return ErrRemovesNothing
	case c.State == certify.Closing:
		return nil
	}
	return CheckOpen(c)
}

// CancelCertification ends one that was started by mistake. It removes no account, and leaves no evidence.
func CancelCertification(ctx context.Context, s stack.Stack, shown certify.Certification, by string) error {
	if err := CheckOpen(shown); err != nil && shown.State != certify.Starting {
		return err
	}
	return end(ctx, s, shown, certify.Cancelled, by)
}

func end(ctx context.Context, s stack.Stack, c certify.Certification, to certify.State, by string) error {
	from := c.State
	c.State, c.EndedBy, c.EndedAt, c.Problem = to, by, s.Now().UTC(), ""
	if err := s.Ledger().SaveCertification(ctx, c, from); err != nil {
		return err
	}
	return Advance(ctx, s, c)
}

// ItemsOf returns all of the accounts of one that has not ended.
func ItemsOf(ctx context.Context, s stack.Stack, c certify.Certification) ([]certify.Item, error) {
	items := make([]certify.Item, 0, c.Accounts)
	err := s.Ledger().EachItem(ctx, c.Name, func(i certify.Item) error { items = append(items, i); return nil })
	return items, err
}

// LinesOf returns a line for each of c's accounts. Those of a closed one come from its evidence.
func LinesOf(ctx context.Context, s stack.Stack, c certify.Certification) (lines []certify.Line, err error) {
	if c.State == certify.Closed {
		for cells, err := range rowsOf(ctx, s.Audits().Certifications(), c.Name, export.DecisionsCSV) {
			if err != nil {
				return nil, err
			}
			lines = append(lines, certify.LineOf(cells))
		}
		return lines, nil
	}
	items, err := ItemsOf(ctx, s, c)
	SortItems(items)
	for _, i := range items {
		lines = append(lines, i.Line())
	}
	return lines, err
}

// Removing counts those of a closing certification's removals that are ordered, and wait for a worker.
func Removing(ctx context.Context, s stack.Stack, removals []certify.Item) (waiting int, err error) {
	ids := make([]string, len(removals))
	for n, i := range removals {
		ids[n] = i.RecordID()
	}
	err = s.Ledger().Each(ctx, ids, func(r lifecycle.Record) { waiting += len(r.Revocations()) })
	return waiting, err
}
