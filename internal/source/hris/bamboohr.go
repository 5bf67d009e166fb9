package hris

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

var bambooAttributes = []string{"department", "division", "location", "title", "employment_status", "preferred_name"}

func init() {
	vendors["bamboohr"] = Vendor{
		Signature: "X-BambooHR-Signature", Verify: bambooVerify, Notices: bambooNotices, Fields: bambooAttributes,
		perSecond: 5, // BambooHR publishes no limit
		login:     bambooLogin, person: bambooPerson, all: bambooAll,
	}
}

// bambooMaxAge is long because retries, for hours, may keep the first timestamp.
const bambooMaxAge = 6 * time.Hour

func bambooVerify(key string, header http.Header, body []byte, now time.Time) bool {
	stamp := header.Get("X-BambooHR-Timestamp")
	sent, err := time.Parse(time.RFC3339, stamp)
	if seconds, notNumber := strconv.ParseInt(stamp, 10, 40); notNumber == nil {
		sent, err = time.Unix(seconds, 0), nil
	}
	signature, _ := hex.DecodeString(header.Get("X-BambooHR-Signature"))
	// The timestamp's form is not documented, and a replay only causes a read.
	return stamp != "" && (err != nil || now.Sub(sent) < bambooMaxAge) && signedWith(sha256.New, key, signature, body, []byte(stamp))
}

var bambooFormKey = regexp.MustCompile(`^employees\[([^\]]*)\]`)

func bambooNotices(body []byte, _ time.Time) ([]Notice, error) {
	var ids []string
	if bytes.HasPrefix(bytes.TrimSpace(body), []byte("{")) {
		var hook struct {
			Data      struct{ EmployeeID field }
			Employees []struct{ ID field }
		}
		if json.Unmarshal(body, &hook) != nil {
			return nil, errors.New("the body is not a BambooHR webhook")
		}
		ids = []string{hook.Data.EmployeeID.text}
		for _, e := range hook.Employees {
			ids = append(ids, e.ID.text)
		}
	} else {
		form, _ := url.ParseQuery(string(body)) // a field that it cannot read is not an id
		ids = form["data[employeeId]"]
		for key := range form {
			if match := bambooFormKey.FindStringSubmatch(key); match != nil {
				ids = append(ids, match[1])
			}
		}
	}
	slices.Sort(ids)
	var reads []Notice
	for _, id := range slices.Compact(ids) {
		if read, err := notice(id); err == nil {
			reads = append(reads, read)
		}
	}
	return reads, nil
}

func bambooLogin(secret []byte) (user, password string, err error) {
	var value struct {
		Key string `json:"api_key"`
	}
	if json.Unmarshal(secret, &value) != nil || value.Key == "" {
		return "", "", errors.New(`the HR secret must be {"api_key": "..."}`)
	}
	return value.Key, "x", nil
}

// bambooEmployee has the fields of both endpoints, which name some differently.
type bambooEmployee struct {
	ID, EmployeeID                                                   field
	FirstName, LastName, PreferredName, WorkEmail                    field
	Status, HireDate, TerminationDate, JobTitleName                  field
	Department, Division, Location, EmploymentStatus                 field
	DepartmentName, DivisionName, LocationName, EmploymentStatusName field

	Restricted []string `json:"_restrictedFields"`
}

const (
	bambooFields     = "firstName,lastName,preferredName,workEmail,status,hireDate,terminationDate,jobTitleName,department,division,location,employmentStatus"
	bambooListFields = bambooFields + ",departmentName,divisionName,locationName,employmentStatusName"
)

func (e bambooEmployee) record() employee.Record {
	// A restricted field is null, like an empty one.
	seen := func(name string, f, listed field) field {
		if slices.Contains(e.Restricted, name) || slices.Contains(e.Restricted, name+"Name") {
			return field{}
		}
		return f.or(listed)
	}
	employment := seen("employmentStatus", e.EmploymentStatus, e.EmploymentStatusName)
	r := employee.Record{
		ID: e.EmployeeID.or(e.ID).text, Email: e.WorkEmail.text, FirstName: e.FirstName.text, LastName: e.LastName.text,
		Status: employee.StatusOf(e.Status.text, employment.text),
	}
	setDate(&r, &r.Start, "hireDate", seen("hireDate", e.HireDate, field{}))
	setDate(&r, &r.End, "terminationDate", seen("terminationDate", e.TerminationDate, field{}))
	setAttributes(&r, bambooAttributes,
		seen("department", e.Department, e.DepartmentName), seen("division", e.Division, e.DivisionName),
		seen("location", e.Location, e.LocationName), seen("jobTitle", e.JobTitleName, field{}), employment, e.PreferredName)
	markUnfilled(&r)
	return r
}

// bambooPerson calls GET /api/v1/employees/{id}.
func bambooPerson(ctx context.Context, c *Client, id string) (employee.Record, error) {
	e, err := fetch[bambooEmployee](ctx, c, "/api/v1/employees/"+id, url.Values{"fields": {bambooFields}}, nil)
	r := e.record()
	if r.Status == employee.Inactive && !r.End.Known {
		r.Problem = "is inactive, and the API key may not see terminationDate"
	}
	return r, err
}

// bambooAll calls GET /api/v1/employees, whose specification offers no terminationDate.
func bambooAll(ctx context.Context, c *Client) ([]employee.Record, error) {
	type page struct {
		Data []bambooEmployee
		Meta struct {
			Total int
			Page  *struct{ NextCursor field }
		}
	}
	var records []employee.Record
	seen := map[string]bool{}
	for query := (url.Values{"fields": {bambooListFields}, "page[limit]": {"1000"}}); ; {
		reply, err := fetch[page](ctx, c, "/api/v1/employees", query, nil)
		if err != nil {
			return nil, err
		}
		before := len(records)
		for _, e := range reply.Data {
			if r := e.record(); !seen[r.ID] {
				r.Brief, seen[r.ID] = !r.End.Known, true
				records = append(records, r)
			}
		}
		last := reply.Meta.Page != nil && reply.Meta.Page.NextCursor.text == ""
		switch {
		case last && len(records) >= reply.Meta.Total:
			return records, nil
		case last || reply.Meta.Page == nil || len(records) == before:
			return nil, fmt.Errorf("the list broke off after %d of %d people", len(records), reply.Meta.Total)
		}
		query.Set("page[after]", reply.Meta.Page.NextCursor.text)
	}
}
