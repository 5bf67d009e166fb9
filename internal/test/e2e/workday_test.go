package e2e_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

const (
	workdayReport  = "/ccx/service/customreport2/acme/owner/People"
	workdayPrompts = "Org!WID=0a1b!2c3d&Region=%C3%9Cber"
)

// workdayModes has one for each thing that is not known of Workday.
var workdayModes = []string{
	"tenant-login", // the user's name has @tenant
	"oauth",        // the client's credentials are in the form, and no lifetime is given
	"oauth-header", // they are in the header
	"oauth-rotates",
	"nulls",        // an empty or forbidden field is null, and not left out
	"us-dates",     // with true and false for the status
	"offsets",      // a day has a zone's offset
	"lists",        // a column is a list, or a related object
	"present-only", // neither a hire nor a termination shows ahead
}

func (v *vendor) workdaySecret(address string) string {
	if strings.HasPrefix(v.mode, "oauth") {
		return fmt.Sprintf(`{"client_id":"client","client_secret":"hr-token","refresh_token":"refresh-0","token_url":%q}`, address+"/ccx/oauth2/acme/token")
	}
	return fmt.Sprintf(`{"username":%q,"password":"hr-token"}`, v.workdayUser())
}

func (v *vendor) workdayUser() string { return either(v.mode == "tenant-login", "isu@acme", "isu") }

func (v *vendor) serveWorkday(w http.ResponseWriter, r *http.Request) {
	user, password, _ := r.BasicAuth()
	if r.URL.Path == "/ccx/oauth2/acme/token" {
		if v.mode != "oauth-header" {
			user, password = r.PostFormValue("client_id"), r.PostFormValue("client_secret")
		}
		rotates := v.mode == "oauth-rotates"
		if user != "client" || password != "hr-token" || r.PostFormValue("grant_type") != "refresh_token" || r.PostFormValue("refresh_token") != fmt.Sprint("refresh-", either(rotates, v.tokens, 0)) {
			http.Error(w, `{"error":"invalid_client","sent":"hr-token"}`, http.StatusUnauthorized)
			return
		}
		v.issue(w, time.Hour, either(rotates, object{"refresh_token": fmt.Sprint("refresh-", v.tokens+1)}, object{}))
		return
	}
	switch {
	case !either(strings.HasPrefix(v.mode, "oauth"), v.bears(r), user == v.workdayUser() && password == "hr-token"):
		w.WriteHeader(http.StatusUnauthorized)
	case r.URL.Path != workdayReport || r.URL.RawQuery != workdayPrompts+"&format=json":
		w.WriteHeader(http.StatusInternalServerError)
	default:
		rows := []object{}
		for i, e := range v.staff {
			if i == 0 { // every company has one, who gives the report its column of ends
				rows = append(rows, v.workdayRow(employee{id: "0001", first: "Old", last: "Timer", start: "2001-01-15", end: "2009-06-30", inactive: true}))
			}
			for _, e := range v.rowsOf(e) {
				if v.mode != "present-only" || e.start <= v.today() {
					rows = append(rows, v.workdayRow(e))
				}
			}
		}
		v.reports++
		_ = json.NewEncoder(w).Encode(object{"Report_Entry": rows})
	}
}

func (v *vendor) workdayRow(e employee) object {
	date := func(d string) string {
		day, err := time.Parse(time.DateOnly, d)
		if err != nil {
			return d
		}
		return day.Format(either(v.mode == "us-dates", "01/02/2006", time.DateOnly)) + either(v.mode == "offsets", "-07:00", "")
	}
	active := !e.inactive && e.start <= v.today() && e.start != ""
	row := object{
		"Employee_ID": e.id, "First_Name": e.first, "Last_Name": e.last, "Primary_Work_Email": e.email(), "Department": e.department,
		"Hire_Date": date(e.start), "Termination_Date": date(either(v.mode == "present-only" && e.end >= v.today(), "", e.end)),
		"Active_Status": either(v.mode == "us-dates", fmt.Sprint(active), either(active, "1", "0")), "On_Leave": either(e.onLeave, "1", ""),
		"Last_Day_of_Work": date(e.lastWorked), "Manager": either(e.manager == "", "", "The Boss"), "Manager_ID": e.manager, "Business_Title": e.title,
	}
	for key, value := range row {
		hidden := slices.Contains(v.hidden, key)
		switch {
		case (value == "" || hidden) && v.mode == "nulls":
			row[key] = nil
		case value == "" || hidden:
			delete(row, key)
		case v.mode == "lists" && key == "Department":
			row[key] = []object{{"Descriptor": value, "ID": "0a1b"}}
		case v.mode == "lists" && key == "Primary_Work_Email":
			row[key] = strings.Fields(e.email() + " " + e.secondEmail)
		}
	}
	return row
}

func TestAllWhoAreDueShareOneWorkdayReport(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "workday")
	for i := range 45 {
		v.put(employee{id: fmt.Sprintf("A-%03d", i), first: "Pat", last: fmt.Sprint("Roe", i), department: "IT", start: "2027-03-02"})
	}
	v.ok(v.nightly())
	v.set(func() { v.staff, v.reports = v.staff[1:], 0 }) // one hire is rescinded
	v.until("2027-03-02T00:05:00Z")
	v.equal("accounts", len(v.logins()), 44)
	v.contains("the rescinded hire", v.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, "no longer has this hire")
	if v.reports > 2 { // one for each instance of intake
		t.Errorf("the report ran %d times", v.reports)
	}
}

func TestAWorkdayReportThatFailsBeforeAStepWithdrawsNoHire(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "workday")
	hire := inesInHR()
	hire.start = "2027-03-02"
	v.change(hire)
	v.refuse(http.StatusNotFound, always)
	v.until("2027-03-02T01:05:00Z")
	v.wantLogins(inesLogin)
	v.equal("whether it alarms", v.metric("HRReadsFailed") > 0, true)
}

func TestAColumnOfEndsThatEveryRowLacksWithdrawsNoLeave(t *testing.T) {
	t.Parallel()
	for _, mode := range []string{"", "nulls"} {
		v := startVendor(t, "workday/"+mode)
		e, other := inesInHR(), colleague()
		e.end, other.department = "2027-03-31", "IT"
		v.put(e, other, employee{id: "3", first: "Gus", last: "Gone", start: "2019-01-07", end: "2025-06-30", inactive: true})
		v.ok(v.nightly())
		other.inactive = true
		v.put(other)
		v.set(func() { v.hidden = []string{"Termination_Date"} })
		v.Advance(time.Hour)
		v.ok(v.nightly())
		v.equal("whether the departure stands", v.record(e.id).Leaving(), true)
		v.wantReviews(lifecycle.DoubtfulRecord)
		v.contains("the shortfall", v.wantDead(refusal.InvalidEvent)[0].Detail, "no row has a termination date")
	}
}

func TestSomeoneInactiveInWorkdayWhoseEndIsUnclearIsAReview(t *testing.T) {
	t.Parallel()
	for _, dates := range [][2]string{{"2020-01-06", ""}, {"2020-01-06", "2019-06-30"}, {"2027-06-01", "2027-02-19"}, {"2027-06-01", ""}} {
		v := startVendor(t, "workday")
		e := inesInHR()
		v.change(e)
		e.start, e.end, e.inactive = dates[0], dates[1], true
		v.put(e)
		for range 2 {
			v.ok(v.nightly())
			v.wantReviews(lifecycle.DoubtfulRecord)
			v.pass(day)
		}
		v.wantLogins(inesLogin)
		v.decide(e.id, lifecycle.Approved)
		v.pass(time.Minute)
		v.ok(v.nightly())
		v.wantLogins()
		if v.wantReviews(); e.start > v.today() {
			v.until("2027-06-01T00:05:00Z")
			v.wantLogins(inesLogin)
		}
	}
}

func TestALastDayOfWorkInWorkdayDeletesNobody(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		change func(*employee)
		hidden []string
		doubt  string
	}{
		"active":                  {func(*employee) {}, nil, "no termination"},
		"inactive":                {func(e *employee) { e.inactive = true }, nil, "no termination"},
		"no row has terminations": {func(*employee) {}, []string{"Termination_Date"}, "no termination"},
		"on leave":                {func(e *employee) { e.inactive, e.onLeave = true, true }, nil, ""},
		"severance":               {func(e *employee) { e.end = "2027-06-30" }, nil, "goes on until 2027-06-30"},
	} {
		t.Run(name, func(t *testing.T) {
			v := startVendor(t, "workday")
			e := inesInHR()
			v.change(e)
			e.lastWorked = "2027-02-25"
			c.change(&e)
			v.put(e)
			v.set(func() { v.hidden = c.hidden })
			v.Advance(time.Hour)
			v.ok(v.nightly())
			v.wantLogins(inesLogin)
			v.equal("whether a departure is scheduled", v.record(e.id).Leaving(), e.end != "")
			if c.doubt == "" {
				v.wantReviews()
				return
			}
			v.contains("the doubt", v.reviewOf(e.id).Doubt, c.doubt)
			v.decide(e.id, lifecycle.Approved)
			v.pass(day)
			v.ok(v.nightly())
			v.wantLogins()
			v.equal("her reviews", len(v.record(e.id).Reviews()), 0)
		})
	}
}

func TestABadRowOfAWorkdayReportHoldsUpNobodyElse(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "workday/lists")
	twice, nameless := colleague(), colleague()
	twice.secondEmail, nameless.id = "sam@other.example", ""
	v.put(inesInHR(), twice, nameless)
	v.ok(v.nightly())
	v.wantLogins(inesLogin)
	v.contains("the doubt", v.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, "not one address")
	v.contains("the shortfall", v.wantDead(refusal.InvalidEvent)[0].Detail, "without a usable id")
}
