package leaver

import "time"

// DefaultTargetHours is that of the parameter RemovalTargetHours.
const DefaultTargetHours = 24

// Late says whose lateness kept an account beyond the target. The names are public.
type Late string

// Who can be late. It is empty if nobody was.
const (
	ByHR        Late = "hr"
	ByHelixprov Late = "helixprov" // or by its operators
	ByBoth      Late = "both"
)

// Course is the times that a verdict rests on.
type Course struct {
	Left     time.Time
	Recorded time.Time // zero if it is not known, which is never held against HR

	// Until is the last moment at which an account was known to be theirs, and zero if none was.
	Until time.Time

	// Open says that an account is, or may be, left.
	Open bool
}

// Verdict says whether the accounts went within target, and if not, who was late.
// onTime is nil for as long as that cannot be told.
func (c Course) Verdict(target time.Duration) (onTime *bool, late Late) {
	if !c.Until.After(c.Left.Add(target)) {
		if c.Open {
			return nil, ""
		}
		return new(true), ""
	}
	var hrs time.Duration
	if c.Recorded.After(c.Left) {
		hrs = c.Recorded.Sub(c.Left)
	}
	switch ours := c.Until.Sub(c.Left) - hrs; {
	case hrs > target && ours > target:
		return new(false), ByBoth
	case hrs > ours: // which also settles it if neither alone took too long
		return new(false), ByHR
	}
	return new(false), ByHelixprov
}
