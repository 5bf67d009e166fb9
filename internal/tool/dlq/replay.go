package dlq

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/pkg/event"
)

// ErrUnfit means that a letter would only fail again as it is.
var ErrUnfit = errors.New("it cannot be replayed as it is")

// Resend puts l on the queue where it belongs, and returns that queue. The
// body is corrected, unless that is nil. The letter itself stays: call this
// from [Queue.Each], so that it is deleted only after it has been sent.
func (q Queue) Resend(ctx context.Context, l Letter, corrected []byte) (event.Type, error) {
	to, body, err := l.message(corrected, q.stack.Now())
	if err != nil {
		return "", fmt.Errorf("%w: %w", ErrUnfit, err)
	}
	if to == Bus {
		return to, q.republish(ctx, *l.batch)
	}
	_, err = q.stack.Send(ctx, to, body)
	return to, err
}

// Destination returns the queue that [Queue.Resend] would use, or "" if none.
func (q Queue) Destination(l Letter, corrected []byte) event.Type {
	to, _, _ := l.message(corrected, q.stack.Now())
	return to
}

// message never lets a replay look new. An event without a time gets that of
// its failure.
func (l Letter) message(corrected []byte, now time.Time) (event.Type, string, error) {
	certify, _ := queue.ParseCertify(l.Body)
	switch read, _ := queue.ParseRead(l.Body); {
	case corrected != nil:
	case certify != nil:
		return event.AuditSearch, l.Body, nil
	case l.batch != nil && !l.batch.First.IsZero():
		return Bus, "", nil
	case read != nil:
		return queue.Intake, l.Body, nil
	case l.Queue == string(queue.Intake):
		return "", "", errors.New("a replayed roster would outrank later ones; upload the current file, and drop this")
	}
	wake, _ := queue.ParseWake(l.Body)
	if len(wake.Events) > 0 && corrected != nil {
		return l.correctedStatement(wake, corrected, now)
	}
	if wake.PersonID != "" && corrected == nil {
		switch to := event.Type(l.Queue); to {
		case event.Onboard, event.Offboard:
			return to, l.Body, nil
		default:
			return event.Update, l.Body, nil // any worker passes a step on to its owner
		}
	}
	e, err := l.decode([]byte(l.Body), now)
	if corrected != nil {
		original, merged := e.OccurredAt, err == nil
		if merged {
			l.FailedAt = original
		}
		// The original may be in the record, where it must not win a tie.
		if e, err = l.decode(corrected, now); merged && e.OccurredAt.Equal(original) {
			e.OccurredAt = original.Add(time.Nanosecond)
		}
	}
	if err != nil {
		return "", "", err
	}
	if _, err := event.Decode([]byte(l.Body), event.Options{Queue: e.Type, Now: now}); err == nil && corrected == nil {
		return e.Type, l.Body, nil
	}
	body, err := queue.Encode(e)
	return e.Type, body, err
}

// correctedStatement puts an event in the place of a statement's events of that type, and keeps the others with it.
func (l Letter) correctedStatement(wake queue.Wake, corrected []byte, now time.Time) (event.Type, string, error) {
	l.FailedAt = slices.MaxFunc(wake.Events, func(a, b event.Event) int { return a.OccurredAt.Compare(b.OccurredAt) }).OccurredAt
	e, err := l.decode(corrected, now)
	if err != nil {
		return "", "", err
	}
	if e.Person.ID != wake.PersonID {
		return "", "", fmt.Errorf("it has several events about %q, and the correction is about %q; send that by itself, and drop this", wake.PersonID, e.Person.ID)
	}
	// The original may be in the record, where it must not win a tie.
	if slices.ContainsFunc(wake.Events, func(old event.Event) bool { return old.OccurredAt.Equal(e.OccurredAt) }) {
		e.OccurredAt = e.OccurredAt.Add(time.Nanosecond)
	}
	wake.Events = append(slices.DeleteFunc(wake.Events, func(old event.Event) bool { return old.Type == e.Type }), e)
	return queue.Message(wake.PersonID, wake.Statement, now)
}
