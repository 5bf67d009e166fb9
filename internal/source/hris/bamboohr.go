package hris

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/oauth2"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/source/hrhook"
)

var bambooAttributes = []string{"department", "division", "location", "title", "employment_status", "preferred_name"}

func init() {
	vendors["bamboohr"] = Vendor{
		Fields:    bambooAttributes,
		perSecond: 5, // BambooHR publishes no limit
		refusals:  ofOnePerson, isID: hrhook.IsID, base: without("/v1", "/api"),
		login: bambooLogin, person: bambooPerson, all: bambooAll,
	}
}

func bambooLogin(_ context.Context, _ *Client, secret []byte) (*oauth2.Token, error) {
	var value struct {
		Key string `json:"api_key"`
	}
	if json.Unmarshal(secret, &value) != nil || value.Key == "" {
		return nil, secretError(`must be {"api_key": "..."}`)
	}
	return basic(value.Key, "x"), nil
}

// bambooEmployee has the fields of a person and of a report's row, which name some differently.
type bambooEmployee struct {
	ID                                            field
	FirstName, LastName, PreferredName, WorkEmail field
	Status, HireDate, TerminationDate             field
	bambooJob

	Restricted []string `json:"_restrictedFields"`
}

// bambooJob are the fields that are blank until their date, unless the future is asked for.
type bambooJob struct {
	Department, Division, Location, JobTitle, JobTitleName field

	// The manager's id has one name in reports and another in the specification. supervisorId would be their "Employee #".
	SupervisorEID, SupervisorEmail, ReportsToID field

	// EmploymentStatus is the status's name by the specification, and to several clients only an alias of Status.
	EmploymentHistoryStatus, EmploymentStatus field
}

const bambooFields = "firstName,lastName,preferredName,workEmail,status,hireDate,terminationDate,jobTitle,jobTitleName,department,division,location,employmentHistoryStatus,employmentStatus," +
	"supervisorEId,supervisorEmail,reportsToId"

// ahead adds what only a read of the future shows: a coming termination, and the job of someone who
// is yet to start. Anyone else's coming transfer must not show early.
func (e bambooEmployee) ahead(future bambooEmployee, now time.Time) bambooEmployee {
	r := e.record(now)
	if !r.Ends() {
		e.TerminationDate = future.TerminationDate.or(e.TerminationDate)
	}
	if yetToStart(r, now) {
		job := future.bambooJob
		job.EmploymentHistoryStatus, job.EmploymentStatus = e.EmploymentHistoryStatus, e.EmploymentStatus
		if e.Department.text == "" || r.Start.Day.After(now) {
			e.bambooJob = job
		}
	}
	return e
}

func (e bambooEmployee) record(now time.Time) employee.Record {
	// A restricted field is null, like an empty one.
	seen := func(name string, f field) field {
		if slices.Contains(e.Restricted, name) || slices.Contains(e.Restricted, name+"Name") {
			return field{}
		}
		return f
	}
	employment := seen("employmentHistoryStatus", e.EmploymentHistoryStatus)
	if named := seen("employmentStatus", e.EmploymentStatus); employment.text == "" && named.present && !strings.EqualFold(named.text, e.Status.text) {
		employment = named
	}
	r := employee.Record{
		ID: e.ID.text, Email: e.WorkEmail.text, FirstName: e.FirstName.text, LastName: e.LastName.text,
		Status: employee.StatusOf(e.Status.text, employment.text),
	}
	setDate(&r, &r.Start, "hireDate", seen("hireDate", e.HireDate))
	setDate(&r, &r.End, "terminationDate", seen("terminationDate", e.TerminationDate))
	setAttributes(&r, now, bambooAttributes,
		seen("department", e.Department), seen("division", e.Division), seen("location", e.Location), seen("jobTitle", e.JobTitleName.or(e.JobTitle)), employment, e.PreferredName)
	setPosition(&r, cmp.Or(e.SupervisorEID.numericID(), e.SupervisorEmail.address(), e.ReportsToID.numericID()))
	complete(&r)
	setTakenBack(&r, employment)
	return r
}

func bambooQuery(onlyCurrent bool, key, value string) url.Values {
	return url.Values{key: {value}, "onlyCurrent": {strconv.FormatBool(onlyCurrent)}}
}

// bambooPerson calls GET /api/v1/employees/{id}.
func bambooPerson(ctx context.Context, c *Client, id string) (employee.Record, error) {
	e, err := fetch[bambooEmployee](ctx, c, "/api/v1/employees/"+id, bambooQuery(true, "fields", bambooFields), nil)
	if errors.Is(err, ErrHidden) { // a key whose user is disabled gets the same answer
		if _, keyErr := bambooReport(ctx, c, true, json.Number(id)); keyErr != nil {
			err = keyErr
		}
	}
	if err != nil {
		return employee.Record{}, err
	}
	// The present is enough for someone who has left, and a failure must not hold them up.
	r := e.record(c.now())
	if r.Ends() && !yetToStart(r, c.now()) {
		return r, nil
	}
	future, err := fetch[bambooEmployee](ctx, c, "/api/v1/employees/"+id, bambooQuery(false, "fields", bambooFields), nil)
	return e.ahead(future, c.now()).record(c.now()), err
}

// bambooReport calls POST /api/v1/reports/custom, for the given people or else everyone.
func bambooReport(ctx context.Context, c *Client, onlyCurrent bool, ids ...json.Number) ([]bambooEmployee, error) {
	type filters struct {
		IDs []json.Number `json:"employeeIds,omitempty"`
	}
	request, err := json.Marshal(struct {
		Title   string   `json:"title"`
		Fields  []string `json:"fields"`
		Filters filters  `json:"filters,omitzero"`
	}{"helixprov", strings.Split(bambooFields, ","), filters{ids}})
	if err != nil {
		return nil, err
	}
	reply, err := fetch[struct{ Employees []bambooEmployee }](ctx, c, "/api/v1/reports/custom", bambooQuery(onlyCurrent, "format", "json"), request)
	if errors.Is(err, ErrHidden) {
		c.secret.Forget()
		err = fmt.Errorf("%w: BambooHR answers 403, as it does when the key's user is disabled", ErrCredentials)
	}
	return reply.Employees, err
}

func bambooAll(ctx context.Context, c *Client) (Listing, error) {
	present, err := bambooReport(ctx, c, true)
	if err != nil || len(present) == 0 {
		return Listing{}, err
	}
	var listing Listing
	future, err := bambooReport(ctx, c, false)
	if err == nil && len(future) == 0 {
		err = errNobody
	}
	if err != nil {
		listing.Shortfall = fmt.Errorf("coming terminations and the jobs of future hires could not be read: %w", err)
	}
	ahead := make(map[string]*bambooEmployee, len(future))
	for i := range future {
		ahead[future[i].ID.text] = &future[i]
	}
	now, listed := c.now(), make(map[string]bool, len(present))
	for _, e := range slices.Concat(present, future) {
		if listed[e.ID.text] {
			continue
		}
		if coming := ahead[e.ID.text]; coming != nil {
			e = e.ahead(*coming, now)
		}
		r := e.record(now)
		if listing.Shortfall != nil && !r.End.IsSet() {
			r.End.Known = false // so that no scheduled leave is withdrawn
		}
		listed[r.ID], listing.Records = true, append(listing.Records, r)
	}
	listing.SeesLeavers = slices.ContainsFunc(present, func(e bambooEmployee) bool { return e.record(now).End.Known })
	return listing, nil
}
