package employee

import (
	"iter"
	"slices"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/proof"
)

// Career is what a source reports, where a record's own dates and status do not say it all.
type Career struct {
	Employments []proof.Employment

	// Jobs are the current employments beside the one whose attributes the record has.
	Jobs []Job

	// Rows has an entry for each employment, if the source has a row for each. Which
	// of them counts depends on the day, so Jobs and the record's own fields wait for that.
	Rows []Row
}

// Row is what one of a person's rows says beside its employment.
type Row struct {
	Email, FirstName, LastName string
	Values                     []string
	Position                   lifecycle.Position `json:",omitzero"`
}

// Job is what the scope sees of a further employment.
type Job struct {
	Employment    int // its index
	Names, Values []string
}

// Report gives r its employments, and the dates and the status that they come to.
func (r *Record) Report(employments ...proof.Employment) proof.Period {
	p := proof.Sum(employments)
	r.Start, r.End, r.Status, r.Remarks, r.Career = p.Start, p.End, p.Status, p.Remarks, nil
	if len(employments) > 1 || len(employments) == 1 && !saysAll(p, employments[0]) {
		r.Career = &Career{Employments: employments}
	}
	return p
}

// saysAll reports whether e would be judged as its period is. Most are, and a large read has no room for a list each.
func saysAll(p proof.Period, e proof.Employment) bool {
	return !e.NoShow && !e.Leaver && !e.TakenBack && (e.AsOf.IsZero() || !p.End.IsSet() || p.Status == Terminated) &&
		!slices.ContainsFunc(e.Ends, func(end proof.End) bool { return end.Date.IsSet() && end.Date != p.End })
}

// Join makes one record of a person's rows, with the fields of the last.
func Join(rows []Record) Record {
	r, career := rows[len(rows)-1], &Career{}
	for _, row := range rows {
		career.Employments = append(career.Employments, row.employments()[0])
		career.Rows = append(career.Rows, Row{row.Email, row.FirstName, row.LastName, row.Attributes.Values, row.Position})
	}
	r.Career = career
	return r
}

// current returns r with the fields of the row that counts at the time of the read.
func (c Reading) current(r Record) Record {
	if r.Career == nil || len(r.Career.Rows) == 0 {
		return r
	}
	rows, p := r.Career.Rows, proof.SumOn(proof.Today(c.Now, c.Zone), r.Career.Employments)
	main := rows[p.Main]
	p.End.Known, p.Unexplained = r.End.Known || p.End.IsSet(), r.Unexplained // these are said of the whole source
	r.Start, r.End, r.Status, r.Remarks = p.Start, p.End, p.Status, p.Remarks
	r.Email, r.FirstName, r.LastName, r.Attributes.Values, r.Position = main.Email, main.FirstName, main.LastName, main.Values, main.Position
	r.Career = &Career{Employments: r.Career.Employments}
	for i, e := range r.Career.Employments {
		if i != p.Main && !e.NoShow && (e.Start == p.Start || slices.Contains(p.Current, i)) {
			r.Career.Jobs = append(r.Career.Jobs, Job{i, r.Attributes.Names, rows[i].Values})
		}
	}
	return r
}

func (r Record) employments() []proof.Employment {
	if r.Career != nil {
		return r.Career.Employments
	}
	return []proof.Employment{{Start: r.Start, Ends: []proof.End{{Kind: proof.Termination, Date: r.End}}, Status: r.Status}}
}

// Jobs yields r, and then r as each further current employment would have it.
func (r Record) Jobs() iter.Seq[Record] {
	return func(yield func(Record) bool) {
		if !yield(r) || r.Career == nil {
			return
		}
		for _, job := range r.Career.Jobs {
			e, other := r.Career.Employments[job.Employment], r
			other.Start, other.Status, other.Attributes = e.Start, e.Status, Attributes{job.Names, job.Values}
			if !yield(other) {
				return
			}
		}
	}
}
