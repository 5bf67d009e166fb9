//go:build browser

package report_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/helixprov/helixprov/internal/test/chromium"
)

func TestTheReportInABrowser(t *testing.T) {
	html := render(t, crowded(100_000))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte(html)) }))
	defer server.Close()
	ctx := chromium.Start(t)
	requests := chromedp.Events(ctx, network.RequestWillBeSent)

	views := []struct {
		media string
		width int64
	}{{"screen", 1280}, {"screen", 360}, {"print", 720}}
	for _, view := range views {
		type measures struct {
			Verdict                                  string
			VerdictBottom, Overflow, Markup, Visible int
		}
		_, mediaErr := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: view.media})
		loadErr := chromedp.Do(ctx, chromedp.EmulateViewport(view.width, 700), chromedp.Navigate(server.URL))
		got, measureErr := chromedp.Run(ctx, chromedp.Evaluate[measures](`({
			Verdict: document.querySelector("h1").innerText,
			VerdictBottom: Math.round(document.querySelector("h1").getBoundingClientRect().bottom),
			Overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
			Markup: document.querySelectorAll("script, img").length,
			Visible: [...document.querySelectorAll(".chart i")].filter(bar => bar.offsetWidth > 0 && bar.offsetHeight > 0).length,
		})`))
		if err := errors.Join(mediaErr, loadErr, measureErr); err != nil {
			t.Fatal(err)
		}
		if got.Verdict != "1 account of a leaver is still present." || got.VerdictBottom > 250 || got.Overflow > 0 || got.Markup > 0 || got.Visible != 3 {
			t.Errorf("%v: %+v", view, got)
		}
		chromium.Picture(ctx, t, fmt.Sprintf("report-%s-%d", view.media, view.width))
	}

	if err := chromedp.Do(ctx, chromedp.Navigate(server.URL+"/end")); err != nil {
		t.Fatal(err)
	}
	for sent, err := range requests {
		if err != nil {
			t.Fatal(err)
		}
		if url := sent.Request.URL; url == server.URL+"/end" {
			break
		} else if url != server.URL+"/" && !strings.HasPrefix(url, "data:") {
			t.Errorf("the page asked for %s", url)
		}
	}
}

func TestACertificateInABrowser(t *testing.T) {
	axe, err := os.ReadFile(os.Getenv("AXE"))
	if err != nil {
		t.Fatalf(`%v; "make browser" fetches axe-core, and sets AXE`, err)
	}
	html := render(t, troubled(12))
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write([]byte(html)) }))
	defer server.Close()
	ctx := chromium.Start(t)
	for _, view := range []struct {
		media string
		width int64
	}{{"screen", 1280}, {"screen", 360}, {"print", 720}} {
		_, mediaErr := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: view.media})
		loadErr := chromedp.Do(ctx, chromedp.EmulateViewport(view.width, 700), chromedp.Navigate(server.URL))
		faults, checkErr := chromedp.Run(ctx, chromedp.Evaluate[[]string](string(axe)+`;
			axe.run({preload: false}).then(result => [
				...result.violations.map(v => v.impact + " " + v.id + ": " + v.nodes[0].html + " " + v.nodes[0].failureSummary),
				...performance.getEntriesByType("resource").map(r => "it asked for " + r.name),
				...document.querySelectorAll(".verdict")[1].getBoundingClientRect().bottom > innerHeight ? ["an answer is below the first screen"] : [],
				...document.documentElement.scrollWidth > document.documentElement.clientWidth ? ["it is wider than the window"] : [],
				...document.querySelector("script, img") ? ["it has markup from a name"] : [],
			])`, chromedp.EvalAwaitPromise))
		if err := errors.Join(mediaErr, loadErr, checkErr); err != nil {
			t.Fatal(err)
		}
		for _, fault := range faults {
			t.Errorf("%v: %s", view, fault)
		}
		chromium.Picture(ctx, t, fmt.Sprintf("certificate-%s-%d", view.media, view.width))
	}
}
