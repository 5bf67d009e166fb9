package audit

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/text/sheet"
)

// leaversDays is how far back leavers.csv goes: a yearly audit may run a month late.
const leaversDays = 400

// leaves gathers what leavers.csv is made of. A scan gives a person's record and
// history in no set order, so they wait on the disk, ranked by the person.
type leaves struct {
	now   time.Time // in the stack's zone
	parts *sorter[leavePart]
	rows  *sorter[leaver.Row]
	tally leaver.Tally // of rows

	unlinked map[string][]leaver.PossibleAccount // by person
	left     map[uint64]bool                     // by the hash of an id
}

// leavePart is a record or an entry.
type leavePart struct {
	Record []byte // a [lifecycle.Stored], which only JSON is known to keep whole
	Entry  *history.Entry
}

func newLeaves(now time.Time, target time.Duration, dir string) (*leaves, error) {
	parts, err := newSorter(dir, func(leavePart) string { return "" })
	if err != nil {
		return nil, err
	}
	rows, err := newSorter(dir, func(r leaver.Row) string { return r.PersonID })
	if err != nil {
		parts.close()
		return nil, err
	}
	return &leaves{now, parts, rows, leaver.Tally{Target: target}, map[string][]leaver.PossibleAccount{}, map[uint64]bool{}}, nil
}

func (l *leaves) close() {
	l.parts.close()
	l.rows.close()
}

// personRank is even, so that the record can follow the entries.
func personRank(id string) int64 { return int64(hashOf(id)>>2) << 1 }

func (l *leaves) addRecord(r lifecycle.Record) error {
	if !leaver.Concerns(r) {
		return nil
	}
	if r.HasLeft(l.now) {
		l.left[hashOf(r.ID)] = true
	}
	stored, err := json.Marshal(r.Stored())
	return cmp.Or(err, l.parts.add(leavePart{Record: stored}, personRank(r.ID)+1))
}

func (l *leaves) addEntry(e history.Entry) error {
	if !leaver.Needs(e) {
		return nil
	}
	e.Whole = nil
	return l.parts.add(leavePart{Entry: &e}, personRank(e.PersonID))
}

// addFinding keeps the accounts that the audit has found to be, or perhaps to be, a leaver's.
func (l *leaves) addFinding(f report.Finding) {
	if (f.Kind == report.LeaverPresent || f.Kind == report.PossibleLeaver) && f.UserID != "" {
		l.unlinked[f.PersonID] = append(l.unlinked[f.PersonID], leaver.PossibleAccount{UserID: f.UserID, PrincipalID: f.Login, Email: f.Email})
	}
}

// write writes leavers.csv, the latest first, so that a reader of a recent period can stop early.
func (l *leaves) write(out io.Writer) error {
	var failed error
	entries := map[string][]history.Entry{}
	err := l.parts.each(func(part leavePart) {
		if e := part.Entry; e != nil {
			entries[e.PersonID] = append(entries[e.PersonID], *e)
			return
		}
		var stored lifecycle.Stored
		if failed = cmp.Or(failed, json.Unmarshal(part.Record, &stored)); failed == nil {
			failed = l.addPerson(stored.Record(), entries[stored.ID])
		}
		delete(entries, stored.ID)
	})
	table := sheet.NewWriter(out, leaver.Columns()...)
	return errors.Join(err, failed, l.rows.each(func(row leaver.Row) { table.Row(row.Cells()...) }), table.Flush())
}

func (l *leaves) addPerson(r lifecycle.Record, entries []history.Entry) error {
	if l.left[hashOf(r.Misspells())] { // the right id is listed
		return nil
	}
	all := leaver.Of(r, entries, l.now, l.tally.Target)
	for i, left := range all {
		for _, a := range l.unlinked[r.ID] {
			if i == len(all)-1 && !r.Has(a.UserID) {
				left.MayHave(a)
			}
		}
		if !left.Present && left.LeftAt.Before(l.now.AddDate(0, 0, -leaversDays)) {
			continue
		}
		left.LastDay, left.TenantChecked = lifecycle.LastDay(left.LeftAt, l.now.Location()), true
		row := left.Row()
		l.tally.Add(row)
		if err := l.rows.add(row, -left.LeftAt.Unix()); err != nil {
			return err
		}
	}
	return nil
}
