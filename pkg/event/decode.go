package event

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"
	"time"
)

// maxAhead allows for a sender's clock that runs fast. An event from further
// in the future would outrank everything that HR sends until then.
const maxAhead = time.Hour

// Options say where an event came from.
type Options struct {
	// Queue is the type of the queue that the event is on. The event may then
	// leave its type out, and may have no other. If empty, it must name its type.
	Queue Type

	// Arrived stands in for a missing occurred_at. If zero, that key is
	// required, as it is on a queue: a replayed message must not look new.
	Arrived time.Time

	// Now is the present. If zero, it is [time.Now].
	Now time.Time
}

// Decode reads and checks one event. It accepts a byte-order mark and an SNS
// or EventBridge envelope, trims text, and gives times in UTC. Any error is an
// [*Error].
func Decode(data []byte, opts Options) (Event, error) {
	members, err := unwrap(data)
	if err != nil {
		return Event{}, err
	}
	var e Event
	if e.Type, err = decodeType(members.get("type"), opts.Queue); err != nil {
		return Event{}, err
	}
	for _, m := range members {
		if err := e.set(m); err != nil {
			return Event{}, err
		}
	}
	if err := checkPlacement(e.Type, members); err != nil {
		return Event{}, err
	}
	e.OccurredAt = cmp.Or(e.OccurredAt, opts.Arrived.UTC())
	if err := e.check(cmp.Or(opts.Now, time.Now())); err != nil {
		return Event{}, err
	}
	return e, nil
}

func decodeType(value json.RawMessage, queue Type) (Type, error) {
	name, err := decodeText("type", value)
	if err != nil {
		return "", err
	}
	t := Type(strings.ToLower(name))
	switch t {
	case Onboard, Update, Offboard, AuditSearch:
	case "joiner":
		t = Onboard
	case "mover":
		t = Update
	case "leaver":
		t = Offboard
	case "":
		if queue == "" {
			return "", &Error{"type", "is required: onboard, update, offboard or audit-search"}
		}
		t = queue
	default:
		return "", &Error{"type", fmt.Sprintf("%.80q is not onboard, update, offboard (or joiner, mover, leaver) or audit-search", name)}
	}
	if queue != "" && t != queue {
		return "", &Error{"type", fmt.Sprintf("is %s, and this is the %s queue", t, queue)}
	}
	return t, nil
}

// set takes one top-level member into e, whose Type is known.
func (e *Event) set(m member) (err error) {
	aboutPerson := e.Type != AuditSearch
	switch {
	case m.key == "type":
	case m.key == "id":
		e.ID, err = decodeID(m.key, m.value)
	case m.key == "source":
		e.Source, err = decodeText(m.key, m.value)
	case m.key == "occurred_at":
		e.OccurredAt, err = decodeInstant(m.key, m.value)
	case m.key == "metadata":
		e.Metadata, err = decodeMetadata(m.value)
	case m.key == "filters" && !aboutPerson:
		e.Filters, err = decodeFilters(m.value)
	case m.key == "person" && aboutPerson:
		e.Person, err = decodePerson(m.value)
	case m.key == "time_zone" && aboutPerson:
		e.TimeZone, err = decodeText(m.key, m.value)
	case m.key == "cancel" && aboutPerson:
		if json.Unmarshal(m.value, &e.Cancel) != nil {
			err = &Error{m.key, "must be true or false"}
		}
	case m.key == "effective_at" && aboutPerson:
		e.EffectiveAt, err = decodeText(m.key, m.value)
		if err == nil && e.Type == Offboard && e.EffectiveAt == "" && !isNull(m.value) {
			// A template whose date came out blank must not delete someone today.
			err = &Error{m.key, "is blank; give the last working day, or leave the key out to mean now"}
		}
	default:
		keys := "effective_at, time_zone, cancel, person"
		if !aboutPerson {
			keys = "filters"
		}
		quoted := fmt.Sprintf("%.80q", m.key)
		err = &Error{quoted[1 : len(quoted)-1], "is not a known key; the keys are id, type, occurred_at, source, metadata, " + keys}
	}
	return err
}

// checkPlacement refuses an offboard that would delete someone today only
// because a key slipped into person, where it would be ignored.
func checkPlacement(t Type, top object) error {
	if t != Offboard {
		return nil
	}
	person, _ := parseObject(top.get("person"), "person") // it is valid, or missing
	for _, key := range []string{"effective_at", "cancel"} {
		if top.get(key) == nil && !isNull(person.get(key)) {
			return &Error{"person." + key, "belongs beside person, and not inside it"}
		}
	}
	return nil
}

// check applies the rules that involve more than one key.
func (e *Event) check(now time.Time) error {
	if e.OccurredAt.After(now.Add(maxAhead)) {
		return &Error{"occurred_at", "is more than an hour in the future; it is when HR recorded the fact, and a later date belongs in effective_at"}
	}
	switch {
	case e.Type == AuditSearch:
		return nil
	case e.Person.ID == "":
		return &Error{"person.id", "is required"}
	case e.OccurredAt.IsZero():
		return &Error{"occurred_at", "is required on a queue, such as 2026-03-02T09:15:00Z"}
	case e.Cancel && e.Type != Offboard:
		return &Error{"cancel", "can be true on an offboard only"}
	case e.Type != Onboard:
	case e.Person.Email == "":
		return &Error{"person.email", "is required for onboard"}
	case e.Person.FirstName == "":
		return &Error{"person.first_name", "is required for onboard"}
	case e.Person.LastName == "":
		return &Error{"person.last_name", "is required for onboard"}
	}
	_, err := e.Effective(time.UTC)
	return err
}
