package console

import (
	"errors"
	"io/fs"
	"net/http"
	"net/url"
	"time"

	"github.com/helixprov/helixprov/internal/admin/operate"
	"github.com/helixprov/helixprov/internal/platform/ledger"
	"github.com/helixprov/helixprov/internal/rule/certify"
)

const (
	certificationsShown = 40
	suggestedDays       = 21 // for a new one's decisions
)

var (
	toCertifications   = link{"/certifications", "See the certifications"}
	errNoCertification = problem{http.StatusNotFound, "There is no such certification", "The address may be mistyped, or cut short.", toCertifications}
)

func certificationPath(c certify.Certification) string {
	return toCertifications.Path + "/" + url.PathEscape(c.Name)
}

// summary is what anyone may know of a certification.
type summary struct {
	Name, Path string
	State      certify.State
	Due        time.Time
	Overdue    bool

	Progress *progress // nil for a guest
}

// progress is what only those with a role may know.
type progress struct {
	Accounts, Decided, Keep, Remove, Unanswered int

	StartedBy, EndedBy string
	StartedAt, EndedAt time.Time
}

func (v *visit) summaryOf(c certify.Certification) summary {
	s := summary{Name: c.Name, Path: certificationPath(c), State: c.State, Due: v.lastDay(c.Deadline), Overdue: c.Overdue(v.now())}
	if v.role >= Reader {
		s.Progress = &progress{
			Accounts: c.Accounts, Decided: c.Keep + c.Remove, Keep: c.Keep, Remove: c.Remove, Unanswered: c.Unanswered(),
			StartedBy: operator(c.StartedBy), EndedBy: operator(c.EndedBy), StartedAt: c.StartedAt.In(v.zone), EndedAt: c.EndedAt.In(v.zone),
		}
	}
	return s
}

type certificationsView struct {
	All  []certificationLine
	More bool

	MayStart      bool
	Today, Latest string
	SuggestedDue  string
}

type certificationLine struct {
	summary
	Yours bool // whether it has accounts for the visitor to decide
}

var certificationsPage = newPage[certificationsView]("certifications.html")

func (v *visit) certifications() error {
	all, more, err := operate.Certifications(v.ctx, v.stack, certificationsShown)
	if err != nil {
		return err
	}
	date := func(years, days int) string { return v.now().AddDate(years, 0, days).Format(time.DateOnly) }
	page := certificationsView{
		More: more && v.role >= Reader, MayStart: v.mayAct(Operator, nil) == nil, Today: date(0, 0), Latest: date(1, 0), SuggestedDue: date(0, suggestedDays),
	}
	for _, c := range all {
		yours, err := v.hasOwn(c)
		if err != nil {
			return err
		}
		if yours || v.role >= Reader {
			page.All = append(page.All, certificationLine{v.summaryOf(c), yours})
		}
	}
	return certificationsPage.show(v, "Certifications", page)
}

// findCertification returns the one in the path.
func (v *visit) findCertification() (certify.Certification, error) {
	c, err := operate.FindCertification(v.ctx, v.stack, v.r.PathValue("name"))
	if errors.Is(err, ledger.ErrNoCertification) {
		return c, errNoCertification
	}
	return c, err
}

type certificationView struct {
	summary
	MayManage bool
	Problem   string // for operators

	Desk  *deskView // nil if the visitor has none, or the certification has no accounts in its state
	Files []fileView
}

var certificationPage = newPage[certificationView]("certification.html")

func (v *visit) certification() error {
	c, err := v.findCertification()
	if err != nil {
		return err
	}
	page := certificationView{summary: v.summaryOf(c), MayManage: v.mayAct(Operator, nil) == nil}
	if v.role == Operator {
		page.Problem = v.plain(c.Problem)
	}
	if page.Desk, err = v.deskView(c); err != nil {
		return err
	}
	if c.State == certify.Closed && v.role >= Reader {
		switch m, err := operate.FindEvidence(v.ctx, v.stack, c.Name); {
		case err == nil:
			page.Files = filesOf(toCertifications.Path, m)
		case !errors.Is(err, fs.ErrNotExist):
			return err
		}
	}
	return certificationPage.show(v, "Certification "+c.Name, page)
}
