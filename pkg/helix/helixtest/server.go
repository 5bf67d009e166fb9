// Package helixtest is a simulated BMC Helix Portal for tests.
//
// A [Server] keeps users in memory and serves the user endpoints over HTTP on
// loopback, with the replies and oddities that BMC documents. It was written
// from that documentation and has not been compared with a live tenant. Run
// your tests under each of [Modes] to be right whichever way the undocumented
// parts turn out, and use [Server.Inject] to make calls fail.
package helixtest

import (
	"cmp"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
)

const (
	tenantID   = "4100200300"
	tenantName = "simulated"
	maxBody    = 1 << 20
)

// Config describes a simulated tenant. The zero Config is ready to use.
type Config struct {
	Mode Mode

	// Latency is added to every call.
	Latency time.Duration

	// Now tells the time. If nil, it is [time.Now].
	Now func() time.Time

	// OnChange, if set, is told of each user that a client creates, changes or
	// deletes, in order. It must not use the server's methods.
	OnChange func(op Op, user helix.User)
}

// Server is a simulated tenant. It begins with one user, its own access key.
// Its methods are safe for concurrent use.
type Server struct {
	// URL is the Portal address to give a client.
	URL string

	cfg  Config
	http *httptest.Server
	self helix.User

	mu       sync.Mutex
	tenant   tenant
	key      helix.Credentials
	tokens   map[string]time.Time // token to expiry
	choose   func(Call) Fault
	down     bool
	calls    map[Op]int
	allCalls int
}

// NewServer starts a server. Close it when done.
func NewServer(cfg Config) *Server {
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	cfg.Mode.Outage = cmp.Or(cfg.Mode.Outage, BadGateway())
	s := &Server{cfg: cfg, tenant: newTenant(), tokens: map[string]time.Time{}, calls: map[Op]int{}}
	s.RotateKey()
	keyName := tenantID + "@1700000000000"
	s.self = s.Add(helix.User{PrincipalID: accessKey, FirstName: keyName, FullName: keyName, Type: helix.API})

	mux := http.NewServeMux()
	mux.Handle("POST /ims/api/v1/access_keys/login", s.endpoint(OpLogin, s.login))
	mux.Handle("GET /ims/api/v1/userinfo", s.endpoint(OpUserInfo, s.userInfo))
	mux.Handle("GET /ims/api/v1/users", s.endpoint(OpList, s.list))
	mux.Handle("POST /ims/api/v1/users/search", s.endpoint(OpSearch, s.search))
	mux.Handle("POST /ims/api/v1/users", s.endpoint(OpCreate, s.create))
	mux.Handle("GET /ims/api/v1/users/{id}", s.endpoint(OpGet, s.get))
	mux.Handle("PATCH /ims/api/v1/users/{id}", s.endpoint(OpUpdate, s.update))
	mux.Handle("DELETE /ims/api/v1/users/{id}", s.endpoint(OpDelete, s.delete))
	s.http = httptest.NewServer(mux)
	s.URL = s.http.URL
	return s
}

// Close stops the server.
func (s *Server) Close() {
	s.http.CloseClientConnections()
	s.http.Close()
}

// answer is a reply that has not been sent yet.
type answer struct {
	status int
	body   []byte
}

func jsonAnswer[T any](status int, body T) answer {
	data, err := json.Marshal(body)
	if err != nil {
		return answer{http.StatusInternalServerError, []byte(err.Error())}
	}
	return answer{status, data}
}

func (s *Server) failure(status, code int, message, detail string) answer {
	return jsonAnswer(status, struct {
		Timestamp string `json:"timestamp"`
		Code      int    `json:"code"`
		Message   string `json:"message"`
		Error     string `json:"error"`
	}{s.cfg.Now().UTC().Format(timeLayout) + "Z", code, message, detail})
}

func (s *Server) badRequest(detail string) answer {
	return s.failure(http.StatusBadRequest, http.StatusBadRequest, "BAD_REQUEST", detail)
}

// endpoint wraps handle, which runs with the lock held, in faults, latency and
// the token check.
func (s *Server) endpoint(op Op, handle func(r *http.Request, body []byte) answer) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
		if err != nil {
			http.Error(w, err.Error(), http.StatusRequestEntityTooLarge)
			return
		}
		page, _ := strconv.Atoi(r.URL.Query().Get("page"))
		fault := s.receive(Call{Op: op, UserID: r.PathValue("id"), Page: page})
		if delay := s.cfg.Latency + fault.Delay; delay > 0 {
			select {
			case <-time.After(delay):
			case <-r.Context().Done():
				return
			}
		}

		var a answer
		if !fault.replacesReply() || fault.Applied {
			s.mu.Lock()
			if op == OpLogin || s.authorized(r) {
				a = handle(r, body)
			} else {
				a = s.unauthorized()
			}
			s.mu.Unlock()
		}
		if fault.replacesReply() {
			fault.write(w)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(a.status)
		_, _ = w.Write(a.body)
	}
}
