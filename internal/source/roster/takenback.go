package roster

import (
	"regexp"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

// retraction is a column with those of its values that take an end of employment back.
type retraction struct {
	column
	values map[string]bool
	headed bool // whether its header does, so that a yes or a date is enough
}

// findRetractions looks in any column of statuses, actions or reasons, be it taken or not: such a word can only prevent a deletion.
func (l *layout) findRetractions() {
	unused := l.free(func(c column) bool {
		return !l.isTaken(c) && (c.isUnknown() || c.field == fieldStatus) && (c.retracts() || !aboutSomethingElse(kindWords.Replace(c.key)))
	})
	for _, c := range slices.Concat(l.fields[fieldStatus], unused) {
		found := retraction{c, map[string]bool{}, c.retracts()}
		for _, value := range l.fewValues(c) {
			if employee.TakesBack(value) {
				found.values[value] = true
			}
		}
		if len(found.values) > 0 || found.headed {
			l.retractions = append(l.retractions, found)
		}
	}
}

var (
	kindWords = strings.NewReplacer("type", "", "reason", "")
	humps     = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

// retracts reports whether a column is headed as "Termination Rescinded" is.
func (c column) retracts() bool {
	return employee.TakesBack(humps.ReplaceAllString(c.header, "$1 $2"))
}

// maxWords spares the work on a column of names or amounts.
const maxWords = 1000

// fewValues returns the distinct values of a column, or its first [maxWords].
func (l *layout) fewValues(c column) (values []string) {
	seen := map[string]bool{}
	for _, r := range l.rows.all() {
		if len(values) == maxWords {
			break
		}
		if value := c.in(r.cells); !seen[value] {
			seen[value], values = true, append(values, value)
		}
	}
	return values
}

func (l *layout) takesBack(cells []string) bool {
	return slices.ContainsFunc(l.retractions, func(r retraction) bool {
		value := r.in(cells)
		return r.values[value] || r.headed && (truth[strings.ToLower(value)] || isDate(value))
	})
}
