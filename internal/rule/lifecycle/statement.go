package lifecycle

import (
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// Statement is what a source says about one person at one time. It is merged
// whole, before any step follows.
type Statement struct {
	// Withholding is set by intake, to open or end the review of a read's events.
	Withholding *Withholding `json:"withholding,omitempty"`

	// Answers is the time of a scheduled step, if the step waits for this statement.
	Answers time.Time `json:"answers,omitzero"`

	Events []event.Event `json:"events,omitempty"`
}
