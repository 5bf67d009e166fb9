package queue

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// maxBody is the MaximumMessageSize of the event queues. It is well below the
// dead-letter queue's, so that any message fits there with its attributes.
const maxBody = 256 << 10

// Prepare checks an event that comes from outside, and returns it with the body
// to queue. That is data itself, unless occurred_at has to be filled in with
// arrived. An invalid event gives an [*event.Error].
func Prepare(data []byte, arrived time.Time) (event.Event, string, error) {
	e, err := event.Decode(data, event.Options{Arrived: arrived, Now: arrived})
	if err != nil {
		return e, "", err
	}
	body := string(data)
	if _, err := event.Decode(data, event.Options{Now: arrived}); err == nil && len(body) <= maxBody/2 {
		return e, body, nil
	}
	if body, err = Encode(e); err != nil {
		return e, "", err
	}
	// Filling it in can take an event past the limit.
	_, err = event.Decode([]byte(body), event.Options{Now: arrived})
	return e, body, err
}

// Arrival is when the ith of n events that came together counts as having
// arrived. Of two without a time of their own, the later is then the newer.
func Arrival(now time.Time, i, n int) time.Time {
	return now.Add(time.Duration(i+1-n) * time.Microsecond)
}

// Encode returns the message body for e. A position gives way if it would make that too long.
func Encode(e event.Event) (string, error) {
	body, err := function.JSON(e)
	if len(body) > event.MaxBytes {
		e.Person = lifecycle.Position{}.On(e.Person)
		body, err = function.JSON(e)
	}
	if err != nil {
		return "", fmt.Errorf("encode an event: %w", err)
	}
	return body, nil
}

// Check returns the error that a worker would find in e.
func Check(e event.Event, now time.Time) error {
	body, err := Encode(e)
	if err == nil {
		_, err = event.Decode([]byte(body), event.Options{Now: now})
	}
	return err
}

// Glean reads what it can of an invalid event.
func Glean(body string) (kind, personID string) {
	var e struct {
		Type   string
		Person struct{ ID json.RawMessage }
	}
	_ = json.Unmarshal([]byte(body), &e) // a part of the wrong type is left out
	if json.Unmarshal(e.Person.ID, &personID) != nil {
		personID = string(e.Person.ID)
	}
	return e.Type, strings.TrimSpace(personID)
}
