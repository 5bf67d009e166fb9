package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

// action is what a row says is happening to a person, where a status says how they stand.
type action int

const (
	noAction action = iota
	joins
	stays
	leaves
	mayLeave // a word that is written for other things too, such as Delete
)

func (a action) isLeaving() bool { return a == leaves || a == mayLeave }

// rivalActions is a column of actions that was not taken.
type rivalActions struct {
	column
	actions map[string]action
	settle  string // how to take it, or leave it out
}

func actionOf(value string) action {
	if len(value) > 60 || isCode(value) {
		return noAction
	}
	if employee.TakesBack(value) && employee.Working(value) {
		return stays
	}
	key := headerKey(value)
	for _, known := range words().actions {
		if known.key.MatchString(key) {
			return known.action
		}
	}
	if status := employee.StatusOf(value); status != "" && !status.Off() {
		return stays
	}
	return noAction
}

// terseActions count only in each other's company: elsewhere L and Leave are an absence.
var terseActions = map[string]action{"j": joins, "m": stays, "l": leaves, "leave": leaves}

// actionsIn returns what each value of a column says, or nil if its values as a whole are no actions.
// A header such as "Event" proves nothing, but lets fewer or vaguer words do.
func (l *layout) actionsIn(c column) map[string]action {
	values := l.sample(c)
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	if len(distinct) > maxActions {
		return nil
	}
	headed := c.chosen || words().actionHeader.MatchString(c.key)
	has := func(word string) bool {
		return slices.ContainsFunc(distinct, func(value string) bool { return strings.EqualFold(value, word) })
	}
	terse := headed && has("j") || has("join") || has("move")
	says, seen := map[string]action{}, map[action]bool{}
	counts := l.tally(c) // the sample can miss the one leaver
	if len(counts) > 2*maxActions {
		return nil
	}
	for value := range counts {
		if says[value] = actionOf(value); terse {
			says[value] = cmp.Or(terseActions[strings.ToLower(value)], says[value])
		}
		seen[says[value]] = true
	}
	most := mostly(values, func(value string) bool { return says[value] != noAction })
	if most && (headed || seen[leaves] || !seen[noAction] && seen[joins]) || headed && seen[leaves] {
		return says
	}
	return nil
}

// maxActions is more than an HR system has kinds of action, and spares the work on a column of names.
const maxActions = 100

// mayHoldActions allows "Event Type", though other types are side matters, but not "Termination Type", which a rehire keeps.
func mayHoldActions(c column) bool {
	key := strings.ReplaceAll(c.key, "type", "")
	return c.field == "" && !aboutSomethingElse(key) && !words().absence.MatchString(c.key) && (key == c.key || meaningOf(key).field != fieldEnd)
}

// readActions makes s say what its actions do. A leave may lie ahead, so it needs
// an end date, unless the user has said that the column shows who has left.
func (s *statusColumn) readActions(actions map[string]action) {
	// Beside "Active", the column is one of statuses, where "Transferred" may mean gone.
	s.actions = actions
	for value, w := range s.says {
		if w.status == employee.Active && actions[value] != joins {
			s.actions = nil
		}
	}
	for value, a := range actions {
		switch {
		case a == noAction, s.says[value].status != "" && terseActions[strings.ToLower(value)] == noAction, a == stays && s.says[value].status == employee.OnLeave:
		case !a.isLeaving():
			if s.actions != nil {
				s.says[value] = saying{}
			}
		case s.chosen && s.sense == yesIsTerminated:
			s.says[value] = saying{status: employee.Terminated}
		default:
			s.says[value] = saying{doubt: fmt.Sprintf("the status is %q, and no end date says whether they have left yet; if all such people have, use %s", value, flag(fieldLeft, s.header))}
		}
	}
}

// announcesLeave reports whether a row's action, in a column that was taken or not, is a leaver's.
func (l *layout) announcesLeave(cells []string) bool {
	return slices.ContainsFunc(l.statuses, func(s statusColumn) bool { return s.actions[s.in(cells)].isLeaving() }) ||
		slices.ContainsFunc(l.rivalActions, func(s rivalActions) bool { return s.actions[s.in(cells)].isLeaving() })
}

// effectiveDate returns the column that says when each row's action takes effect, if there is one.
func (l *layout) effectiveDate() (column, bool) {
	i := slices.IndexFunc(l.columns, func(c column) bool {
		ignored := slices.ContainsFunc(l.chosen[fieldIgnore], func(o column) bool { return o.index == c.index })
		return !ignored && words().effective.MatchString(c.innerKey()) && mostly(l.sample(c), isDate)
	})
	if i < 0 {
		return column{}, false
	}
	return l.columns[i], true
}

// takeEffectiveDate takes that column as a joiner's start and a leaver's end, where no other gives them.
// It waits for the user to choose the column of actions, since an end deletes.
func (l *layout) takeEffectiveDate() {
	i := slices.IndexFunc(l.statuses, func(s statusColumn) bool { return s.chosen && s.actions != nil })
	date, found := l.effectiveDate()
	if i < 0 || !found {
		return
	}
	s := l.statuses[i]
	for field, wanted := range map[string]func(action) bool{fieldStart: func(a action) bool { return a == joins }, fieldEnd: action.isLeaving} {
		if taken := l.fields[field]; taken == nil || len(taken) == 1 && taken[0].index == date.index {
			date.meaning = meaning{field: field}
			date.onlyFor = func(cells []string) bool { return wanted(s.actions[s.in(cells)]) }
			l.take(field, []column{date})
		}
	}
}

// settleActions says how to take a column of actions, or to leave it out.
func (l *layout) settleActions(c column, actions map[string]action) string {
	s := l.readStatuses(c)
	s.readActions(actions)
	if date, found := l.effectiveDate(); found && l.fields[fieldEnd] == nil && s.actions != nil {
		return fmt.Sprintf("if they leave on the day in %q, %s", date.header, settleBy(fieldStatus, c))
	}
	return fmt.Sprintf("if they have left already, use %s; if they are yet to, export their end dates; and if it means something else, use %s", flag(fieldLeft, c.header), flag(fieldIgnore, c.header))
}
