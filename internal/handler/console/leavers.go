package console

import (
	"bytes"
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/rule/leaver"
	"github.com/helixprov/helixprov/internal/text/sheet"
)

type leaversView struct {
	Listed         bool // false for an audit by an earlier version
	Total, Present int
	Rows           []leaverView
	File           string
	Verdict        string // empty for an audit that gave none
}

type leaverView struct {
	Name, Path, Accounts, Outcome string
	Late                          string // why, if it was
	LastDay                       time.Time
	Present                       bool
}

// period is whole days, both included.
type period struct{ From, To string }

// period is the one asked for, or else the 90 days up to an audit.
func (v *visit) period(audited time.Time) (period, error) {
	p := period{cmp.Or(v.query("from"), audited.AddDate(0, 0, -90).Format(time.DateOnly)), cmp.Or(v.query("to"), audited.Format(time.DateOnly))}
	_, errFrom := time.Parse(time.DateOnly, p.From)
	_, errTo := time.Parse(time.DateOnly, p.To)
	if errFrom != nil || errTo != nil || p.To < p.From {
		return p, problem{http.StatusBadRequest, "That is no period", "Give two dates, such as 2027-01-01 and 2027-03-31, with the earlier one first.", link{"/audits#leavers", "Choose another period"}}
	}
	return p, nil
}

func (v *visit) leaversOf(m export.Manifest, p period) (leaversView, error) {
	view := leaversView{Listed: m.Has(export.LeaversCSV), File: "/audits/leavers.csv?" + url.Values{"audit": {m.Name}, "from": {p.From}, "to": {p.To}}.Encode()}
	if !view.Listed {
		return view, nil
	}
	var present, late, others []leaverView // in the order in which they are shown
	var tally leaver.Tally
	judged := false
	for l, err := range operate.AuditedLeavers(v.ctx, v.stack.Audits(), m.Name, p.From, p.To) {
		if err != nil {
			return view, err
		}
		list := &others
		if view.Total++; l.Present == "true" {
			view.Present, list = view.Present+1, &present
		} else if l.Late != "" {
			list = &late
		}
		tally.Add(l)
		judged = judged || l.RecordedAt != "" || l.OnTime != ""
		if len(*list) < leaversShown {
			*list = append(*list, v.leaverRow(l))
		}
	}
	if judged {
		view.Verdict = tally.Sentence(number)
	}
	view.Rows = slices.Concat(present, late, others)[:min(view.Total, leaversShown)]
	return view, nil
}

func (c *console) leaverRow(l leaver.Row) leaverView {
	row := leaverView{Name: called(l.Name, l.PersonID), Path: personPath(l.PersonID, "", nil), Accounts: l.Logins, Present: l.Present == "true", Outcome: clip(c.plain(l.Detail), 200)}
	row.LastDay, _ = time.Parse(time.DateOnly, l.LastDay) // it was within the period
	if removed, err := time.Parse(time.RFC3339, l.RemovedAt); err == nil && !row.Present {
		hours, _ := strconv.ParseFloat(l.Hours, 64)
		row.Outcome = "Deleted on " + removed.In(c.zone).Format(momentLayout) + ", " + delay(hours)
		if l.ApprovedBy != "" {
			row.Outcome += ", on the word of " + operator(l.ApprovedBy)
		}
		row.Outcome += "."
	}
	if !row.Present {
		row.Late = c.lateness(l)
	}
	return row
}

// lateness says who was late, or is empty.
func (c *console) lateness(l leaver.Row) string {
	recorded, _ := time.Parse(time.RFC3339, l.RecordedAt) // HR is late only if it is known
	byHR := "HR recorded it on " + recorded.In(c.zone).Format(momentLayout)
	switch leaver.Late(l.Late) {
	case "":
		return ""
	case leaver.ByHR:
		return byHR + "."
	case leaver.ByBoth:
		return byHR + ", and the removal took too long after that."
	default:
		return "The removal took too long."
	}
}

func delay(hours float64) string {
	switch {
	case hours < 1:
		return "within the hour"
	case hours < 48:
		return "after " + count(int(hours+.5), "hour", "hours")
	}
	return "after " + strconv.Itoa(int(hours/24+.5)) + " days"
}

func (v *visit) leaversFile() error {
	m, _, err := operate.FindAudit(v.ctx, v.stack.Audits(), v.query("audit"), 0)
	if err != nil {
		return unlessGone(err)
	}
	p, err := v.period(m.StartedAt.In(v.zone))
	if err != nil {
		return err
	}
	var file bytes.Buffer
	table := sheet.NewWriter(&file, leaver.Columns()...)
	for l, err := range operate.AuditedLeavers(v.ctx, v.stack.Audits(), m.Name, p.From, p.To) {
		if err != nil {
			return unlessGone(err)
		}
		if table.Row(l.Cells()...); file.Len() > maxFile {
			break
		}
	}
	if err := table.Flush(); err != nil {
		return err
	}
	if file.Len() > maxFile {
		return problem{http.StatusBadRequest, "That period has too many leavers for one file", "Choose a shorter one, or download the audit's list of every leaver.", link{"/audits#files", "See the audit's files"}}
	}
	return v.attach("leavers-"+p.From+"-to-"+p.To+".csv", &file)
}
