package story_test

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/handler/intake"
	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/proof"
	"github.com/helixprov/helixprov/pkg/event"
)

// hrSystem is what a read of HR would find. It is replaced, never changed.
type hrSystem struct {
	jobs  []job
	down  bool
	stage *stage // whose intake reads it
	hash  hash
}

const hrName = "hr"

// job is one employment of a person.
type job struct {
	event.Person
	proof.Employment
	department  string
	dated       bool // whether its status speaks of the day of the read
	unexplained bool
}

// readHR takes "down", "up", or all that the system has from now on. It sends nothing.
func readHR(a *act, words, block []string) error {
	down, jobs := slices.Equal(words, []string{"down"}), make([]job, len(block))
	if len(block) == 0 && !down && !slices.Equal(words, []string{"up"}) {
		return errors.New("it needs up, down or employments")
	}
	for i, text := range block {
		if err := jobs[i].read(strings.Fields(text)); err != nil {
			return err
		}
		a.names = append(a.names, jobs[i].Person)
	}
	a.settles = true
	a.do = func(s *stage, w *world, at time.Time) []message {
		next := &hrSystem{jobs, down, s, hashOf(at)}
		if len(block) == 0 && w.hr != nil {
			next.jobs = w.hr.jobs
		}
		w.hr = next
		return nil
	}
	return nil
}

// read takes "ID [FIRST [LAST]] [ADDRESS] [KEY=VALUE]...".
func (j *job) read(words []string) error {
	start, end, worked, final, contract, marks := "2020-01-06", "", "", "", "", ""
	j.ID, j.department = words[0], "IT"
	err := describe(words[1:], &j.FirstName, &j.LastName, &j.Email, map[string]*string{
		"department": &j.department, "manager": &j.Manager, "title": &j.Title, "status": (*string)(&j.Status), "is": &marks,
		"start": &start, "end": &end, "worked": &worked, "final": &final, "contract": &contract,
	})
	date := func(text string) proof.Date {
		day, bad := time.Parse(time.DateOnly, cmp.Or(text, "0001-01-01"))
		err = errors.Join(err, bad)
		return proof.On(day)
	}
	j.Start, j.Ends = date(start), []proof.End{
		{Kind: proof.Termination, Date: date(end)}, {Kind: proof.LastWorked, Date: date(worked)},
		{Kind: proof.FinalDay, Date: date(final)}, {Kind: proof.ContractEnd, Date: date(contract)},
	}
	flags := map[string]*bool{
		"dated": &j.dated, "unexplained": &j.unexplained,
		"assignment": &j.Assignment, "hiring": &j.Hiring, "no-show": &j.NoShow, "revived": &j.Revived, "jobless": &j.Jobless,
	}
	for mark := range strings.FieldsFuncSeq(marks, func(r rune) bool { return r == ',' }) {
		if flags[mark] == nil {
			return errors.New("no employment is " + mark)
		}
		*flags[mark] = true
	}
	return err
}

// on returns j as a read finds it. A dated status that the story leaves out follows the dates.
func (j job) on(now time.Time) proof.Employment {
	e := j.Employment
	if !j.dated {
		return e
	}
	e.AsOf = now.Truncate(24 * time.Hour)
	switch end := e.Ends[0].Date; {
	case e.Status != "", e.Jobless:
	case e.Start.Day.After(e.AsOf):
		e.Jobless = true
	case end.IsSet() && end.Day.Before(e.AsOf):
		e.Status = proof.Terminated
	default:
		e.Status = proof.Active
	}
	return e
}

// records has one record for each id, with the details of its first line.
func (h *hrSystem) records(now time.Time) (records []employee.Record) {
	for _, first := range h.jobs {
		if slices.ContainsFunc(records, func(r employee.Record) bool { return r.ID == first.ID }) {
			continue
		}
		jobs := slices.DeleteFunc(slices.Clone(h.jobs), func(j job) bool { return j.ID != first.ID })
		var employments []proof.Employment
		for _, j := range jobs {
			employments = append(employments, j.on(now))
		}
		r := employee.Record{ID: first.ID, FirstName: first.FirstName, LastName: first.LastName, Email: first.Email}
		period := r.Report(employments...)
		r.Unexplained = first.unexplained
		r.Attributes.Add("department", jobs[period.Main].department)
		r.Position = lifecycle.Position{Manager: jobs[period.Main].Manager, Department: jobs[period.Main].department, Title: jobs[period.Main].Title}
		for _, i := range period.Current {
			if i != period.Main && !employments[i].Jobless {
				r.Career.Jobs = append(r.Career.Jobs, employee.Job{Employment: i, Names: r.Attributes.Names, Values: []string{jobs[i].department}})
			}
		}
		records = append(records, r)
	}
	return records
}

// readOne is intake's read of one person.
func (w *world) readOne(personID string, one intake.One) lifecycle.Statement {
	records, s := w.hr.records(w.now), w.hr.stage
	one.Source, one.Record.ID, one.Erased = hrName, personID, true
	if i := slices.IndexFunc(records, func(r employee.Record) bool { return r.ID == personID }); i >= 0 {
		one.Record, one.Erased = records[i], false
	}
	return must(s.planner.PlanOne(one, w.person(personID).Record, func() (employee.Holders, error) {
		return employee.Reading{Now: one.At, Zone: s.rules.Zone}.HoldersOf(records), nil
	})).Statement()
}

// answerOfHR returns intake's answer to the turn that has asked.
func (k *worker) answerOfHR(to event.Type) message {
	s := k.readOne(k.personID, intake.One{At: k.now.Add(-actsAhead), Awaited: true})
	s.Answers = k.asked
	return message{personID: k.personID, queue: to, statement: s}
}

// readRead takes an id, as a webhook gives it, or none for a read of everyone.
func readRead(a *act, ids, _ []string) error {
	a.do = func(s *stage, w *world, at time.Time) (messages []message) {
		if len(ids) > 0 {
			return []message{sent(ids[0], w.readOne(ids[0], intake.One{At: at}), at)}
		}
		s.reading = w
		for d := range employee.Telling(must(s.planner.Plan(context.Background(), hrName, at, w.hr.records(w.now))), at) {
			messages = append(messages, sent(d.PersonID, d.Statement(), at))
		}
		return messages
	}
	return nil
}

// revoke is HR's word that someone's access ends at once. It takes "ID [HOW LONG AGO]".
func revoke(a *act, words, _ []string) error {
	if len(words) == 0 {
		return errors.New("it needs an id")
	}
	ago, err := duration(strings.Join(words[1:], ""))
	a.do = func(_ *stage, w *world, at time.Time) []message {
		return []message{sent(words[0], w.readOne(words[0], intake.One{At: at, RevokedAt: at.Add(-ago)}), at)}
	}
	return err
}
