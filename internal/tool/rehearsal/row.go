package rehearsal

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
)

// The results that a row can have beside those of the workers.
const (
	Exported engine.Result = "exported"
	Failed   engine.Result = "error" // an audit, or a row of a roster
	NotRun   engine.Result = "not_run"
)

// Row is what came of one event. Its JSON form is the output of "run --json".
type Row struct {
	File     string     `json:"file,omitempty"` // empty for a step that a date called for
	Line     int        `json:"line,omitempty"`
	EventID  string     `json:"event_id,omitempty"`
	Type     event.Type `json:"type,omitempty"`
	PersonID string     `json:"person_id,omitempty"`

	Result      engine.Result        `json:"result"`
	UserID      string               `json:"user_id,omitempty"`
	PrincipalID string               `json:"principal_id,omitempty"`
	Email       string               `json:"email,omitempty"`
	FullName    string               `json:"full_name,omitempty"`
	DueAt       time.Time            `json:"due_at,omitzero"`
	Reason      refusal.Reason       `json:"reason,omitempty"`
	Kind        lifecycle.ReviewKind `json:"kind,omitempty"` // of a review
	Detail      string               `json:"detail,omitempty"`
	Changes     []history.Difference `json:"changes,omitempty"`
	Notes       []string             `json:"notes,omitempty"`
}

// Take enters an outcome in r.
func (r *Row) Take(o engine.Outcome) {
	r.Result, r.Reason, r.Detail, r.Notes, r.DueAt = o.Result, o.Reason, o.Detail, o.Notes, o.DueAt.UTC()
	r.Kind, r.Changes = o.Kind, slices.Concat(o.Changes, o.Moves)
	r.UserID, r.PrincipalID, r.Email, r.FullName = o.User.ID, o.User.PrincipalID, o.User.Email, o.User.FullName
	for _, other := range o.Besides() {
		r.Notes = append(slices.Clip(r.Notes), fmt.Sprintf("also %s %s", other.Result, other.User.PrincipalID))
	}
}

// Refuse marks r as dead-lettered.
func (r *Row) Refuse(refused *refusal.Error) {
	r.Result, r.Reason, r.Detail = engine.DeadLettered, refused.Reason, refused.Detail
}

// Where names the event's place.
func (r Row) Where() string {
	if r.Line > 0 {
		return fmt.Sprintf("%s:%d", r.File, r.Line)
	}
	return cmp.Or(r.File, "(due)")
}

// Failed reports whether the event needs someone's attention.
func (r Row) Failed() bool {
	return r.Result == engine.DeadLettered || r.Result == engine.Retrying || r.Result == Failed || r.Result == NotRun
}

// Explanation is what there is to say beside the result.
func (r Row) Explanation() string {
	var parts []string
	for _, d := range history.Telling(r.Changes) {
		parts = append(parts, d.Arrow())
	}
	if r.Detail != "" {
		parts = append(parts, strings.TrimPrefix(string(r.Reason)+string(r.Kind)+": "+r.Detail, ": "))
	}
	if !r.DueAt.IsZero() {
		parts = append(parts, "next step due "+r.DueAt.Format(time.RFC3339))
	}
	return strings.ReplaceAll(strings.Join(append(parts, r.Notes...), "; "), ".; ", "; ")
}
