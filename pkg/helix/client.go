// Package helix is a client for the user endpoints of BMC Helix Portal.
//
// Make one [Client] for a tenant and share it. It logs in on first use, keeps
// the token in memory and renews it when needed. Test errors with [errors.Is]
// against the Err variables, because Portal's HTTP statuses do not tell a
// duplicate user from an outage.
//
// The client sends a request a second time only after Portal refused its
// token. Any other retry is the caller's decision: after [ErrUnavailable] a
// write may or may not have happened.
package helix

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"time"
)

const (
	apiPath        = "/ims/api/v1"
	defaultTimeout = 20 * time.Second

	maxUserReply = 128 << 10
	maxInfoReply = 1 << 20
	maxPageReply = 16 << 20
)

// Config says how to reach one tenant.
type Config struct {
	// URL is the tenant's Portal address, such as
	// https://tenant.onbmc.example. It is required. Plain http is accepted
	// for loopback addresses only.
	URL string

	// Credentials is required. See [Static] for a fixed key.
	Credentials CredentialSource

	// Timeout limits each HTTP exchange. If zero, it is 20 seconds.
	Timeout time.Duration

	// Transport makes the HTTP requests. If nil, the client has its own,
	// which honours the usual proxy variables.
	Transport http.RoundTripper

	// Now tells the time, for renewing tokens. If nil, it is [time.Now].
	Now func() time.Time
}

// Client calls the user endpoints of one tenant. It is safe for concurrent use.
type Client struct {
	base        string
	http        *http.Client
	now         func() time.Time
	credentials CredentialSource
	session     session
}

// New checks cfg and returns a client. It makes no request.
func New(cfg Config) (*Client, error) {
	base, err := baseURL(cfg.URL)
	if err != nil {
		return nil, err
	}
	if cfg.Credentials == nil {
		return nil, errors.New("helix: Config.Credentials is not set")
	}
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	if cfg.Transport == nil {
		cfg.Transport = &http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			ForceAttemptHTTP2:   true,
			MaxIdleConnsPerHost: 32,
			IdleConnTimeout:     30 * time.Second,
		}
	}
	return &Client{
		base:        base,
		now:         cfg.Now,
		credentials: cfg.Credentials,
		http: &http.Client{
			Transport: cfg.Transport,
			Timeout:   cmp.Or(cfg.Timeout, defaultTimeout),
			// A redirect would carry the key or the token to an address nobody configured.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}, nil
}

// baseURL never quotes raw in an error, since it may hold a password.
func baseURL(raw string) (string, error) {
	u, err := url.Parse(strings.TrimSpace(raw))
	switch {
	case err != nil || u.Hostname() == "":
		return "", errors.New("helix: the URL must look like https://tenant.onbmc.example")
	case u.User != nil || u.RawQuery != "" || u.Fragment != "":
		return "", errors.New("helix: the URL must have no user name, query or fragment")
	case u.Scheme != "https" && (u.Scheme != "http" || !isLoopback(u.Hostname())):
		return "", errors.New("helix: the URL must use https (plain http is for loopback only)")
	}
	path := strings.TrimSuffix(strings.TrimRight(u.EscapedPath(), "/"), apiPath)
	return u.Scheme + "://" + u.Host + path + apiPath, nil
}

func isLoopback(host string) bool {
	addr, err := netip.ParseAddr(host)
	return host == "localhost" || err == nil && addr.IsLoopback()
}

// request is one call to Portal.
type request struct {
	op       string // names the call in errors
	method   string
	path     string // escaped, below apiPath
	query    url.Values
	body     []byte
	maxReply int64
}

// reply is a decoded success body. Portal's maintenance page can come with
// status 200, so only a body of the right shape counts as success.
type reply interface{ complete() bool }

func decode(body []byte, out reply) error {
	if page, ok := out.(*pageReply); ok {
		return page.decode(body)
	}
	return json.Unmarshal(body, out)
}

// call sends req with a token, and once more with a new one if that is refused.
func (c *Client) call(ctx context.Context, req request, out reply) error {
	token, err := c.token(ctx, "")
	if err != nil {
		return err
	}
	if err = c.send(ctx, req, token, out); !errors.Is(err, ErrCredentials) {
		return err
	}
	if token, err = c.token(ctx, token); err != nil {
		return err
	}
	err = c.send(ctx, req, token, out)
	refusal, ok := errors.AsType[*Error](err)
	if !ok || !errors.Is(err, ErrCredentials) || req.path == userInfoPath {
		return err
	}
	// Portal answers a bad token and a missing permission alike. A token that
	// can read its own user is good, so it is the permission that is missing.
	if err := c.send(ctx, userInfoRequest(nil), token, new(UserInfo)); err != nil {
		return err
	}
	refusal.kind = ErrForbidden
	return refusal
}

// send makes exactly one HTTP exchange.
func (c *Client) send(ctx context.Context, req request, token string, out reply) error {
	target := c.base + req.path
	if len(req.query) > 0 {
		target += "?" + req.query.Encode()
	}
	hreq, err := http.NewRequestWithContext(ctx, req.method, target, bytes.NewReader(req.body))
	if err != nil {
		return fmt.Errorf("helix: %s: %w", req.op, err)
	}
	hreq.Header.Set("Content-Type", "application/json")
	hreq.Header.Set("Accept", "application/json")
	hreq.Header.Set("User-Agent", "helixprov")
	if token != "" {
		hreq.Header.Set("Authorization", "Bearer "+token)
	}

	resp, err := c.http.Do(hreq)
	if err != nil {
		return &Error{Op: req.op, kind: ErrUnavailable, cause: err}
	}
	defer func() { _ = resp.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(resp.Body, req.maxReply+1))
	if err == nil && int64(len(body)) > req.maxReply {
		err = fmt.Errorf("the reply is longer than %d bytes", req.maxReply)
	}
	if err != nil {
		return &Error{Op: req.op, Status: resp.StatusCode, kind: ErrUnavailable, cause: err}
	}
	if resp.StatusCode/100 == 2 && decode(body, out) == nil && out.complete() {
		return nil
	}
	if token != "" {
		body = bytes.ReplaceAll(body, []byte(token), []byte(redacted))
	}
	return classify(req.op, resp, body, c.now())
}
