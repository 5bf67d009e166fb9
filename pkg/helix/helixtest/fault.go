package helixtest

import (
	"io"
	"net/http"
	"strconv"
	"time"
)

// Op names an endpoint.
type Op string

// The endpoints.
const (
	OpLogin    Op = "login"
	OpUserInfo Op = "userinfo"
	OpList     Op = "list"
	OpSearch   Op = "search"
	OpCreate   Op = "create"
	OpGet      Op = "get"
	OpUpdate   Op = "update"
	OpDelete   Op = "delete"
)

// Call describes a request that has reached the server.
type Call struct {
	Op     Op
	UserID string // for OpGet, OpUpdate and OpDelete
	Page   int    // for OpList and OpSearch
}

// Fault is a way for one call to go wrong. The zero Fault is no fault.
type Fault struct {
	// Delay is added before the call is handled.
	Delay time.Duration

	// Status, if set, is sent with Body in place of the real reply.
	Status     int
	Body       string
	RetryAfter time.Duration

	// Hangup closes the connection in place of any reply.
	Hangup bool

	// Applied lets the call take effect although its reply is replaced.
	Applied bool
}

// Throttled is a 429, with a Retry-After header unless retryAfter is zero.
func Throttled(retryAfter time.Duration) Fault {
	return Fault{Status: http.StatusTooManyRequests, Body: "Too Many Requests", RetryAfter: retryAfter}
}

// BadGateway is a proxy's HTML page with status 502.
func BadGateway() Fault {
	return Fault{Status: http.StatusBadGateway, Body: htmlPage("502 Bad Gateway")}
}

// Maintenance is an HTML notice with status 200.
func Maintenance() Fault {
	return Fault{Status: http.StatusOK, Body: htmlPage("Down for maintenance")}
}

// LostReply lets the call take effect and then closes the connection.
func LostReply() Fault { return Fault{Hangup: true, Applied: true} }

func htmlPage(title string) string { return "<html><body><h1>" + title + "</h1></body></html>" }

func (f Fault) replacesReply() bool { return f.Status != 0 || f.Hangup }

func (f Fault) write(w http.ResponseWriter) {
	if f.Hangup {
		panic(http.ErrAbortHandler)
	}
	if f.RetryAfter > 0 {
		w.Header().Set("Retry-After", strconv.Itoa(int(f.RetryAfter.Seconds())))
	}
	w.WriteHeader(f.Status)
	_, _ = io.WriteString(w, f.Body)
}

// Inject makes the server ask choose about every call from now on, in place of
// any earlier function. A nil choose ends the faults. It is called
// concurrently, before the call is handled, and may use the server's methods.
func (s *Server) Inject(choose func(Call) Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.choose = choose
}

// SetDown begins or ends an outage, in which every call gets [Mode.Outage].
func (s *Server) SetDown(down bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.down = down
}

// Calls counts the requests so far to the given endpoints, or to all of them
// if none is given. Failed requests count too.
func (s *Server) Calls(ops ...Op) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(ops) == 0 {
		return s.allCalls
	}
	n := 0
	for _, op := range ops {
		n += s.calls[op]
	}
	return n
}

// receive counts a call and decides its fault.
func (s *Server) receive(call Call) Fault {
	s.mu.Lock()
	s.calls[call.Op]++
	s.allCalls++
	down, choose := s.down, s.choose
	s.mu.Unlock()
	switch {
	case down:
		return s.cfg.Mode.Outage
	case choose != nil:
		return choose(call)
	}
	return Fault{}
}
