package intake

import (
	"context"
	"fmt"
	"io"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/proof"
	"github.com/helixprov/helixprov/internal/source/hris"
)

// PreviewSuffix follows a preview's name in its key in the roster bucket.
const PreviewSuffix = ".hr-preview.json"

// PreviewFormat is that of the previews that this version writes. Format 1
// has no employments, and a tool that knew only that would plan without them.
const PreviewFormat = 2

// Preview is a read of everyone that was not applied. It lets "plan --hr" see
// HR's records without the HR secret.
type Preview struct {
	Format  int         `json:"format"`
	Source  string      `json:"source"`
	Error   string      `json:"error,omitempty"` // why there are no people
	Warning string      `json:"warning,omitempty"`
	People  []previewed `json:"people"`
}

// previewed is a record with all that its own JSON form leaves out.
type previewed struct {
	ID, Email, FirstName, LastName string
	Start, End                     previewedDate
	Status                         employee.Status
	Names, Values                  []string
	Problem                        string
	Position                       lifecycle.Position `json:",omitzero"`
	employee.Remarks
	Employments []previewedEmployment `json:",omitempty"`
	Jobs        []employee.Job        `json:",omitempty"`
	Rows        []employee.Row        `json:",omitempty"`

	// Previous is, in format 1, the end of an employment before this one.
	Previous previewedDate `json:",omitzero"`
}

// previewedDate keeps a missing date apart from none, which the JSON form of a Date does not.
type previewedDate employee.Date

// previewedEmployment has such dates in place of the employment's own.
type previewedEmployment struct {
	proof.Employment
	Start previewedDate
	Ends  []previewedEnd
}

type previewedEnd struct {
	Kind proof.Kind
	Date previewedDate
}

func previewOf(r employee.Record) previewed {
	p := previewed{
		ID: r.ID, Email: r.Email, FirstName: r.FirstName, LastName: r.LastName, Start: previewedDate(r.Start), End: previewedDate(r.End),
		Status: r.Status, Names: r.Attributes.Names, Values: r.Attributes.Values, Problem: r.Problem, Remarks: r.Remarks, Position: r.Position,
	}
	if r.Career == nil {
		return p
	}
	p.Jobs, p.Rows = r.Career.Jobs, r.Career.Rows
	for _, e := range r.Career.Employments {
		stored := previewedEmployment{Employment: e, Start: previewedDate(e.Start)}
		for _, end := range e.Ends {
			stored.Ends = append(stored.Ends, previewedEnd{end.Kind, previewedDate(end.Date)})
		}
		p.Employments = append(p.Employments, stored)
	}
	return p
}

func (p previewed) record() employee.Record {
	r := employee.Record{
		ID: p.ID, Email: p.Email, FirstName: p.FirstName, LastName: p.LastName, Start: employee.Date(p.Start), End: employee.Date(p.End),
		Status: p.Status, Attributes: employee.Attributes{Names: p.Names, Values: p.Values}, Problem: p.Problem, Remarks: p.Remarks, Position: p.Position,
	}
	if earlier := r; employee.Date(p.Previous).IsSet() {
		earlier.Start, earlier.End, earlier.Status = employee.Date{}, employee.Date(p.Previous), ""
		return employee.Join([]employee.Record{earlier, r})
	}
	if len(p.Employments) == 0 {
		return r
	}
	r.Career = &employee.Career{Jobs: p.Jobs, Rows: p.Rows}
	for _, stored := range p.Employments {
		e := stored.Employment
		e.Start, e.Ends = employee.Date(stored.Start), nil
		for _, end := range stored.Ends {
			e.Ends = append(e.Ends, proof.End{Kind: end.Kind, Date: employee.Date(end.Date)})
		}
		r.Career.Employments = append(r.Career.Employments, e)
	}
	return r
}

// Records returns the people.
func (p Preview) Records() []employee.Record {
	records := make([]employee.Record, len(p.People))
	for i, person := range p.People {
		records[i] = person.record()
	}
	return records
}

// storePreviews stores a read for the operators who wait for it, and who are told of its failure too.
func (in *intake) storePreviews(ctx context.Context, names []string, listing hris.Listing, failure error) error {
	p := Preview{Format: PreviewFormat, Source: in.system}
	if failure != nil {
		p.Error = failure.Error()
	} else if listing.Shortfall != nil {
		p.Warning = listing.Shortfall.Error()
	}
	for _, name := range names {
		if err := in.store(ctx, name+PreviewSuffix, "application/json", func(out io.Writer) error { return p.write(out, listing.People()) }); err != nil {
			return fmt.Errorf("store a preview of HR's records: %w", err)
		}
	}
	return nil
}
