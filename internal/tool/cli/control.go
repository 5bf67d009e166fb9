package cli

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
)

// sandboxEndpoint keeps a command that is meant for a sandbox from reaching AWS.
func sandboxEndpoint() (*url.URL, error) {
	endpoint, err := url.Parse(os.Getenv("AWS_ENDPOINT_URL"))
	if err != nil || endpoint.Hostname() != "127.0.0.1" {
		return nil, misuse("this works only on a sandbox, and AWS_ENDPOINT_URL names no sandbox; load the settings that 'helixprov sandbox' prints")
	}
	return endpoint, nil
}

// tellSandbox posts a form to one of a running sandbox's own paths, and returns the reply.
func tellSandbox(ctx context.Context, path string, form url.Values) ([]byte, error) {
	endpoint, err := sandboxEndpoint()
	if err != nil {
		return nil, err
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, endpoint.JoinPath(path).String(), strings.NewReader(form.Encode()))
	if err != nil {
		return nil, err
	}
	req.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	req.Header.Set("Authorization", "Bearer "+os.Getenv("WEBHOOK_BEARER_TOKEN"))
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return nil, fmt.Errorf("reach the sandbox: %w", err)
	}
	defer func() { _ = resp.Body.Close() }()
	reply, err := io.ReadAll(resp.Body)
	switch problem := fmt.Sprintf("%.1000s", strings.TrimSpace(string(reply))); {
	case err != nil:
		return nil, fmt.Errorf("read the sandbox's reply: %w", err)
	case resp.StatusCode == http.StatusOK:
		return reply, nil
	case resp.StatusCode == http.StatusBadRequest:
		return nil, misuse("%s", problem)
	default:
		return nil, found("%s", problem)
	}
}
