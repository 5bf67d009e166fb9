package queue

import (
	"encoding/json"
	"fmt"
	"time"
)

const certifyFormat = 1

// Certify is a message that has the audit function take a certification as far as the ledger says
// that it should go. It orders nothing itself, since any sender of events may write to that queue.
type Certify struct {
	Name string `json:"name,omitempty"`

	// Scheduled is set instead by CertifySchedule, whose certification is named after that day.
	Scheduled time.Time `json:"scheduled,omitzero"`
}

type certifyMessage struct {
	Certify *versionedCertify `json:"certify"`
}

type versionedCertify struct {
	Format int `json:"format"`
	Certify
}

// Body returns the message.
func (c Certify) Body() string {
	body, _ := json.Marshal(certifyMessage{&versionedCertify{certifyFormat, c}}) // it has only a text, and a time near now
	return string(body)
}

// ParseCertify returns the Certify in body, or nil if it is no such message.
func ParseCertify(body string) (*Certify, error) {
	var m certifyMessage
	if json.Unmarshal([]byte(body), &m) != nil || m.Certify == nil {
		return nil, nil //nolint:nilerr // it is some other kind of message
	}
	if m.Certify.Format > certifyFormat {
		return nil, fmt.Errorf("the message has format %d, which needs a later version", m.Certify.Format)
	}
	return &m.Certify.Certify, nil
}
