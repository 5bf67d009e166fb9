package recovery

import (
	"bufio"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/pkg/event"
	"github.com/helixprov/helixprov/pkg/helix"
)

// Since is what the audit exports know of the time after a backup.
type Since struct {
	Exports int
	Until   time.Time // when the last of them began; zero if there is none

	backup  time.Time
	entries map[string][]history.Entry // by person, oldest first
	leaving map[string]leaver          // by user id
}

// leaver is the person whose account an export has shown as a leaver's.
type leaver struct {
	personID, source string
	seen             time.Time
}

// ReadSince reads the full exports that are newer than a backup. It fails for one that is not as it was written.
func ReadSince(ctx context.Context, store export.Store, backup time.Time) (*Since, error) {
	s := &Since{backup: backup, entries: map[string][]history.Entry{}}
	var exports []export.Manifest
	for m, err := range export.NewestFirst(ctx, store) {
		if err != nil {
			return nil, fmt.Errorf("read the export %s: %w", m.Name, err)
		}
		if m.FinishedAt.Before(backup) {
			break
		}
		if m.Full() {
			exports = append(exports, m)
		}
	}
	if s.Exports = len(exports); s.Exports == 0 {
		return s, nil
	}
	for _, m := range slices.Backward(exports) {
		if err := errors.Join(eachRow(ctx, store, m, export.ActivityCSV, s.addEntry), s.noteLeavers(ctx, store, m)); err != nil {
			return nil, err
		}
	}
	for id, entries := range s.entries {
		slices.SortFunc(entries, func(a, b history.Entry) int { return strings.Compare(a.ID, b.ID) })
		s.entries[id] = slices.CompactFunc(entries, func(a, b history.Entry) bool { return a.ID == b.ID })
	}
	s.Until = exports[0].StartedAt
	return s, s.addAccounts(ctx, store, exports[0])
}

// noteLeavers replaces the leavers with those of a newer export. One that was made after the
// loss takes their accounts for nobody's, and so does not contradict the one before.
func (s *Since) noteLeavers(ctx context.Context, store export.Store, m export.Manifest) error {
	if !m.StartedAt.After(s.backup) {
		return nil
	}
	before := s.leaving
	s.leaving = map[string]leaver{}
	sources := map[report.Kind]string{report.InGrace: lifecycle.ScimSource, report.LeaverPresent: lifecycle.BackupSource}
	return eachRow(ctx, store, m, export.FindingsCSV, func(row row) {
		kind, userID := report.Kind(row("finding")), row("user_id")
		if earlier, known := before[userID]; known && kind == report.Unmanaged {
			s.leaving[userID] = earlier
		} else if source := sources[kind]; source != "" {
			s.leaving[userID] = leaver{row("person_id"), source, m.StartedAt}
		}
	})
}

// row gives a cell by its header.
type row func(column string) string

var replayed = []history.Action{
	history.Created, history.Adopted, history.Linked, history.Unlinked, history.Deleted, history.Vanished, history.Dismissed, history.Restored, history.Forgotten,
}

func (s *Since) addEntry(row row) {
	e := history.Entry{
		ID: row("entry_id"), PersonID: row("person_id"), Action: history.Action(row("action")), Detail: row("detail"),
		Event: lifecycle.Cause{ID: row("event_id"), Type: event.Type(row("event_type")), Source: row("source")},
		After: &helix.User{ID: row("user_id"), PrincipalID: row("principal_id"), Email: row("email"), Type: helix.Person},
	}
	e.At = e.StoredAt()
	e.Left, _ = time.Parse(time.RFC3339, row("employment_ended")) // blank but for a deletion
	if e.At.After(s.backup) && slices.Contains(replayed, e.Action) {
		s.entries[e.PersonID] = append(s.entries[e.PersonID], e)
	}
}

// addAccounts gives the entries their accounts as the last export has them, with names.
func (s *Since) addAccounts(ctx context.Context, store export.Store, m export.Manifest) error {
	wanted := map[string][]*helix.User{}
	for _, entries := range s.entries {
		for _, e := range entries {
			wanted[e.After.ID] = append(wanted[e.After.ID], e.After)
		}
	}
	return read(ctx, store, m, export.UsersJSONL, func(in io.Reader) error {
		for lines := json.NewDecoder(in); lines.More(); {
			var u helix.User
			if err := lines.Decode(&u); err != nil {
				return err
			}
			u.Raw = nil
			for _, into := range wanted[u.ID] {
				*into = u
			}
		}
		return nil
	})
}

func eachRow(ctx context.Context, store export.Store, m export.Manifest, file string, visit func(row)) error {
	return read(ctx, store, m, file, func(in io.Reader) error {
		rows := csv.NewReader(in)
		header, err := rows.Read()
		if err == nil {
			header[0] = strings.TrimPrefix(header[0], "\uFEFF")
		}
		for err == nil {
			var cells []string
			if cells, err = rows.Read(); err == nil {
				visit(func(column string) string {
					if i := slices.Index(header, column); i >= 0 {
						return sheet.Text(cells[i])
					}
					return ""
				})
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		return err
	})
}

// read streams one file of an export to use, and fails if it is not what the manifest sealed.
func read(ctx context.Context, store export.Store, m export.Manifest, name string, use func(io.Reader) error) (err error) {
	i := slices.IndexFunc(m.Files, func(f export.File) bool { return f.Name == name })
	if err = fs.ErrNotExist; i >= 0 {
		in, out := io.Pipe()
		go func() { out.CloseWithError(export.Copy(ctx, out, store, m.Name, m.Files[i])) }()
		if err = use(bufio.NewReader(in)); err == nil {
			_, err = io.Copy(io.Discard, in) // the hash is checked at the end
		}
		_ = in.CloseWithError(err) // which never fails
	}
	if err != nil {
		return fmt.Errorf("read %s of the export %s: %w", name, m.Name, err)
	}
	return nil
}

// apply returns a backup's record with what happened since.
func (s *Since) apply(r lifecycle.Record) lifecycle.Record {
	r = history.Replay(r, s.backup, s.entries[r.ID])
	for _, u := range r.Accounts() {
		l := s.leaving[u.ID]
		if _, proposed := r.WithheldLeave(); l.personID == r.ID && proposed == "" && r.Want(l.seen) != lifecycle.Absent {
			return history.Left(r, l.source, s.backup, l.seen)
		}
	}
	return r
}
