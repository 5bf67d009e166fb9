package provision

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Result is how a message ended.
type Result string

// The results. They appear in logs and in the output of "helixprov run".
const (
	Created      Result = "created"
	Adopted      Result = "adopted" // an existing account was linked, and brought up to date
	Updated      Result = "updated"
	Deleted      Result = "deleted"
	Unchanged    Result = "unchanged"
	NoAccount    Result = "no_account" // the event is recorded, and there is no account to apply it to
	Waiting      Result = "waiting"    // for a date, or for another function
	Held         Result = "held"       // by the removal limit
	Review       Result = "review"     // by any other review
	Paused       Result = "paused"     // the event is recorded, and its step waits for the stack to resume
	Retrying     Result = "retrying"
	DeadLettered Result = "dead_lettered"

	WouldCreate Result = "would_create"
	WouldAdopt  Result = "would_adopt"
	WouldUpdate Result = "would_update"
	WouldDelete Result = "would_delete"
)

// Outcome is what came of one message.
type Outcome struct {
	MessageID string
	EventID   string
	PersonID  string
	Type      event.Type // of the queue

	Result Result
	User   helix.User // the account concerned, if any
	DueAt  time.Time  // when the person's next step is due, if one is

	// Changes are what was, or in a dry run would be, changed in the account.
	Changes []history.Difference

	// Notes are remarks that quote no personal data.
	Notes []string

	// Reason is set for DeadLettered, Err for Retrying, and Detail for both.
	Reason refusal.Reason
	Detail string
	Err    error

	// Kind is set for Review, whose doubt is in Detail.
	Kind lifecycle.ReviewKind

	writes []metric.Name
}

// Review makes o the outcome of a step that waits in v, one of r's reviews.
func (o *Outcome) Review(r lifecycle.Record, v lifecycle.Review, now time.Time) {
	o.Result, o.User = Held, r.Proposal(v, now).Account
	if v.Kind != lifecycle.RemovalLimit {
		o.Result, o.Kind, o.Detail = Review, v.Kind, v.Doubt
	}
}

// report logs an outcome, with ids alone, and adds it to counts.
func (w *Worker) report(ctx context.Context, o Outcome, counts metric.Counts) {
	level := slog.LevelInfo
	attrs := []slog.Attr{slog.String("function", string(o.Type)), slog.String("result", string(o.Result))}
	add := func(key, value string) {
		if value != "" {
			attrs = append(attrs, slog.String(key, fmt.Sprintf("%.4000s", value)))
		}
	}
	add("message_id", o.MessageID)
	add("event_id", o.EventID)
	add("person_id", o.PersonID)
	add("user_id", o.User.ID)
	add("reason", string(o.Reason))
	add("kind", string(o.Kind))
	if !o.DueAt.IsZero() {
		add("due_at", o.DueAt.UTC().Format(time.RFC3339))
	}
	if len(o.Notes) > 0 {
		attrs = append(attrs, slog.Any("notes", o.Notes))
	}

	for _, name := range o.writes {
		counts[name]++
	}
	switch o.Result {
	case Retrying:
		level = slog.LevelWarn
		add("error", function.Loggable(o.Err))
		counts[metric.Retried]++
		if errors.Is(o.Err, helix.ErrCredentials) {
			counts[metric.CredentialFailures]++
		}
	case DeadLettered:
		level = slog.LevelError
		counts[metric.DeadLettered]++
	case Held:
		level = slog.LevelWarn
		counts[metric.RemovalsHeld]++
	case Review:
		level = slog.LevelWarn
	default:
	}
	w.log.LogAttrs(ctx, level, "outcome", attrs...)
	if w.OnOutcome != nil {
		w.OnOutcome(o)
	}
}
