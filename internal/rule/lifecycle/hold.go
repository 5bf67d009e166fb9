package lifecycle

import (
	"cmp"
	"strconv"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

// A worker looks at an open review again after as long as it has been open, within these bounds.
const (
	firstRecheck = time.Hour
	lastRecheck  = 24 * time.Hour
)

// StepReview returns the review of the next step, be it open or decided, or nil.
func (r Record) StepReview() *Review { return cmp.Or(r.Waits.Step, r.Verdict()) }

// withHold returns r with v, which may be nil, as its [Record.StepReview].
func (r Record) withHold(v *Review) Record {
	if v == r.StepReview() {
		return r
	}
	r.Waits.Step, r.Rulings = nil, dropAll[verdict](r.Rulings)
	if v.Is(Undecided) {
		r.Waits.Step = v
	} else if v != nil {
		r.Rulings = add(r.Rulings, Ruling(verdict{v}))
	}
	return r
}

// Asking returns r with its next step held for an operator. If earlier, which
// may be nil, is the same question and still open, it keeps its age.
func (r Record) Asking(v Review, earlier *Review, now time.Time) Record {
	v.State, v.At = Undecided, now
	if v.Kind != RemovalLimit {
		if earlier.Is(Undecided) && earlier.Basis == r.basis(now) && earlier.same(v) {
			v.At = earlier.At
		}
		v.Cause, v.Recheck = r.step(now).Cause, now.Add(min(max(now.Sub(v.At), firstRecheck), lastRecheck))
	}
	return r.withDoubleOf(v).holding(v, now)
}

func (r Record) holding(v Review, now time.Time) Record {
	if r.Want(now) == Absent {
		v.Leave = r.End.Cause.OccurredAt
	}
	if v.Kind != RemovalLimit {
		v.Basis = r.basisOf(v, now)
	}
	return r.withHold(&v)
}

func (v *Review) same(other Review) bool {
	account := func(v Review) string {
		if v.Account == nil {
			return ""
		}
		return details(*v.Account)
	}
	return v.Kind == other.Kind && account(*v) == account(other)
}

// LinkApproved returns r with the account of v, if an operator has approved that
// very link. The approval then covers the step that was shown to follow it.
func (r Record) LinkApproved(v Review, now time.Time) (Record, bool) {
	if !r.Approved() || !r.Verdict().same(v) {
		return r, false
	}
	return r.Adopted(*v.Account, now).holding(*r.Verdict(), now), true
}

// Vouched reports whether an operator has seen HR's details beside the linked
// account, and approved the next step.
func (r Record) Vouched() bool {
	return r.Urgent() || r.Account.Further || r.Approved() && r.Verdict().Kind != RemovalLimit
}

// ApproveRemoval returns r, who is leaving, with their removal outside the limit.
// If it is yet to come, the approval is for that time and no other.
func (r Record) ApproveRemoval(now time.Time) Record {
	v := Review{Kind: RemovalLimit, State: Approved, At: now, Leave: r.End.Cause.OccurredAt}
	if r.Want(now) != Absent {
		v.Ahead = r.End.Effective
	}
	return r.withHold(&v)
}

// basis changes whenever a review would have to show something else.
func (r Record) basis(now time.Time) string {
	if r.Account != nil && r.Revocation(r.Account.User.ID) != nil { // it is in r.Account only for that
		r = r.Turning(r.Accounts()[0].ID)
	}
	hr := r.Profile(helix.User{}, now)
	texts := []string{strconv.Itoa(int(r.Want(now))), details(hr), hr.FullName}
	if r.Account != nil {
		if left := r.AsLeft(now).Profile(helix.User{}, now); Diff(hr, left) != (helix.Changes{}) {
			texts = append(texts, details(left))
		}
		_, retractable := r.Retracted()
		return digest(append(texts, details(r.Account.User), r.Login.At(now).Value, strconv.FormatBool(retractable))...)
	}
	return digest(append(texts, r.clueTexts(now)...)...)
}

// basisOf lets the rejection of a misspelt id stand when a leave under it is withdrawn.
func (r Record) basisOf(v Review, now time.Time) string {
	if v.State == Rejected && v.BulkID == RespeltIDs {
		return digest(details(r.Profile(helix.User{}, now)))
	}
	return r.basis(now)
}

// hold returns the review of the next step, if it still applies at now.
func (r Record) hold(now time.Time) *Review {
	v := r.StepReview()
	if v == nil {
		return nil
	}
	absent := r.Want(now) == Absent
	switch {
	case !v.Ahead.IsZero():
		if !r.Leaving() || !r.End.Effective.Equal(v.Ahead) {
			return nil
		}
	case v.Kind == RemovalLimit && !absent, v.Kind != RemovalLimit && v.Basis != r.basisOf(*v, now):
		return nil
	case v.State == Rejected && absent && r.End.Cause.OccurredAt.After(v.Leave): // a newer offboard asks again
		return nil
	case v.State == Approved && r.step(now).Action == None: // it has been carried out
		return nil
	}
	return v
}

// stops reports whether v keeps the steps that write, or link, from being taken at now.
func (v *Review) stops(now time.Time) bool {
	return v.Is(Rejected) || v.Is(Undecided) && (v.Recheck.IsZero() || now.Before(v.Recheck))
}

// Delayed returns r with its deletion put off until delay after the leave was
// recorded, and reports whether that time is yet to come. The time is fixed
// once, so that a sender who repeats a leave cannot put it off for ever.
func (r Record) Delayed(delay time.Duration, now time.Time) (Record, bool) {
	recorded := r.End.Cause.OccurredAt
	if r.End.Cause.Source == ScimSource {
		recorded = r.End.Effective // for a DELETE, that of the deactivation before it
	}
	if until := recorded.Add(max(delay, r.End.Grace)); r.Waits.Delay.IsZero() && !r.Urgent() && until.After(now) {
		r.Waits.Delay = until
	}
	return r, r.Waits.Delay.After(now)
}

// Delay names the parameter that a delayed deletion waits for.
func (r Record) Delay(now time.Time) string {
	if r.InGrace(now) {
		return "ScimGraceHours"
	}
	return "RemovalDelayHours"
}

// Tidy returns r without the reviews, rulings and delay that no longer apply, and with
// the account in r.Account that the next step is about.
func (r Record) Tidy(now time.Time) Record {
	if r = r.arranged(now).withoutSpentRevocations().withoutSpentRestoration(now); r.Account != nil && r.End != nil && r.hold(now) == nil {
		r = r.withHold(nil).withoutStrays(now)
	}
	if r = r.withHold(r.hold(now)); r.Urgent() && (r.Want(now) != Absent || !r.hasAccounts() && r.Intent == nil) {
		r.Rulings = dropAll[urgent](r.Rulings)
	}
	if r.Waits.HR != nil && r.Intent == nil && r.scheduledByHR(now).IsZero() {
		r.Waits.HR = nil
	}
	if r.Waits.Statement != nil && !r.Waits.Statement.IsNotice() && r.moot(*r.Waits.Statement, now) {
		r.Waits.Statement = nil
	}
	if !r.LeaveInDoubt() || r.pastItsLeave(now) {
		r.Waits.Leave = nil
	}
	if r.Sponsorship != nil && !r.InSponsorship(now) {
		r = r.withSponsorPresent()
	}
	if r.Want(now) != Absent {
		r.Waits.Delay = time.Time{}
	}
	return r
}

// WhyKept says what keeps a leaver's account from being deleted, if the record shows it.
func (r Record) WhyKept(now time.Time) string {
	switch {
	case r.Held():
		return "the removal is held by the removal limit"
	case r.Waits.Step != nil, r.LeaveInDoubt():
		return awaitsReview
	case r.Waits.Delay.After(now):
		return r.Delay(now) + " puts the removal off until " + r.Waits.Delay.UTC().Format("2006-01-02 15:04 UTC")
	case r.Rejected():
		return wasRejected
	}
	return ""
}

const (
	awaitsReview = "the removal waits for a review"
	wasRejected  = "an operator rejected the removal"
)
