// Package proof holds the rule for deletions. It does no I/O and reads no clock.
//
// A source reports each [Employment] and decides nothing. [Judge] says whether
// that proves that a person leaves, and otherwise what an operator must be asked.
package proof

import "time"

const (
	day = 24 * time.Hour

	// StartLag is how long HR may take to mark someone active after their first day.
	StartLag = 7 * day

	// endLag is how long a status with no day of its own may take to follow a last day,
	// and how long a termination may follow the last day of work without a question.
	endLag = 7 * day

	// farAhead is how long before their last day HR may mark someone as gone.
	farAhead = 30 * day

	// backdating is how long after someone's last day HR may still have shown them as employed.
	backdating = 90 * day
)

// Case is all that is known about whether one person leaves.
type Case struct {
	Now  time.Time
	Zone *time.Location // in which days begin and end; not needed if Stated is set

	Employments []Employment

	// Unexplained says that the source calls people on leave of absence inactive too.
	Unexplained bool

	Signs Signs

	// Stated says that the leave is a statement in its own right: an offboard event, a SCIM
	// deactivation, a dismissal, or a leave that was judged before. Employments are then not looked at.
	Stated bool

	// Unreadable says that the source has since given a record of them that could not be used.
	Unreadable bool

	// Successor says, as a sentence, under which other id they seem to go on.
	Successor string

	// OtherPerson says, as a sentence, why the leave seems to be about someone else than the account's holder.
	OtherPerson string

	// Overruled says that an operator has rejected or undone this same leave.
	Overruled bool
}

// Signs are what the ledger knows from earlier reads. The zero Signs are those of a stranger.
type Signs struct {
	AtWork bool // they have an account, or are to have one now
	Left   bool // a leave is in effect

	Started  time.Time // their first day, if HR has named one
	Employed time.Time // when HR last showed them as employed, as far as the ledger was told

	// NewEarlierEnd says that an end before the start has appeared, and that no rehire explains it.
	NewEarlierEnd bool
}

// Verdict is what a Case proves. The zero Verdict is that of someone who stays.
type Verdict struct {
	// End is the proved last day, past or to come.
	End Date

	// Left says that their accounts may go now. End is not set if the status alone says so.
	Left bool

	// Missing says, as a sentence, why it takes a review to tell whether they have left.
	// An End that is still to come can stand beside it.
	Missing string

	// Proposed is the last day that the review proposes. If it is not set, that is today.
	Proposed Date
}

// Judge lets a deletion go without a review only if four things hold, and lets no leaver stay in silence.
func Judge(c Case) Verdict {
	c.Employments = paired(c.Employments)
	h := hearing{c, SumOn(Today(c.Now, c.Zone), c.Employments)}

	// 1. The source says that employment ends.
	v := h.statement()
	if v.Left || v.End.IsSet() {
		for _, objection := range []string{
			h.contradiction(), // 2. Nothing that it says contradicts this.
			c.OtherPerson,     // 3. It is about the same person.
			h.overruling(),    // 4. No operator has overruled it.
		} {
			if objection != "" {
				return Verdict{Missing: objection, Proposed: v.End}
			}
		}
	}
	if !v.Left {
		v.Missing, v.Proposed = h.hiddenLeaver()
	}
	return v
}
