// Package event is the contract between HR senders and helixprov.
//
// To send an event, encode an [Event] with encoding/json. To check one as the
// functions will, pass it to [Decode]. The file event.schema.json beside this
// package describes the same contract for other languages.
package event

import (
	"encoding/json"
	"time"
)

// Limits on what is accepted.
const (
	MaxBytes         = 64 << 10 // of one event
	MaxText          = 1024     // characters in any text but an id
	MaxDepth         = 32       // levels of nesting in one event
	MaxRequestBytes  = 1 << 20  // of one webhook request
	MaxRequestEvents = 500      // in one webhook request
)

// Type says what an event asks for.
type Type string

// The types. [Decode] also reads joiner, mover and leaver as the first three.
const (
	Onboard     Type = "onboard"
	Update      Type = "update"
	Offboard    Type = "offboard"
	AuditSearch Type = "audit-search"
)

// Event is a fact from HR about one person, or a request for an audit.
type Event struct {
	// ID is for tracing only: two different events with one ID are still two.
	ID   string `json:"id,omitempty"`
	Type Type   `json:"type,omitempty"`

	// OccurredAt is when HR recorded the fact. It decides which event is newer.
	OccurredAt time.Time `json:"occurred_at,omitzero"`

	// EffectiveAt is empty, an RFC 3339 instant or a date. See [Event.Effective].
	EffectiveAt string `json:"effective_at,omitempty"`

	// TimeZone is the IANA zone of a date in EffectiveAt.
	TimeZone string `json:"time_zone,omitempty"`

	// Cancel, on an offboard, withdraws the person's leave.
	Cancel bool `json:"cancel,omitempty"`

	// Source and Metadata, a JSON object, are for tracing only.
	Source   string          `json:"source,omitempty"`
	Metadata json.RawMessage `json:"metadata,omitempty"`

	// Person is for every type but AuditSearch.
	Person Person `json:"person,omitzero"`

	// Filters narrow an AuditSearch. With none, it is a full audit.
	Filters []Filter `json:"filters,omitempty"`
}

// Person is who an event is about. An empty field means unchanged.
type Person struct {
	ID          string `json:"id"` // HR's id, the key
	Email       string `json:"email,omitempty"`
	FirstName   string `json:"first_name,omitempty"`
	LastName    string `json:"last_name,omitempty"`
	FullName    string `json:"full_name,omitempty"`
	PrincipalID string `json:"principal_id,omitempty"` // the Helix login
	AuthType    string `json:"auth_type,omitempty"`

	// These are the person's position, which never reaches Helix. [Decode] passes over
	// a value that is not usable text, and a position on an offboard has no effect.
	Manager    string `json:"manager,omitempty"` // an address, or HR's id
	Department string `json:"department,omitempty"`
	Title      string `json:"title,omitempty"`
}

// Filter keeps the users whose field has any of the values.
type Filter struct {
	Field  string   `json:"field"`
	Values []string `json:"values"`
}

// Error says how an event breaks the contract.
type Error struct {
	Field   string // such as "person.email"; empty if the whole event is at fault
	Problem string // may quote the sender's text
}

func (e *Error) Error() string {
	if e.Field == "" {
		return e.Problem
	}
	return e.Field + ": " + e.Problem
}
