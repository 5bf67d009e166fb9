//go:build browser

package console_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/test/chromium"
	"github.com/helixprov/helixprov/internal/tool/sample"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

// TestTheManualsPicturesInABrowser is what "make pictures" runs.
func TestTheManualsPicturesInABrowser(t *testing.T) {
	b := tab{T: t, ctx: chromium.Start(t)}
	s, err := sandbox.Start(t.Context(), sandbox.Config{
		Start: sample.Start(), Console: &sandbox.Console{}, Parameters: stack.Parameters{Scope: sample.Scope, TimeZone: "Europe/Berlin"},
	})
	b.ok(err)
	defer func() { b.ok(s.Close()) }()
	b.ok(sample.Fill(t.Context(), s, nil))

	b.ok(chromedp.Do(b.ctx, chromedp.EmulateViewport(1200, 715), chromedp.Navigate(s.ConsoleURL+"/reviews")))
	b.press("Rosa Lindqvist")
	b.press("Sara Okoro")
	b.says("console", "Sam", "differs")
	chromium.FirstScreen(b.ctx, t, "console")

	audits, err := s.Audits().Names(t.Context())
	b.ok(err)
	report, err := s.Audits().Open(t.Context(), slices.Max(audits), "report.html")
	b.ok(err)
	defer func() { b.ok(report.Close()) }()
	html, err := io.ReadAll(report)
	b.ok(err)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(html) }))
	defer server.Close()
	b.ok(chromedp.Do(b.ctx, chromedp.EmulateViewport(1000, 900), chromedp.Navigate(server.URL)))
	b.says("report", "Joiners, changes and leavers", "CE")
	chromium.FirstScreen(b.ctx, t, "report")
}
