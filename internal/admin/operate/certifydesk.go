package operate

import (
	"cmp"
	"context"
	"io/fs"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/certify"
)

// Certifications returns up to limit of them, the newest first but those that have ended last, and whether there are more.
func Certifications(ctx context.Context, s stack.Stack, limit int) (some []certify.Certification, more bool, err error) {
	all, err := s.Ledger().Certifications(ctx)
	var ended []certify.Certification
	for _, c := range all {
		if c.Ended() {
			ended = append(ended, c)
		} else {
			some = append(some, c)
		}
	}
	return append(some, ended...)[:min(limit, len(all))], len(all) > limit, err
}

// FindCertification returns one by its name, in any letter case, or fails with [ledger.ErrNoCertification].
func FindCertification(ctx context.Context, s stack.Stack, name string) (certify.Certification, error) {
	if certify.CheckName(name) != nil {
		return certify.Certification{}, ledger.ErrNoCertification
	}
	return s.Ledger().Certification(ctx, name)
}

// DeskPart returns up to limit of one decider's accounts by their holders' names, and where further ones begin, if any.
// It reads no other account. The zero decider is the operators.
func DeskPart(ctx context.Context, s stack.Stack, c certify.Certification, of certify.Decider, after string, limit int) (items []certify.Item, next string, err error) {
	if c.State != certify.Open && c.State != certify.Closing { // they are half written, or half cleared
		return nil, "", nil
	}
	items, more, err := s.Ledger().ItemsOf(ctx, c.Name, ledger.DeskOf(of.Address), after, limit)
	if more {
		next = items[len(items)-1].User.ID
	}
	order := func(i certify.Item) string {
		return strings.ToLower(cmp.Or(i.Called(), i.User.PrincipalID)) + "\x00" + i.Order()
	}
	slices.SortFunc(items, func(a, b certify.Item) int { return strings.Compare(order(a), order(b)) })
	return items, next, err
}

// OnDesk returns those of the given accounts that are one decider's.
func OnDesk(ctx context.Context, s stack.Stack, c certify.Certification, of certify.Decider, userIDs []string) ([]certify.Item, error) {
	return s.Ledger().Items(ctx, c.Name, ledger.DeskOf(of.Address), userIDs)
}

// FindEvidence returns the manifest of a closed certification. If there is none, it fails with [fs.ErrNotExist].
func FindEvidence(ctx context.Context, s stack.Stack, name string) (export.Manifest, error) {
	if certify.CheckName(name) != nil {
		return export.Manifest{}, fs.ErrNotExist
	}
	return export.ReadManifest(ctx, s.Audits().Certifications(), name)
}
