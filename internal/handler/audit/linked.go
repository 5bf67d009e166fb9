package audit

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// person checks one record, as of the time of the listing.
func (in *inspector) person(r lifecycle.Record, saved time.Time) error {
	at := in.listedAt
	want := r.Want(at)
	if r.Intent != nil && r.Intent.Action == lifecycle.Create {
		for _, position := range in.users.byLogin.find(r.Intent.User.PrincipalID) {
			in.explained[position] = true
		}
	}
	if r.Removed != nil && r.Removed.At.After(at) { // it was deleted while the audit ran
		if position, ok := in.users.position(r.Removed.User.ID); ok {
			in.explained[position] = true
		}
	}
	if want == lifecycle.Absent && !r.Impersonal() {
		if err := errors.Join(in.suspect(r), in.noteLeaver(r)); err != nil {
			return err
		}
	}

	if err := in.reviews(r); err != nil {
		return err
	}
	in.logins.noteHandover(r)
	in.noteUnapplied(r)

	for _, user := range r.Accounts() {
		position, listed := in.users.position(user.ID)
		if listed {
			in.owner.set(position, r.ID)
			in.overdue[position] = want == lifecycle.Absent
		}
		if listed && want == lifecycle.Absent && (r.Account == nil || user.ID != r.Account.User.ID) {
			if err := in.leaver(r, user); err != nil {
				return err
			}
		}
	}

	unlinked := helix.User{Email: r.Email.At(at).Value, PrincipalID: r.Login.At(at).Value}
	switch {
	case r.Account != nil:
		return in.account(r, saved)
	case want == lifecycle.Absent, r.Barred() != nil, r.MovedTo() != "", r.Waits.Step != nil, saved.After(at): // the last, since a worker is at it
		return nil
	case r.Misspells() != "" && r.Plan(at).Action == lifecycle.None:
		return nil
	case want == lifecycle.Present && r.Disowned() != nil && r.Plan(at).Action == lifecycle.None:
		return in.report(report.AccountMissing, r.ID, unlinked, fmt.Sprintf("an operator unlinked their account on %s; link another, or offboard this id", day(r.Disowned().At)))
	case want == lifecycle.Present:
		return in.report(report.AccountMissing, r.ID, unlinked, fmt.Sprintf("started on %s, and has no linked account yet", day(r.Start.Effective)))
	case r.Start != nil, r.Impersonal():
		return nil
	case r.Removed != nil:
		return in.report(report.AccountMissing, r.ID, r.Removed.User, "the departure was withdrawn or postponed after the account was deleted, and no onboard describes a new one")
	case !r.Moved.IsZero() && !r.Email.At(at).Cause.FromIntake(): // intake tells of everyone, with an account or without
		return in.report(report.UnmatchedUpdate, r.ID, unlinked, fmt.Sprintf("HR sent an update on %s, but no onboard, and no account is linked", day(r.Moved)))
	}
	return nil
}

// account checks a person's linked account.
func (in *inspector) account(r lifecycle.Record, saved time.Time) error {
	var user helix.User
	var err error
	position, exists := in.users.position(r.Account.User.ID)
	if exists {
		user, err = in.users.get(position)
	}
	// The listing may be older than the record, lag behind a new user, or leave out a deactivated one.
	if !exists || saved.After(in.listedAt) && len(drift(r, user, in.listedAt)) > 0 {
		user, err = in.reread(r.Account.User.ID)
		if exists = err == nil; errors.Is(err, helix.ErrNotFound) {
			err = nil
		}
	}

	absent := r.Want(in.listedAt) == lifecycle.Absent
	switch {
	case err != nil:
		return err
	case absent && exists:
		return in.leaver(r, user)
	case absent:
		return nil
	case !exists:
		return in.report(report.AccountMissing, r.ID, r.Account.User, "the linked account was deleted outside this stack")
	}
	if why := r.Unanswered(in.listedAt); why != "" {
		return in.unanswered(r, user, why)
	}
	if r.MissingFromHR() {
		return in.report(report.MissingFromHR, r.ID, user, "the last read of everyone did not have them, and they keep their account")
	}
	if r.Unmentioned() && saved.Add(24*time.Hour).Before(in.listedAt) {
		return in.report(report.Unmanaged, r.ID, user, "it is linked to an id that HR has never named, so no departure will remove it; if the id is mistyped, unlink it")
	}
	if at, why := r.WithheldLeave(); why != "" && !at.After(in.listedAt) {
		err = in.report(report.LeaverPresent, r.ID, user, "their source says that they have left; "+why)
	} else if why := r.Disputed(in.listedAt); why != "" {
		err = in.report(report.Restored, r.ID, user, fmt.Sprintf("%s; an operator restored them on %s", why, day(r.Undone().At)))
	} else if r.Inactive {
		err = in.report(report.LeaverPresent, r.ID, user, "the identity provider has them inactive, and an operator has withdrawn or put off the departure")
	}
	if r.Waits.Step != nil || r.Account.Further { // a review says what differs
		return err
	}
	for _, detail := range drift(r, user, later(saved, in.listedAt)) {
		err = errors.Join(err, in.report(report.Drift, r.ID, user, detail))
	}
	return errors.Join(err, in.login(r, user))
}

func later(a, b time.Time) time.Time { return slices.MaxFunc([]time.Time{a, b}, time.Time.Compare) }

// leaver reports an account that is still linked to someone who has left.
func (in *inspector) leaver(r lifecycle.Record, user helix.User) error {
	if why := r.Unanswered(in.listedAt); why != "" {
		return in.unanswered(r, user, why)
	}
	if v := r.Waits.Step; v != nil && v.Kind == lifecycle.Unsponsored { // no deletion is overdue, and the review is a finding
		return nil
	}
	why := cmp.Or(r.WhyKept(in.listedAt), "the removal was refused, is still being tried, or waits for a pause to end")
	return in.report(in.leaverKind(r), r.ID, user, fmt.Sprintf("%s; %s", leftOn(r.ID, r.End.Effective), why))
}

func leftOn(personID string, t time.Time) string {
	if lifecycle.IsSponsored(personID) {
		return "the sponsorship ended on " + day(t)
	}
	return "left on " + day(t)
}

// unanswered reports an account that is linked, and still nobody's.
func (in *inspector) unanswered(r lifecycle.Record, user helix.User, why string) error {
	return in.report(report.Unmanaged, r.ID, user, "nobody answers for this account: "+why)
}

// leaverKind keeps the grace, which is as configured, from raising the alarm every day.
func (in *inspector) leaverKind(r lifecycle.Record) report.Kind {
	if r.InGrace(in.listedAt) {
		return report.InGrace
	}
	return report.LeaverPresent
}

func drift(r lifecycle.Record, found helix.User, at time.Time) []string {
	var details []string
	for _, d := range history.Differences(found, r.Profile(found, at)) {
		if d.Field != "full_name" || d.From != "" { // Helix can leave it out
			details = append(details, fmt.Sprintf("%s: expected %q, found %q", d.Field, d.To, d.From))
		}
	}
	return details
}
