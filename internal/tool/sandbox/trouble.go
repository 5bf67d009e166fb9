package sandbox

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/pkg/helix"
	"github.com/helixprov/helixprov/pkg/helix/helixtest"
)

// PortalPath is where another process changes the simulated Portal. It takes a
// form with a trouble, or with the login of an account to delete.
const PortalPath = "/sandbox/portal"

// Trouble is a way for the simulated Portal to behave.
type Trouble struct {
	Name, Meaning string

	fault helixtest.Fault
	ops   []helixtest.Op // if nil, all
}

const longOutage = "down-for-days"

// Troubles lists the ways.
func Troubles() []Trouble {
	writes := []helixtest.Op{helixtest.OpCreate, helixtest.OpUpdate, helixtest.OpDelete}
	unauthorized := helixtest.Fault{Status: http.StatusUnauthorized, Body: `{"code":401,"message":"Unauthorized"}`}
	return []Trouble{
		{Name: "ok", Meaning: "works"},
		{Name: "down", Meaning: "answers 502, so that events are retried", fault: helixtest.BadGateway()},
		{Name: longOutage, Meaning: "the same, and events count as tried for days, so that they are dead-lettered", fault: helixtest.BadGateway()},
		{Name: "throttled", Meaning: "answers 429", fault: helixtest.Throttled(20 * time.Second)},
		{Name: "bad-key", Meaning: "refuses the access key", fault: unauthorized},
		{Name: "forbidden", Meaning: "lets the key read, and not write", fault: unauthorized, ops: writes},
		{Name: "rejecting", Meaning: "refuses the data of each write", ops: writes, fault: helixtest.Fault{
			Status: http.StatusBadRequest, Body: `{"code":400,"message":"BAD_REQUEST","error":"the sandbox was told to refuse this"}`,
		}},
	}
}

func (s *Sandbox) changePortal(w http.ResponseWriter, r *http.Request) {
	r.Body = http.MaxBytesReader(w, r.Body, maxPayload)
	if !s.admits(w, r) {
		return
	}
	if s.Portal == nil {
		http.Error(w, "this sandbox has no simulated Portal", http.StatusNotFound)
		return
	}
	if login := r.FormValue("delete"); login != "" {
		users := s.Portal.Users()
		i := slices.IndexFunc(users, func(u helix.User) bool { return strings.EqualFold(u.PrincipalID, login) && u.Type != helix.API })
		if i < 0 {
			http.Error(w, fmt.Sprintf("no person's account has the login %q", login), http.StatusNotFound)
			return
		}
		s.Portal.Remove(users[i].ID)
		return
	}
	i := slices.IndexFunc(Troubles(), func(t Trouble) bool { return t.Name == r.FormValue("trouble") })
	if i < 0 {
		http.Error(w, "there is no such trouble", http.StatusBadRequest)
		return
	}
	t := Troubles()[i]
	s.aged.Store(t.Name == longOutage)
	s.Portal.Inject(func(c helixtest.Call) helixtest.Fault {
		if t.ops != nil && !slices.Contains(t.ops, c.Op) {
			return helixtest.Fault{}
		}
		return t.fault
	})
	// Nobody wants to sit out the pauses between retries.
	if err := s.inFlight.retryNow(r.Context(), s.Now()); err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
	}
}
