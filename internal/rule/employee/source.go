package employee

import "slices"

// SourceField is the scope's name for a record's [Source].
const SourceField = "source"

// Source is the named source of rosters that a record belongs to.
type Source struct {
	Name string // empty if it belongs to none

	// Known is false where no source has a name. The scope's field is then a column like any other.
	Known bool
}

// HasSourceColumn reports whether r has a field of its own that goes by [SourceField].
func (r Record) HasSourceColumn() bool { return slices.Contains(r.Attributes.Names, SourceField) }

// Of returns r as one of the named source, or of none. A record that has its source keeps
// it, and so does one with such a column, on which a scope may have rested all along.
func (r Record) Of(source string) Record {
	if !r.Source.Known && !r.HasSourceColumn() {
		r.Source = Source{Name: source, Known: true}
	}
	return r
}
