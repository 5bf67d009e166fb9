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
}

// SameEvent reports whether two of a person's events say the same, whenever they were recorded.
func SameEvent(a, b event.Event) bool {
	return a.Type == b.Type && (a.Person == b.Person || a.Type == event.Offboard) && a.EffectiveAt == b.EffectiveAt && a.Cancel == b.Cancel &&
		(a.Source == ScopeSource) == (b.Source == ScopeSource) && (a.Source == MissingSource) == (b.Source == MissingSource)
}

// HasEvent reports whether any of events says the same as e.
func HasEvent(events []event.Event, e event.Event) bool {
	return slices.ContainsFunc(events, func(other event.Event) bool { return SameEvent(e, other) })
}

// Withhold returns r after a read, unless a later one has withheld something.
func (r Record) Withhold(w Withholding, now time.Time) Record {
	earlier := r.Waits.Statement
	if earlier != nil && earlier.Cause.OccurredAt.After(w.ReadAt) || !r.Forgotten.IsZero() && !w.ReadAt.After(r.Forgotten) {
		return r
	}
	r.Waits.Statement, r.Rulings = nil, r.declining(without(r.Declined(), w.Retracted))
	if w.Review.IsNotice() && NoticeKey(w.Review.Doubt) == r.Noted() {
		return r
	}
	if r.Rulings = dropAll[noted](r.Rulings); w.Review == nil {
		return r
	}
	v := Review{Kind: w.Review.Kind, State: Undecided, At: now, Doubt: w.Review.Doubt, BulkID: w.Review.BulkID, Events: without(w.Review.Events, r.Declined())}
	switch {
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
func (v *Review) IsNotice() bool { return v != nil && v.Kind == DoubtfulRecord && len(v.Events) == 0 }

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

// inEffect is now, or else when all of events are in effect: a leave may be for
// tonight, and its sender's clock may be ahead.
func inEffect(events []event.Event, now time.Time) time.Time {
	for _, e := range events {
		effective, _ := e.Effective(time.UTC)
		now = later(now, later(e.OccurredAt, effective))
	}
	return now
}

// moot reports whether events would change nothing, since newer ones outrank them.
func (r Record) moot(events []event.Event, now time.Time) bool {
	now = inEffect(events, now)
	after := r.withEvents(events, now)
	return r.Want(now) == after.Want(now) && r.LeftScope() == after.LeftScope() &&
		(r.Want(now) == Absent || details(r.Profile(helix.User{}, now)) == details(after.Profile(helix.User{}, now)))
}

func (r Record) decidedEvents(v Review, state ReviewState, now time.Time) Record {
	if r.Waits.Statement = nil; state == Rejected {
		// Beside a deletion, a change of details is not shown, so the next read judges it again.
		if i := slices.IndexFunc(v.Events, func(e event.Event) bool { return e.Type == event.Offboard }); i >= 0 {
			v.Events = v.Events[i : i+1]
		}
		r.Rulings = r.declining(slices.Concat(r.Declined(), v.Events))
		return r
	}
	if r = r.withEvents(v.Events, now); r.Account == nil {
		return r
	}
	// A list of leavers does not show whether each row is about its account's
	// holder, so that is still checked.
	if r.Want(inEffect(v.Events, now)) == Absent {
		return r.ApproveRemoval(now)
	}
	return r.holding(Review{Kind: v.Kind, State: Approved, At: now}, now)
}

// WithheldLeave returns when HR says that the person leaves, and why that has not
// been recorded. The reason is empty if there is no such leave.
func (r Record) WithheldLeave() (at time.Time, why string) {
	events, why := r.Declined(), wasRejected
	leaves := func(e event.Event) bool {
		return e.Type == event.Offboard && e.Source != ScopeSource && e.Source != MissingSource
	}
	if r.Waits.Statement != nil && slices.ContainsFunc(r.Waits.Statement.Events, leaves) {
		events, why = r.Waits.Statement.Events, awaitsReview
	}
	i := slices.IndexFunc(events, leaves)
	if i < 0 {
		return at, ""
	}
	at, _ = events[i].Effective(time.UTC)
	return cmp.Or(at, events[i].OccurredAt), why
}
