package operate

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/pkg/event"
)

// Follower tells from the ledger what came of one event. It compares no clocks,
// since the operator's may differ from AWS's.
type Follower struct {
	ledger   *ledger.Ledger
	zone     *time.Location
	now      func() time.Time
	event    event.Event
	revision string
	earlier  []history.Entry
	before   lifecycle.Record
}

// Follow notes how things stand. Call it before e is sent.
func Follow(ctx context.Context, s stack.Stack, e event.Event) (f Follower, err error) {
	f = Follower{ledger: s.Ledger(), now: s.Now, event: e}
	if f.zone, err = s.Zone(); err != nil {
		return f, err
	}
	if f.revision, f.before, err = f.ledger.Revision(ctx, e.Person.ID); err != nil {
		return f, err
	}
	f.earlier, err = f.ledger.History(ctx, e.Person.ID)
	return f, err
}

// Outcome is what came of an event.
type Outcome struct {
	engine.Outcome

	// Futile is set for a cancel that withdrew no leave.
	Futile bool

	// Holder is the other id that has the account, if a handover is in the way.
	Holder string
}

// Outcome returns what came of the event, or nil if it is too early to say.
func (f Follower) Outcome(ctx context.Context) (*Outcome, error) {
	revision, record, err := f.ledger.Revision(ctx, f.event.Person.ID)
	if err != nil || revision == "" || revision == f.revision {
		return nil, err
	}
	entries, err := f.ledger.History(ctx, f.event.Person.ID)
	if err != nil {
		return nil, err
	}
	now, cause := f.now(), lifecycle.CauseOf(f.event)
	// A turn without a step says how things stand, and the history adds what was done.
	input := engine.Input{Statement: lifecycle.Statement{Events: []event.Event{f.event}}}
	_, standing := engine.Begin(&engine.Config{Rules: engine.Rules{Zone: f.zone}}, record, input, now).End(nil)
	o := &Outcome{Outcome: standing}
	if record.Waits.Delay.After(now) {
		o.Notes = append(o.Notes, "the deletion waits for "+record.Delay(now))
	}
	switch {
	case !f.event.Cancel:
	case record.Leaving():
		o.Futile, o.Notes = true, []string{"the departure stands, because its offboard is newer than this cancel"}
	case f.before.Waits.Statement != nil && record.Waits.Statement == nil:
		o.Notes = []string{"the departure that waited for a review is withdrawn; correct HR too, or its next read gives it again"}
	case !f.before.Leaving() && f.before.Undone() != nil:
		o.Notes = []string{"the departure had been undone by a restoration"}
	case !f.before.Leaving():
		o.Futile, o.Notes = true, []string{"there was no departure to withdraw; check the id"}
	case f.before.Account == nil && f.before.Removed != nil:
		o.Notes = []string{"the departure is withdrawn", "the account had been deleted, and its groups and roles do not come back; 'helixprov restore' brings back further accounts too"}
	default:
		o.Notes = []string{"the departure is withdrawn"}
	}
	for _, e := range entries {
		theirs := e.Event.ID != cause.ID || e.Event.Type != cause.Type || !e.Event.OccurredAt.Equal(cause.OccurredAt)
		if !theirs && !slices.ContainsFunc(f.earlier, func(old history.Entry) bool { return old.ID == e.ID }) {
			o.take(e)
		}
	}
	if o.Result != engine.DeadLettered && record.Waits.Step != nil {
		o.Review(record, *record.Waits.Step, now)
		if v := record.Waits.Step; v.From != nil && v.Account != nil {
			o.Holder = v.From.PersonID
		}
	}
	switch {
	case o.Result == engine.DeadLettered:
	case !f.merged(record, now):
		return nil, nil
	case record.Plan(now).Action != lifecycle.None:
		if pause, err := f.ledger.Paused(ctx); pause == nil {
			return nil, err
		}
		o.Result = engine.Paused
	}
	return o, nil
}

func (o *Outcome) take(e history.Entry) {
	result, changes := map[history.Action]engine.Result{
		history.Created: engine.Created, history.Adopted: engine.Adopted, history.Updated: engine.Updated,
		history.Deleted: engine.Deleted, history.Refused: engine.DeadLettered, history.Moved: engine.Moved,
	}[e.Action]
	o.Changes = append(o.Changes, e.Changes()...)
	if result == engine.Created || result == engine.Deleted {
		o.Did(result, e.User())
	}
	if changes && (result != engine.Updated || o.Result != engine.Adopted) && (result != engine.Moved || o.Result == engine.Unchanged) {
		o.Result, o.User, o.Reason, o.Detail = result, e.User(), refusal.Reason(e.Reason), e.Detail
	}
}

// merged reports whether the record has all that the event could add.
func (f Follower) merged(r lifecycle.Record, now time.Time) bool {
	again, err := r.Merge(f.event, f.zone, now)
	before, _ := json.Marshal(r.Facts) // both came from JSON
	after, _ := json.Marshal(again.Facts)
	return err == nil && string(before) == string(after)
}
