package helix

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
)

// Every [Error] matches exactly one of these with [errors.Is].
var (
	// ErrNotFound means that Portal itself said the user does not exist. A
	// bare 404, as from a proxy or a wrong URL, is ErrUnavailable.
	ErrNotFound = errors.New("no such user")

	// ErrExists means that the login of a new user is taken.
	ErrExists = errors.New("user already exists")

	// ErrRejected means that Portal refused the data in the request.
	ErrRejected = errors.New("request rejected")

	// ErrForbidden means that the credentials work and this call is refused.
	ErrForbidden = errors.New("not permitted")

	// ErrCredentials means that the credentials cannot be had or do not work.
	ErrCredentials = errors.New("credentials do not work")

	// ErrUnavailable covers outages, throttling, time-outs and unreadable
	// replies. A write that fails this way may still have happened.
	ErrUnavailable = errors.New("service unavailable")
)

// Error is a failed call to Portal.
type Error struct {
	Op         string        // the call, such as "create user"
	Status     int           // the HTTP status, or 0 if there was no reply
	Code       int           // the code in Portal's error body, or 0
	Message    string        // Portal's own words, which may quote personal data
	RetryAfter time.Duration // from the Retry-After header, or 0

	kind  error
	cause error
}

func (e *Error) Error() string {
	text := fmt.Sprintf("helix: %s: %v", e.Op, e.kind)
	switch {
	case e.Code != 0:
		text += fmt.Sprintf(" (HTTP %d, code %d)", e.Status, e.Code)
	case e.Status != 0:
		text += fmt.Sprintf(" (HTTP %d)", e.Status)
	}
	if e.Message != "" {
		text += ": " + strconv.Quote(e.Message)
	}
	if e.cause != nil {
		text += ": " + e.cause.Error()
	}
	return text
}

// Is reports whether target is the Err variable that e is a case of.
func (e *Error) Is(target error) bool { return target == e.kind }

// Unwrap returns the underlying failure, such as a network error, if any.
func (e *Error) Unwrap() error { return e.cause }

const (
	codeNotFound      = 1100
	codeNamesRequired = 2300

	maxMessage    = 500 // characters
	maxRetryAfter = 24 * time.Hour
)

var errNotPortal = errors.New("the reply is not one of Portal's; it may be in maintenance, or the URL may be wrong")

// classify turns an unsuccessful reply into an Error. It goes by the body,
// because the status behind Portal's codes is undocumented.
func classify(op string, resp *http.Response, body []byte, now time.Time) *Error {
	e := &Error{
		Op:         op,
		Status:     resp.StatusCode,
		RetryAfter: retryAfter(resp.Header.Get("Retry-After"), now),
		kind:       ErrUnavailable,
	}
	var fault struct {
		Code    int    `json:"code"`
		Message string `json:"message"`
		Error   string `json:"error"`
	}
	if json.Unmarshal(body, &fault) != nil || fault.Code == 0 {
		if e.Status == http.StatusUnauthorized {
			e.kind = ErrCredentials
		} else if e.Status != http.StatusTooManyRequests {
			e.cause = errNotPortal
		}
		return e
	}

	// The label and the explanation swap places from one error to the next.
	words := strings.Trim(fault.Message+": "+fault.Error, ": ")
	e.Code, e.Message = fault.Code, fmt.Sprintf("%.*s", maxMessage, words)
	switch {
	case e.Code == codeNotFound:
		e.kind = ErrNotFound
	case strings.Contains(strings.ToLower(words), "user already exists"):
		e.kind = ErrExists
	case e.Code == http.StatusUnauthorized, e.Code == http.StatusForbidden, e.Status == http.StatusUnauthorized, e.Status == http.StatusForbidden:
		e.kind = ErrCredentials
	case e.Code == codeNamesRequired, fault.Message == "BAD_REQUEST", fault.Error == "BAD_REQUEST", refusesData(e):
		e.kind = ErrRejected
	}
	return e
}

func refusesData(e *Error) bool {
	status := e.Status
	if http.StatusText(e.Code) != "" {
		status = e.Code
	}
	return status == http.StatusBadRequest || status == http.StatusConflict || status == http.StatusUnprocessableEntity
}

func retryAfter(header string, now time.Time) time.Duration {
	if seconds, err := strconv.ParseUint(header, 10, 32); err == nil {
		return min(time.Duration(seconds)*time.Second, maxRetryAfter)
	}
	at, _ := http.ParseTime(header)
	return min(max(cmp.Or(at, now).Sub(now), 0), maxRetryAfter)
}
