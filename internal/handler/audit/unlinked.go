package audit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/match"
	"github.com/helixprov/helixprov/pkg/helix"
)

// suspect notes the accounts that have a leaver's address or login.
func (in *inspector) suspect(r lifecycle.Record) error {
	clues := r.Clues(in.listedAt)
	var had helix.User
	if r.Account != nil {
		had = r.Account.User
	} else if r.Removed != nil {
		had = r.Removed.User
	}
	positions := slices.Concat(
		in.users.byAddress.find(clues.Address.Value), in.users.byAddress.find(had.Email),
		in.users.byLogin.find(clues.Login.Value), in.users.byLogin.find(had.PrincipalID),
	)
	for _, former := range clues.Former {
		for _, position := range in.users.byAddress.find(former.Value) {
			user, err := in.users.get(position)
			if err != nil {
				return err
			}
			if clues.Match(user).Any() {
				positions = append(positions, position)
			}
		}
	}
	if v := r.Waits.Step; v != nil && v.Account != nil {
		if position, ok := in.users.position(v.Account.ID); ok {
			positions = append(positions, position)
		}
	}
	for _, id := range r.PassedOver() {
		if passed, ok := in.users.position(id); ok {
			positions = slices.DeleteFunc(positions, func(position int) bool { return position == passed })
		}
	}
	own, listed := in.users.position(had.ID)
	slices.Sort(positions)
	for _, position := range slices.Compact(positions) {
		in.suspects = append(in.suspects, suspect{position, r.ID, r.End.Effective, listed && position == own, r.Waits.Step != nil, in.leaverKind(r)})
	}
	return nil
}

// tenant makes the findings that need the whole ledger to have been seen.
func (in *inspector) tenant(protected func(helix.User) bool) error {
	in.scanned = true
	slices.SortStableFunc(in.suspects, func(a, b suspect) int { return cmp.Compare(a.personID, b.personID) })
	if err := in.reportUnapplied(); err != nil {
		return err
	}
	var errs []error
	get := func(position int) helix.User {
		user, err := in.users.get(position)
		if err != nil {
			errs = append(errs, err)
		}
		return user
	}
	note := func(kind report.Kind, personID string, u helix.User, detail string) {
		if err := in.report(kind, personID, u, detail); err != nil {
			errs = append(errs, err)
		}
	}

	for _, l := range in.logins.unexplained() {
		note(report.Drift, l.personID, helix.User{ID: l.userID, PrincipalID: l.login, Email: l.email}, l.detail())
	}
	for _, s := range in.suspects {
		if in.owner.at(s.position) != "" || in.explained[s.position] {
			continue
		}
		user := get(s.position)
		detail := "an unlinked account has their address or login"
		if created, ok := user.Created(); s.sameID {
			detail = "the account that was deleted is still listed"
		} else if s.reviewed {
			detail = "an account that may be theirs waits for a review"
		} else if ok && created.After(s.left) {
			detail += ", and was created on " + day(created) + ": they came back, or it was given to someone else"
		}
		in.explained[s.position] = true
		note(s.kind, s.personID, user, fmt.Sprintf("%s; %s", leftOn(s.personID, s.left), detail))
	}
	for _, set := range in.users.byAddress.shared() {
		if owner := in.owner.at(set[0]); owner != "" && !slices.ContainsFunc(set, func(position int) bool { return in.owner.at(position) != owner }) {
			continue // an operator has said that all are one person's
		}
		for _, position := range set {
			note(report.DuplicateEmail, in.owner.at(position), get(position), fmt.Sprintf("%d accounts have this address", len(set)))
		}
	}
	for position := range in.users.len() {
		if in.owner.at(position) != "" || in.explained[position] {
			continue
		}
		user := get(position)
		standing := match.Standing{Protected: protected(user)}
		if named, err := in.lookalike(user, standing); err != nil {
			errs = append(errs, err)
		} else if !named && !standing.Protected && !in.reviewed[position] {
			note(report.Unmanaged, "", user, "no person from HR is linked to this account")
		}
	}
	return errors.Join(errs[:min(len(errs), 1)]...)
}
