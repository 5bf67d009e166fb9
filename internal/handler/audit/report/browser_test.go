//go:build browser

package report_test

import (
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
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
