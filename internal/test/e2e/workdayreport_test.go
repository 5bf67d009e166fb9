package e2e_test

import (
	"encoding/json"
	"maps"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/tool/setup"
)

// report has Workday answer with a former employee, and with a row of Ines's for each set of changes.
func (v *vendor) report(changes ...object) {
	rows := []object{v.workdayRow(employee{id: "0001", first: "Old", last: "Timer", start: "2001-01-15", end: "2009-06-30", inactive: true})}
	for _, change := range changes {
		row := v.workdayRow(inesInHR())
		maps.Copy(row, change)
		rows = append(rows, row)
	}
	v.set(func() {
		v.fault = func(w http.ResponseWriter, _ *http.Request) bool {
			return json.NewEncoder(w).Encode(object{"Report_Entry": rows}) == nil
		}
	})
	v.Advance(time.Hour)
	v.ok(v.nightly())
}

func TestARowForEachCostCentreIsOneWorker(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "workday", func(p *stack.Parameters) { p.Scope = `cost_center == "620"` })
	v.report(object{"Cost_Center": "410"}, object{"Cost_Center": "620"})
	v.wantLogins(inesLogin)
	v.report(object{"Cost_Center": "620"}, object{"Cost_Center": "410"})
	v.wantLogins(inesLogin)
	left := func(centre string) object {
		return object{"Cost_Center": centre, "Termination_Date": "2027-02-24", "Active_Status": "0"}
	}
	v.report(left("410"), left("620"))
	v.wantLogins()
	v.wantReviews()
}

func TestAConversionThatIsDatedAheadChangesNothingBeforeItsDay(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "workday")
	next := object{"Hire_Date": "2027-03-15", "Active_Status": "0", "Primary_Work_Email": "ines@staff.example"}
	v.report(next, object{})
	account := v.user(inesLogin)
	v.equal("her address", account.Email, inesLogin)

	v.until("2027-03-15T03:00:00Z") // Workday's day is yet to turn
	v.report(next, object{})
	v.wantReviews()
	next["Active_Status"] = "1"
	v.report(next, object{"Termination_Date": "2027-03-14", "Active_Status": "0"})
	v.wantReviews()
	v.equal("her account and address", []string{v.user(inesLogin).ID, v.user(inesLogin).Email}, []string{account.ID, "ines@staff.example"})
}

func TestTheDayOfAWorkdayReportIsThatOfTheRead(t *testing.T) {
	t.Parallel()
	for prompts, want := range map[string]struct{ sent, warning string }{
		"Effective_as_of_Date=2026-02-02-08:00":               {sent: "Effective_as_of_Date=2027-03-01-08%3A00"},
		"Org!WID=0a&Effective_Date=2099-12-31%2B08%3A00":      {sent: "Org!WID=0a&Effective_Date=2027-03-01%2B08%3A00"},
		"As_Of_Entry_Moment=2026-02-02T10:00:00.000-08:00":    {sent: "As_Of_Entry_Moment=2027-03-01T09%3A00%3A00%2B00%3A00"},
		"asOfDate=2026-02-02&Active_as_of_Date=1":             {sent: "asOfDate=2027-03-01&Active_as_of_Date=1"},
		"From_Termination_Date=2020-01-01-08%3A00":            {sent: "From_Termination_Date=2020-01-01-08%3A00"},
		"Event_Effective_Date_On_or_After=2020-01-01":         {sent: "Event_Effective_Date_On_or_After=2020-01-01"},
		"To_Termination_Date=2026-06-30-07%3A00":              {"To_Termination_Date=2026-06-30-07%3A00", "To_Termination_Date"},
		"Prompt_-_Date_1=06%2F30%2F2026&Cost_Center=20260630": {"Prompt_-_Date_1=06%2F30%2F2026&Cost_Center=20260630", "Prompt_-_Date_1"},
	} {
		v := startVendor(t, "workday", func(p *stack.Parameters) {
			p.HRURL, p.HRSchedule = strings.Replace(p.HRURL, workdayPrompts, prompts, 1), "rate(2 hours)"
		})
		var sent string
		v.refuse(http.StatusNotFound, func(r *http.Request) bool { sent = r.URL.RawQuery; return true })
		_ = v.nightly()
		v.equal("the query", sent, want.sent+"&format=json")
		warnings := setup.HRWarnings(v.Parameters, v.Now())
		if v.equal(prompts+": the warnings", len(warnings), either(want.warning == "", 0, 1)); len(warnings) > 0 {
			v.contains("the warning", warnings[0].Detail, want.warning)
		}
	}
	err := setup.CheckHR(stack.Parameters{HRSystem: "workday", HRURL: "https://wd.example/report?Effective_as_of_Date=02/03/2026"})
	if err == nil || !strings.Contains(err.Error(), "Effective_as_of_Date") {
		t.Errorf("a day that cannot be moved gives %v", err)
	}
}

func TestAnExpectedEndThatHasPassedIsAReview(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "workday")
	v.report(object{"End_Employment_Date": "2027-03-03"})
	v.until("2027-03-04T04:00:00Z")
	v.report(object{"End_Employment_Date": "2027-03-03"})
	v.wantLogins(inesLogin)
	v.contains("the doubt", v.wantReviews(lifecycle.DoubtfulRecord)[0].Doubt, "expected to end on 2027-03-03")
	v.report(object{"End_Employment_Date": "2027-09-30"})
	v.wantReviews()
}

func TestAHireWhoIsRescindedGetsNoAccount(t *testing.T) {
	t.Parallel()
	for flag, want := range map[string][]string{"1": nil, "0": {inesLogin}} {
		v := startVendor(t, "workday")
		v.report(object{"Hire_Date": "2027-03-03", "Active_Status": "0", "Hire_Rescinded": "0"})
		for _, at := range []string{"2027-03-02T04:00:00Z", "2027-03-03T04:00:00Z", "2027-03-04T04:00:00Z"} {
			v.until(at)
			v.report(object{"Hire_Date": "2027-03-03", "Active_Status": "0", "Hire_Rescinded": flag})
		}
		v.wantLogins(want...)
		v.wantReviews()
	}
}

func TestARehireWhoStillReadsTerminatedJoinsOnTheDay(t *testing.T) {
	t.Parallel()
	v := startVendor(t, "workday")
	v.report(object{"Original_Hire_Date": "2017-01-18", "Hire_Date": "2027-03-03", "Termination_Date": "2025-03-31", "Active_Status": "0", "Employment_Status": "Terminated"})
	v.wantLogins()
	v.until("2027-03-03T00:05:00Z")
	v.wantLogins(inesLogin)
}

func TestAManagersFieldsInAGroupAreNotTheWorkers(t *testing.T) {
	t.Parallel()
	manager := object{"Employee_ID": "410", "Termination_Date": "2026-11-30", "Primary_Work_Email": "boss@corp.example", "Active_Status": "0"}
	for _, group := range []any{manager, []object{manager}} {
		v := startVendor(t, "workday")
		v.report(object{"Worker_s_Manager_group": group})
		v.wantLogins(inesLogin)
		v.wantReviews()
	}
}
