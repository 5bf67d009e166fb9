package lifecycle

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Withholding is what one read of HR says about a person's withheld events.
type Withholding struct {
	ReadAt time.Time `json:"read_at"`

	// Review has the events that the read withheld. If it is nil, none are any more.
	Review *Review `json:"review,omitempty"`

	// Retracted are rejected events that HR no longer gives.
	Retracted []event.Event `json:"retracted,omitempty"`

	// Corrected says that HR no longer gives the leave that is [Undone].
	Corrected bool `json:"corrected,omitempty"`
}

const doubtPrefix = "doubt-"

// DoubtID is the id of a leave that is only proposed, made from what HR's record says. To
// reject it then answers neither another doubt, nor a proof that comes later.
func DoubtID(said ...string) string { return doubtPrefix + digest(said...)[:10] }

// SameEvent reports whether two of a person's events say the same, whenever they were recorded.
// a is the earlier, and if it has no [DoubtID], as in format 2, it stands for a leave with any.
func SameEvent(a, b event.Event) bool {
	return (a.ID == b.ID || a.ID == "" && strings.HasPrefix(b.ID, doubtPrefix)) && a.Type == b.Type && (a.Person == b.Person || a.Type == event.Offboard) && a.EffectiveAt == b.EffectiveAt && a.Cancel == b.Cancel &&
		(a.Source == ScopeSource) == (b.Source == ScopeSource) && (a.Source == MissingSource) == (b.Source == MissingSource)
}

// HasEvent reports whether any of events says the same as e.
func HasEvent(events []event.Event, e event.Event) bool {
	return slices.ContainsFunc(events, func(other event.Event) bool { return SameEvent(other, e) })
}

// Withhold returns r after a read, unless a later one has withheld something.
func (r Record) Withhold(w Withholding, now time.Time) Record {
	if u := r.Undone(); w.Corrected && u != nil && w.ReadAt.After(u.At) {
		r.Rulings = dropAll[Undone](r.Rulings)
	}
	earlier := r.Waits.Statement
	if earlier != nil && earlier.Cause.OccurredAt.After(w.ReadAt) || !r.Forgotten.IsZero() && !w.ReadAt.After(r.Forgotten) {
		return r
	}
	r.Waits.Statement, r.Rulings = nil, r.declining(without(r.Declined(), w.Retracted))
	if w.Review.IsNotice() && NoticeKey(w.Review.Doubt) == r.Noted() {
		return r
	}
	if !w.Review.Suspects(OtherPeople) { // a stranger's row does not show that a notice is settled
		r.Rulings = dropAll[noted](r.Rulings)
	}
	if w.Review == nil {
		return r
	}
	v := Review{
		Kind: w.Review.Kind, State: Undecided, At: now, Doubt: w.Review.Doubt, BulkID: w.Review.BulkID, Suspicion: w.Review.Suspicion,
		Events: without(w.Review.Events, r.Declined()), Subject: w.Review.Subject,
	}
	switch {
	case v.IsWhole() && HasEvent(r.Declined(), v.Suspicion.Rejection(v.Events)):
		return r
	case len(v.Events) > 0:
		v.Cause = CauseOf(v.Events[0])
	case w.Review.IsNotice():
		v.Cause = cmp.Or(w.Review.Cause, Cause{Type: event.Update, Source: IntakePrefix + "read"})
	default:
		return r
	}
	v.Cause.OccurredAt = w.ReadAt
	if earlier != nil && earlier.Kind == v.Kind && slices.EqualFunc(earlier.Events, v.Events, SameEvent) {
		v.At = earlier.At
	}
	r.Waits.Statement = &v
	return r
}

// IsNotice reports whether v only tells of a record that intake has skipped, and proposes nothing.
// The review of a step has no events either, but it has a basis.
func (v *Review) IsNotice() bool {
	return v != nil && v.Kind == DoubtfulRecord && len(v.Events) == 0 && v.Basis == ""
}

// NoticeKey is the same for notices that differ only in their numbers, such as a file's lines.
func NoticeKey(doubt string) string { return digest(strings.FieldsFunc(doubt, unicode.IsDigit)...) }

// MissingFromHR reports whether the last read of everyone did not have the person.
func (r Record) MissingFromHR() bool {
	missing := event.Event{Type: event.Offboard, Source: MissingSource}
	return HasEvent(r.Declined(), missing) || r.Waits.Statement != nil && HasEvent(r.Waits.Statement.Events, missing)
}

func without(events, others []event.Event) []event.Event {
	return slices.DeleteFunc(slices.Clone(events), func(e event.Event) bool { return HasEvent(others, e) })
}

// withEvents merges withheld events. They were checked, and name their own zone.
func (r Record) withEvents(events []event.Event, now time.Time) Record {
	for _, e := range events {
		r, _ = r.Merge(e, time.UTC, now)
	}
	return r
}

// recorded is now, or else when all of events have occurred: their sender's clock may be ahead.
func recorded(events []event.Event, now time.Time) time.Time {
	for _, e := range events {
		now = later(now, e.OccurredAt)
	}
	return now
}

func effectiveOf(e event.Event) time.Time {
	effective, _ := e.Effective(time.UTC) // it was checked
	return later(e.OccurredAt, effective)
}

// shownAt is the time whose state an operator is shown: when v's events are in effect, since a
// leave may be for tonight. What a whole read gives for a later day is only scheduled, like any other.
func (v Review) shownAt(now time.Time) time.Time {
	now = recorded(v.Events, now)
	for _, e := range v.Events {
		if at := effectiveOf(e); !v.IsWhole() || !at.After(e.OccurredAt.Add(24*time.Hour)) {
			now = later(now, at)
		}
	}
	return now
}

// moot reports whether v's events would change nothing, since newer ones outrank them.
func (r Record) moot(v Review, now time.Time) bool {
	if now = recorded(v.Events, now); !v.IsWhole() {
		now = v.shownAt(now)
	}
	after := r.withEvents(v.Events, now)
	differs := func(at time.Time) bool {
		return r.Want(at) != after.Want(at) || r.Want(at) != Absent && details(r.Profile(helix.User{}, at)) != details(after.Profile(helix.User{}, at))
	}
	// An end that is put off changes nothing once it has come, and all until then.
	return r.LeftScope() == after.LeftScope() && !differs(now) &&
		!slices.ContainsFunc(v.Events, func(e event.Event) bool { return differs(later(now, effectiveOf(e))) })
}

func isOffboard(e event.Event) bool { return e.Type == event.Offboard }

// onlyOffboards reports whether v's events say nothing of what an account should have.
func (v Review) onlyOffboards() bool {
	return len(v.Events) > 0 && !slices.ContainsFunc(v.Events, func(e event.Event) bool { return !isOffboard(e) })
}

func (r Record) decidedEvents(v Review, state ReviewState, now time.Time) Record {
	if r.Waits.Statement = nil; state == Rejected {
		r.Rulings = r.declining(slices.Concat(r.Declined(), v.remembered()))
		return r
	}
	switch r = r.withEvents(v.Events, now); {
	case r.hasAccounts() && r.Want(v.shownAt(now)) == Absent:
		// A list of leavers does not show whether each row is about its account's
		// holder, so that is still checked.
		return r.ApproveRemoval(now)
	case r.Account == nil, v.onlyOffboards(): // no change to the account was shown, so none is vouched for
		return r
	}
	return r.holding(Review{Kind: v.Kind, State: Approved, At: now}, now)
}

// remembered returns what stays of v's events when they are rejected.
func (v Review) remembered() []event.Event {
	if v.IsWhole() {
		return []event.Event{v.Suspicion.Rejection(v.Events)}
	}
	// Beside a deletion, a change of details is not shown, so the next read judges it again.
	if i := slices.IndexFunc(v.Events, isOffboard); i >= 0 {
		return v.Events[i : i+1]
	}
	return v.Events
}

// WithheldLeave returns when HR says that the person leaves, and why that has not
// been recorded. The reason is empty if there is no such leave.
func (r Record) WithheldLeave() (at time.Time, why string) {
	events, why := r.Declined(), wasRejected
	leaves := func(e event.Event) bool {
		return isOffboard(e) && !e.Cancel && e.Source != ScopeSource && e.Source != MissingSource && !endsSponsorship(e)
	}
	// What was withheld whole is not taken for HR's word on this person.
	if v := r.Waits.Statement; v != nil && !v.IsWhole() && slices.ContainsFunc(v.Events, leaves) {
		events, why = v.Events, awaitsReview
	}
	i := slices.IndexFunc(events, leaves)
	if i < 0 {
		return at, ""
	}
	at, _ = events[i].Effective(time.UTC)
	return cmp.Or(at, events[i].OccurredAt), why
}

// Overruled reports whether the leave on record is one that an operator has rejected or undone. An
// earlier read's message can bring it after the review of a later read was decided.
func (r Record) Overruled() bool {
	return r.Undone().Covers(r.End.Dated) || r.End.Cause.FromIntake() && slices.ContainsFunc(r.Declined(), func(e event.Event) bool {
		rejected, _ := Record{}.Merge(e, time.UTC, e.OccurredAt)
		undated := e.EffectiveAt == "" && r.End.Effective.Equal(r.End.Cause.OccurredAt)
		return isOffboard(e) && !e.Cancel && e.Source == r.End.Cause.Source && e.ID == r.End.Cause.ID && (undated || rejected.End.Effective.Equal(r.End.Effective))
	})
}

// Unreadable reports whether intake gave the leave on record, and has had to skip the person's record since.
func (r Record) Unreadable() bool {
	v := r.Waits.Statement
	return r.End.Cause.FromIntake() && !r.WasDismissed() && (v.IsNotice() && v.Cause.OccurredAt.After(r.End.Cause.OccurredAt) || r.Noted() != "")
}
