package report_test

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/handler/audit/report"
	"github.com/helixprov/helixprov/internal/rule/leaver"
)

var now = time.Date(2027, time.March, 15, 4, 0, 0, 0, time.UTC)

const markup = `"><img src=/probe><script>document.body.remove()</script>`

func crowded(unmanaged int) *report.Page {
	p := &report.Page{Name: "export", Tenant: markup, At: now, Since: now.AddDate(0, 0, -7), Users: unmanaged + 1}
	p.Chart = report.NewChart(p.Since, now)
	p.AddFinding(report.Finding{Kind: report.LeaverPresent, PersonID: markup, Login: strings.Repeat("w", 5000), Email: markup, Detail: markup})
	for i := range unmanaged {
		p.AddFinding(report.Finding{Kind: report.Unmanaged, Login: fmt.Sprint("user", i), Email: fmt.Sprintf("user%d@corp.example", i)})
		p.Chart.Add(report.Joiner, now.AddDate(0, 0, -3))
	}
	p.Verdicts, p.VerdictDays = &leaver.Tally{Target: 24 * time.Hour}, 400
	for range 1200 {
		p.Verdicts.Add(leaver.Row{OnTime: "true"})
	}
	p.Verdicts.Add(leaver.Row{OnTime: "false", Late: "hr"})
	p.Verdicts.Add(leaver.Row{OnTime: "false", Late: "helixprov", Present: "true", UserIDs: "7"})
	p.Chart.Add(report.Mover, now.AddDate(0, 0, -1))
	p.Chart.Add(report.Leaver, now)
	for _, hours := range []time.Duration{96, 2, 6, 4} {
		p.AddRemoval(report.Removal{PersonID: "E1", Login: markup, Took: hours * time.Hour, External: true})
	}
	return p
}

func render(t *testing.T, p interface{ Render(io.Writer) error }) string {
	var html strings.Builder
	if err := p.Render(&html); err != nil {
		t.Fatal(err)
	}
	return html.String()
}

func TestThePageStaysSmallAndLinksToTheRest(t *testing.T) {
	html := render(t, crowded(100_000))
	for _, want := range []string{`99,980 more are in <a href="findings.csv">`, `id="median">5 hours<`, `id="worst">4 days<`, "1,202 leavers: 1,200 on time within 24 hours, 1 late"} {
		if !strings.Contains(html, want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	if len(html) > 30_000 || strings.Contains(html, "<img") || strings.Index(html, `id="leaver_present"`) > strings.Index(html, `id="unmanaged"`) {
		t.Errorf("the page is too large, has markup from a name, or is out of order:\n%s", html)
	}
}

func TestACleanAuditSaysSo(t *testing.T) {
	if html := render(t, &report.Page{At: now, Chart: report.NewChart(time.Time{}, now)}); !strings.Contains(html, "Nothing needs doing.") {
		t.Error(html)
	}
}

func TestTheVerdictClaimsNoMoreThanIsKnown(t *testing.T) {
	for want, kinds := range map[string][]report.Kind{
		"No leaver has an account.":                           {report.Drift},
		"No account is known to be a leaver&#39;s.":           {report.Unmanaged},
		"1 account of a deactivated user waits for deletion.": {report.InGrace},
		"1 account may belong to a leaver.":                   {report.PossibleLeaver, report.PossibleLeaver, report.Unmanaged},
		"1 account of a leaver is still present.":             {report.LeaverPresent, report.PossibleLeaver},
	} {
		p := &report.Page{At: now, Chart: report.NewChart(time.Time{}, now)}
		for i, kind := range kinds {
			p.AddFinding(report.Finding{Kind: kind, PersonID: fmt.Sprint(i), UserID: "7"})
		}
		if html := render(t, p); !strings.Contains(html, "<h1>"+want) || strings.Contains(html, "verdict good") {
			t.Errorf("with %v, the verdict is not %q, or is green", kinds, want)
		}
	}
}
