package sandbox

import (
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/rule/engine"
)

// Passage is what happened while time passed. Its JSON form is the output of "sandbox advance --json".
type Passage struct {
	From    time.Time `json:"from"`
	Now     time.Time `json:"now"`
	Steps   []Step    `json:"steps"`
	Skipped int       `json:"skipped"` // runs of schedules, beyond [MostFirings] of each
}

// Step is a worker's outcome, or a schedule's.
type Step struct {
	At          time.Time     `json:"at"`
	Type        string        `json:"type"` // a worker's name, audit, hr-read or mail
	PersonID    string        `json:"person_id,omitempty"`
	Result      engine.Result `json:"result"`
	PrincipalID string        `json:"principal_id,omitempty"`
	Detail      string        `json:"detail,omitempty"`

	// Repeats is how often the same followed, before anything else came of this person or schedule.
	Repeats int `json:"repeats,omitempty"`
}

// failed is the result of a schedule's run.
const failed engine.Result = "failed"

// Failed reports whether the step needs someone's attention.
func (s Step) Failed() bool {
	return s.Result == failed || s.Result == engine.DeadLettered || s.Result == engine.Retrying
}

func stepOf(o provision.Outcome) Step {
	var parts []string
	if o.Detail != "" {
		parts = append(parts, strings.TrimPrefix(string(o.Reason)+string(o.Kind)+": "+o.Detail, ": "))
	}
	if o.Result == engine.Waiting && !o.DueAt.IsZero() {
		parts = append(parts, "next step due "+o.DueAt.UTC().Format(time.RFC3339))
	}
	detail := strings.Join(append(parts, o.Notes...), "; ")
	return Step{Type: string(o.Type), PersonID: o.PersonID, Result: o.Result, PrincipalID: o.User.PrincipalID, Detail: detail}
}

// journal collects steps. It folds repeats, since an outage of a day has hundreds for each person.
type journal struct {
	steps []Step
	last  map[subject]int // an index of steps
}

// subject is a person, or else a schedule.
type subject struct{ personID, schedule string }

func (j *journal) add(step Step, now time.Time) {
	about := subject{personID: step.PersonID}
	if step.PersonID == "" {
		about.schedule = step.Type
	}
	if i, ok := j.last[about]; ok {
		earlier := j.steps[i]
		if earlier.At, earlier.Repeats = step.At, 0; earlier == step {
			j.steps[i].Repeats++
			return
		}
	}
	step.At = now.UTC()
	j.last[about], j.steps = len(j.steps), append(j.steps, step)
}

// keep has the steps from now on noted in j, or with nil, nowhere.
func (s *Sandbox) keep(j *journal) {
	s.outputMu.Lock()
	defer s.outputMu.Unlock()
	s.journal = j
}

func (s *Sandbox) note(step Step) {
	s.outputMu.Lock()
	defer s.outputMu.Unlock()
	if s.journal != nil && step.Result != engine.Unchanged {
		s.journal.add(step, s.Now())
	}
}
