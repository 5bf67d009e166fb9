// Package lifecycle decides what should happen to a person's account. It does
// no I/O and reads no clock.
//
// [Record.Merge] folds an event into what is known about the person, with the
// same result in any order and however often. [Record.Plan] then names the one
// step that brings the account closer to that knowledge.
//
// A record is kept as a [Stored]. The JSON form of that, and of the types in it,
// may gain a key, but no key may be renamed or given another meaning.
package lifecycle

import (
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// Record is everything known about one person. A copy is independent of its
// original: what the fields point to is replaced, never changed in place.
type Record struct {
	ID string

	Facts         // what HR has said
	Links         // which accounts are theirs
	Rulings       // what operators have decided
	Waits   Waits // what the next step waits for
}

// Waits are what can keep a step from being taken. Each is zero if it does not.
type Waits struct {
	// Step is the open review of the next step, and Statement that of events which intake withheld.
	Step, Statement *Review

	// Leave is the open review of a leave that comes from a backup.
	Leave *Review

	// HR is set while a scheduled step waits for HR's word, or goes by it.
	HR *Reread

	// Delay is when the removal delay, or the grace, lets the account be deleted.
	Delay time.Time
}

// Facts are what HR's events have said. They depend on which events have
// arrived, and not on their order. Addresses and names keep their former values.
type Facts struct {
	Email     Field `json:"email,omitempty"`
	FirstName Field `json:"first_name,omitempty"`
	LastName  Field `json:"last_name,omitempty"`
	FullName  Field `json:"full_name,omitempty"`

	// Login is a principal_id from an update or an offboard, which may be
	// trusted to name an existing account. An onboard's is in Start.
	Login Field `json:"login,omitempty"`

	Start *Start `json:"start,omitempty"` // the newest onboard
	End   *End   `json:"end,omitempty"`   // the newest offboard

	// Placements give their manager, department and title. See [Record.Position].
	Placements Placements `json:"placements,omitempty"`

	// Moved is when the newest update occurred.
	Moved time.Time `json:"moved,omitzero"`

	// Dismissed is when a dismissal occurred that stands although End is newer.
	Dismissed time.Time `json:"dismissed,omitzero"`

	// UserName is the login that an identity provider gives the person. It is
	// a sign of whose an account is, and never proof.
	UserName string `json:"user_name,omitempty"`

	// Aliases and Twins are those of the [Push].
	Aliases []string `json:"aliases,omitempty"`
	Twins   []string `json:"twins,omitempty"`

	// Inactive is that provider's last word, which an operator's event can overrule.
	Inactive bool `json:"inactive,omitempty"`

	// Sponsorship is set if an employee answers for the account in HR's place. Sponsors
	// are the ids that this person answers for, or has done.
	Sponsorship *Sponsorship `json:"sponsorship,omitempty"`
	Sponsors    []string     `json:"sponsors,omitempty"`

	// Forgotten is when the newest event occurred whose details were erased.
	// Events up to then are ignored, so that a replay brings nothing back.
	Forgotten time.Time `json:"forgotten,omitzero"`
}

// Cause identifies the event that a fact came from.
type Cause struct {
	ID         string     `json:"id,omitempty"`
	Type       event.Type `json:"type"`
	Source     string     `json:"source,omitempty"`
	OccurredAt time.Time  `json:"occurred_at"`
}

// The sources that are reserved for the events that intake makes from HR's records.
const (
	IntakePrefix = "intake:"

	// ScopeSource is that of an offboard for leaving the scope, and not the
	// company. It removes only an account that is [Account.Granted].
	ScopeSource = IntakePrefix + "scope"

	// MissingSource is that of the leave that is proposed for someone whom HR no longer lists.
	MissingSource = IntakePrefix + "missing"

	// Roster follows the prefix for a roster's events, as an HR system's name does for its own.
	Roster = "roster"
)

// Same reports whether two causes are one event.
func (c Cause) Same(other Cause) bool { return compareCauses(c, other) == 0 }

// FromIntake reports whether intake made the event.
func (c Cause) FromIntake() bool { return strings.HasPrefix(c.Source, IntakePrefix) }

// Dated is an event with the time that it names.
type Dated struct {
	Cause     Cause     `json:"cause"`
	Effective time.Time `json:"effective"` // effective_at, else occurred_at
}

// TakesEffect is never before HR recorded the event.
func (d Dated) TakesEffect() time.Time { return later(d.Effective, d.Cause.OccurredAt) }

// Start is an onboard. See [Record.LoginDetails] for why it has details of its own.
type Start struct {
	Dated
	Email       string `json:"email"`
	FirstName   string `json:"first_name"`
	LastName    string `json:"last_name"`
	PrincipalID string `json:"principal_id,omitempty"`
	AuthType    string `json:"auth_type,omitempty"`
}

// End is an offboard.
type End struct {
	Dated
	Cancelled bool `json:"cancelled,omitempty"`

	// Grace is how long a user who was deactivated over SCIM keeps their account.
	Grace time.Duration `json:"grace,omitempty"`

	// Replaced is, for a dismissal, the leave that was on record. It counts again if that is undone.
	Replaced *Dated `json:"replaced,omitempty"`
}

// HasFactsFrom reports whether a source has given any of the facts.
func (f Facts) HasFactsFrom(source string) bool {
	return f.Start != nil && f.Start.Cause.Source == source || f.End != nil && f.End.Cause.Source == source ||
		slices.ContainsFunc(slices.Concat(f.Email, f.FirstName, f.LastName), func(v Version) bool { return v.Cause.Source == source })
}

// HasDetailsOf reports whether an event with the given id gave an address or a name that is on record.
func (f Facts) HasDetailsOf(eventID string) bool {
	return eventID != "" && slices.ContainsFunc(slices.Concat(f.Email, f.FirstName, f.LastName), func(v Version) bool { return v.Cause.ID == eventID })
}
