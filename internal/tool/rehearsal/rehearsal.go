// Package rehearsal puts events through a fresh sandbox, in the order given, and
// tells what came of each.
package rehearsal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/handler/provision"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/engine"
	"github.com/helixprov/helixprov/internal/rule/refusal"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/pkg/event"
)

// Input is one event, as it stands in a file.
type Input struct {
	File string
	Line int
	Data []byte
}

// Rehearsal is a sandbox and the rows so far. Close it when done.
type Rehearsal struct {
	*sandbox.Sandbox
	Rows []Row

	// Progress, if set, is called with the number of rows whenever it grows.
	Progress func(rows int)

	// Exports, if set, is where audits are saved.
	Exports export.Folder

	outcomes []provision.Outcome
	rowOf    map[string]int // by message id
}

// Start begins a rehearsal.
func Start(ctx context.Context, cfg sandbox.Config) (t *Rehearsal, err error) {
	t = &Rehearsal{rowOf: map[string]int{}}
	cfg.OnOutcome = func(o provision.Outcome) { t.outcomes = append(t.outcomes, o) }
	t.Sandbox, err = sandbox.Start(ctx, cfg)
	return t, err
}

// wave is neighbouring events that cannot affect each other, and so can be on
// their queue together.
type wave struct {
	queue  event.Type
	rows   []int
	bodies []string
	keys   []string
}

const maxWave = 200

// admit makes w a wave that a message about p can join, sending it first if need be.
func (t *Rehearsal) admit(ctx context.Context, w *wave, to event.Type, p event.Person) (err error) {
	keys := slices.DeleteFunc([]string{p.ID, strings.ToLower(p.Email), strings.ToLower(p.PrincipalID), strings.ToLower(p.LastName)}, func(key string) bool { return key == "" })
	if to != w.queue || len(w.rows) == maxWave || slices.ContainsFunc(keys, func(key string) bool { return slices.Contains(w.keys, key) }) {
		err = t.send(ctx, *w)
		*w = wave{queue: to}
	}
	w.keys = append(w.keys, keys...)
	return err
}

// Run adds a row for each input. One without occurred_at gets the time at which
// it is reached. After an error, the rows tell how far it came.
func (t *Rehearsal) Run(ctx context.Context, inputs []Input) error {
	var w wave
	var last time.Time
	for _, in := range inputs {
		// The clocks of some systems do not move between two events.
		last = slices.MaxFunc([]time.Time{t.Now(), last.Add(time.Nanosecond)}, time.Time.Compare)
		e, body, invalid := queue.Prepare(in.Data, last)
		if err := t.admit(ctx, &w, e.Type, e.Person); err != nil {
			return err
		}

		row := Row{File: in.File, Line: in.Line, EventID: e.ID, Type: e.Type, PersonID: e.Person.ID, Result: NotRun}
		switch {
		case invalid != nil:
			row.Refuse(refusal.Invalid(invalid))
		case e.Type == event.AuditSearch:
			if err := t.audit(ctx, body, &row); err != nil {
				return err
			}
		default:
			w.rows, w.bodies = append(w.rows, len(t.Rows)), append(w.bodies, body)
		}
		t.Rows = append(t.Rows, row)
	}
	return t.send(ctx, w)
}

// Apply adds a row for each of a roster's people, and sends their statements as intake does.
func (t *Rehearsal) Apply(ctx context.Context, file string, decisions []employee.Decision) error {
	decided := func(d employee.Decision) Row {
		return Row{File: file, Line: d.Line, PersonID: d.PersonID, Result: engine.Result(d.Result), Detail: d.Detail}
	}
	for _, d := range decisions {
		if d.Statement().IsEmpty() {
			t.Rows = append(t.Rows, decided(d))
		}
	}
	var w wave
	sent := map[int]*employee.Decision{} // by row
	for d := range employee.Telling(decisions, t.Now()) {
		to, body, err := queue.Message(d.PersonID, d.Statement(), t.Now())
		row, person := Row{File: file, Line: d.Line, PersonID: d.PersonID, Result: NotRun}, event.Person{ID: d.PersonID}
		if len(d.Events) > 0 {
			row.Type, person = to, d.Events[len(d.Events)-1].Person
			person.Email = d.Email
		}
		if err = cmp.Or(err, t.admit(ctx, &w, to, person)); err != nil {
			return err
		}
		sent[len(t.Rows)], w.rows, w.bodies = d, append(w.rows, len(t.Rows)), append(w.bodies, body)
		t.Rows = append(t.Rows, row)
	}
	err := t.send(ctx, w)
	// What intake made of a record is shown, unless a worker has more to say.
	for i, d := range sent {
		switch row := &t.Rows[i]; {
		case row.Failed():
		case len(d.Events) == 0 && (d.Result == employee.Failed || d.Result == employee.Skipped):
			*row = decided(*d)
		case d.Review != "" && row.Result != engine.Review:
			row.Result, row.Detail = engine.Review, d.Detail
		}
	}
	return err
}

// How long a wave's retries are waited for.
const (
	simulatedPatience = 20 * time.Minute
	realPatience      = 30 * time.Second
)

// ErrUnanswered means that an event was still failing when patience ran out.
// The later ones are not run, since they would overtake it.
var ErrUnanswered = errors.New("gave up on an event that keeps failing, and ran none after it")

func (t *Rehearsal) send(ctx context.Context, w wave) error {
	if len(w.rows) == 0 {
		return nil
	}
	ids, err := t.Send(ctx, w.queue, w.bodies...)
	if err != nil {
		return err
	}
	for i, id := range ids {
		t.rowOf[id] = w.rows[i]
	}
	giveUp := t.Now().Add(simulatedPatience)
	if t.Portal == nil {
		giveUp = t.Now().Add(realPatience)
	}
	for {
		_, err := t.Drain(ctx)
		if err == nil && slices.ContainsFunc(t.outcomes, func(o provision.Outcome) bool { return !o.DueAt.IsZero() && !o.DueAt.After(t.Now()) }) {
			err = t.Settle(ctx)
		}
		t.collect(w.rows[0])
		retry := t.NextRetry()
		switch {
		case err != nil || retry.IsZero():
			return err
		case retry.After(giveUp):
			return ErrUnanswered
		case t.Portal != nil:
			t.Advance(retry.Sub(t.Now()))
		default:
			if err := function.Sleep(ctx, retry.Sub(t.Now())); err != nil {
				return err
			}
		}
	}
}

// Until lets time pass, and adds a row for each step that comes due.
func (t *Rehearsal) Until(ctx context.Context, end time.Time) error {
	err := t.RunUntil(ctx, end)
	t.collect(len(t.Rows))
	return err
}

// collect enters the outcomes so far. A step that one of the rows from first on
// passed to another function counts as that row's.
func (t *Rehearsal) collect(first int) {
	for _, o := range t.outcomes {
		i, known := t.rowOf[o.MessageID]
		if !known && o.Result == engine.Review && slices.ContainsFunc(t.Rows, func(r Row) bool { return r.PersonID == o.PersonID && r.Detail == o.Detail }) {
			continue // a second look at an open review
		}
		if !known {
			i = first + slices.IndexFunc(t.Rows[first:], func(r Row) bool { return r.PersonID == o.PersonID && r.Result == engine.Waiting })
			if i < first {
				i, t.Rows = len(t.Rows), append(t.Rows, Row{Type: o.Type, PersonID: o.PersonID})
			}
			t.rowOf[o.MessageID] = i
		}
		t.Rows[i].Take(o.Outcome)
	}
	t.outcomes = nil
	if t.Progress != nil {
		t.Progress(len(t.Rows))
	}
}

func (t *Rehearsal) audit(ctx context.Context, body string, row *Row) error {
	reply, err := t.Audit(ctx, body)
	if err != nil {
		row.Result, row.Detail = Failed, err.Error()
		return ctx.Err()
	}
	row.Result, row.Detail = Exported, fmt.Sprintf("users: %d, findings: %d", reply.Counts.Users, reply.Counts.Findings)
	if t.Exports == "" {
		return nil
	}
	m, err := export.ReadManifest(ctx, t.Audits(), reply.Export)
	if err != nil {
		return err
	}
	path, err := t.Exports.Fetch(ctx, t.Audits(), m)
	row.Detail += ", in " + path
	return err
}
