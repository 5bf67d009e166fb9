package intake

import (
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/lifecycle"
	"github.com/helixprov/helixprov/internal/rule/packed"
	"github.com/helixprov/helixprov/internal/source/roster"
)

// A person is of the listed source whose prefix their id has, even in a file
// without a name. So one whose ids were prefixed by hand is judged as that source's own.

// sourced returns a record of a roster or an HR system as the scope sees it.
func (p Planner) sourced(system string, r employee.Record) employee.Record {
	switch {
	case p.sources.IsEmpty():
		return r
	case system == lifecycle.Roster:
		return r.Of(p.sources.Of(r.ID))
	}
	return r.Of("")
}

// ScopeWarning says why the scope may grant nothing from these records of a roster or an HR system, if so.
func (p Planner) ScopeWarning(system string, records employee.Records) string {
	unknown := p.scope.Unknown(func(yield func(employee.Record) bool) {
		for r := range packed.Values(records) {
			if !yield(p.sourced(system, r)) {
				return
			}
		}
	})
	if len(unknown) == 0 {
		return ""
	}
	warning := fmt.Sprintf("the Scope names %s, which no record has; nobody gets or loses an account by that field", strings.Join(unknown, ", "))
	if slices.Contains(unknown, employee.SourceField) {
		warning += "; source is a column until RosterSources lists a name"
	}
	return warning
}

// SourceNote says what the scope's field source means for these records, if it could mean two things.
func (p Planner) SourceNote(records []employee.Record) string {
	const rename = "; the column setting origin=Source gives it another name"
	switch {
	case p.sources.IsEmpty() || len(records) == 0 || !records[0].HasSourceColumn() || !slices.Contains(p.scope.Fields(), employee.SourceField):
		return ""
	case records[0].Source.Known:
		return "the Scope's source is " + records[0].Source.Name + ", and not this file's column" + rename
	}
	return "the Scope's source is this file's column, and not a name from RosterSources" + rename
}

// coverage is whom a read may speak of: the people of the sources that its ids are from.
// Only they count towards its percentages, and only their reviews can end by it.
type coverage struct {
	sources roster.Sources
	names   []string // with "" for all who are of no named source
}

func (p Planner) coverage(records employee.Records) coverage {
	c := coverage{sources: p.sources}
	if p.sources.IsEmpty() {
		return c
	}
	for r := range packed.Values(records) {
		if name := p.sources.Of(r.ID); r.Problem == "" && !slices.Contains(c.names, name) { // a footer is nobody
			c.names = append(c.names, name)
		}
	}
	return c
}

func (c coverage) has(personID string) bool {
	return c.sources.IsEmpty() || slices.Contains(c.names, c.sources.Of(personID))
}

// name is that of the read's source, if it has just one.
func (c coverage) name() string {
	if len(c.names) != 1 {
		return ""
	}
	return c.names[0]
}
