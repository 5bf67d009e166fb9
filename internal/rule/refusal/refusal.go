// Package refusal is the failures that end on the dead-letter queue.
package refusal

import "fmt"

// Reason is why a message is on the dead-letter queue.
type Reason string

// The reasons. They are public: docs/reference/runbook.md has the remedy for each.
const (
	InvalidEvent     Reason = "invalid_event"
	Rejected         Reason = "rejected"
	Forbidden        Reason = "forbidden"
	Conflict         Reason = "conflict"
	Ambiguous        Reason = "ambiguous"
	Unmatched        Reason = "unmatched"
	Protected        Reason = "protected"
	AccountMissing   Reason = "account_missing"
	RetriesExhausted Reason = "retries_exhausted"
)

// Error is a failure that trying again will not mend. Any other error is
// taken to be passing.
type Error struct {
	Reason Reason

	// Detail tells a person what is wrong and what to do. It may hold personal
	// data, so it is not part of the error's text.
	Detail string
}

// New returns an Error with a formatted detail.
func New(reason Reason, format string, args ...any) *Error {
	return &Error{Reason: reason, Detail: fmt.Sprintf(format, args...)}
}

// Invalid is the refusal of an event that breaks the contract.
func Invalid(err error) *Error {
	return New(InvalidEvent, "%v. Correct the event and send it again.", err)
}

func (r *Error) Error() string { return "refused: " + string(r.Reason) }
