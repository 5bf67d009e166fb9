package hris

import (
	"context"
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// sapField is one thing that the query asks for.
type sapField struct {
	path   string // from PerPerson, which unlike User has leavers too
	entity string // whose property the path ends in, as SAP's errors call it

	// optional says that it decides nothing but the scope or the position, so that a tenant may lack it.
	optional bool

	// attribute is the scope's name for value, if it has one.
	attribute string
	value     func(sapEmployment, sapJob) field
}

const (
	ofEmployment = "employmentNav/"
	ofJob        = ofEmployment + "jobInfoNav/"
)

var sapFields = []sapField{
	{path: "personIdExternal", entity: "PerPerson"},
	{path: "personalInfoNav/firstName", entity: "PerPersonal"},
	{path: "personalInfoNav/lastName", entity: "PerPersonal"},
	{path: "emailNav/emailAddress", entity: "PerEmail"},
	{path: "emailNav/emailTypeNav/externalCode", entity: "PicklistOption"},
	{path: ofEmployment + "userId", entity: "EmpEmployment"},
	{path: ofEmployment + "startDate", entity: "EmpEmployment"},
	{path: ofEmployment + "endDate", entity: "EmpEmployment"},
	{path: ofEmployment + "lastDateWorked", entity: "EmpEmployment"},
	{path: ofEmployment + "hiringNotCompleted", entity: "EmpEmployment"},
	{
		path: ofJob + "departmentNav/name", entity: "FODepartment", optional: true,
		attribute: "department", value: func(_ sapEmployment, j sapJob) field { return j.Department.name },
	},
	{
		path: ofJob + "divisionNav/name", entity: "FODivision", optional: true,
		attribute: "division", value: func(_ sapEmployment, j sapJob) field { return j.Division.name },
	},
	{
		path: ofJob + "locationNav/name", entity: "FOLocation", optional: true,
		attribute: "location", value: func(_ sapEmployment, j sapJob) field { return j.Location.name },
	},
	{
		path: ofJob + "jobTitle", entity: "EmpJob", optional: true,
		attribute: "title", value: func(_ sapEmployment, j sapJob) field { return j.Title },
	},
	{
		path: ofJob + "emplStatusNav/externalCode", entity: "PicklistOption",
		attribute: "employment_status", value: func(_ sapEmployment, j sapJob) field { return j.Status.ExternalCode },
	},
	{
		path: ofEmployment + "assignmentClass", entity: "EmpEmployment",
		attribute: "assignment_class", value: func(e sapEmployment, _ sapJob) field { return e.Class },
	},
	{
		path: ofEmployment + "isContingentWorker", entity: "EmpEmployment", optional: true,
		attribute: "contingent", value: func(e sapEmployment, _ sapJob) field { return e.Contingent },
	},
	{path: sapManagerPath, entity: "EmpEmployment", optional: true},
}

const sapManagerPath = ofJob + "managerEmploymentNav/personIdExternal"

func sapAttributes() (names []string) {
	for _, f := range sapFields {
		if f.attribute != "" {
			names = append(names, f.attribute)
		}
	}
	return names
}

// sapQuery selects the fields, and expands the links that lead to them.
func sapQuery(fields []sapField) string {
	var links, paths []string
	for _, f := range fields {
		if i := strings.LastIndex(f.path, "/"); i >= 0 && !slices.Contains(links, f.path[:i]) {
			links = append(links, f.path[:i])
		}
		paths = append(paths, f.path)
	}
	return "/odata/v2/PerPerson?$format=json&$expand=" + strings.Join(links, ",") + "&$select=" + strings.Join(paths, ",")
}

// sapSchema is what a client has learnt of a tenant's fields.
type sapSchema struct {
	mu      sync.Mutex
	dropped []string // paths
}

// fields returns those to ask for.
func (s *sapSchema) fields() []sapField {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(sapFields), func(f sapField) bool { return slices.Contains(s.dropped, f.path) })
}

var errFieldDropped = errors.New("a field that nothing needs was refused")

// learn turns a refusal of some of the fields that were asked for into errFieldDropped,
// or if one is needed into an error that names it. Any other error stays as it is.
func (s *sapSchema) learn(err error, asked []sapField, scope []string) error {
	reply, _ := errors.AsType[statusError](err)
	refused := refusedFields(reply.body, asked)
	// The manager is the one field that leads to another person's data, so a refusal that names no field may be about it.
	if i := slices.IndexFunc(asked, func(f sapField) bool { return f.path == sapManagerPath }); i >= 0 && len(refused) == 0 && slices.Contains(sapFieldCodes, reply.code) {
		refused = asked[i : i+1]
	}
	var needed, dropped []string
	for _, f := range refused {
		switch {
		case !f.optional:
			needed = append(needed, f.path)
		case slices.Contains(scope, f.attribute):
			needed = append(needed, fmt.Sprintf("%s (the Scope's %s)", f.path, f.attribute))
		default:
			dropped = append(dropped, f.path)
		}
	}
	switch names := strings.Join(needed, ", "); {
	case len(refused) == 0:
		return err
	case names != "" && reply.status == http.StatusForbidden:
		return fmt.Errorf("%w: the API user may not see %s; it needs Employee Central HRIS OData API and Employee Central Foundation OData API: %w", ErrPartial, names, err)
	case names != "":
		return fmt.Errorf("%w: the tenant's API lacks %s, which may be disabled: %w", ErrPartial, names, err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.dropped = append(s.dropped, dropped...)
	return errFieldDropped
}

var (
	// sapFieldError begins the messages about a property that is no link, is not permitted, or is unknown.
	sapFieldError = regexp.MustCompile(`\[COE00(03|20|21)\](.*)`)
	sapFieldCodes = []string{"COE_BAD_PROPERTY_EXPRESSION", "COE_GENERAL_FORBIDDEN", "COE_PROPERTY_NOT_FOUND"}
	sapName       = regexp.MustCompile(`\w+(/\w+)*`)
)

// refusedFields returns those that an error's body names, be it JSON or XML.
func refusedFields(body []byte, asked []sapField) (refused []sapField) {
	var reply struct {
		Error   struct{ Message struct{ Value string } }
		Message string `json:"-" xml:"message"`
	}
	if json.Unmarshal(body, &reply) != nil && xml.Unmarshal(body, &reply) != nil {
		return nil
	}
	names := sapName.FindAllString(sapFieldError.FindString(reply.Error.Message.Value+reply.Message), -1)
	for _, f := range asked {
		if slices.ContainsFunc(names, f.answersTo) {
			refused = append(refused, f)
		}
	}
	return refused
}

// answersTo reports whether a name such as FOLocation, FOLocation/name or EmpJob/locationNav is of something that f needs.
func (f sapField) answersTo(name string) bool {
	path, parts := strings.Split(f.path, "/"), strings.Split(name, "/")
	links, property, last := path[:len(path)-1], path[len(path)-1], parts[len(parts)-1]
	switch {
	case name == f.entity, name == f.entity+"/"+property, slices.Contains(links, last):
		return true
	case len(parts) == 1: // as in a list that gives the entity once, but not the word "name" in a sentence
		return name == property && name != strings.ToLower(name)
	}
	return strings.HasSuffix("/"+f.path, "/"+name)
}

// sapReply is a page, and how it came.
type sapReply struct {
	sapList[sapPerson]
	body   []byte
	header http.Header
}

// sapPage makes a call that asks for the given fields.
func sapPage(ctx context.Context, c *Client, in call, asked []sapField) (sapReply, error) {
	body, header, err := c.do(ctx, in)
	if err != nil {
		return sapReply{}, c.schema.learn(err, asked, c.scope)
	}
	page, err := parseSAPPage(body)
	return sapReply{page, body, header}, err
}

func parseSAPPage(body []byte) (sapList[sapPerson], error) {
	var reply struct{ D sapList[sapPerson] }
	if json.Unmarshal(body, &reply) != nil || reply.D.Results == nil {
		return sapList[sapPerson]{}, errNotJSON
	}
	return reply.D, nil
}

// sapAsk reads one page with all the fields that the tenant has.
func sapAsk(ctx context.Context, c *Client, options string) ([]sapPerson, error) {
	for { // each turn has fewer fields
		fields := c.schema.fields()
		if page, err := sapPage(ctx, c, call{url: c.url + sapQuery(fields) + options}, fields); !errors.Is(err, errFieldDropped) {
			return page.Results, err
		}
	}
}
