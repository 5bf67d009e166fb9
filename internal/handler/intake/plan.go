package intake

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/aws/aws-sdk-go-v2/service/sqs"

	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/scope"
	"github.com/helixprov/helixprov/pkg/event"
)

// Planner compares HR's records with one stack's ledger, and sends what follows.
type Planner struct {
	ledger *ledger.Ledger
	sqs    *sqs.Client
	queues queue.URLs
	scope  scope.Scope
	zone   *time.Location
}

// NewPlanner returns the Planner that settings describe, and notes faults in them.
func NewPlanner(env function.Env, settings *function.Settings) Planner {
	s, err := scope.Parse(settings.Text("SCOPE", ""))
	settings.Check("SCOPE", err)
	return Planner{
		ledger: ledger.FromEnv(env, settings), sqs: sqs.NewFromConfig(env.AWS), scope: s, zone: settings.Zone(),
		queues: queue.URLsFrom(settings, event.Onboard, event.Update, event.Offboard),
	}
}

func (p Planner) reading(source string, at time.Time) employee.Reading {
	return employee.Reading{Source: source, Now: at, Zone: p.zone, Scope: p.scope.Judge}
}

// ScopeWarning says why the scope may grant nothing from these records, if so.
func (p Planner) ScopeWarning(records []employee.Record) string {
	if unknown := p.scope.Unknown(records); len(unknown) > 0 {
		return fmt.Sprintf("the Scope names %s, which no record has; nobody gets or loses an account by that field", strings.Join(unknown, ", "))
	}
	return ""
}

// Plan decides about each of a source's records, as read at the given time.
func (p Planner) Plan(ctx context.Context, source string, at time.Time, records []employee.Record) ([]employee.Decision, error) {
	reading := p.reading(source, at)
	reading.Holders = reading.HoldersOf(records)
	decisions := make([]employee.Decision, len(records))
	err := p.withLedger(ctx, records, func(i int, known lifecycle.Record) {
		decisions[i] = checked(reading.Compare(records[i], known), at)
	})
	return decisions, err
}

// scanFrom is the number of people from which on the whole ledger is read.
const scanFrom = 20

// withLedger visits each record, by position, with what the ledger has of them.
func (p Planner) withLedger(ctx context.Context, records []employee.Record, visit func(int, lifecycle.Record)) error {
	if len(records) < scanFrom {
		for i, r := range records {
			known, err := p.ledger.Get(ctx, r.ID)
			if err != nil {
				return err
			}
			visit(i, known)
		}
		return nil
	}

	position := make(map[string]int, len(records))
	for i, r := range records {
		position[r.ID] = i
	}
	visited := make([]bool, len(records))
	err := p.ledger.Scan(ctx, ledger.Visitor{Record: func(known lifecycle.Record, _ time.Time) error {
		if i, ok := position[known.ID]; ok {
			visited[i] = true
			visit(i, known)
		}
		return nil
	}})
	for i := 0; i < len(records) && err == nil; i++ {
		if !visited[i] {
			visit(i, lifecycle.Record{})
		}
	}
	return err
}

// checked fails a decision whose events a worker would only dead-letter.
func checked(d employee.Decision, now time.Time) employee.Decision {
	for _, e := range d.Events {
		body, err := queue.Encode(e)
		if err == nil {
			_, err = event.Decode([]byte(body), event.Options{Now: now})
		}
		if err != nil {
			d.Result, d.Detail, d.Events = employee.Failed, err.Error(), nil
		}
	}
	return d
}

const sendChunk = 200

// Send queues the events of decisions, and tells progress how many are sent so far.
func (p Planner) Send(ctx context.Context, decisions []employee.Decision, progress func(sent int)) error {
	var to event.Type
	var bodies []string
	sent := 0
	flush := func() error {
		_, err := queue.Send(ctx, p.sqs, p.queues[to], bodies...)
		if sent, bodies = sent+len(bodies), nil; err == nil {
			progress(sent)
		}
		return err
	}
	for _, e := range Events(decisions) {
		body, err := queue.Encode(e)
		if err == nil && (e.Type != to || len(bodies) == sendChunk) {
			err = flush()
		}
		if err != nil {
			return err
		}
		to, bodies = e.Type, append(bodies, body)
	}
	return flush()
}
