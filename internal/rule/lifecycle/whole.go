package lifecycle

import (
	"fmt"

	"github.com/helixprov/helixprov/pkg/event"
)

// Suspicion is what a file or a read as a whole seems to be, if its review has all
// the events of each person in it, and not only the one that would do harm.
type Suspicion string

// The suspicions. They are stored.
const (
	OldFile     Suspicion = "old_file"     // past leavers are back in it
	OtherPeople Suspicion = "other_people" // its ids are those of other people
)

// IsWhole reports whether v has all of a read's events about the person.
func (v *Review) IsWhole() bool { return v != nil && v.Suspicion != "" }

// Suspects reports whether there is a review, and it has the given suspicion.
func (v *Review) Suspects(s Suspicion) bool { return v != nil && v.Suspicion == s }

// Rejection is what is remembered when events that were withheld whole are rejected. It
// is never merged. The events themselves would pass for the person's own: a stranger's
// leave would show in audits, and a true joiner's onboard would stay rejected in a correct file.
func (s Suspicion) Rejection(events []event.Event) event.Event {
	texts := []string{string(s)}
	for _, e := range events {
		texts = append(texts, fmt.Sprintf("%s %q %t %s", e.Type, e.EffectiveAt, e.Cancel, Identity(e.Person)))
	}
	return event.Event{ID: digest(texts...), Type: event.Update, Source: IntakePrefix + string(s)}
}

// Identity is the text that stands for p in stored digests. It has no position, and must never change.
func Identity(p event.Person) string {
	return fmt.Sprintf("{%q %q %q %q %q %q %q}", p.ID, p.Email, p.FirstName, p.LastName, p.FullName, p.PrincipalID, p.AuthType)
}
