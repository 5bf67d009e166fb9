package audit

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/rule/certify"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// writeEvidence publishes a certification whose removals all have an outcome.
func (a *auditor) writeEvidence(ctx context.Context, c certify.Certification, closing survey) error {
	store := a.bucket.Certifications()
	m := export.Manifest{
		Name: c.Name, StartedAt: c.StartedAt, Filters: []event.Filter{}, Tenant: closing.Tenant, Counts: export.Counts{Users: c.Accounts},
		Certification: &export.Certified{
			StartedBy: c.StartedBy, ClosedBy: c.EndedBy, Due: c.Due, LeaversUntil: closing.StartedAt,
			Population: export.Link{Name: c.Export, SHA256: c.ExportSHA256}, Closing: *closing.Link(),
		},
	}
	previous, err := lastCertified(ctx, store)
	if err != nil {
		return err
	}
	if previous != nil {
		m.Previous, m.Certification.LeaversFrom = previous.Link(), previous.Certification.LeaversUntil
	}
	draft, err := export.NewDraft()
	if err != nil {
		return err
	}
	defer draft.Discard()
	page := &report.Certificate{
		Certification: c, Tenant: m.Tenant.Name, Zone: a.zone, FrozenAt: export.TimeOf(c.Export), Closing: closing.Name,
		LeaversFrom: m.Certification.LeaversFrom, LeaversUntil: closing.StartedAt, Target: a.target,
	}
	err = draft.Write(export.DecisionsCSV, func(out io.Writer) error { return a.writeDecisions(ctx, out, closing.roll, page, draft.Dir()) })
	if err == nil {
		err = errors.Join(
			draft.Write(export.LeaversCSV, func(out io.Writer) error { return writeLeaversSince(out, closing.dir, page) }),
			draft.Write(export.ReportHTML, page.Render),
		)
	}
	if err != nil {
		return err
	}
	for _, result := range certify.Results() {
		m.Certification.Results = append(m.Certification.Results, export.Tally{Kind: string(result), Count: page.Count(result)})
	}
	m.FinishedAt = a.now().UTC()
	return draft.Publish(ctx, store, &m)
}

// lastCertified returns the manifest of the certification that was closed last, or nil. Their names have no order.
func lastCertified(ctx context.Context, store export.Store) (last *export.Manifest, err error) {
	for m, err := range export.NewestFirst(ctx, store) {
		switch {
		case errors.Is(err, export.ErrUnreadable), errors.Is(err, fs.ErrNotExist):
		case err != nil:
			return nil, err
		case m.Certification != nil && (last == nil || m.FinishedAt.After(last.FinishedAt)):
			last = &m
		}
	}
	return last, nil
}

// writeDecisions writes decisions.csv. It fails unless there is a row for each account that was frozen.
func (a *auditor) writeDecisions(ctx context.Context, out io.Writer, now *roll, page *report.Certificate, dir string) error {
	items, err := newSorter(dir, certify.Item.Order)
	if err != nil {
		return err
	}
	defer items.close()
	page.Added = now.users.len()
	err = a.ledger.EachItem(ctx, page.Name, func(i certify.Item) (err error) {
		if _, listed := now.users.position(i.User.ID); listed {
			page.Added--
		}
		if i.Outcome.Result == "" {
			i.Outcome, err = a.reread(ctx, i, now)
		}
		return cmp.Or(err, items.add(i, rankOf(i.Order())))
	})
	if err == nil && items.len() != page.Accounts {
		err = fmt.Errorf("the ledger has %d of the certification's %d accounts", items.len(), page.Accounts)
	}
	if err != nil {
		return err
	}
	table := sheet.NewWriter(out, certify.LineColumns()...)
	err = items.each(func(i certify.Item) {
		table.Row(i.Line().Cells()...)
		page.AddItem(i)
	})
	return errors.Join(err, table.Flush())
}

// reread asks for an account that the listing lacks, since that can leave out a deactivated user.
func (a *auditor) reread(ctx context.Context, i certify.Item, now *roll) (certify.Outcome, error) {
	reading, err := now.reading(i.User.ID)
	if err == nil && reading.User == nil {
		var user helix.User
		if user, err = a.helix.GetUser(ctx, i.User.ID); errors.Is(err, helix.ErrNotFound) {
			err = nil
		} else if err == nil {
			reading.User = &user
			reading.PersonID, err = a.ledger.Owner(ctx, user.ID)
		}
	}
	return i.Reread(reading), err
}

// writeLeaversSince copies from an audit's leavers.csv, in dir, those that no earlier certification has seen to the end.
func writeLeaversSince(out io.Writer, dir string, page *report.Certificate) error {
	file, err := os.Open(filepath.Join(dir, export.LeaversCSV))
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	rows, table := csv.NewReader(file), sheet.NewWriter(out, leaver.Columns()...)
	isNew := func(instant string) bool {
		at, _ := time.Parse(time.RFC3339, instant) // an empty one is not
		return !at.Before(page.LeaversFrom.Truncate(time.Second))
	}
	for _, err = rows.Read(); err == nil; {
		var cells []string
		if cells, err = rows.Read(); err != nil {
			break
		}
		for n, cell := range cells {
			cells[n] = sheet.Text(cell)
		}
		if row := leaver.RowOf(cells); row.Present == "true" || slices.ContainsFunc([]string{row.LeftAt, row.RecordedAt, row.RemovedAt}, isNew) {
			table.Row(cells...)
			page.AddLeaver(row)
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return errors.Join(err, table.Flush())
}
