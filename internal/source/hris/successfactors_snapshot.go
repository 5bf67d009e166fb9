package hris

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// SAP blocks a user for so long who starts too many snapshots and does not read on.
	snapshotBlock  = 30 * time.Minute
	mostUnfinished = 3 // in that time

	// maxPeople ends a run of pages that would not end by itself. It leaves a million some room to grow.
	maxPeople = 1_200_000
)

var errSnapshotBroke = errors.New("a page failed, as when its snapshot is lost")

// sapSnapshot starts a snapshot and follows it. One that breaks is started again at once, and after that only after a pause.
func sapSnapshot(ctx context.Context, c *Client, until time.Time) (*sapWalk, error) {
	for restarted := false; ; {
		if err := c.snapshots.allow(c.now()); err != nil {
			return nil, err
		}
		// A small call meets an outage or a disabled field first, and costs no snapshot.
		if _, err := sapAsk(ctx, c, "&$top=1"); err != nil {
			return nil, err
		}
		began, w := c.now(), &sapWalk{bookmark: bookmark{Today: c.today()}}
		err := w.follow(ctx, c, until)
		c.snapshots.note(began, err)
		switch broke := errors.Is(err, errSnapshotBroke); {
		case errors.Is(err, errFieldDropped):
		case broke && !restarted:
			restarted = true
		case broke:
			return nil, pauseError{err, gatewayPause}
		default:
			return w, err
		}
	}
}

// sapWalk follows the links of a snapshot, within one invocation.
type sapWalk struct {
	bookmark
	read  *sapRead
	pages pageWriter
}

// follow reads at least one page, and goes on to the last, or to the time until if that is set.
// After an error, the bookmark is at the page that failed.
func (w *sapWalk) follow(ctx context.Context, c *Client, until time.Time) error {
	w.read = newSAPRead(w.Today)
	fields, earlier := c.schema.fields(), w.People
	for idle := 0; ; {
		first := w.Next == ""
		in := call{url: w.Next, header: w.Session.header()}
		if first {
			in = call{url: c.url + sapQuery(fields) + "&paging=snapshot&customPageSize=200", once: true}
		}
		page, err := sapPage(ctx, c, in, fields)
		if err != nil {
			return pageFailure(err, first)
		}
		before := w.People
		for _, p := range page.Results {
			w.read.add(p)
		}
		if w.People = earlier + w.read.people(); w.People == before {
			idle++
		}
		if !until.IsZero() {
			w.pages.add(page.body)
		}
		w.Session.take(page.header)
		switch w.Next = ""; {
		case page.Next == "":
			return nil
		case idle > 10 || w.People > maxPeople:
			return fmt.Errorf("%w: its pages repeat, or have over 1,200,000 people", ErrPartial)
		}
		if w.Next, err = onSameHost(in.url, page.Next); err != nil || !until.IsZero() && !c.now().Before(until) {
			return err
		}
	}
}

// pageFailure says what an error means for the snapshot.
func pageFailure(err error, first bool) error {
	refused, _ := errors.AsType[statusError](err)
	broken, _ := errors.AsType[*url.Error](err)
	switch {
	case errors.Is(err, ErrPartial), errors.Is(err, ErrCredentials), refused.wait > longestPause:
		return err
	case first && refused.code == "COE_SNAPSHOT_BAD_REQUEST":
		return pauseError{fmt.Errorf("SAP blocks the API user's snapshots: %w", err), snapshotBlock}
	case refused.status >= 500, refused.status == http.StatusTooManyRequests, !first && refused.status >= 400, broken != nil && !broken.Timeout():
		return fmt.Errorf("%w: %w", errSnapshotBroke, err)
	}
	return err
}

// pauseError is a failure after which a new snapshot has to wait.
type pauseError struct {
	cause error
	wait  time.Duration
}

func (e pauseError) Error() string             { return e.cause.Error() }
func (e pauseError) RetryAfter() time.Duration { return e.wait }
func (e pauseError) Unwrap() []error           { return []error{ErrThrottled, e.cause} }

// sapSnapshots rations snapshots while they fail, whoever asks for them.
type sapSnapshots struct {
	mu         sync.Mutex
	unfinished []time.Time // when the last few began
	failure    error       // of the last one
	notBefore  time.Time
}

func (s *sapSnapshots) allow(now time.Time) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if wait := s.notBefore.Sub(now); wait > 0 {
		return pauseError{fmt.Errorf("no snapshot is started before %s, since the last one failed: %s", s.notBefore.UTC().Format(time.RFC3339), s.failure.Error()), wait}
	}
	return nil
}

func (s *sapSnapshots) note(began time.Time, failure error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if failure == nil {
		s.unfinished = nil
		return
	}
	s.unfinished, s.failure = append(s.unfinished, began), failure
	var wait time.Duration
	if len(s.unfinished) == mostUnfinished {
		wait, s.unfinished = s.unfinished[0].Add(snapshotBlock).Sub(began), s.unfinished[1:]
	}
	s.notBefore = began.Add(max(wait, Pause(failure)))
}

// onSameHost returns where a link leads, unless the token would then go to someone else.
func onSameHost(page, link string) (string, error) {
	origin := func(u *url.URL) string {
		return strings.ToLower(u.Scheme+"://"+u.Hostname()) + ":" + cmp.Or(u.Port(), map[string]string{"https": "443", "http": "80"}[u.Scheme])
	}
	from, err := url.Parse(page)
	if err != nil {
		return "", err
	}
	to, err := from.Parse(strings.ReplaceAll(link, " ", "%20"))
	if err != nil || to.User != nil || origin(to) != origin(from) {
		return "", fmt.Errorf("%w: the link to its next page leads to another host than that of HRUrl", ErrPartial)
	}
	return to.String(), nil
}

// sapSession keeps the pages of a snapshot on the server that has it.
type sapSession struct {
	Cookies []sapCookie `json:"cookies"`
	CSRF    string      `json:"csrf"`
}

type sapCookie struct {
	Name   string `json:"name"`
	Value  string `json:"value"`
	Quoted bool   `json:"quoted"`
}

// take notes what a reply's header asks to be sent back.
func (s *sapSession) take(reply http.Header) {
	for _, c := range (&http.Response{Header: reply}).Cookies() {
		s.Cookies = append(slices.DeleteFunc(s.Cookies, func(old sapCookie) bool { return old.Name == c.Name }), sapCookie{c.Name, c.Value, c.Quoted})
	}
	s.CSRF = cmp.Or(reply.Get("X-CSRF-Token"), s.CSRF)
}

// header is that of the next request.
func (s *sapSession) header() http.Header {
	next := http.Request{Header: http.Header{}}
	for _, c := range s.Cookies {
		next.AddCookie(&http.Cookie{Name: c.Name, Value: c.Value, Quoted: c.Quoted}) //nolint:gosec // a request's cookie has no attributes
	}
	if s.CSRF != "" {
		next.Header.Set("X-CSRF-Token", s.CSRF)
	}
	return next.Header
}
