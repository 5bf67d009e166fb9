// Package bus publishes the ledger's history to EventBridge, as outcome events.
//
// An event is made from its history entry alone, so it is the same however
// often it is sent. events/outcomes has the detail's JSON Schema.
package bus

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
)

// Source is that of every event.
const Source = "helixprov"

// DetailType says what has happened.
type DetailType string

// The detail types.
const (
	AccountCreated DetailType = "Account Created"
	AccountLinked  DetailType = "Account Linked"
	AccountUpdated DetailType = "Account Updated"
	AccountDeleted DetailType = "Account Deleted"
	PersonMoved    DetailType = "Person Moved"
	ReviewOpened   DetailType = "Review Opened"
	ReviewClosed   DetailType = "Review Closed"
	EventRefused   DetailType = "Event Refused"
)

var detailTypes = map[history.Action]DetailType{
	history.Created: AccountCreated, history.Updated: AccountUpdated, history.Refused: EventRefused,
	history.Adopted: AccountLinked, history.Linked: AccountLinked, history.Moved: PersonMoved,
	history.Deleted: AccountDeleted, history.Vanished: AccountDeleted,
	history.Review: ReviewOpened, history.Held: ReviewOpened,
	history.Approved: ReviewClosed, history.Rejected: ReviewClosed, history.ReviewEnded: ReviewClosed,
}

// Event is one outcome.
type Event struct {
	Type   DetailType
	Detail Detail
}

// Detail is an event's payload. Its JSON form is released, and may only gain fields.
type Detail struct {
	ID       string         `json:"id"`
	Stack    string         `json:"stack"`
	PersonID string         `json:"person_id"`
	Action   history.Action `json:"action"`
	At       time.Time      `json:"at"`
	Summary  string         `json:"summary"`

	Account *Account             `json:"account,omitempty"`
	Changes []history.Difference `json:"changes,omitempty"`
	Kind    string               `json:"kind,omitempty"`   // of a review
	Reason  string               `json:"reason,omitempty"` // of a refusal
	Note    string               `json:"note,omitempty"`
	By      string               `json:"by,omitempty"`
	Event   lifecycle.Cause      `json:"event,omitzero"`

	Restoration *history.Former `json:"restoration,omitempty"` // if the account takes a deleted one's place
}

// Account is the Helix user that an event is about.
type Account struct {
	UserID      string `json:"user_id"`
	PrincipalID string `json:"principal_id"`
	Email       string `json:"email"`
	FirstName   string `json:"first_name"`
	LastName    string `json:"last_name"`
}

// EventOf returns the event of a history entry, and false if it has none.
func EventOf(stack string, e history.Entry) (Event, bool) {
	t, published := detailTypes[e.Action]
	if !published || e.Action == history.Approved && e.Detail == history.AheadOfTheLeave { // which closes no review
		return Event{}, false
	}
	d := Detail{ID: e.ID, Stack: stack, PersonID: e.PersonID, Action: e.Action, At: e.At, Note: clip(e.Detail, 2000), By: e.By, Event: e.Event, Restoration: e.Restores}
	d.Event.ID = clip(d.Event.ID, 2000)
	about := []string{"person " + clip(e.PersonID, 200)}
	if u := e.User(); u.ID != "" {
		d.Account = &Account{u.ID, u.PrincipalID, u.Email, u.FirstName, u.LastName}
		about = append(about, fmt.Sprintf("account %s (%s)", u.PrincipalID, lifecycle.JoinNames(u)))
	}
	switch t {
	case AccountUpdated:
		d.Changes = e.Changes()
	case PersonMoved:
		d.Changes = e.Changes()
		for _, c := range d.Changes {
			about = append(about, fmt.Sprintf("%s from %.200q to %.200q", c.Field, c.From, c.To))
		}
	case ReviewOpened, ReviewClosed:
		d.Kind = cmp.Or(e.Reason, string(lifecycle.RemovalLimit))
		about = append(about, d.Kind)
	case EventRefused:
		d.Reason, about = e.Reason, append(about, e.Reason)
	default:
	}
	if t == ReviewClosed || e.Action == history.Vanished {
		about = append(about, strings.TrimPrefix(string(e.Action), "review_"))
	}
	d.Summary = strings.Join(strings.Fields(fmt.Sprintf("%s: %s. %s", t, strings.Join(about, ", "), d.Note)), " ")
	return Event{t, d}, true
}

func clip(text string, characters int) string { return fmt.Sprintf("%.*s", characters, text) }
