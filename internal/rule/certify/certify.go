// Package certify has the rules of a certification: who answers for each account, which
// decisions count, and what comes of them at closing. It does no I/O and reads no clock.
//
// A [Certification] is Starting while an audit's listing is frozen into one [Item] for each
// account. It is then Open for decisions, Closing while its removals are carried out, and
// Closed once its evidence is written.
package certify

import (
	"errors"
	"fmt"
	"regexp"
	"time"
)

// State is how far a certification is.
type State string

// The states.
const (
	Starting  State = "starting"
	Open      State = "open"
	Closing   State = "closing"
	Closed    State = "closed"
	Cancelled State = "cancelled"
)

// Certification is one round, without its accounts. Its JSON form is stored, and is the output of "certify list --json".
type Certification struct {
	Name  string `json:"name"`
	State State  `json:"state"`

	// Due is the last day for decisions, which ends at Deadline.
	Due      string    `json:"due"`
	Deadline time.Time `json:"deadline"`

	// Reminder is when those who have not answered get a mail. It is zero if there is no time for one.
	Reminder time.Time `json:"reminder,omitzero"`

	StartedBy string    `json:"started_by"`
	StartedAt time.Time `json:"started_at"`

	// Export is the audit whose listing was frozen, and ExportSHA256 the hash of its manifest.
	Export       string `json:"export,omitempty"`
	ExportSHA256 string `json:"export_sha256,omitempty"`

	Accounts int `json:"accounts"`
	Tally

	// EndedBy has closed or cancelled it.
	EndedBy string    `json:"ended_by,omitempty"`
	EndedAt time.Time `json:"ended_at,omitzero"`

	// Problem is why the last try to start or close it did not finish. Waiting says that it was only for the workers.
	Problem string `json:"problem,omitempty"`
	Waiting bool   `json:"waiting,omitempty"`
}

// Tally counts decisions.
type Tally struct {
	Keep   int `json:"keep"`
	Remove int `json:"remove"`

	// Edits grows whenever a removal is added, changed or withdrawn. Closing is held to the value that was shown.
	Edits int `json:"-"`
}

// Unanswered is how many accounts have no decision.
func (c Certification) Unanswered() int { return c.Accounts - c.Keep - c.Remove }

// Ended reports whether nothing more will happen to it.
func (c Certification) Ended() bool { return c.State == Closed || c.State == Cancelled }

// stuckAfter is far longer than starting or closing takes, unless the stack is paused or Helix is down.
const stuckAfter = 24 * time.Hour

// Overdue reports whether it should have got further by now.
func (c Certification) Overdue(now time.Time) bool {
	switch c.State {
	case Starting:
		return now.Sub(c.StartedAt) > stuckAfter
	case Open:
		return now.After(c.Deadline)
	case Closing:
		return now.After(c.Deadline) || now.Sub(c.EndedAt) > stuckAfter
	default:
		return false
	}
}

// A name becomes a folder's, on any system.
var nameForm = regexp.MustCompile(`^[A-Za-z0-9]([A-Za-z0-9._-]{0,62}[A-Za-z0-9])?$`)

// CheckName says why a text cannot name a certification, if so.
func CheckName(name string) error {
	if !nameForm.MatchString(name) {
		return fmt.Errorf("%.80q cannot be a certification's name: use up to 64 letters and digits, with - _ or . between them, as in 2027-Q1", name)
	}
	return nil
}

// New returns one that is yet to start. now is in the stack's zone, and due is a date.
func New(name, due, by string, now time.Time) (Certification, error) {
	day, err := time.ParseInLocation(time.DateOnly, due, now.Location())
	c := Certification{Name: name, State: Starting, Due: due, Deadline: day.AddDate(0, 0, 1).UTC(), StartedBy: by, StartedAt: now.UTC(), Reminder: reminder(day, now)}
	switch {
	case err != nil:
		err = fmt.Errorf("the due date must be one such as %s, and is %.80q", now.AddDate(0, 0, 21).Format(time.DateOnly), due)
	case !c.Deadline.After(now):
		err = fmt.Errorf("the due date %s has passed", due)
	case day.After(now.AddDate(1, 0, 1)):
		err = fmt.Errorf("the due date %s is over a year away", due)
	}
	return c, errors.Join(CheckName(name), err)
}

const reminderHour = 8

// reminder is the morning three days before the due day, or a later one if that is too soon after the start.
func reminder(due, start time.Time) time.Time {
	for _, days := range []int{3, 1, 0} {
		if at := time.Date(due.Year(), due.Month(), due.Day()-days, reminderHour, 0, 0, 0, due.Location()); at.Sub(start) >= 8*time.Hour {
			return at.UTC()
		}
	}
	return time.Time{}
}
