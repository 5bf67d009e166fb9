package leaver

import (
	"fmt"
	"strings"
	"time"
)

// standing is where a leaver is counted.
type standing int

const (
	onTime standing = iota
	lateByHR
	lateByUs
	lateByBoth
	overdue
	notYetDue
	lateAndPossible
	possible
	unknown
	standings
)

// clauses follow the count, for one and for several.
var clauses = [standings][2]string{
	onTime:          {"on time", "on time"},
	lateByHR:        {"late because HR recorded it late", "late because HR recorded them late"},
	lateByUs:        {"late because the removal took too long", "late because the removal took too long"},
	lateByBoth:      {"both recorded and removed late", "both recorded and removed late"},
	overdue:         {"still has an account", "still have an account"},
	notYetDue:       {"has an account that is not yet overdue", "have an account that is not yet overdue"},
	lateAndPossible: {"was late and may still have an account", "were late and may still have an account"},
	possible:        {"may still have an account", "may still have an account"},
	unknown:         {"without a verdict", "without a verdict"},
}

func (r Row) standing() standing {
	present, late := r.Present == "true", r.OnTime == "false"
	switch linked := present && r.UserIDs != "" && r.RemovedAt == ""; {
	case linked && late:
		return overdue
	case linked:
		return notYetDue
	case present && late:
		return lateAndPossible
	case present:
		return possible
	case r.OnTime == "true":
		return onTime
	case !late:
		return unknown
	case Late(r.Late) == ByHR:
		return lateByHR
	case Late(r.Late) == ByBoth:
		return lateByBoth
	}
	return lateByUs
}

// Tally counts leavers by their verdict, each once.
type Tally struct {
	// Target is what they were judged by. If it is zero, the sentence leaves it out.
	Target time.Duration

	Total  int
	counts [standings]int
}

// Add counts a leaver.
func (t *Tally) Add(r Row) {
	t.Total++
	t.counts[r.standing()]++
}

// Sentence sums the verdicts up, without a full stop. number writes a count.
func (t Tally) Sentence(number func(int) string) string {
	counted := func(n int, words [2]string) string {
		if n == 1 {
			return "1 " + words[0]
		}
		return number(n) + " " + words[1]
	}
	var parts []string
	for s, n := range t.counts {
		if n == 0 {
			continue
		}
		part := counted(n, clauses[s])
		if standing(s) == onTime && t.Target > 0 {
			part += " within " + counted(int(t.Target/time.Hour), [2]string{"hour", "hours"})
		}
		parts = append(parts, part)
	}
	return strings.TrimSuffix(fmt.Sprintf("%s: %s", counted(t.Total, [2]string{"leaver", "leavers"}), strings.Join(parts, ", ")), ": ")
}
