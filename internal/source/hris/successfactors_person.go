package hris

import (
	"cmp"
	"encoding/json"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/proof"
)

// sapList is a page, or a link to many. Results is nil if the link was not expanded.
type sapList[T any] struct {
	Results []T
	Next    string `json:"__next"`
}

func (l sapList[T]) first() (first T) {
	if len(l.Results) > 0 {
		first = l.Results[0]
	}
	return first
}

// sapCode is a link to one of a picklist's options, whose own ids differ by tenant.
type sapCode struct{ ExternalCode field }

// sapNamed is a link to a department or the like. Null means that there is none.
type sapNamed struct{ name field }

func (n *sapNamed) UnmarshalJSON(data []byte) error {
	var linked struct{ Name field }
	err := json.Unmarshal(data, &linked)
	n.name = linked.Name.or(field{present: string(data) == "null"})
	return err
}

// sapDay is a day in the form /Date(1714953600000)/.
type sapDay struct {
	employee.Date
	unreadable bool
}

var sapDayForm = regexp.MustCompile(`^"\\?/Date\((-?[0-9]{1,15})(?:[+-][0-9]{4})?\)\\?/"$`)

func (d *sapDay) UnmarshalJSON(data []byte) error {
	m := sapDayForm.FindSubmatch(data)
	if d.Known, d.unreadable = true, m == nil && string(data) != "null"; m != nil {
		millis, _ := strconv.ParseInt(string(m[1]), 10, 64) // it has at most 15 digits
		d.Date = employee.On(time.UnixMilli(millis).UTC().Truncate(24 * time.Hour))
	}
	return nil
}

type sapPerson struct {
	ID     field                                        `json:"personIdExternal"`
	Names  sapList[struct{ FirstName, LastName field }] `json:"personalInfoNav"`
	Emails sapList[struct {
		Address field   `json:"emailAddress"`
		Type    sapCode `json:"emailTypeNav"`
	}] `json:"emailNav"`
	Employments sapList[sapEmployment] `json:"employmentNav"`
}

type sapEmployment struct {
	UserID     field
	Start      sapDay          `json:"startDate"`
	End        sapDay          `json:"endDate"`
	LastWorked sapDay          `json:"lastDateWorked"`
	Class      field           `json:"assignmentClass"`
	Contingent field           `json:"isContingentWorker"`
	NotHired   field           `json:"hiringNotCompleted"`
	Jobs       sapList[sapJob] `json:"jobInfoNav"`

	// If ahead is set, Jobs are as of the first day, and the others are what today's say.
	ahead, hadJob, endedBefore bool

	// If checked is set, afterwards is the status on the day after End.
	checked    bool
	afterwards employee.Status
}

type sapJob struct {
	Title      field      `json:"jobTitle"`
	Status     sapCode    `json:"emplStatusNav"`
	Department sapNamed   `json:"departmentNav"`
	Division   sapNamed   `json:"divisionNav"`
	Location   sapNamed   `json:"locationNav"`
	Manager    sapManager `json:"managerEmploymentNav"`
}

// sapManager is a link to a manager's employment. The job's own managerId names that employment, and not the person.
type sapManager struct{ personID string }

func (m *sapManager) UnmarshalJSON(data []byte) error {
	var linked struct{ PersonIDExternal field }
	if json.Unmarshal(data, &linked) == nil && linked.PersonIDExternal.text != "NO_MANAGER" { // no form of it may fail a read
		m.personID = linked.PersonIDExternal.text
	}
	return nil
}

// sapStatuses leaves out the codes that a customer adds, which end nothing.
var sapStatuses = map[string]employee.Status{
	"A": employee.Active,
	"U": employee.OnLeave, "P": employee.OnLeave, "D": employee.OnLeave, "S": employee.OnLeave, "F": employee.OnLeave,
	"T": employee.Terminated, "R": employee.Terminated, "O": employee.Terminated, "RNS": employee.Terminated,
}

func (j sapJob) code() string { return strings.ToUpper(j.Status.ExternalCode.text) }

func (e sapEmployment) code() string { return e.Jobs.first().code() }

func (e sapEmployment) status() employee.Status { return sapStatuses[e.code()] }

func (e sapEmployment) works() bool {
	return e.status() == employee.Active || e.status() == employee.OnLeave
}

// contradictory reports whether several job records hold for the same day, and differ in what matters.
func (e sapEmployment) contradictory() bool {
	return slices.ContainsFunc(e.Jobs.Results, func(j sapJob) bool {
		j.Manager = e.Jobs.first().Manager
		return j != e.Jobs.first() && (e.status() != employee.Terminated || sapStatuses[j.code()] != employee.Terminated)
	})
}

// manager is nobody if job records that overlap name several.
func (e sapEmployment) manager() string {
	first := e.Jobs.first().Manager
	if slices.ContainsFunc(e.Jobs.Results, func(j sapJob) bool { return j.Manager != first }) {
		return ""
	}
	return first.personID
}

func (e sapEmployment) hasJob() bool { return e.code() != "" }

// revived reports whether a future employment has a job today, so that a rehire has moved its start.
func (e sapEmployment) revived() bool { return e.hadJob || !e.ahead && e.hasJob() }

// noShow reports whether the employment ends without having begun.
func (e sapEmployment) noShow() bool {
	ended := e.status() == employee.Terminated
	return e.code() == "RNS" || e.ahead && ended || (ended || e.code() == "") && e.End.IsSet() && e.End.Day.Before(e.Start.Day)
}

// report is what the employment says as of today.
func (e sapEmployment) report(today time.Time) proof.Employment {
	status := e.status()
	if e.endedBefore && e.Start.Day.After(today) {
		status = employee.Terminated
	}
	return proof.Employment{
		Start: e.Start.Date, Ends: []proof.End{{Kind: proof.Termination, Date: e.End.Date}, {Kind: proof.FinalDay, Date: e.LastWorked.Date}},
		Status: status, AsOf: today, Afterwards: e.afterwards,
		Assignment: e.Class.text != "ST", Jobless: !e.hasJob(), Hiring: e.NotHired.text == "true", NoShow: e.noShow(), Revived: e.revived(),
	}
}

// attributes are what the scope sees of the employment.
func (e sapEmployment) attributes(r employee.Record, today time.Time) employee.Attributes {
	job := e.Jobs.first()
	r.Attributes = employee.Attributes{}
	for _, f := range sapFields {
		if f.attribute != "" {
			setAttributes(&r, today, []string{f.attribute}, f.value(e, job))
		}
	}
	return r.Attributes
}

// employments returns the person's own, and what each reports. The server's order is not fixed, and a person must not change with it.
func (p sapPerson) employments(today time.Time) ([]sapEmployment, []proof.Employment) {
	own := slices.SortedFunc(slices.Values(p.Employments.Results), func(a, b sapEmployment) int { return cmp.Compare(a.UserID.text, b.UserID.text) })
	reports := make([]proof.Employment, len(own))
	for i, e := range own {
		reports[i] = e.report(today)
	}
	return own, reports
}

// atWork returns the current employments that have a job.
func (p sapPerson) atWork(today time.Time) (working []sapEmployment) {
	own, reports := p.employments(today)
	for _, i := range proof.Sum(reports).Current {
		if own[i].hasJob() {
			working = append(working, own[i])
		}
	}
	return working
}

// employed is false for a dependant, and for someone whose employment was deleted, who so counts as missing.
func (p sapPerson) employed() bool { return len(p.Employments.Results) > 0 }

// address is the business one. The primary one can be private, and of two that rank alike neither counts.
func (p sapPerson) address() (address string) {
	for _, kind := range []string{"B", "B2", "B3"} {
		for _, e := range p.Emails.Results {
			if e.Type.ExternalCode.text != kind || e.Address.text == "" {
				continue
			}
			if address != "" && !strings.EqualFold(address, e.Address.text) {
				return ""
			}
			address = e.Address.text
		}
		if address != "" {
			break
		}
	}
	return address
}

func (p sapPerson) record(today time.Time) employee.Record {
	r := employee.Record{ID: p.ID.text, Email: p.address(), FirstName: p.Names.first().FirstName.text, LastName: p.Names.first().LastName.text}
	switch {
	case slices.ContainsFunc(p.Employments.Results, func(e sapEmployment) bool {
		return e.Start.unreadable || e.End.unreadable || e.End.IsSet() && e.LastWorked.unreadable
	}):
		r.Problem = "a startDate, endDate or lastDateWorked is not a date in the form /Date(ms)/"
	case p.Employments.Next != "":
		r.Problem = "the list of their employments is cut short"
	case slices.ContainsFunc(p.Employments.Results, sapEmployment.contradictory):
		r.Problem = "an employment has job records that overlap and differ"
	case slices.ContainsFunc(p.Employments.Results, func(e sapEmployment) bool { return !e.checked && !e.dayToCheck(today).IsZero() }):
		r.Problem = "their status on the day after their endDate could not be read"
	}
	if !p.employed() {
		return r
	}
	own, reports := p.employments(today)
	period := r.Report(reports...)
	if period.Hiring { // the business address can be a dummy until they are hired, and without one there is no account
		r.Email = ""
	}
	r.Attributes = own[period.Main].attributes(r, today)
	setPosition(&r, own[period.Main].manager())
	for _, i := range period.Current {
		if i != period.Main && own[i].hasJob() {
			seen := own[i].attributes(r, today)
			r.Career.Jobs = append(r.Career.Jobs, employee.Job{Employment: i, Names: seen.Names, Values: seen.Values})
		}
	}
	return r
}
