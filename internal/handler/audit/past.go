package audit

import (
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

	"github.com/helixprov/helixprov/internal/platform/export"
)

// overlap is how far before the last export the history is read again. An
// entry is stamped before it is stored, by at most the longest invocation.
const overlap = 15 * time.Minute

// past is what the earlier exports mean for a new one.
type past struct {
	previous *export.Link

	// twin is the export of an earlier firing of the same scheduled run.
	twin *export.Manifest

	// full is the last full export, and any before it that overlap with it.
	full []export.Manifest

	warnings []string
}

func readPast(ctx context.Context, store export.Store, next export.Manifest) (*past, error) {
	_, err := time.Parse(time.RFC3339, next.Request.ID)
	scheduled := err == nil && next.Request.Source == ScheduleSource && next.Full()

	p := &past{}
	for m, err := range export.NewestFirst(ctx, store) {
		if err != nil && !errors.Is(err, export.ErrUnreadable) {
			return nil, err
		}
		if p.previous == nil {
			p.previous = m.Link()
		}
		switch {
		case !next.Full():
			return p, nil
		case err != nil:
			p.warnings = append(p.warnings, fmt.Sprintf("The export %s was passed over: %v.", m.Name, err))
		case !m.Full():
		case scheduled && m.Request == next.Request:
			p.twin = &m
			return p, nil
		case len(p.full) > 0 && m.FinishedAt.Before(p.full[0].StartedAt.Add(-overlap)):
			return p, nil
		default:
			p.full = append(p.full, m)
		}
	}
	return p, nil
}

// nextName names an export that began at t, after the previous one even if
// the clock says otherwise.
func (p *past) nextName(t time.Time) string {
	for limit := t.Add(time.Second); p.previous != nil && export.Name(t) <= p.previous.Name && t.Before(limit); {
		t = t.Add(time.Millisecond)
	}
	return export.Name(t)
}

// baseline is the export that a full audit is compared with.
type baseline struct {
	export.Manifest
	usersPath string   // a checked copy of its users.jsonl
	reported  []uint64 // the hashed ids of the history entries that are already exported, in order
}

// baseline fetches the last full export. The result is nil if there is none,
// or if it is damaged, which becomes a warning: otherwise one damaged export
// would stop all later ones.
func (p *past) baseline(ctx context.Context, store export.Store, dir string) (*baseline, error) {
	if len(p.full) == 0 {
		return nil, nil
	}
	b := &baseline{Manifest: p.full[0], usersPath: filepath.Join(dir, "previous-users")}
	err := fetch(ctx, store, b.Manifest, export.UsersJSONL, b.usersPath)
	for _, m := range p.full {
		path := filepath.Join(dir, "previous-activity")
		if err == nil {
			err = fetch(ctx, store, m, export.ActivityCSV, path)
		}
		if err == nil {
			err = b.readReported(path)
		}
	}
	if errors.Is(err, export.ErrDiffers) || errors.Is(err, fs.ErrNotExist) {
		p.warnings = append(p.warnings, fmt.Sprintf("Nothing was compared, because an earlier export is damaged: %v.", err))
		return nil, nil
	}
	slices.Sort(b.reported)
	return b, err
}

func fetch(ctx context.Context, store export.Store, m export.Manifest, name, path string) error {
	i := slices.IndexFunc(m.Files, func(f export.File) bool { return f.Name == name })
	if i < 0 {
		return fmt.Errorf("%s/%s: %w", m.Name, name, fs.ErrNotExist)
	}
	out, err := os.Create(path)
	if err != nil {
		return err
	}
	if err := errors.Join(export.Copy(ctx, out, store, m.Name, m.Files[i]), out.Close()); err != nil {
		return fmt.Errorf("%s/%s: %w", m.Name, name, err)
	}
	return nil
}

func (b *baseline) readReported(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _, _ = file.Close(), os.Remove(path) }()
	rows := csv.NewReader(file)
	rows.ReuseRecord = true
	header, err := rows.Read()
	column := slices.Index(header, entryIDColumn)
	for err == nil && column >= 0 {
		var row []string
		if row, err = rows.Read(); err == nil {
			b.reported = append(b.reported, hashOf(row[column]))
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
