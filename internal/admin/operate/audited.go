package operate

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"slices"

	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/text/sheet"
)

// FindAudit returns the manifest of an export, or with no name that of the latest full one, and
// the names of up to n exports before it, the newest first. If there is none, it fails with [fs.ErrNotExist].
func FindAudit(ctx context.Context, store export.Store, name string, n int) (m export.Manifest, earlier []string, err error) {
	switch {
	case name == "":
		m, err = export.LatestFull(ctx, store)
	case export.TimeOf(name).IsZero():
		err = fs.ErrNotExist
	default:
		m, err = export.ReadManifest(ctx, store, name)
	}
	if err != nil || n == 0 {
		return m, nil, err
	}
	names, err := store.Names(ctx)
	for _, name := range slices.Backward(names) {
		if name < m.Name && len(earlier) < n && !export.TimeOf(name).IsZero() {
			earlier = append(earlier, name)
		}
	}
	return m, earlier, err
}

// rowsOf yields the rows of one of an export's CSV files, as they were before they were made safe for a spreadsheet.
func rowsOf(ctx context.Context, store export.Store, name, file string) iter.Seq2[[]string, error] {
	return func(yield func([]string, error) bool) {
		body, err := store.Open(ctx, name, file)
		if err != nil {
			yield(nil, err)
			return
		}
		defer func() { _ = body.Close() }()
		table := csv.NewReader(body)
		for header := true; ; header = false {
			cells, err := table.Read()
			for i, cell := range cells {
				cells[i] = sheet.Text(cell)
			}
			switch {
			case errors.Is(err, io.EOF):
				return
			case err != nil:
				yield(nil, fmt.Errorf("read %s of the export %s: %w", file, name, err))
				return
			case !header && !yield(cells, nil):
				return
			}
		}
	}
}

// Finding is a row of findings.csv.
type Finding struct{ Kind, PersonID, Login, Email, Detail string }

// GravestFindings returns the first n of an export.
func GravestFindings(ctx context.Context, store export.Store, name string, n int) (findings []Finding, err error) {
	for cells, err := range rowsOf(ctx, store, name, export.FindingsCSV) {
		if err != nil || len(findings) == n || len(cells) < 6 {
			return findings, err
		}
		findings = append(findings, Finding{cells[0], cells[1], cells[3], cells[4], cells[5]})
	}
	return findings, nil
}

// AuditedLeavers yields those in an export whose last day is between two dates, both included, the latest first.
func AuditedLeavers(ctx context.Context, store export.Store, name, from, to string) iter.Seq2[leaver.Row, error] {
	return func(yield func(leaver.Row, error) bool) {
		for cells, err := range rowsOf(ctx, store, name, export.LeaversCSV) {
			switch row := leaver.RowOf(cells); {
			case err != nil:
				yield(row, err)
				return
			case row.LastDay < from, row.LastDay <= to && !yield(row, nil):
				return
			}
		}
	}
}
