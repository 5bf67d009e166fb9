package scope

import (
	"iter"
	"slices"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

// Unknown returns the expression's fields that none of the records has, but
// for those that only other sources are judged by.
func (s Scope) Unknown(records iter.Seq[employee.Record]) []string {
	var needed []string
	lacking, seen := s.Fields(), map[employee.Source]bool{}
	for r := range records {
		if lacking = slices.DeleteFunc(lacking, func(name string) bool { _, has := r.Field(name); return has }); len(lacking) == 0 {
			return nil
		}
		if !seen[r.Source] {
			_, fields := s.root.bySource(r)
			seen[r.Source], needed = true, append(needed, fields...)
		}
	}
	return slices.DeleteFunc(lacking, func(name string) bool { return !slices.Contains(needed, name) })
}

// bySource returns the verdict that r's source alone gives, or else the fields that it takes.
func (p *part) bySource(r employee.Record) (employee.Verdict, []string) {
	if p.program != nil {
		if !r.Source.Known || !slices.Equal(p.fields, []string{employee.SourceField}) {
			return employee.Undecided, p.fields
		}
		verdict, _ := p.run(r, asWritten)
		return verdict, nil
	}
	first, fields := p.operands[0].bySource(r)
	if p.operator == "not" {
		return opposite(first), fields
	}
	switch second, more := p.operands[1].bySource(r); {
	case first == p.decisive() || second == p.decisive():
		return p.decisive(), nil
	case first == second:
		return first, slices.Concat(fields, more)
	default:
		return employee.Undecided, slices.Concat(fields, more)
	}
}
