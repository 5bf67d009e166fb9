package issuer

import (
	"context"
	"fmt"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"strings"
)

// SignIn does what a person would: it opens startURL, is sent to an [Issuer], picks
// the person with this address, and follows the way back. It returns the last page,
// whatever its status, and the caller closes its body.
//
// The session stays in the client's jar. A client that is nil or has no jar gets one
// for this call only. A [cookiejar.Jar] sends Secure cookies over plain http on loopback.
func SignIn(ctx context.Context, client *http.Client, startURL, address string) (*http.Response, error) {
	var browser http.Client
	if client != nil {
		browser = *client
	}
	browser.CheckRedirect = nil
	if browser.Jar == nil {
		browser.Jar, _ = cookiejar.New(nil) // it cannot fail
	}

	req, err := http.NewRequestWithContext(ctx, http.MethodGet, startURL, nil)
	if err != nil {
		return nil, err
	}
	offer, err := browser.Do(req)
	if err != nil {
		return nil, err
	}
	_ = offer.Body.Close()
	at := offer.Request.URL
	if offer.StatusCode != http.StatusOK || !strings.HasSuffix(at.Path, authorizePath) {
		return nil, fmt.Errorf("%s led to %s with HTTP %d, and not to the sandbox's sign-in page", startURL, at.Path, offer.StatusCode)
	}

	req, err = http.NewRequestWithContext(ctx, http.MethodPost, at.String(), strings.NewReader(url.Values{"person": {address}}.Encode()))
	if err != nil {
		return nil, err
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	last, err := browser.Do(req)
	if err == nil && last.Request.Method == http.MethodPost {
		_ = last.Body.Close()
		return nil, fmt.Errorf("the sandbox's issuer has nobody with the address %q", address)
	}
	return last, err
}
