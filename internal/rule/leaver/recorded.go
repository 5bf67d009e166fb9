package leaver

import (
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// telling is one time that the stack was told of a leave. A record keeps only the
// newest, and a source repeats itself for as long as a review waits.
type telling struct {
	at   time.Time
	left time.Time // zero if it is not known
}

// undated reports whether the leave named no day, and so took effect as it was told.
// Intake orders the events of one read by nanoseconds.
func (t telling) undated() bool { return t.left.Sub(t.at).Abs() < time.Microsecond }

// tellingsOfEnd are those of the leave that is on record.
func tellingsOfEnd(r lifecycle.Record) []telling {
	told := []telling{{r.End.Cause.OccurredAt, r.End.Effective}}
	if d := r.End.Replaced; d != nil && d.Effective.Equal(r.End.Effective) {
		told = append(told, telling{d.Cause.OccurredAt, d.Effective})
	}
	return told
}

// tellingsWithheld are those of a leave at left that waits for a review, or was rejected.
func tellingsWithheld(r lifecycle.Record, left time.Time) (told []telling) {
	events := r.Declined()
	if v := r.Waits.Statement; v != nil {
		events = slices.Concat(events, v.Events)
	}
	for _, e := range events {
		if at, _ := e.Effective(time.UTC); e.Type == event.Offboard && (at.Equal(left) || at.IsZero() && e.OccurredAt.Equal(left)) {
			told = append(told, telling{e.OccurredAt, left})
		}
	}
	return told
}

// firstTold returns when the leave at left was first told, and when its target began to run. That
// is left, unless the leave has no date: then left moves on with each repeat, and would hide the wait.
//
// Besides told, it counts the entries with the same left, and the reviews that were still open when
// the leave was told again. entries end with the leave's last.
func firstTold(left time.Time, told []telling, entries []history.Entry) (first, from time.Time) {
	count := func(t telling) {
		if !t.at.IsZero() && (first.IsZero() || t.at.Before(first)) {
			first = t.at
		}
	}
	for _, t := range told {
		count(t)
	}
	unbroken := true
	for _, e := range slices.Backward(entries) {
		if e.Event.Revokes() || e.Event.Source == lifecycle.ScopeSource {
			continue
		}
		same, waited := e.Left.Equal(left), false
		switch e.Action {
		case history.Review, history.Held:
			waited = true
		case history.Refused:
			waited = !e.At.Before(left)
		case history.ReviewEnded, history.Approved, history.Rejected:
			unbroken = unbroken && !e.At.Before(first)
		case history.Deleted, history.Vanished, history.Restored:
			unbroken = unbroken && same
		default:
		}
		if same || waited && unbroken {
			t := telling{e.Event.OccurredAt, e.Left}
			if e.Event.Type != event.Offboard && !t.undated() { // a review goes by its first event, which may be an older fact
				t.at = e.At
			}
			count(t)
			told = append(told, t)
		}
	}
	from = left
	if slices.ContainsFunc(told, func(t telling) bool { return t.left.Equal(left) && t.undated() }) {
		for _, t := range told {
			if !t.left.IsZero() && t.left.Before(from) {
				from = t.left
			}
		}
	}
	return first, from
}
