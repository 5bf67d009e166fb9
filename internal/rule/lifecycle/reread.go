package lifecycle

import (
	"slices"
	"time"
)

// RereadPatience is how long a scheduled step waits for HR's answer, and how long that answer is good.
const RereadPatience = time.Hour

// Reread is the question to an HR system whether a scheduled step still stands.
// HR can take a hire or a termination back without a webhook.
type Reread struct {
	For      time.Time `json:"for"` // the step's time
	Asked    time.Time `json:"asked"`
	Answered time.Time `json:"answered,omitzero"`
}

func (c Cause) fromHRSystem() bool {
	return c.FromIntake() && !slices.Contains([]string{IntakePrefix + Roster, ScopeSource, MissingSource}, c.Source)
}

// scheduledByHR returns the time of the record's open step, if that is a creation or a
// removal that an HR system gave ahead. Otherwise it is zero.
func (r Record) scheduledByHR(now time.Time) time.Time {
	var dated Dated
	switch action := r.step(now).Action; {
	case action == Create:
		dated = r.Start.Dated
	case (action == Delete || action == Find) && r.Want(now) == Absent && !r.Urgent() && !r.WasDismissed():
		dated = Dated{r.End.Cause, later(r.End.Effective, r.Waits.Delay)}
	}
	if !dated.Cause.fromHRSystem() || !dated.Effective.After(dated.Cause.OccurredAt) {
		return time.Time{}
	}
	return dated.Effective
}

// AwaitHR says whether the open step must wait for HR's word, and until when at most. If
// ask is set, the question is yet to be put, and the returned record has it.
func (r Record) AwaitHR(now time.Time) (asking Record, until time.Time, ask bool) {
	at, q := r.scheduledByHR(now), r.Waits.HR
	switch {
	case at.IsZero():
	case q == nil || !q.For.Equal(at) || !q.Answered.IsZero() && now.Sub(q.Answered) > RereadPatience:
		r.Waits.HR = &Reread{For: at, Asked: now}
		return r, now.Add(RereadPatience), true
	case q.Answered.IsZero() && now.Sub(q.Asked) < RereadPatience:
		return r, q.Asked.Add(RereadPatience), false
	}
	return r, time.Time{}, false
}

// Answered returns r after HR was read again for the step of the given time.
func (r Record) Answered(stepAt, now time.Time) Record {
	if q := r.Waits.HR; q != nil && q.For.Equal(stepAt) {
		r.Waits.HR = &Reread{q.For, q.Asked, now}
	}
	return r
}

// Unconfirmed reports whether the open step goes ahead without HR's answer.
func (r Record) Unconfirmed() bool { return r.Waits.HR != nil && r.Waits.HR.Answered.IsZero() }
