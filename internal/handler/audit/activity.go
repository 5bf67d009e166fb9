package audit

import (
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/history"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/text/sheet"
	"github.com/helixprov/helixprov/pkg/helix"
)

const entryIDColumn = "entry_id"

// activity is the history since the last full export.
type activity struct {
	base    *baseline // nil if there is none, and all history counts
	chart   *report.Chart
	entries *sorter[history.Entry]
	ours    deeds
	gone    deletions
}

func newActivity(base *baseline, now time.Time, dir string) (*activity, error) {
	entries, err := newSorter(dir, func(e history.Entry) string { return e.PersonID + "\x00" + e.ID })
	a := &activity{base: base, entries: entries, ours: deeds{}}
	var since time.Time
	if base != nil {
		since = base.StartedAt
	}
	a.chart = report.NewChart(since, now)
	return a, err
}

// since is the time from which entries may be new.
func (a *activity) since() time.Time {
	if a.base == nil {
		return time.Time{}
	}
	return a.base.StartedAt.Add(-overlap)
}

func (a *activity) add(e history.Entry) error {
	switch a.gone.add(e); {
	case !lifecycle.IsEmployee(e.PersonID), e.Restores != nil:
	case e.Action == history.Created:
		a.chart.Add(report.Joiner, e.At)
	case e.Action == history.Updated:
		a.chart.Add(report.Mover, e.At)
	}
	if e.StoredAt().Before(a.since()) {
		return nil
	}
	if a.base != nil {
		// What the last export's listing had already seen explains nothing now.
		if e.Action == history.Created || !e.StoredAt().Before(a.base.StartedAt) {
			a.ours.add(e.Action, e.Before, e.User())
		}
		for _, id := range e.Deleted {
			a.ours.add(history.Deleted, nil, helix.User{ID: id})
		}
		if _, done := slices.BinarySearch(a.base.reported, hashOf(e.ID)); done {
			return nil
		}
	}
	e.Whole = nil
	return a.entries.add(e, e.At.UnixNano())
}

// noteIntent counts a write that is not in the history yet as this stack's.
func (a *activity) noteIntent(r lifecycle.Record) {
	switch {
	case r.Intent == nil:
	case r.Intent.Action == lifecycle.Create:
		a.ours.add(history.Created, nil, r.Intent.User)
	case r.Intent.Action == lifecycle.Update:
		a.ours.add(history.Updated, &r.Account.User, r.Intent.User)
	default:
		a.ours.add(history.Deleted, nil, r.Intent.User)
	}
}

// write writes activity.csv, oldest first, and adds its figures to page.
func (a *activity) write(out io.Writer, page *report.Page) error {
	page.Chart = a.chart
	a.gone.chart(a.chart)
	table := sheet.NewWriter(out, "time", "person_id", "user_id", "principal_id", "email", "action", "event_id", "event_type", "source",
		"employment_ended", "seconds_to_removal", "by", "detail", entryIDColumn)
	err := a.entries.each(func(e history.Entry) {
		user, ended, seconds := e.User(), "", ""
		switch e.Action {
		case history.Created:
			page.Joiners++
		case history.Restored:
			if len(e.Undoes) > 0 {
				page.AddRestoration(report.Restoration{PersonID: e.PersonID, Login: user.PrincipalID, By: e.By, Reason: e.Note})
			}
		case history.Updated:
			page.Movers++
		case history.Deleted:
			undone := a.gone.wasUndone(e)
			removal := report.Removal{PersonID: e.PersonID, Login: user.PrincipalID, External: user.Type == helix.ExternalPerson && !undone, NoLeaver: undone || !e.OfLeaver()}
			if e.OfLeaver() {
				ended = e.Left.UTC().Format(time.RFC3339)
			}
			if !removal.NoLeaver {
				removal.Took = e.At.Sub(e.Left)
				seconds = strconv.Itoa(int(removal.Took.Seconds()))
			}
			page.AddRemoval(removal)
		default:
		}
		table.Row(e.At.UTC().Format(time.RFC3339), e.PersonID, user.ID, user.PrincipalID, user.Email, string(e.Action),
			e.Event.ID, string(e.Event.Type), e.Event.Source, ended, seconds, e.By, e.Summary(), e.ID)
	})
	return errors.Join(err, table.Flush())
}

// deeds is the set of this stack's changes to Helix, as hashes.
type deeds map[uint64]struct{}

func (d deeds) add(action history.Action, before *helix.User, user helix.User) {
	switch {
	case action == history.Updated && before != nil:
		for _, change := range history.Differences(*before, user) {
			d[hashOf(user.ID, change.Field, change.To)] = struct{}{}
		}
	case action == history.Created && user.ID == "": // an intent has no id yet
		d[hashOf(string(action), "login", strings.ToLower(user.PrincipalID))] = struct{}{}
	default:
		d[hashOf(string(action), user.ID)] = struct{}{}
	}
}

func (d deeds) has(parts ...string) bool {
	_, ok := d[hashOf(parts...)]
	return ok
}
