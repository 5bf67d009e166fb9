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

	"github.com/helixprov/helixprov/internal/tool/sandbox"
	"github.com/helixprov/helixprov/internal/tool/stack"
)

type employee struct {
	id, first, last, department, start, end string
	noEmail, inactive, onLeave              bool
	stage                                   string // if set, the word on why they are inactive
}

func (e employee) email() string {
	if e.noEmail {
		return ""
	}
	return strings.ToLower(e.first+"."+e.last) + "@corp.example"
}

// vendor is a small BambooHR or HiBob, in front of a world.
type vendor struct {
	*world
	system string
	keyed  bool // HiBob's other forms of reply

	mu     sync.Mutex
	staff  []employee
	hidden []string // fields that the credentials may not see
	fault  func(http.ResponseWriter, *http.Request) bool
	reads  int
}

type object = map[string]any

func eachVendor(t *testing.T, test func(v *vendor)) {
	for _, name := range []string{"bamboohr", "hibob", "hibob/keyed"} {
		t.Run(name, func(t *testing.T) { test(startVendor(t, name)) })
	}
}

func startVendor(t *testing.T, name string) *vendor {
	v := &vendor{}
	v.system, _, v.keyed = strings.Cut(name, "/")
	server := httptest.NewServer(v)
	t.Cleanup(server.Close)
	v.world = start(t, sandbox.Config{
		Parameters: stack.Parameters{HRSystem: v.system, HRURL: server.URL, Scope: `department == "IT"`},
		HRSecret:   `{"api_key": "hr-key", "service_user": "hr-key", "token": "hr-token"}`,
	})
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
			reply = either(v.keyed, object{"employees": []object{v.bob(e)}}, v.bob(e))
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
	status, today := either(e.inactive || e.onLeave, "Inactive", "Active"), v.Now().UTC().Format(time.DateOnly)
	hides := func(d string) bool { return d > today && d < "9" && r.URL.Query().Get("onlyCurrent") != "false" }
	o := object{
		"id": e.id, "firstName": e.first, "lastName": e.last, "workEmail": e.email(), "status": status, "employmentStatus": status,
		"hireDate": date(e.start), "terminationDate": date(either(hides(e.end), "", e.end)), "department": either[any](hides(e.start), nil, e.department),
		"employmentHistoryStatus": cmp.Or(e.stage, either(e.inactive, "Terminated", either(e.onLeave, "Leave of Absence", "Full-Time"))),
	}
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
		case v.keyed:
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
	stamp := strconv.FormatInt(v.Now().Unix(), 10)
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
	body := fmt.Sprintf(`{"type":%q,"data":{"employeeId":%s}}`, kind, id)
	v.equal("the webhook's status", v.hook(v.signature(v.Keys.HRSigningKey, body), body), http.StatusOK)
	v.pass(0)
}

// change edits a record, and sends its webhook.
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
