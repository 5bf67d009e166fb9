package provision

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Outcome is what came of one message.
type Outcome struct {
	MessageID string
	EventID   string
	PersonID  string
	Type      event.Type // of the queue

	engine.Outcome

	// Err is set for Retrying.
	Err error
}

var writeMetrics = map[history.Action]metric.Name{history.Created: metric.Created, history.Updated: metric.Updated, history.Deleted: metric.Deleted}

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

	for _, action := range o.Writes {
		counts[writeMetrics[action]]++
	}
	switch o.Result {
	case engine.Retrying:
		level = slog.LevelWarn
		add("error", function.Loggable(o.Err))
		counts[metric.Retried]++
		if errors.Is(o.Err, helix.ErrCredentials) {
			counts[metric.CredentialFailures]++
		}
	case engine.DeadLettered:
		level = slog.LevelError
		counts[metric.DeadLettered]++
	case engine.Held:
		level = slog.LevelWarn
		counts[metric.RemovalsHeld]++
	case engine.Review:
		level = slog.LevelWarn
	default:
	}
	w.log.LogAttrs(ctx, level, "outcome", attrs...)
	if w.OnOutcome != nil {
		w.OnOutcome(o)
	}
}
