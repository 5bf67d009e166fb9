package hris

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

const (
	maxReply = 100 << 20
	burst    = 20
	attempts = 4

	// longestPause is waited out in place. A longer one is left to the queue.
	longestPause = 10 * time.Second
	firstPause   = 250 * time.Millisecond
)

var (
	// ErrNotFound means that the HR system has no such person.
	ErrNotFound = errors.New("no such person")

	// ErrHidden means that the credentials may not see this person.
	ErrHidden = errors.New("not permitted")

	// ErrPartial means that a read of everyone is not to be trusted, and that another would be the same.
	ErrPartial = errors.New("the read is partial")

	// ErrThrottled means that the HR system asks for a pause.
	ErrThrottled = errors.New("too many requests")

	errNobody = fmt.Errorf("%w: it lists nobody", ErrPartial)

	// ErrCredentials means that the HR secret cannot be read or does not work.
	ErrCredentials = errors.New("the HR credentials do not work")
)

// Client reads one HR system, no faster than its vendor allows.
type Client struct {
	Vendor
	base    string
	secret  Secret
	http    *http.Client
	limiter *rate.Limiter
	now     func() time.Time

	mu        sync.Mutex
	notBefore time.Time // set by the vendor's last refusal
}

var usableURL = regexp.MustCompile(`^(https://[^\s/?#@]+|http://(127\.0\.0\.1|localhost|\[::1\])(:\d+)?)(/[^\s?#]*)?$`).MatchString

// Secret is where a client gets its credentials.
type Secret interface {
	// Value returns the secret's JSON, which may be from a cache.
	Value(ctx context.Context) (string, error)

	// Forget says that the last value did not work.
	Forget()
}

// Config describes a [Client]. All but Transport are required.
type Config struct {
	Vendor Vendor
	URL    string // of the system's API
	Secret Secret
	Now    func() time.Time

	// Transport carries the calls. If nil, it is [http.DefaultTransport].
	Transport http.RoundTripper
}

// NewClient returns a client. It fails only for an unusable URL.
func NewClient(cfg Config) (*Client, error) {
	base := strings.TrimRight(cfg.URL, "/")
	if !usableURL(base) {
		return nil, errors.New("must be the HR system's https address")
	}
	return &Client{
		Vendor: cfg.Vendor, base: strings.TrimSuffix(strings.TrimSuffix(base, "/v1"), "/api"), now: cfg.Now,
		secret: cfg.Secret, limiter: rate.NewLimiter(cfg.Vendor.perSecond, burst),
		http: &http.Client{
			Transport: cfg.Transport, Timeout: 2 * time.Minute,
			// A redirect would carry the credentials to an address nobody configured.
			CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		},
	}, nil
}

// Person reads one person.
func (c *Client) Person(ctx context.Context, id string) (employee.Record, error) {
	if !validID(id) {
		return employee.Record{}, ErrNotFound
	}
	r, err := c.person(ctx, c, id)
	if err == nil && r.ID != id {
		err = fmt.Errorf("the reply is about person %.40q", r.ID)
	}
	if err != nil {
		return employee.Record{}, fmt.Errorf("read person %s from the HR system: %w", id, err)
	}
	return r, nil
}

// All reads everyone, former employees included, or fails.
func (c *Client) All(ctx context.Context) (Listing, error) {
	listing, err := c.all(ctx, c)
	if err == nil && len(listing.Records) == 0 {
		err = errNobody
	}
	if slices.ContainsFunc(listing.Records, func(r employee.Record) bool { return !validID(r.ID) }) {
		err = fmt.Errorf("%w: %w", ErrPartial, errBadID)
	}
	if err != nil {
		return Listing{}, fmt.Errorf("read everyone from the HR system: %w", err)
	}
	return listing, nil
}

// statusError is an unsuccessful reply. It never quotes the body.
type statusError struct {
	status int
	wait   time.Duration
}

func (e statusError) Error() string {
	return fmt.Sprintf("HTTP %d %s", e.status, http.StatusText(e.status))
}

// RetryAfter is how long the vendor asked us to wait.
func (e statusError) RetryAfter() time.Duration { return e.wait }

func (e statusError) Is(target error) bool {
	return target == map[int]error{http.StatusNotFound: ErrNotFound, http.StatusForbidden: ErrHidden, http.StatusUnauthorized: ErrCredentials, http.StatusTooManyRequests: ErrThrottled}[e.status]
}

// fetch makes a read, by POST if it has a body, and decodes the reply. It
// tries again after throttling, server errors and broken connections.
func fetch[T any](ctx context.Context, c *Client, path string, query url.Values, body []byte) (T, error) {
	var reply T
	for attempt := 1; ; attempt++ {
		data, err := c.send(ctx, path, query, body)
		if err == nil {
			if json.Unmarshal(data, &reply) != nil {
				err = errors.New("the reply is not the JSON that was expected")
			}
			return reply, err
		}
		e, _ := errors.AsType[statusError](err)
		broken, _ := errors.AsType[*url.Error](err)
		if e.status != http.StatusTooManyRequests && e.status < 500 && (broken == nil || broken.Timeout()) || attempt == attempts || e.wait > longestPause {
			return reply, err
		}
		select {
		case <-time.After(max(e.wait, firstPause*time.Duration(attempt))):
		case <-ctx.Done():
			return reply, err
		}
	}
}

func (c *Client) send(ctx context.Context, path string, query url.Values, body []byte) ([]byte, error) {
	c.mu.Lock()
	wait := c.notBefore.Sub(c.now())
	c.mu.Unlock()
	if wait > 0 {
		return nil, statusError{http.StatusTooManyRequests, wait}
	}
	req, err := c.request(ctx, path, query, body)
	if err != nil {
		return nil, err
	}
	if err := c.limiter.Wait(ctx); err != nil {
		return nil, fmt.Errorf("%w: %w", context.DeadlineExceeded, err)
	}
	resp, err := c.http.Do(req)
	if err != nil {
		return nil, err
	}
	defer func() { _ = resp.Body.Close() }()
	if resp.StatusCode == http.StatusOK {
		return io.ReadAll(io.LimitReader(resp.Body, maxReply))
	}

	refusal := statusError{resp.StatusCode, c.pause(resp)}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.notBefore = c.now().Add(refusal.wait)
	if resp.StatusCode == http.StatusUnauthorized {
		c.secret.Forget()
	}
	return nil, refusal
}

func (c *Client) request(ctx context.Context, path string, query url.Values, body []byte) (*http.Request, error) {
	value, err := c.secret.Value(ctx)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrCredentials, err)
	}
	user, password, err := c.login([]byte(value))
	if err != nil {
		c.secret.Forget()
		return nil, fmt.Errorf("%w: %w", ErrCredentials, err)
	}
	method := http.MethodGet
	if body != nil {
		method = http.MethodPost
	}
	req, err := http.NewRequestWithContext(ctx, method, strings.TrimSuffix(c.base+path+"?"+query.Encode(), "?"), bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	req.SetBasicAuth(user, password)
	req.Header.Set("Accept", "application/json")
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("User-Agent", "helixprov")
	return req, nil
}

// pause reads Retry-After, or else the time at which a spent allowance is reset.
func (c *Client) pause(resp *http.Response) time.Duration {
	text := resp.Header.Get("Retry-After")
	if text == "" && resp.StatusCode == http.StatusTooManyRequests {
		text = resp.Header.Get("X-RateLimit-Reset")
	}
	until, _ := http.ParseTime(text)
	if n, err := strconv.ParseInt(text, 10, 40); err == nil && n > 1e9 {
		until = time.Unix(n, 0)
	} else if err == nil {
		until = c.now().Add(time.Duration(n) * time.Second)
	}
	return min(max(until.Sub(c.now()), 0), time.Hour)
}
