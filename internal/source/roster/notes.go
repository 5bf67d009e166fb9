package roster

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

const maxWordsNoted = 20

// blindSpots tells of what could hide a leaver.
func (l layout) blindSpots(rows []row) (notes []string) {
	if l.fields[fieldEnd] == nil {
		notes = append(notes, "no column was taken for the end date, so only a status can show a leaver; name one with "+setting("--column end=HEADER", "RosterColumns"))
	}
	for _, column := range l.fields[fieldStatus] {
		counts := map[string]int{}
		for _, r := range rows {
			if column < len(r.cells) && r.problem == "" {
				counts[r.cells[column]]++
			}
		}
		var unknown []string
		for _, word := range slices.Sorted(maps.Keys(counts)) {
			if len(unknown) < maxWordsNoted && !placeholder(word) && !employee.Departing(word) && employee.StatusOf(word) == "" {
				unknown = append(unknown, fmt.Sprintf("%.40q (%d)", word, counts[word]))
			}
		}
		if len(unknown) > 0 {
			notes = append(notes, fmt.Sprintf("in %q, these are not known as a status, so only the dates count for them: %s", l.columns[column].Header, strings.Join(unknown, ", ")))
		}
	}
	return notes
}
