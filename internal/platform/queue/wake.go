package queue

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

// The formats of the message. A plain one keeps the first.
const (
	wakeFormat        = 1
	withholdingFormat = 2
)

// Wake is a message that has a worker look at a person's record. Like an
// event, it can be repeated or replayed at any time.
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
	if w.Withholding != nil || !w.Answers.IsZero() {
		format = withholdingFormat
	}
	body, _ := json.Marshal(wakeMessage{versionedWake{format, w}}) // it has only texts, and times near now
	return string(body)
}

// ParseWake returns the Wake in body, which is zero if it is no such message.
func ParseWake(body string) (Wake, error) {
	var m wakeMessage
	if !strings.HasPrefix(body, `{"due":`) || json.Unmarshal([]byte(body), &m) != nil {
		return Wake{}, nil //nolint:nilerr // the event decoder will say what is wrong with it
	}
	if m.Due.Format > withholdingFormat {
		return Wake{}, fmt.Errorf("the message has format %d, which needs a later version", m.Due.Format)
	}
	return m.Due.Wake, nil
}

// Check refuses a Wake that intake cannot have made, since any sender can reach the queues.
func (w Wake) Check(now time.Time) error {
	events, valid := w.Events, len(w.Events) <= 4
	if w.Withholding != nil && w.Withholding.Review != nil {
		v := w.Withholding.Review
		events = slices.Concat(events, v.Events)
		valid = valid && (v.Kind == lifecycle.Bulk || v.Kind == lifecycle.DoubtfulRecord) && len(v.Events) <= 2 && len(v.Doubt)+len(v.BulkID) <= 2*maxDetail
	}
	for _, e := range events {
		valid = valid && e.Person.ID == w.PersonID && Check(e, now) == nil
	}
	if !valid {
		return refusal.New(refusal.InvalidEvent, "This is not a message as intake sends it. Drop it.")
	}
	return nil
}
