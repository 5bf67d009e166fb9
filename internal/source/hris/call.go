package hris

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"github.com/helixprov/helixprov/internal/text/textfile"
)

const (
	attempts = 4

	// longestPause is waited out in place. A longer one is left to the queue.
	longestPause = 10 * time.Second
	firstPause   = 250 * time.Millisecond

	// gatewayPause follows a 504 from a vendor whose calls take long, and so may still be at work on that one. SAP asks for it.
	gatewayPause = 5 * time.Minute

	// maxReply bounds a reply that is held whole.
	maxReply = 100_000_000
)

// call is one read, by POST if it has a body.
type call struct {
	url    string
	body   []byte
	header http.Header
	once   bool // a repeat costs too much to be made without the caller

	// stream, if set, takes a successful reply's body, which is then not held.
	stream func(io.Reader) error
}

// statusError is an unsuccessful reply. Of the body it quotes only an error's code.
type statusError struct {
	status  int
	code    string
	wait    time.Duration
	meaning error
	body    []byte // which can name people
}

func (e statusError) Error() string {
	return strings.TrimSpace(fmt.Sprintf("HTTP %d %s %s", e.status, http.StatusText(e.status), e.code))
}

// RetryAfter is how long the vendor asked us to wait.
func (e statusError) RetryAfter() time.Duration { return e.wait }

func (e statusError) Unwrap() error { return e.meaning }

// waiter is an error that says how long to wait.
type waiter interface {
	error
	RetryAfter() time.Duration
}

// Pause returns how long the HR system is to be left alone after err.
func Pause(err error) time.Duration {
	if e, ok := errors.AsType[waiter](err); ok {
		return e.RetryAfter()
	}
	return 0
}

// ofOnePerson is what the refusals of a system mean that has an address for each person.
var ofOnePerson = map[int]error{http.StatusNotFound: ErrNotFound, http.StatusForbidden: ErrHidden}

var errNotJSON = errors.New("the reply is not the JSON that was expected")

// fetch makes a read of a path, and decodes the reply.
func fetch[T any](ctx context.Context, c *Client, path string, query url.Values, body []byte) (reply T, err error) {
	data, _, err := c.do(ctx, call{url: strings.TrimSuffix(c.url+path+"?"+query.Encode(), "?"), body: body})
	if err == nil && json.Unmarshal(data, &reply) != nil {
		err = errNotJSON
	}
	return reply, err
}

// do tries again after throttling, server errors and broken connections, and once with a new token.
func (c *Client) do(ctx context.Context, in call) (data []byte, header http.Header, err error) {
	renewed := false
	for attempt := 1; ; attempt++ {
		var token *oauth2.Token
		if token, err = c.admit(ctx); err == nil {
			data, header, err = c.send(ctx, in, token)
		}
		if errors.Is(err, ErrCredentials) {
			c.secret.Forget()
			if c.signIn.drop(token) && !renewed {
				renewed = true
				continue
			}
		}
		e, _ := errors.AsType[statusError](err)
		broken, _ := errors.AsType[*url.Error](err)
		if e.status != http.StatusTooManyRequests && e.status < 500 && (broken == nil || broken.Timeout()) || attempt >= attempts || in.once || e.wait > longestPause {
			return data, header, err
		}
		select {
		case <-time.After(max(e.wait, firstPause*time.Duration(attempt))):
		case <-ctx.Done():
			return nil, nil, err
		}
	}
}

// admit waits for the next call's turn, and returns its credentials.
func (c *Client) admit(ctx context.Context) (*oauth2.Token, error) {
	c.mu.Lock()
	status, wait := c.heldBy, c.notBefore.Sub(c.now())
	c.mu.Unlock()
	if wait > 0 {
		return nil, statusError{status: status, wait: wait, meaning: ErrThrottled}
	}
	if err := c.limiter.Wait(ctx); err != nil {
		return nil, fmt.Errorf("%w: %w", context.DeadlineExceeded, err)
	}
	return c.token(ctx)
}

func (c *Client) send(ctx context.Context, in call, token *oauth2.Token) ([]byte, http.Header, error) {
	method := http.MethodGet
	if in.body != nil {
		method = http.MethodPost
	}
	req, err := http.NewRequestWithContext(ctx, method, in.url, bytes.NewReader(in.body))
	if err != nil {
		return nil, nil, err
	}
	maps.Copy(req.Header, in.header)
	token.SetAuthHeader(req)
	req.Header.Set("Accept", "application/json")
	req.Header.Set("Content-Type", "application/json")
	req.Header.Set("User-Agent", "helixprov")
	resp, err := c.http.Do(req)
	if failed, ok := errors.AsType[*url.Error](err); ok {
		failed.URL, _, _ = strings.Cut(failed.URL, "?") // a report's prompts can name people
	}
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = resp.Body.Close() }()
	if resp.StatusCode != http.StatusOK {
		body, _ := io.ReadAll(io.LimitReader(resp.Body, 4096))
		return nil, nil, c.refusal(resp, body)
	}
	var data []byte
	if in.stream != nil {
		err = in.stream(resp.Body)
	} else {
		data, err = io.ReadAll(io.LimitReader(resp.Body, maxReply+1))
	}
	switch {
	case len(data) > maxReply:
		return nil, nil, fmt.Errorf("%w: the reply is over the limit of 100 MB", ErrPartial)
	case errors.Is(err, textfile.ErrTooLargeToStream):
		return nil, nil, fmt.Errorf("%w: the reply is over the limit of 1 GB", ErrPartial)
	case err != nil:
		return nil, nil, fmt.Errorf("the reply breaks off: %w", err)
	}
	return data, resp.Header, nil
}

// errorCode finds those of SuccessFactors and of OAuth.
var errorCode = regexp.MustCompile(`\b(COE_[A-Z_]{1,60}|LGN[0-9]{4}|invalid_(client|grant|request|scope))\b`)

// refusal describes a reply, and holds further calls back for as long as it asks.
func (c *Client) refusal(resp *http.Response, body []byte) statusError {
	e := statusError{resp.StatusCode, string(errorCode.Find(body)), c.pause(resp), c.refusals[resp.StatusCode], body}
	switch {
	case e.status == http.StatusUnauthorized:
		e.meaning = ErrCredentials
	case e.status == http.StatusTooManyRequests, e.status >= 500 && e.wait > longestPause:
		e.meaning = ErrThrottled
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if until := c.now().Add(e.wait); until.After(c.notBefore) { // a call made at the same time must not cut a pause short
		c.notBefore, c.heldBy = until, e.status
	}
	return e
}

// pause reads Retry-After, or else the time at which a spent allowance is reset.
func (c *Client) pause(resp *http.Response) time.Duration {
	text := resp.Header.Get("Retry-After")
	if resp.StatusCode == http.StatusGatewayTimeout && text == "" && c.timeout > 0 {
		return gatewayPause
	}
	if resp.StatusCode == http.StatusTooManyRequests {
		if text = cmp.Or(text, resp.Header.Get("X-RateLimit-Reset")); text == "" {
			return c.throttled
		}
	}
	until, _ := http.ParseTime(text)
	if n, err := strconv.ParseInt(text, 10, 40); err == nil && n > 1e9 {
		until = time.Unix(n, 0)
	} else if err == nil {
		until = c.now().Add(time.Duration(n) * time.Second)
	}
	return min(max(until.Sub(c.now()), 0), time.Hour)
}
