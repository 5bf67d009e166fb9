// Package history is the entries that put each change and each decision on record.
package history

import (
	"encoding/json"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Action is what a history entry records.
type Action string

// The actions. Only the first three are changes to Helix.
const (
	Created        Action = "created"
	Updated        Action = "updated"
	Deleted        Action = "deleted"
	Adopted        Action = "adopted"
	Vanished       Action = "vanished" // someone else had deleted the linked account
	Moved          Action = "moved"    // a linked person's position changed
	Linked         Action = "linked"
	Unlinked       Action = "unlinked"
	Forgotten      Action = "forgotten"
	Refused        Action = "refused"
	Held           Action = "held"         // by the removal limit
	Review         Action = "review"       // any other review was opened
	ReviewEnded    Action = "review_ended" // without a decision
	Dismissed      Action = "dismissed"
	Restored       Action = "restored"  // an operator called a leave, and its deletions, wrong
	Revoked        Action = "revoked"   // a certification has ordered an account deleted
	Sponsored      Action = "sponsored" // a sponsorship was begun or changed
	Paused         Action = "paused"    // this and the next two are about nobody
	Resumed        Action = "resumed"
	LedgerRestored Action = "ledger_restored"
	Approved       Action = "approved"
	Rejected       Action = "rejected"
)

// Entry is one line of a person's history.
type Entry struct {
	// ID is unique, and orders entries by when they were stored. The ledger sets
	// it, and PersonID.
	ID       string `json:"id"`
	PersonID string `json:"person_id"`

	At     time.Time       `json:"at"`
	Action Action          `json:"action"`
	Event  lifecycle.Cause `json:"event,omitzero"`

	Before *helix.User `json:"before,omitempty"`
	After  *helix.User `json:"after,omitempty"`

	// Moves are, for Moved, the details of the position that changed.
	Moves []Difference `json:"moves,omitempty"`

	// Whole is Helix's entire record of a deleted account.
	Whole json.RawMessage `json:"whole,omitempty"`

	// Left is, for a deletion and its approval, when the employment ended.
	Left time.Time `json:"left,omitzero"`

	// Deleted are, for Forgotten, the ids of the accounts whose deletions were erased.
	// The next audit would otherwise put them down to someone else.
	Deleted []string `json:"deleted,omitempty"`

	// Undoes are, for Restored, the ids of the accounts whose deletions were wrong.
	Undoes []string `json:"undoes,omitempty"`

	// Restores is set if the account that was Created or Adopted takes a deleted one's place.
	Restores *Former `json:"restores,omitempty"`

	Reason string `json:"reason,omitempty"` // of a refusal, or the kind of a review
	Detail string `json:"detail,omitempty"`
	By     string `json:"by,omitempty"`   // the operator who decided
	Note   string `json:"note,omitempty"` // why, in the operator's own words
}

// AheadOfTheLeave is the detail of an approval that was given before any review had opened.
const AheadOfTheLeave = "ahead of the leave"

// HandedOver begins the detail of a link that took the account from another person, whose id follows.
const HandedOver = "handed over from person "

// User returns the account that e is about, which is zero if there is none.
func (e Entry) User() helix.User {
	switch {
	case e.After != nil:
		return *e.After
	case e.Before != nil:
		return *e.Before
	}
	return helix.User{}
}

// OfLeaver reports whether a deletion ends an employee's access because they leave, or leave the scope.
func (e Entry) OfLeaver() bool {
	return lifecycle.IsEmployee(e.PersonID) && (!e.Event.Revokes() || !e.Left.IsZero())
}

// StoredAt is when e was written to the ledger, which is later than At if a
// reply from Helix was lost.
func (e Entry) StoredAt() time.Time {
	stamp, _, _ := strings.Cut(e.ID, "#")
	at, _ := time.Parse(time.RFC3339Nano, stamp) // the ledger wrote it
	return at
}
