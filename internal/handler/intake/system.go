package intake

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/source/hris"
)

// read reads the HR system. A listing from asOf on is recent enough.
func (in *intake) read(ctx context.Context, request queue.Read, asOf time.Time) error {
	if in.hris == nil {
		return queue.Refuse(queue.InvalidEvent, "This asks for a read of the HR system, and the HRSystem parameter is none. Set it and replay, or drop this.")
	}
	if request.Preview != "" {
		return in.preview(ctx, request.Preview)
	}
	if request.PersonID != "" {
		return in.readPerson(ctx, request, asOf)
	}
	err := in.readEveryone(ctx)
	if err != nil {
		in.metrics.Write(metric.Counts{metric.HRReadsFailed: 1})
	} else {
		in.metrics.Write(metric.Counts{metric.HRReadsCompleted: 1})
	}
	return err
}

func (in *intake) readPerson(ctx context.Context, request queue.Read, asOf time.Time) error {
	// The time is taken first, so that a slow read cannot outrank a later one.
	reading := in.reading(in.system, in.now())
	known, err := in.ledger.Get(ctx, request.PersonID)
	if err != nil {
		return err
	}
	record := employee.Record{ID: request.PersonID}
	if request.RevokedAt.IsZero() || known.Account == nil {
		record, err = in.hris.Person(ctx, request.PersonID)
	}
	switch {
	case errors.Is(err, hris.ErrNotFound): // an erased record says nothing about employment
		record = employee.Record{ID: request.PersonID}
	case errors.Is(err, hris.ErrHidden):
		return queue.Refuse(queue.Forbidden, "The HR credentials may not see person %s. Widen their access, then replay.", request.PersonID)
	case err != nil:
		return err
	}

	d := decide(reading, record, known, request.RevokedAt)
	if d.Unlinked && d.Result != employee.Joiner && len(d.Events) > 0 {
		// It could adopt an account, so it matters who else has the address.
		if in.listedAt.Before(asOf) {
			if _, err := in.list(ctx); err != nil {
				return err
			}
		}
		reading.Holders = in.holders
		d = decide(reading, record, known, request.RevokedAt)
	}
	if d.Result == employee.Failed {
		return queue.Refuse(queue.InvalidEvent, "The HR record of person %s cannot be used: %s. Correct that, then replay.", request.PersonID, d.Detail)
	}
	return in.apply(ctx, in.system, []employee.Decision{d})
}

func decide(reading employee.Reading, record employee.Record, known lifecycle.Record, revokedAt time.Time) employee.Decision {
	if revokedAt.IsZero() {
		decisions := []employee.Decision{checked(reading.Compare(record, known), reading.Now)}
		reading.Screen(decisions, employee.Limits{})
		return decisions[0]
	}
	return checked(reading.Revoke(record, known, revokedAt), reading.Now)
}

func (in *intake) list(ctx context.Context) ([]employee.Record, error) {
	began := in.now()
	records, err := in.hris.All(ctx)
	if err == nil {
		in.holders, in.listedAt = in.reading(in.system, began).HoldersOf(records), began
	}
	return records, err
}

// sendTime is kept back from the reading, for comparing and sending.
const sendTime = 2 * time.Minute

// readEveryone sends nothing unless the list is complete. What then falls short
// for single people is an error too, but does not hold up the others.
func (in *intake) readEveryone(ctx context.Context) error {
	began := in.now()
	records, shortfall, err := in.everyone(ctx, began)
	if err != nil {
		return err
	}
	decisions, err := in.Plan(ctx, in.system, began, records)
	if err != nil {
		return err
	}

	var failed []string
	for _, d := range decisions {
		switch d.Result {
		case employee.Failed:
			failed = append(failed, d.PersonID)
		case employee.Skipped:
			in.log.InfoContext(ctx, "skipped", slog.String("person_id", d.PersonID), slog.String("why", d.Detail))
		default:
		}
	}
	if len(failed) > 0 {
		shortfall = errors.Join(shortfall, fmt.Errorf("the records of %d people cannot be used, among them %q; the others were applied", len(failed), failed[:min(len(failed), 20)]))
	}
	if warning := in.ScopeWarning(records); warning != "" {
		shortfall = errors.Join(shortfall, errors.New(warning))
	}
	return cmp.Or(in.apply(ctx, in.system, decisions), shortfall)
}

// everyone returns all of HR's records, or fails if they are not to be trusted.
func (in *intake) everyone(ctx context.Context, began time.Time) (records []employee.Record, shortfall, err error) {
	if records, err = in.list(ctx); err != nil {
		return nil, nil, err
	}
	if shortfall, err = in.complete(ctx, began, records); err != nil {
		return nil, nil, err
	}
	return records, shortfall, checkFields(records)
}

// checkFields notices credentials that may not see a field, which vendors
// answer by leaving it out.
func checkFields(records []employee.Record) error {
	for _, f := range []struct {
		name string
		has  func(employee.Record) bool
	}{
		{"a work address", func(r employee.Record) bool { return r.Email != "" }},
		{"the termination date", func(r employee.Record) bool { return r.End.Known || r.Brief }},
	} {
		if !slices.ContainsFunc(records, f.has) {
			return fmt.Errorf("the read is partial, and was not applied: no record has %s; the HR credentials may not see that field", f.name)
		}
	}
	return nil
}

// complete reads again, one by one, the people whose listed record is brief:
// first those who seem to have changed, then the other current employees for
// as long as there is time, in an order that differs from night to night.
func (in *intake) complete(ctx context.Context, began time.Time, records []employee.Record) (shortfall, err error) {
	if !slices.ContainsFunc(records, func(r employee.Record) bool { return r.Brief }) {
		return nil, nil
	}
	reading := in.wholeReading(in.system, began, in.holders)
	var changed, others []int
	_, err = in.withLedger(ctx, records, func(i int, known lifecycle.Record) {
		switch r := records[i]; {
		case !r.Brief:
		case len(reading.Compare(r, known).Events) > 0, known.Leaving() && known.Want(began) == lifecycle.Present, known.Withheld != nil:
			changed = append(changed, i)
		case !r.Status.Off() || known.Start != nil && !known.Leaving():
			others = append(others, i)
		}
	})
	if err != nil {
		return nil, err
	}
	rand.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] }) //nolint:gosec // the order needs no secrecy

	deadline, _ := ctx.Deadline()
	stop := deadline.Add(-min(sendTime, time.Until(deadline)/4))
	for n, i := range slices.Concat(changed, others) {
		if time.Now().After(stop) {
			if n < len(changed) {
				shortfall = fmt.Errorf("there was time for %d of %d changed people; the next read goes on", n, len(changed))
			}
			break
		}
		switch full, err := in.hris.Person(ctx, records[i].ID); {
		case errors.Is(err, hris.ErrNotFound):
		case errors.Is(err, hris.ErrHidden):
			records[i].Brief, records[i].Problem = false, "the credentials may not see this person"
		case err != nil:
			return nil, err
		default:
			records[i] = full
		}
	}
	return shortfall, nil
}
