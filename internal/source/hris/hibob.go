package hris

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"golang.org/x/oauth2"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/source/hrhook"
)

var bobAttributes = []string{"department", "title", "location", "lifecycle_status"}

func init() {
	vendors["hibob"] = Vendor{
		Fields:    bobAttributes,
		perSecond: 0.5, // with the burst, 50 in any minute
		refusals:  ofOnePerson, isID: hrhook.IsID, base: without("/v1", "/api"),
		login: bobLogin, person: bobPerson, all: bobAll,
	}
}

func bobLogin(_ context.Context, _ *Client, secret []byte) (*oauth2.Token, error) {
	var value struct {
		User  string `json:"service_user"`
		Token string `json:"token"`
	}
	if json.Unmarshal(secret, &value) != nil || value.User == "" || value.Token == "" {
		return nil, secretError(`must be {"service_user": "...", "token": "..."}`)
	}
	return basic(value.User, value.Token), nil
}

// bobRequest has the readable values appended, and not put in place of the
// others: list fields need them, but readable dates follow a user's settings.
const bobRequest = `{"humanReadable":"APPEND","fields":["root.id","root.email","root.firstName","root.surname","work.department","work.title","work.site",` +
	`"work.reportsTo","work.startDate","internal.status","internal.lifecycleStatus","internal.terminationDate"]`

// bobObject is a person, or a part of one. Its keys depend on the reply's form.
type bobObject map[string]json.RawMessage

func (o bobObject) child(key string) bobObject {
	var child bobObject
	_ = json.Unmarshal(o[key], &child) // anything else has no fields
	return child
}

func (o bobObject) field(key string) field {
	var f field
	_ = json.Unmarshal(o[key], &f) // it fails only if the key is missing
	return f
}

// value finds a field, be it keyed by its path or nested.
func (o bobObject) value(category, name string) field {
	nested := o
	if category != "root" {
		nested = o.child(category)
	}
	return o.child("/" + category + "/" + name).field("value").or(nested.field(name))
}

func (o bobObject) readable(category, name string) field {
	f := o.child("/" + category + "/" + name).field("humanReadable").or(o.child("humanReadable").value(category, name))
	if raw := o.value(category, name); !f.present && !hrhook.IsID(raw.text) { // a list item's id is not its name
		return raw
	}
	return f
}

// manager is an id if there is one, since that outlasts an address. The readable value is only a name.
func (o bobObject) manager() string {
	reference := o.value("work", "reportsTo")
	var manager bobObject
	_ = json.Unmarshal([]byte(reference.text), &manager) // it may be a bare id
	return cmp.Or(manager.field("id").numericID(), reference.numericID(), manager.field("email").address())
}

func (o bobObject) record(now time.Time) employee.Record {
	stage := o.readable("internal", "lifecycleStatus")
	r := employee.Record{
		ID: o.value("root", "id").text, Email: o.value("root", "email").text,
		FirstName: o.value("root", "firstName").text, LastName: o.value("root", "surname").text,
		Status: employee.StatusOf(o.value("internal", "lifecycleStatus").text, stage.text),
	}
	setDate(&r, &r.Start, "work.startDate", o.value("work", "startDate"))
	setDate(&r, &r.End, "internal.terminationDate", o.value("internal", "terminationDate"))
	setAttributes(&r, now, bobAttributes, o.readable("work", "department"), o.readable("work", "title"), o.readable("work", "site"), stage)
	setPosition(&r, o.manager())

	if r.Status == "" {
		r.Status = employee.StatusOf(o.value("internal", "status").text)
	}
	complete(&r)
	setTakenBack(&r, stage)
	return r
}

// bobPerson calls POST /v1/people/{id}, whose reply may be wrapped as a search's is.
func bobPerson(ctx context.Context, c *Client, id string) (employee.Record, error) {
	person, err := fetch[bobObject](ctx, c, "/v1/people/"+id, nil, []byte(bobRequest+"}"))
	var wrapped []bobObject
	if json.Unmarshal(person["employees"], &wrapped) == nil {
		if len(wrapped) == 0 {
			return employee.Record{}, ErrNotFound
		}
		person = wrapped[0]
	}
	return person.record(c.now()), err
}

// bobAll calls POST /v1/people/search, which has no pages.
func bobAll(ctx context.Context, c *Client) (Listing, error) {
	reply, err := fetch[struct{ Employees []bobObject }](ctx, c, "/v1/people/search", nil, []byte(bobRequest+`,"showInactive":true}`))
	listing := Listing{Records: make([]employee.Record, len(reply.Employees))}
	for i, person := range reply.Employees {
		listing.Records[i] = person.record(c.now())
		listing.SeesLeavers = listing.SeesLeavers || listing.Records[i].End.Known
	}
	return listing, err
}
