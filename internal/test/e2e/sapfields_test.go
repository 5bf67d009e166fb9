package e2e_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/helixprov/helixprov/internal/admin/stack"
	"github.com/helixprov/helixprov/internal/platform/queue"
	"github.com/helixprov/helixprov/internal/rule/refusal"
)

// lacks has the tenant refuse a query for any of some properties, such as EmpJob/divisionNav.
func (v *vendor) lacks(form sapRefusal, properties ...string) {
	asPath := strings.NewReplacer("EmpJob", "jobInfoNav", "EmpEmployment", "employmentNav", "FODivision", "divisionNav", "FOLocation", "locationNav", "FODepartment", "departmentNav")
	v.set(func() {
		v.fault = func(w http.ResponseWriter, r *http.Request) bool {
			asked := slices.DeleteFunc(slices.Clone(properties), func(p string) bool {
				return !strings.Contains(r.FormValue("$select")+r.FormValue("$expand"), asPath.Replace(p))
			})
			if len(asked) > 0 {
				if r.FormValue("paging") != "" {
					v.reports++
				}
				status, body := form(asked)
				http.Error(w, body, status)
			}
			return len(asked) > 0
		}
	})
}

type sapRefusal func(properties []string) (status int, body string)

const sapAdvice = ". Please check the property name, ines.faber@corp.example."

func oneInJSON(properties []string) (int, string) {
	return http.StatusBadRequest, `{"error":{"code":"COE_PROPERTY_NOT_FOUND","message":{"lang":"en-US","value":"[COE0021]Invalid property names: ` + strings.ReplaceAll(properties[0], "/", `\/`) + sapAdvice + `"}}}`
}

func inXML(code, message string) string {
	return fmt.Sprintf(`<?xml version="1.0" encoding="utf-8"?><error xmlns="http://schemas.microsoft.com/ado/2007/08/dataservices/metadata"><code>%s</code><message lang="en-US">%s</message></error>`, code, message+sapAdvice)
}

func allInXML(properties []string) (int, string) {
	return http.StatusBadRequest, inXML("COE_PROPERTY_NOT_FOUND", "[COE0021]Invalid property names: "+strings.Join(properties, ", "))
}

func noLink(properties []string) (int, string) {
	_, name, _ := strings.Cut(properties[0], "/")
	return http.StatusBadRequest, inXML("COE_BAD_PROPERTY_EXPRESSION", "[COE0003]Bad property expression: employmentNav/jobInfoNav/"+name+"; cannot expand non-navigation property: "+properties[0])
}

func noPermission(entities []string) (int, string) {
	return http.StatusForbidden, inXML("COE_GENERAL_FORBIDDEN", "[COE0020]User Faber doesn't have the 'Employee Central Foundation API' access permission for "+entities[0])
}

func TestAReadGoesOnWithoutFieldsThatNothingNeeds(t *testing.T) {
	t.Parallel()
	unused := []string{"EmpJob/divisionNav", "FOLocation/name", "EmpJob/jobTitle", "EmpEmployment/isContingentWorker"}
	for name, c := range map[string]struct {
		form   sapRefusal
		lacked []string
	}{
		"one after another": {oneInJSON, unused},
		"all at once":       {allInXML, unused},
		"not a link":        {noLink, []string{"EmpJob/divisionNav"}},
		"not permitted":     {noPermission, []string{"FODivision", "FOLocation"}},
	} {
		for _, alone := range []bool{false, true} {
			t.Run(fmt.Sprint(name, "/", alone), func(t *testing.T) {
				v := startVendor(t, "successfactors")
				v.put(inesInHR(), colleague())
				if v.lacks(c.form, c.lacked...); alone {
					v.notify("", inesInHR().id)
				} else {
					v.ok(v.nightly())
				}
				v.wantLogins(inesLogin)
				v.wantDead()
				v.equal("whether it took a second snapshot", v.reports > 1, false)
				v.equal("alarms", v.metric("HRReadsFailed")+v.metric("CredentialFailures"), 0)
			})
		}
	}
}

func TestAFieldThatIsDisabledLaterTakesNobodyOutOfTheScope(t *testing.T) {
	t.Parallel()
	for _, scope := range []string{itOnly, `title == "Planner"`} {
		v := startVendor(t, "successfactors", func(p *stack.Parameters) { p.Scope = scope })
		v.change(inesInHR())
		v.lacks(oneInJSON, "EmpJob/jobTitle")
		v.pass(day)
		v.equal("whether the read fails with "+scope, v.nightly() != nil, scope != itOnly)
		v.wantLogins(inesLogin)
		v.wantReviews()
	}
}

func TestAFieldThatIsNeededFailsTheReadAndIsNamed(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		form         sapRefusal
		lacked, want string
	}{
		{oneInJSON, "EmpJob/departmentNav", "jobInfoNav/departmentNav/name (the Scope's department)"},
		{allInXML, "FODepartment/name", "jobInfoNav/departmentNav/name (the Scope's department)"},
		{noPermission, "FODepartment", "Employee Central Foundation OData API"},
		{oneInJSON, "EmpJob/emplStatusNav", "jobInfoNav/emplStatusNav/externalCode"},
		{allInXML, "EmpEmployment/endDate", "employmentNav/endDate"},
		{oneInJSON, "EmpEmployment/lastDateWorked", "employmentNav/lastDateWorked"},
		{oneInJSON, "EmpEmployment/hiringNotCompleted", "employmentNav/hiringNotCompleted"},
		{oneInJSON, "EmpEmployment/assignmentClass", "employmentNav/assignmentClass"},
	} {
		t.Run(c.lacked, func(t *testing.T) {
			v := startVendor(t, "successfactors")
			v.put(inesInHR())
			v.lacks(c.form, either(c.lacked == "FODepartment", "FODivision", "EmpJob/divisionNav"), c.lacked)
			v.notify("", inesInHR().id)
			v.contains("the log of a read of one person", v.logs.String(), c.want)
			v.sendRaw(queue.Intake, queue.Read{}.Body())
			detail := v.wantDead(refusal.InvalidEvent)[0].Detail
			v.contains("the dead letter", detail, c.want)
			v.equal("whether it quotes the reply, or names another field", strings.Contains(detail, "Please") || strings.Contains(detail, "division"), false)
			v.wantLogins()
		})
	}
}
