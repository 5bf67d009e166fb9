package sandbox

import (
	"errors"
	"io"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"
)

// clock runs with the real one, and can jump ahead of it.
type clock struct {
	mu    sync.Mutex
	jumps []jump
}

type jump struct {
	at     time.Time // by the real clock
	offset time.Duration
}

func newClock(start time.Time) *clock {
	if start.IsZero() {
		return &clock{jumps: []jump{{}}}
	}
	return &clock{jumps: []jump{{offset: time.Until(start)}}}
}

func (c *clock) now() time.Time { return time.Now().Round(0).Add(c.offset()) }

// offset is how far the clock is ahead of the real one.
func (c *clock) offset() time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.jumps[len(c.jumps)-1].offset
}

// translate returns what the clock showed at a real time.
func (c *clock) translate(actual time.Time) time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, j := range slices.Backward(c.jumps) {
		if !j.at.After(actual) {
			return actual.Add(j.offset)
		}
	}
	return actual
}

// translateMillis does the same for one of SQS's timestamps.
func (c *clock) translateMillis(text string) string {
	millis, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return text
	}
	// The real time was rounded down, perhaps to before a jump of the clock.
	return strconv.FormatInt(c.translate(time.UnixMilli(millis+1)).UnixMilli(), 10)
}

// sentTimestamp cannot match inside a message's body, where quotes are escaped.
var sentTimestamp = regexp.MustCompile(`"SentTimestamp":"\d+`)

// translateSent dates the messages that another program receives, such as dead letters, by the clock.
func (c *clock) translateSent(resp *http.Response) error {
	if !strings.HasSuffix(resp.Request.Header.Get("X-Amz-Target"), ".ReceiveMessage") {
		return nil
	}
	body, err := io.ReadAll(resp.Body)
	if err = errors.Join(err, resp.Body.Close()); err != nil {
		return err
	}
	reply := sentTimestamp.ReplaceAllStringFunc(string(body), func(found string) string {
		digits := strings.LastIndex(found, `"`) + 1
		return found[:digits] + c.translateMillis(found[digits:])
	})
	resp.Body = io.NopCloser(strings.NewReader(reply))
	resp.Header.Set("Content-Length", strconv.Itoa(len(reply)))
	return nil
}

// Advance moves the clock ahead without running anything, as if the stack were
// switched off meanwhile.
func (s *Sandbox) Advance(by time.Duration) {
	c := s.clock
	c.mu.Lock()
	defer c.mu.Unlock()
	if by > 0 {
		c.jumps = append(c.jumps, jump{time.Now(), c.jumps[len(c.jumps)-1].offset + by})
	}
}
