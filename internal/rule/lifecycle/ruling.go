package lifecycle

import (
	"slices"
	"time"

	"github.com/helixprov/helixprov/pkg/event"
)

// Rulings are the decisions of operators that still apply. A new kind of
// decision is a new type of Ruling, and a key in [Stored].
type Rulings []Ruling

// Ruling is one of the types below, an [Undone], a [Remake] or a [Revocation].
type Ruling interface{ ruling() }

type (
	// verdict is the decided review of the next step, for as long as it applies.
	verdict struct{ *Review }

	// declined is an event that intake withheld, and that was rejected.
	declined event.Event

	// noted is the last notice that was seen: its [NoticeKey] and, if no event has named them, whom it was about.
	noted struct {
		key     string
		subject Subject
	}

	// notTheirs is the id of an account that is not the person's.
	notTheirs string

	// notThem is the id of someone who has left, and whose leave is not to keep the person from an account.
	notThem string

	// urgent is a dismissal whose accounts are yet to go.
	urgent struct{}
)

// Disowning is the account that was last unlinked. It is not the person's, whatever
// its address, and they get no other until an onboard that is newer.
type Disowning struct {
	UserID string    `json:"user_id"`
	At     time.Time `json:"at"`

	// To is set if the account was theirs after all, and went with them to that id.
	To string `json:"to,omitempty"`
}

func (verdict) ruling()    {}
func (declined) ruling()   {}
func (noted) ruling()      {}
func (notTheirs) ruling()  {}
func (notThem) ruling()    {}
func (urgent) ruling()     {}
func (Disowning) ruling()  {}
func (Undone) ruling()     {}
func (Remake) ruling()     {}
func (Revocation) ruling() {}

// Verdict returns the review of the next step if it has been decided, or else nil.
func (rs Rulings) Verdict() *Review {
	v, _ := find[verdict](rs)
	return v.Review
}

// Approved reports whether the next step has been approved.
func (rs Rulings) Approved() bool { return rs.Verdict().Is(Approved) }

// Rejected reports whether the next step has been rejected.
func (rs Rulings) Rejected() bool { return rs.Verdict().Is(Rejected) }

// Declined returns the withheld events that were rejected.
func (rs Rulings) Declined() (events []event.Event) {
	for _, e := range findAll[declined](rs) {
		events = append(events, event.Event(e))
	}
	return events
}

func (rs Rulings) declining(events []event.Event) Rulings {
	rs = dropAll[declined](rs)
	for _, e := range events {
		rs = add(rs, Ruling(declined(e)))
	}
	return rs
}

// Noted returns the [NoticeKey] of the last notice that an operator has seen, or "".
func (rs Rulings) Noted() string {
	seen, _ := find[noted](rs)
	return seen.key
}

func (rs Rulings) notedSubject() Subject {
	seen, _ := find[noted](rs)
	return seen.subject
}

// PassedOver returns the ids of the accounts that are not the person's, but for the one in [Rulings.Disowned].
func (rs Rulings) PassedOver() (userIDs []string) {
	for _, id := range findAll[notTheirs](rs) {
		userIDs = append(userIDs, string(id))
	}
	return userIDs
}

// IsNot reports whether an operator has let the person have an account, though another id of theirs may have left.
func (rs Rulings) IsNot(personID string) bool { return slices.Contains(rs, Ruling(notThem(personID))) }

// Urgent reports whether the person was dismissed, and their accounts are yet to go.
func (rs Rulings) Urgent() bool { return slices.Contains(rs, Ruling(urgent{})) }

// Disowned returns the account that was last unlinked, or nil.
func (rs Rulings) Disowned() *Disowning { return pointTo(find[Disowning](rs)) }

// Disowns reports whether an operator has said that an account is not the person's.
func (rs Rulings) Disowns(userID string) bool {
	d, unlinked := find[Disowning](rs)
	return unlinked && d.To == "" && d.UserID == userID || slices.Contains(rs, Ruling(notTheirs(userID)))
}
