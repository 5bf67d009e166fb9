package queue

import (
	"encoding/json"
	"fmt"
	"time"
)

// The formats of the message. An earlier version would take a preview or a turn for a read of everyone, and apply it.
const (
	readFormat    = 1
	previewFormat = 2
	turnFormat    = 3
)

// Read is a message that has intake read the HR system again.
type Read struct {
	// PersonID is whom to read. If empty, it is everyone.
	PersonID string `json:"person_id,omitempty"`

	// RevokedAt is set if HR asked for the person's access to end at once.
	RevokedAt time.Time `json:"revoked_at,omitzero"`

	// Before is the time of a scheduled step that waits for this read, and Deletion
	// says that it is no creation. Intake answers with a [Wake].
	Before   time.Time `json:"before,omitzero"`
	Deletion bool      `json:"deletion,omitempty"`

	// Preview, if set, names a copy of everyone's records to be made. Nothing is applied.
	Preview string `json:"preview,omitempty"`

	// Turn, if set, has intake go on with the long read in the ledger, if that still waits for this turn.
	Turn string `json:"turn,omitempty"`

	// NotBefore is the end of a pause that the HR system needs. The instance that gets the message may not know of it.
	NotBefore time.Time `json:"not_before,omitzero"`
}

type readMessage struct {
	Read *versionedRead `json:"read"`
}

type versionedRead struct {
	Format int `json:"format"`
	Read
}

// Body returns the message.
func (r Read) Body() string {
	format := readFormat
	switch {
	case r.Turn != "":
		format = turnFormat
	case r.Preview != "":
		format = previewFormat
	}
	body, _ := json.Marshal(readMessage{&versionedRead{format, r}}) // it has only strings and times near now
	return string(body)
}

// ParseRead returns the Read in body, or nil if it is no such message.
func ParseRead(body string) (*Read, error) {
	var m readMessage
	if json.Unmarshal([]byte(body), &m) != nil || m.Read == nil {
		return nil, nil //nolint:nilerr // it is some other kind of message
	}
	if m.Read.Format > turnFormat {
		return nil, fmt.Errorf("the message has format %d, which needs a later version", m.Read.Format)
	}
	return &m.Read.Read, nil
}
