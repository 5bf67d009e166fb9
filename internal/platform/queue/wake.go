package queue

import (
	"encoding/json"
	"fmt"
	"strings"
)

const wakeFormat = 1

// wake is the message that release sends for a person whose record is due. It
// carries no facts, so it can be repeated or replayed at any time.
type wake struct {
	Due struct {
		Format   int    `json:"format"`
		PersonID string `json:"person_id"`
	} `json:"due"`
}

// Wake returns the body of a message that has a worker look at a person again.
func Wake(personID string) string {
	var w wake
	w.Due.Format, w.Due.PersonID = wakeFormat, personID
	body, _ := json.Marshal(w) // it has only a number and a string
	return string(body)
}

// ParseWake returns the person that body wakes, or "" if it is no such message.
func ParseWake(body string) (string, error) {
	var w wake
	if !strings.HasPrefix(body, `{"due":`) || json.Unmarshal([]byte(body), &w) != nil {
		return "", nil //nolint:nilerr // the event decoder will say what is wrong with it
	}
	if w.Due.Format > wakeFormat {
		return "", fmt.Errorf("the message has format %d, which needs a later version", w.Due.Format)
	}
	return w.Due.PersonID, nil
}
