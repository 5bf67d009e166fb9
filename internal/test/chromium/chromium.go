// Package chromium starts a browser for the tests of pages.
package chromium

import (
	"context"
	"flag"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

var pictures = flag.String("pictures", "", "save screenshots in this folder")

// Start returns the context of a new browser, which ends with the test.
func Start(t *testing.T) context.Context {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.DisableGPU, chromedp.WSURLReadTimeout(2*time.Minute),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := chromedp.NewExecAllocator(context.WithoutCancel(t.Context()), options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	return ctx
}

// Picture saves the whole page under a name, if the flag -pictures asks for that.
func Picture(ctx context.Context, t *testing.T, name string) {
	save(ctx, t, name, chromedp.FullScreenshot(100))
}

// FirstScreen is [Picture] for as much as the window shows.
func FirstScreen(ctx context.Context, t *testing.T, name string) {
	save(ctx, t, name, chromedp.CaptureScreenshot())
}

func save(ctx context.Context, t *testing.T, name string, take chromedp.Action[[]byte]) {
	if *pictures == "" {
		return
	}
	picture, err := chromedp.Run(ctx, take)
	if err == nil {
		err = os.WriteFile(filepath.Join(*pictures, name+".png"), picture, 0o600)
	}
	if err != nil {
		t.Error(err)
	}
}
