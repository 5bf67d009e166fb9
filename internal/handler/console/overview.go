package console

import (
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/platform/export"
	"github.com/helixprov/helixprov/internal/platform/ledger"
)

// lookAhead is how far the overview says who is coming and going.
const lookAhead = 14 * 24 * time.Hour

type overviewView struct {
	Troubles []trouble
	Paused   *ledger.Pause
	MayPause bool

	Waiting        []topicView
	Certifications []summary

	Joiners, Leavers []comingView
	MoreComing       bool

	Chart     chart
	AuditedAt time.Time
}

// trouble is a reason why not all is well.
type trouble struct {
	Text string
	Next link
}

type comingView struct {
	Name, Path, Department string
	Day                    time.Time
}

var overviewPage = newPage[overviewView]("overview.html")

// home leads a guest to the only pages that are for them, unless their role may have been left out of their sign-in.
func (v *visit) home() error {
	switch {
	case v.role >= Reader:
		return v.overview()
	case v.who.Overage:
		return v.lacks(Reader)
	}
	return v.goTo(toCertifications.Path)
}

func (v *visit) overview() error {
	var (
		group   errgroup.Group
		health  operate.Health
		waiting []operate.Waiting
		coming  operate.Coming
	)
	group.Go(func() (err error) { health, err = operate.HealthOf(v.ctx, v.stack); return err })
	group.Go(func() (err error) { waiting, err = operate.AllWaiting(v.ctx, v.ledger, v.now(), 0); return err })
	group.Go(func() (err error) {
		coming, err = operate.ComingAndGoing(v.ctx, v.ledger, v.now(), lookAhead)
		return err
	})
	if err := group.Wait(); err != nil {
		return err
	}
	page := overviewView{Troubles: troubles(health, v.now(), v.role), MayPause: v.mayAct(Operator, nil) == nil, Waiting: v.topicsOf(waiting), MoreComing: coming.More}
	if p := health.Paused; p != nil {
		page.Paused = &ledger.Pause{By: operator(p.By), At: p.At.In(v.zone), Reason: v.plain(p.Reason)}
	}
	for _, c := range health.Certifications {
		page.Certifications = append(page.Certifications, v.summaryOf(c))
	}
	for _, m := range coming.Joiners {
		page.Joiners = append(page.Joiners, comingView{called(m.Name, m.PersonID), personPath(m.PersonID, "", nil), m.Department, m.At.In(v.zone)})
	}
	for _, m := range coming.Leavers {
		page.Leavers = append(page.Leavers, comingView{called(m.Name, m.PersonID), personPath(m.PersonID, "", nil), m.Department, v.lastDay(m.At)})
	}
	if m := health.LastAudit; m != nil {
		page.Chart, page.AuditedAt = chartOf(m.Weeks), m.StartedAt.In(v.zone)
	}
	return overviewPage.show(v, "Overview", page)
}

// lastDay allows for a leave that takes effect at the midnight after it.
func (c *console) lastDay(end time.Time) time.Time { return end.Add(-time.Nanosecond).In(c.zone) }

// staleAfter is when a daily read or audit has been missed.
const staleAfter = 50 * time.Hour

// troubles says what is not well, the gravest first. A pause has a place of its own.
func troubles(h operate.Health, now time.Time, role Role) (all []trouble) {
	tellIT := " Tell your IT team."
	if role == Operator {
		tellIT = " The command \"helixprov status\" and the runbook say more."
	}
	toAudits := link{"/audits", "See the audit"}
	if h.DryRun {
		all = append(all, trouble{Text: "This is a trial run: no account is made, changed or deleted."})
	}
	if h.LastAudit != nil {
		for _, found := range h.LastAudit.Findings {
			switch report.Kind(found.Kind) {
			case report.LeaverPresent:
				all = append(all, trouble{"At the last audit, " + count(found.Count, "account of a leaver was", "accounts of leavers were") + " still there. One that waits for an answer counts, and so does one that was kept, until HR's data agrees.", toAudits})
			case report.PossibleLeaver:
				all = append(all, trouble{"At the last audit, an account that is linked to nobody looked like a leaver's.", toAudits})
			default:
			}
		}
	}
	if h.DeadLetters > 0 {
		all = append(all, trouble{Text: count(h.DeadLetters, "change", "changes") + " could not be carried out." + tellIT})
	}
	for _, c := range h.Certifications {
		if c.Overdue(now) {
			all = append(all, trouble{"The certification " + c.Name + " is overdue, and still " + string(c.State) + ".", link{certificationPath(c), "See the certification"}})
		}
	}
	switch read := h.LastHRRead; {
	case h.HRSystem == "":
	case read == nil:
		all = append(all, trouble{Text: "The HR system has not been read yet."})
	case read.Problem != "":
		all = append(all, trouble{Text: "The last read of the HR system did not succeed, so recent joiners and leavers may be missing." + tellIT})
	case now.Sub(read.At) > staleAfter:
		all = append(all, trouble{Text: "The HR system was last read on " + read.At.In(now.Location()).Format(momentLayout) + "."})
	}
	switch m := h.LastAudit; {
	case h.AuditProblem != "":
		all = append(all, trouble{Text: "The last audit cannot be read." + tellIT})
	case m == nil, !m.Has(export.LeaversCSV): // an earlier version's manifest does not say what it found
		all = append(all, trouble{Text: "The first daily audit is still to come."})
	case now.Sub(m.StartedAt) > staleAfter:
		all = append(all, trouble{"The accounts were last checked on " + m.StartedAt.In(now.Location()).Format(momentLayout) + ".", toAudits})
	}
	return all
}
