package e2e_test

import (
	"cmp"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/source/hrhook"
	"github.com/helixprov/helixprov/internal/test/sapkey"
	"github.com/helixprov/helixprov/internal/tool/sandbox"
)

type employee struct {
	id, first, last, department, start, end string
	manager, title                          string
	noEmail, inactive, onLeave              bool
	stage                                   string // if set, the word on why they are inactive
	secondEmail, lastWorked                 string // in Workday
	code                                    string // SuccessFactors' status, where its dates would give another
	jobs                                    []job  // if there is more to say than the above
}

func (e employee) email() string {
	if e.noEmail {
		return ""
	}
	return strings.ToLower(e.first+"."+e.last) + "@corp.example"
}

// vendor is a small HR system, in front of a world.
type vendor struct {
	*world
	system, mode string // HiBob's mode "keyed" has its other forms of reply
	secret       string // that works

	mu     sync.Mutex
	staff  []employee
	hidden []string // fields that the credentials may not see
	fault  func(http.ResponseWriter, *http.Request) bool
	links  string // where SuccessFactors' next pages are, if not with it

	reads, reports, tokens int // calls, reads of everyone and sign-ins
	tokenEnds              time.Time
}

type object = map[string]any

var withWebhooks = []string{"bamboohr", "hibob", "hibob/keyed"}

func eachVendor(t *testing.T, test func(v *vendor)) {
	eachOf(t, append([]string{"workday", "successfactors"}, withWebhooks...), test)
}

func eachOf(t *testing.T, names []string, test func(v *vendor)) {
	for _, name := range names {
		t.Run(name, func(t *testing.T) { test(startVendor(t, name)) })
	}
}

// startVendor takes a system's name, or that with a slash and a mode.
func startVendor(t *testing.T, name string, changes ...func(*stack.Parameters)) *vendor {
	v := &vendor{}
	v.system, v.mode, _ = strings.Cut(name, "/")
	server := httptest.NewServer(v)
	t.Cleanup(server.Close)
	cfg := sandbox.Config{
		Parameters: stack.Parameters{HRSystem: v.system, HRURL: server.URL, Scope: `department == "IT"`},
		HRSecret:   `{"api_key": "hr-key", "service_user": "hr-key", "token": "hr-token"}`,
	}
	switch v.system {
	case "workday":
		cfg.Parameters.HRURL += workdayReport + "?format=csv&" + workdayPrompts
		cfg.HRSecret = v.workdaySecret(server.URL)
	case "successfactors":
		cfg.HRSecret = sapkey.Secret(sapUser)
	}
	for _, change := range changes {
		change(&cfg.Parameters)
	}
	v.world = start(t, cfg)
	v.secret = cfg.HRSecret
	return v
}

func (v *vendor) put(staff ...employee) {
	v.mu.Lock()
	defer v.mu.Unlock()
	for _, e := range staff {
		v.staff = append(slices.DeleteFunc(v.staff, func(old employee) bool { return old.id == e.id }), e)
	}
}

func (v *vendor) set(change func()) {
	v.mu.Lock()
	defer v.mu.Unlock()
	change()
}

func (v *vendor) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	v.mu.Lock()
	defer v.mu.Unlock()
	v.reads++
	if v.fault != nil && v.fault(w, r) {
		return
	}
	switch v.system {
	case "workday":
		v.serveWorkday(w, r)
	case "successfactors":
		v.serveSAP(w, r)
	default:
		v.serveBambooOrBob(w, r)
	}
}

func (v *vendor) today() string { return v.Now().UTC().Format(time.DateOnly) }

// issue answers a request for a token. The earlier ones stay good while the newest does.
func (v *vendor) issue(w http.ResponseWriter, lifetime time.Duration, reply object) {
	v.tokens, v.tokenEnds = v.tokens+1, v.Now().Add(lifetime)
	reply["access_token"], reply["token_type"] = "hr-token", "Bearer"
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(reply)
}

func (v *vendor) bears(r *http.Request) bool {
	return r.Header.Get("Authorization") == "Bearer hr-token" && v.Now().Before(v.tokenEnds)
}

func (v *vendor) serveBambooOrBob(w http.ResponseWriter, r *http.Request) {
	if user, password, _ := r.BasicAuth(); user != "hr-key" || v.system == "hibob" && password != "hr-token" {
		w.WriteHeader(http.StatusUnauthorized)
		return
	}
	body, _ := io.ReadAll(r.Body)
	route := r.Method + " " + r.URL.Path
	var reply any
	for _, e := range v.staff {
		switch route {
		case "GET /api/v1/employees/" + e.id:
			reply = v.bamboo(e, r)
		case "POST /v1/people/" + e.id:
			reply = either(v.mode == "keyed", object{"employees": []object{v.bob(e)}}, v.bob(e))
		}
	}
	switch route {
	case "POST /api/v1/reports/custom":
		people := []object{}
		for _, e := range v.staff {
			people = append(people, v.bamboo(e, r))
		}
		reply = either[any](r.Header.Get("Content-Type") == "application/json" && r.URL.Query().Get("format") == "json", object{"employees": people}, nil)
	case "POST /v1/people/search":
		people := []object{}
		for _, e := range v.staff {
			if !e.inactive && !e.onLeave || strings.Contains(string(body), `"showInactive":true`) {
				people = append(people, v.bob(e))
			}
		}
		reply = object{"employees": people}
	}
	if reply == nil {
		w.WriteHeader(http.StatusNotFound)
		return
	}
	_ = json.NewEncoder(w).Encode(reply)
}

func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

// bamboo hides what is dated in the future unless it is asked for, and has employmentStatus only as an alias.
func (v *vendor) bamboo(e employee, r *http.Request) object {
	date := func(d string) string { return either(d == "", "0000-00-00", d) }
	status, today := either(e.inactive || e.onLeave, "Inactive", "Active"), v.today()
	hides := func(d string) bool { return d > today && d < "9" && r.URL.Query().Get("onlyCurrent") != "false" }
	o := object{
		"id": e.id, "firstName": e.first, "lastName": e.last, "workEmail": e.email(), "status": status, "employmentStatus": status,
		"hireDate": date(e.start), "terminationDate": date(either(hides(e.end), "", e.end)), "department": either[any](hides(e.start), nil, e.department),
		"employmentHistoryStatus": cmp.Or(e.stage, either(e.inactive, "Terminated", either(e.onLeave, "Leave of Absence", "Full-Time"))),
	}
	// Only a report has supervisorEId here, and supervisorId is a number of another kind.
	o["jobTitle"], o["supervisorId"], o[either(r.Method == http.MethodGet, "reportsToId", "supervisorEId")] = e.title, "999", either[any](e.manager == "", nil, e.manager)
	for _, name := range v.hidden {
		if delete(o, name); r.Method == http.MethodGet {
			o[name], o["_restrictedFields"] = nil, v.hidden
		}
	}
	return o
}

func (v *vendor) bob(e employee) object {
	o := object{"work": object{}, "internal": object{}, "humanReadable": object{"work": object{}, "internal": object{}}}
	field := func(category, name string, value any, readable string) {
		switch {
		case slices.Contains(v.hidden, name):
		case v.mode == "keyed":
			o["/"+category+"/"+name] = object{"value": value, "humanReadable": readable}
		case category == "root":
			o[name] = value
		default:
			o[category].(object)[name], o["humanReadable"].(object)[category].(object)[name] = value, readable
		}
	}
	date := func(d string) any { return either[any](d == "", nil, d) }
	stage := either(e.inactive, "terminated", either(e.onLeave, "parental leave", "employed"))
	stage = cmp.Or(strings.ToLower(e.stage), stage)
	field("root", "id", json.Number(e.id), "")
	field("root", "email", e.email(), "")
	field("root", "firstName", e.first, "")
	field("root", "surname", e.last, "")
	field("work", "department", "209192163", e.department)
	field("work", "title", "209192164", e.title)
	field("work", "reportsTo", either[any](e.manager == "", nil, object{"id": e.manager, "email": "boss@corp.example", "displayName": "The Boss"}), "The Boss")
	field("work", "startDate", date(e.start), "01/02/2003")
	field("internal", "terminationDate", date(e.end), "01/02/2003")
	field("internal", "status", either(e.inactive || e.onLeave, "Inactive", "Active"), "")
	field("internal", "lifecycleStatus", stage, stage)
	return o
}

func (v *vendor) signature(key, body string) http.Header {
	if v.system == "hibob" {
		mac := hmac.New(sha512.New, []byte(key))
		mac.Write([]byte(body))
		return http.Header{"Bob-Signature": {base64.StdEncoding.EncodeToString(mac.Sum(nil))}}
	}
	stamp := strconv.FormatInt(time.Now().Unix(), 10)
	mac := hmac.New(sha256.New, []byte(key))
	mac.Write([]byte(body + stamp))
	return http.Header{"X-Bamboohr-Signature": {hex.EncodeToString(mac.Sum(nil))}, "X-Bamboohr-Timestamp": {stamp}}
}

func (v *vendor) hook(header http.Header, body string) int {
	req := must(http.NewRequestWithContext(v.t.Context(), http.MethodPost, v.Endpoint+"/hooks/"+v.system, strings.NewReader(body)))(v.t)
	req.Header = header
	resp, err := http.DefaultClient.Do(req)
	v.ok(err)
	v.ok(resp.Body.Close())
	return resp.StatusCode
}

func (v *vendor) notify(kind, id string) {
	v.t.Helper()
	if _, sends := hrhook.Lookup(v.system); !sends { // an operator asks for the read
		v.sendRaw(queue.Intake, queue.Read{PersonID: id}.Body())
		return
	}
	body := fmt.Sprintf(`{"type":%q,"data":{"employeeId":%s}}`, kind, id)
	v.equal("the webhook's status", v.hook(v.signature(v.Keys.HRSigningKey, body), body), http.StatusOK)
	v.pass(0)
}

// change edits a record, and has that person read.
func (v *vendor) change(e employee) {
	v.t.Helper()
	v.put(e)
	v.notify("employee.updated", e.id)
}

func (v *vendor) nightly() error {
	err := v.ScheduledRead(v.t.Context())
	v.pass(0)
	return err
}
