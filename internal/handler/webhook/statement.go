package webhook

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
)

// posting is one event of a request.
type posting struct {
	event event.Event
	body  string
	err   error
}

// check decodes a request's events. A leave fails with an invalid event about the same person,
// which may be the one that takes it back: a deletion must not rest on half of a statement.
func check(items []json.RawMessage, now time.Time) []posting {
	posted, spoilt := make([]posting, len(items)), map[string]int{}
	for i, item := range items {
		p := &posted[i]
		if p.event, p.body, p.err = queue.Prepare(item, queue.Arrival(now, i, len(items))); p.err != nil {
			_, personID := queue.Glean(string(item))
			spoilt[personID] = i
		}
	}
	for i, p := range posted {
		if other, found := spoilt[p.event.Person.ID]; found && p.err == nil && p.event.Type == event.Offboard && !p.event.Cancel {
			posted[i].err = &event.Error{Problem: fmt.Sprintf("this offboard was not queued, because the event at position %d of its request is about the same person and is invalid", other)}
		}
	}
	return posted
}

// messages returns the bodies for each queue, with the valid events about one person in one.
func messages(posted []posting, now time.Time) (map[event.Type][]string, error) {
	byPerson := map[string][]event.Event{}
	for _, p := range posted {
		if p.err == nil {
			byPerson[p.event.Person.ID] = append(byPerson[p.event.Person.ID], p.event)
		}
	}
	bodies := map[event.Type][]string{}
	for _, p := range posted {
		id, to, body := p.event.Person.ID, p.event.Type, p.body
		events := byPerson[id]
		if p.err != nil || len(events) == 0 {
			continue
		}
		if len(events) > 1 && to != event.AuditSearch {
			var err error
			if to, body, err = queue.Message(id, lifecycle.Statement{Events: events}, now); err != nil {
				return nil, err
			}
			delete(byPerson, id)
		}
		bodies[to] = append(bodies[to], body)
	}
	return bodies, nil
}
