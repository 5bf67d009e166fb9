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

	// Position is set by intake. In an update it would show that the person is employed, and have their account looked for again.
	Position *Placement `json:"position,omitempty"`
}

// IsEmpty reports whether s says nothing.
func (s Statement) IsEmpty() bool { return s.Position == nil && s.callsForNoStep() }

// OnlyPlaces reports whether s gives a position, and says nothing else.
func (s Statement) OnlyPlaces() bool { return s.Position != nil && s.callsForNoStep() }

func (s Statement) callsForNoStep() bool {
	return len(s.Events) == 0 && s.Withholding == nil && s.Answers.IsZero()
}

// Withheld returns the events that wait for a review.
func (s Statement) Withheld() []event.Event {
	if s.Withholding == nil || s.Withholding.Review == nil {
		return nil
	}
	return s.Withholding.Review.Events
}

// Queue names the function whose step is likeliest to follow from s. Any other would
// pass the step on, which takes up to a minute.
func (s Statement) Queue(now time.Time) event.Type {
	if len(s.Events) == 1 {
		return s.Events[0].Type
	}
	switch r := (Record{}).withEvents(s.Events, now); {
	case r.Want(now) == Absent, r.LeftScope():
		return event.Offboard
	case r.Start != nil:
		return event.Onboard
	}
	return event.Update
}
