package console

import (
	"cmp"
	"errors"
	"io/fs"
	"net/http"
	"net/url"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/platform/export"
)

// How many rows the page has of each list, and how many earlier audits it offers.
const (
	findingsShown = 25
	leaversShown  = 50
	auditsShown   = 14
)

type auditsView struct {
	At       time.Time // zero if there is no audit
	Name     string
	Accounts int

	Kinds        []kindView
	Findings     []findingView
	MoreFindings int

	Period  period
	Leavers leaversView

	Files   []fileView
	Earlier []link
}

type kindView struct {
	Title, Severity string
	Count           int
}

type findingView struct{ Title, Severity, Account, Detail, Path string }

type fileView struct{ Path, Name, About, Size string }

var auditsPage = newPage[auditsView]("audits.html")

func (v *visit) audits() error {
	m, earlier, err := operate.FindAudit(v.ctx, v.stack.Audits(), v.query("audit"), auditsShown)
	if errors.Is(err, fs.ErrNotExist) && v.query("audit") == "" {
		return auditsPage.show(v, "Audits", auditsView{})
	}
	if err != nil {
		return unlessGone(err)
	}
	page := auditsView{At: m.StartedAt.In(v.zone), Name: m.Name, Accounts: m.Counts.Users, Files: filesOf("/audits", m)}
	if page.Period, err = v.period(page.At); err != nil {
		return err
	}
	for _, name := range earlier {
		page.Earlier = append(page.Earlier, link{"/audits?audit=" + url.QueryEscape(name), export.TimeOf(name).In(v.zone).Format(momentLayout)})
	}
	var group errgroup.Group
	group.Go(func() error { return v.addFindings(&page, m) })
	group.Go(func() (err error) { page.Leavers, err = v.leaversOf(m, page.Period); return err })
	if err := group.Wait(); err != nil {
		return unlessGone(err)
	}
	return auditsPage.show(v, "Audits", page)
}

func unlessGone(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return problem{http.StatusNotFound, "There is no such audit or file", "It may have been removed for its age, or never have been finished.", link{"/audits", "See the latest audit"}}
	}
	return err
}

func (v *visit) addFindings(page *auditsView, m export.Manifest) error {
	if !m.Full() {
		return nil
	}
	for _, found := range m.Findings {
		kind := report.Kind(found.Kind)
		page.Kinds = append(page.Kinds, kindView{kind.Title(), kind.Severity(), found.Count})
	}
	findings, err := operate.GravestFindings(v.ctx, v.stack.Audits(), m.Name, findingsShown)
	for _, f := range findings {
		kind := report.Kind(f.Kind)
		view := findingView{Title: kind.Title(), Severity: kind.Severity(), Account: cmp.Or(f.Login, f.Email), Detail: clip(v.plain(f.Detail), 250)}
		if f.PersonID != "" {
			view.Account, view.Path = called(view.Account, f.PersonID), personPath(f.PersonID, "", nil)
		}
		page.Findings = append(page.Findings, view)
	}
	page.MoreFindings = m.Counts.Findings - len(findings)
	return err
}
