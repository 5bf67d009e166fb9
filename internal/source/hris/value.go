package hris

import (
	"encoding/json"
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/proof"
	"github.com/helixprov/helixprov/internal/source/hrhook"
)

// isText reports whether a text can be an id where the customer chooses their form.
func isText(id string) bool {
	return id != "" && len(id) <= 1024 && !strings.ContainsFunc(id, unicode.IsControl)
}

// Of so many who have left, one has an end date, unless that field is hidden.
const undatedLeavers = 3

// westmost is the furthest that a day can begin after it does in UTC.
const westmost = 12 * time.Hour

// field is a value in a vendor's JSON. It tells a missing key from null, and
// keeps a number's digits.
type field struct {
	text    string
	present bool
}

func (f *field) UnmarshalJSON(data []byte) error {
	if f.present = true; json.Unmarshal(data, &f.text) != nil {
		f.text = string(data)
	}
	f.text = strings.TrimSpace(f.text)
	return nil
}

// or returns f, or else other if f is missing.
func (f field) or(other field) field {
	if f.present {
		return f
	}
	return other
}

// setDate reads an ISO date into a field of r. One that cannot be read makes
// the record unusable, since it is no date in the past.
func setDate(r *employee.Record, into *employee.Date, name string, f field) {
	if f.text == "" || strings.HasPrefix(f.text, "0000-00-00") {
		*into = employee.Date{Known: f.present}
		return
	}
	date, _, _ := strings.Cut(strings.Replace(f.text, " ", "T", 1), "T")
	day, err := time.Parse(time.DateOnly, date)
	if err != nil {
		r.Problem = fmt.Sprintf("%s is not a date in the form YYYY-MM-DD", name)
		return
	}
	*into = employee.On(day)
}

// complete allows for how BambooHR and HiBob use a status: a new record is active before it
// has a start date, and someone on leave of absence is inactive.
func complete(r *employee.Record) {
	if r.Status == employee.Active && r.Start.Known && !r.Start.IsSet() {
		r.Status = employee.Onboarding
	}
	r.Unexplained = r.Status == employee.Inactive
}

// yetToStart reports whether it may be before someone's first day, in any time zone.
func yetToStart(r employee.Record, now time.Time) bool { return r.Start.Day.Add(westmost).After(now) }

// setAttributes gives r the fields that are present, under the given names. A future
// hire's blank one is not known yet, and so says nothing to the scope.
func setAttributes(r *employee.Record, now time.Time, names []string, fields ...field) {
	for i, f := range fields {
		if f.present && (f.text != "" || !yetToStart(*r, now)) {
			r.Attributes.Add(names[i], f.text)
		}
	}
}

// setPosition gives r a manager, and the department and the title that its attributes have.
func setPosition(r *employee.Record, manager string) {
	text := func(value string, _ bool) string {
		// A field keeps a value of another kind as its JSON.
		if value == "true" || value == "false" || strings.IndexAny(value, "{[") == 0 && json.Valid([]byte(value)) {
			return ""
		}
		return value
	}
	r.Manager, r.Department, r.Title = text(manager, true), text(r.Field("department")), text(r.Field("title"))
}

// numericID and address return f's text if it is one.
func (f field) numericID() string { return f.textIf(hrhook.IsID(f.text)) }
func (f field) address() string   { return f.textIf(strings.Contains(f.text, "@")) }

func (f field) textIf(fits bool) string {
	if fits {
		return f.text
	}
	return ""
}

// setTakenBack reports that a status, which a company words itself, speaks against r's end. It follows [complete].
func setTakenBack(r *employee.Record, status field) {
	if employee.TakesBack(status.text) {
		remarks := r.Remarks
		r.Report(proof.Employment{Start: r.Start, Ends: []proof.End{{Kind: proof.Termination, Date: r.End}}, Status: r.Status, TakenBack: true})
		r.Remarks = remarks
	}
}
