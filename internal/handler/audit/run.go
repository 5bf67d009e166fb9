package audit

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/function"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/platform/metric"
	"github.com/helixprov/helixprov/internal/platform/witness"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// ScheduleSource is the source of the schedule's requests. Their id is the time
// they were scheduled for, by which a second firing is known.
const ScheduleSource = "schedule"

// survey is what a full audit has found, while its files are still on the local disk.
type survey struct {
	export.Manifest
	dir  string
	roll *roll
}

// run makes one export. If it is a full one, it is then given to also, which may be nil.
func (a *auditor) run(ctx context.Context, request event.Event, also func(survey) error) (export.Manifest, error) {
	m := export.Manifest{
		StartedAt: a.now().UTC(),
		Request:   export.Request{ID: request.ID, Source: request.Source},
		Filters:   append([]event.Filter{}, request.Filters...),
	}
	// An export of a lost ledger would be the last witness, and say that it was always empty.
	if err := witness.Hear(ctx, a.ledger, a.bucket); err != nil {
		return m, err
	}
	past, err := readPast(ctx, a.bucket, m)
	if err != nil {
		return m, err
	}
	if past.twin != nil {
		return *past.twin, nil
	}
	m.Name, m.Previous = past.nextName(m.StartedAt), past.previous

	self, err := a.helix.UserInfo(ctx, helix.UserInfoOptions{})
	if err != nil {
		return m, err
	}
	m.Tenant = export.Tenant{ID: self.TenantID, Name: self.TenantName}

	draft, err := export.NewDraft()
	if err != nil {
		return m, err
	}
	defer draft.Discard()
	users, err := readUsers(ctx, patient{a.helix}, request.Filters, draft)
	if err != nil {
		return m, err
	}
	defer users.close()
	m.Counts.Users = users.len()

	roll, err := newRoll(users, m.StartedAt, func(u helix.User) string { return a.protected.Why(u, self.ID) }, draft.Dir())
	if err != nil {
		return m, err
	}
	defer roll.close()

	var counts metric.Counts
	if m.Full() {
		counts, err = a.compare(ctx, &m, draft, roll, past)
	} else {
		err = a.ledger.Scan(ctx, ledger.Visitor{Parallel: true, Record: func(r lifecycle.Record, _ time.Time) error { return roll.addRecord(r) }})
	}
	if roll.seal(); err == nil {
		err = draft.Write(export.AccountsCSV, roll.write)
	}
	if err != nil {
		return m, err
	}
	m.FinishedAt = a.now().UTC()
	if err := draft.Publish(ctx, a.bucket, &m); err != nil {
		return m, err
	}
	if a.metrics.Write(counts); !m.Full() {
		return m, nil
	}
	if err := a.reassign(ctx, roll.directory); err != nil { // the next audit does it
		a.log.WarnContext(ctx, "cannot reassign", slog.String("error", function.Loggable(err)))
	}
	if also == nil {
		return m, nil
	}
	return m, also(survey{m, draft.Dir(), roll})
}

// compare adds the files of a full audit.
func (a *auditor) compare(ctx context.Context, m *export.Manifest, draft *export.Draft, roll *roll, past *past) (metric.Counts, error) {
	users := roll.users
	base, err := past.baseline(ctx, a.bucket, draft.Dir())
	if err != nil {
		return nil, err
	}
	m.Warnings = past.warnings
	page := report.Page{Name: m.Name, Tenant: m.Tenant.Name, At: m.StartedAt.In(a.zone), Users: users.len(), Warnings: m.Warnings}
	if base != nil {
		m.ComparedWith, page.Since = base.Link(), base.StartedAt
	}

	inspector, err := newInspector(ctx, a.helix, users, m.StartedAt, draft.Dir())
	if err != nil {
		return nil, err
	}
	defer inspector.close()
	activity, err := newActivity(base, page.At, draft.Dir())
	if err != nil {
		return nil, err
	}
	defer activity.entries.close()
	leaves, err := newLeaves(m.StartedAt.In(a.zone), a.target, draft.Dir())
	if err != nil {
		return nil, err
	}
	defer leaves.close()
	page.Verdicts, page.VerdictDays = &leaves.tally, leaversDays
	weeks := newWeeks(m.StartedAt.In(a.zone))

	err = a.ledger.Scan(ctx, ledger.Visitor{
		Parallel: true, // so nothing that is written may depend on the order
		Record: func(r lifecycle.Record, saved time.Time) error {
			activity.noteIntent(r)
			return errors.Join(inspector.person(r, saved), leaves.addRecord(r), roll.addRecord(r))
		},
		Entry: func(e history.Entry) error {
			weeks.add(e)
			return errors.Join(activity.add(e), leaves.addEntry(e))
		},
	})
	if err != nil {
		return nil, err
	}
	if err := inspector.tenant(func(u helix.User) bool { return roll.protected(u) != "" }); err != nil {
		return nil, err
	}

	err = errors.Join(
		draft.Write(export.FindingsCSV, func(out io.Writer) error { return inspector.write(out, &page, leaves.addFinding, roll.addFinding) }),
		draft.Write(export.LeaversCSV, leaves.write),
		draft.Write(export.ActivityCSV, func(out io.Writer) error { return activity.write(out, &page) }),
		draft.Write(export.ChangesCSV, func(out io.Writer) error { return writeChanges(out, base, users, activity.ours, &page) }),
		draft.Write(export.ReportHTML, page.Render),
	)
	m.Counts.Findings, m.Counts.Changes, m.Counts.Activity = inspector.findings.len(), page.Changes.Rows, activity.entries.len()
	m.Counts.Linked, m.Findings, m.Weeks = inspector.linked(), tallies(&page), weeks.counts
	return metric.Counts{
		metric.AuditsCompleted: 1,
		metric.Findings:        m.Counts.Findings,
		metric.LeaversPresent:  page.Count(report.LeaverPresent),
	}, err
}

func tallies(page *report.Page) (found []export.Tally) {
	for _, kind := range report.Kinds() {
		if n := page.Count(kind); n > 0 {
			found = append(found, export.Tally{Kind: string(kind), Count: n})
		}
	}
	return found
}
