package queue

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
)

// The formats of the message, which has the lowest that an earlier version takes.
const (
	wakeFormat      = 1 // it has no statement, or only a position, which an earlier version passes over
	statementFormat = 2
	wholeFormat     = 3 // it has more than 4 events, or withholds a statement whole
)

// Wake is a message that has a worker look at a person's record, after merging the
// statement if there is one. Like an event, it can be repeated or replayed at any time.
type Wake struct {
	PersonID string `json:"person_id"`
	lifecycle.Statement
}

type wakeMessage struct {
	Due versionedWake `json:"due"`
}

type versionedWake struct {
	Format int `json:"format"`
	Wake
}

// Body returns the message.
func (w Wake) Body() string {
	format := wakeFormat
	switch {
	case len(w.Events) > 4 || len(w.Withheld()) > 0 && w.Withholding.Review.IsWhole():
		format = wholeFormat
	case w.Withholding != nil || !w.Answers.IsZero() || len(w.Events) > 0:
		format = statementFormat
	}
	body, _ := function.JSON(wakeMessage{versionedWake{format, w}}) // its events were checked, and its times are near now
	return body
}

// Message returns the one message that carries a statement, and its queue. A single event goes as it is.
func Message(personID string, s lifecycle.Statement, now time.Time) (event.Type, string, error) {
	if e, ok := asEvent(s); ok {
		body, err := Encode(e)
		return s.Queue(now), body, err
	}
	w := Wake{personID, s}
	w.Events = slices.Clone(w.Events)
	for _, shorten := range []func(*event.Event){
		func(*event.Event) {},
		func(e *event.Event) { e.Metadata = nil }, // which no worker reads
		func(e *event.Event) { e.Person = lifecycle.Position{}.On(e.Person) },
	} {
		for i := range w.Events {
			shorten(&w.Events[i])
		}
		if body := w.Body(); len(body) <= maxBody {
			return s.Queue(now), body, nil
		}
	}
	return "", "", ErrTooLong
}

// asEvent returns the one event that says all of s, if there is one.
func asEvent(s lifecycle.Statement) (e event.Event, ok bool) {
	if len(s.Events) != 1 || s.Withholding != nil || !s.Answers.IsZero() {
		return e, false
	}
	if e = s.Events[0]; s.Position == nil {
		return e, true
	}
	e.Person = s.Position.On(e.Person)
	return e, e.Type != event.Offboard
}

// ErrTooLong means that a statement does not fit in a message.
var ErrTooLong = errors.New("the events about one person take more than the limit of 256 KiB, without their metadata")

// ParseWake returns the Wake in body, which is zero if it is no such message.
func ParseWake(body string) (Wake, error) {
	var m wakeMessage
	if !strings.HasPrefix(body, `{"due":`) || json.Unmarshal([]byte(body), &m) != nil {
		return Wake{}, nil //nolint:nilerr // the event decoder will say what is wrong with it
	}
	if m.Due.Format > wholeFormat {
		return Wake{}, fmt.Errorf("the message has format %d, which needs a later version", m.Due.Format)
	}
	return m.Due.Wake, nil
}

// Check refuses a Wake that the stack cannot have made, since any sender can reach the queues.
func (w Wake) Check(now time.Time) error {
	events := slices.Concat(w.Events, w.Withheld())
	valid := len(events) <= event.MaxRequestEvents
	if w.Withholding != nil && w.Withholding.Review != nil {
		v := w.Withholding.Review
		valid = valid && (v.Kind == lifecycle.Bulk || v.Kind == lifecycle.DoubtfulRecord) && len(v.Events) <= 4 && len(v.Doubt)+len(v.BulkID) <= 2*maxDetail && v.Subject.IsShort()
	}
	if p := w.Position; p != nil {
		update := event.Event{ID: p.Cause.ID, Type: p.Cause.Type, Source: p.Cause.Source, OccurredAt: p.Cause.OccurredAt, Person: event.Person{ID: w.PersonID}}
		valid = valid && p.Usable() == p.Position && p.From.IsZero() && lifecycle.CauseOf(update).Same(p.Cause) && Check(update, now) == nil
	}
	for _, e := range events {
		valid = valid && e.Person.ID == w.PersonID && Check(e, now) == nil
	}
	if !valid {
		return refusal.New(refusal.InvalidEvent, "This is not a message as the stack sends it. Drop it.")
	}
	return nil
}
