// Package employee turns what HR knows about a person into events.
//
// Every source, be it a vendor's API or a roster file, gives a [Record].
// [Reading.Compare] sets that against the ledger, and returns the events that
// make the two agree. It does no I/O, and gives none for someone unchanged.
package employee

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/proof"
	"github.com/helixprov/helixprov/pkg/event"
)

// Record is one person as HR has them. Its JSON form is the output of "roster read".
type Record struct {
	ID         string     `json:"id"`
	Email      string     `json:"email"`
	FirstName  string     `json:"first_name"`
	LastName   string     `json:"last_name"`
	Start      Date       `json:"start"` // of the latest employment
	End        Date       `json:"end"`   // the last working day
	Status     Status     `json:"status"`
	Attributes Attributes `json:"attributes"`

	Source Source `json:"-"`
	lifecycle.Position

	// Line is where the record is in its file, if it came from one.
	Line int `json:"-"`

	// Problem says why the record cannot be used. Its address still counts as taken.
	Problem string `json:"-"`

	Remarks `json:"-"`

	// Career is set by [Record.Report] or [Join]. Without it, the record is one employment whose End is a termination.
	Career *Career `json:"-"`
}

// Remarks are what a reader knows beyond a record's dates and status.
type Remarks = proof.Remarks

func (r Record) person() event.Person {
	return event.Person{ID: r.ID, Email: r.Email, FirstName: r.FirstName, LastName: r.LastName}
}

// Ends reports whether the latest employment has an end. One before the start is not its own.
func (r Record) Ends() bool { return r.End.IsSet() && !r.End.Day.Before(r.Start.Day) }

// Field returns what the scope sees under a name, and whether the record has it.
func (r Record) Field(name string) (string, bool) {
	switch name {
	case "id":
		return r.ID, true
	case "email":
		return r.Email, true
	case "first_name":
		return r.FirstName, true
	case "last_name":
		return r.LastName, true
	case "start":
		return r.Start.String(), r.Start.Known
	case "end":
		return r.End.String(), r.End.Known
	case "status":
		return string(r.Status), r.Status != ""
	case SourceField:
		if r.Source.Known {
			return r.Source.Name, true
		}
	}
	if i := slices.Index(r.Attributes.Names, name); i >= 0 && i < len(r.Attributes.Values) {
		return r.Attributes.Values[i], true
	}
	return "", false
}

// Date is a day, or the knowledge that there is none.
type Date = proof.Date

// On is [proof.On].
func On(day time.Time) Date { return proof.On(day) }

// Attributes are a record's other fields. The records of one file share Names.
type Attributes struct{ Names, Values []string }

// Add adds a field.
func (a *Attributes) Add(name, value string) {
	a.Names, a.Values = append(a.Names, name), append(a.Values, value)
}

// MarshalJSON writes an object of the fields that are not blank.
func (a Attributes) MarshalJSON() ([]byte, error) {
	fields := map[string]string{}
	for i, value := range a.Values {
		if value != "" {
			fields[a.Names[i]] = value
		}
	}
	return json.Marshal(fields)
}
