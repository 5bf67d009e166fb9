package roster

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/helixprov/helixprov/internal/rule/employee"
)

// statusColumn is a column with what each of its values comes to.
type statusColumn struct {
	column
	says    map[string]saying
	actions map[string]action // nil unless its values are such as Joiner and Leaver
}

// saying is what one value of a column says.
type saying struct {
	status employee.Status
	doubt  string // set if it may mean a leaver
}

var truth = map[string]bool{
	"yes": true, "y": true, "true": true, "1": true, "-1": true, "x": true, "○": true, "〇": true, "×": false, "ja": true, "j": true, "wahr": true, "waar": true, "oui": true, "vrai": true, "si": true, "sí": true, "verdadero": true, "はい": true,
	"no": false, "n": false, "false": false, "0": false, "nein": false, "falsch": false, "onwaar": false, "nee": false, "non": false, "faux": false, "falso": false, "いいえ": false,
}

var letterCodes = map[string]employee.Status{"a": employee.Active, "i": employee.Inactive, "t": employee.Terminated, "l": employee.OnLeave}

// isCode reports whether a value means nothing outside its column.
func isCode(value string) bool {
	_, boolean := truth[strings.ToLower(value)]
	return boolean || allDigits(value) || len(value) == 1
}

func (l *layout) takeStatuses() {
	taken := slices.Concat(l.chosen[fieldActive], l.chosen[fieldLeft])
	for i := range taken {
		if taken[i].sense = yesIsActive; i >= len(l.chosen[fieldActive]) {
			taken[i].sense = yesIsTerminated
		}
	}
	if len(taken) == 0 || l.chosen[fieldStatus] != nil {
		taken = append(taken, l.candidates(fieldStatus)...)
	}
	var columns []column
	for _, c := range taken {
		s := l.readStatuses(c)
		if actions := l.actionsIn(c); actions != nil {
			s.readActions(actions)
		}
		// A header that is also written for other things counts only with the right values.
		if c.named || !mostly(l.sample(c), isDate) && slices.ContainsFunc(slices.Collect(maps.Values(s.says)), func(w saying) bool { return w.status != "" || w.doubt != "" && c.key != "estado" && c.key != "etat" }) {
			l.statuses, columns = append(l.statuses, s), append(columns, c)
			l.noteUnknown(s)
		}
	}
	l.take(fieldStatus, columns)
	l.takeEffectiveDate()
	l.findRivalStatuses(len(taken) > 0 && taken[0].chosen)
	l.findRetractions()
	l.noteOffButOnLeave()
	l.noteLastDayAlone()
	if l.fields[fieldEnd] == nil {
		l.note("no column was taken for the end date, so only a status can show a leaver; name one with %s", setting("--column end=HEADER", "RosterColumns"))
	}
}

// findRivalStatuses finds the columns that were not taken, and may show who has left.
func (l *layout) findRivalStatuses(chosen bool) {
	for _, c := range l.free(func(c column) bool { return !l.isTaken(c) && mayHoldActions(c) }) {
		if actions := l.actionsIn(c); actions != nil {
			l.rivalActions = append(l.rivalActions, rivalActions{c, actions, l.settleActions(c, actions)})
		}
	}
	census := slices.ContainsFunc(l.columns, func(c column) bool { return words().census.MatchString(c.key) })
	for _, c := range l.free(func(c column) bool {
		return !l.isTaken(c) && !aboutSomethingElse(c.key) && !c.retracts() && (!census || c.key != "disabled")
	}) {
		values := l.sample(c)
		worded := mostly(values, func(value string) bool { return !isCode(value) && employee.StatusOf(value) != "" }) ||
			slices.ContainsFunc(values, func(value string) bool {
				return len(value) > len("former") && employee.StatusOf(value) == employee.Terminated
			}) && c.field == ""
		staying := words().stayFlag.MatchString(c.innerKey())
		flagged := (c.field == fieldStatus || c.field == fieldEnd || staying || words().leftFlag.MatchString(c.innerKey())) && mostly(values, func(value string) bool { _, ok := truth[strings.ToLower(value)]; return ok })
		if flagged && c.field != fieldStatus {
			if c.sense = yesIsTerminated; staying {
				c.sense = yesIsActive
			}
		}
		// Those who have chosen a status have seen the other columns that are headed so.
		if (worded || flagged) && (!chosen || c.field != fieldStatus || c.sense == hint) {
			l.rivalStatuses = append(l.rivalStatuses, l.readStatuses(c))
		}
	}
}

// noteOffButOnLeave tells of those whom one column shows as gone and another as on leave.
// Many systems call an absent employee inactive, and others never clear a leaver's absence.
func (l *layout) noteOffButOnLeave() {
	if len(l.statuses) == 0 || len(l.statuses)+len(l.absences) < 2 {
		return
	}
	rows, example, absence := 0, "", ""
	for _, r := range l.rows.all() {
		off := slices.IndexFunc(l.statuses, func(s statusColumn) bool { return s.says[s.in(r.cells)].status.Off() })
		if off < 0 || r.problem != "" {
			continue
		}
		if status, _, _ := l.status(r.cells, nil); status != employee.OnLeave {
			continue
		}
		if rows++; rows == 1 {
			away, _ := l.absent(r.cells)
			if i := slices.IndexFunc(l.statuses, func(s statusColumn) bool { return s.says[s.in(r.cells)].status == employee.OnLeave }); i >= 0 {
				away = l.statuses[i].column
			}
			absence = away.header
			example = fmt.Sprintf("line %d has %.40q in %q and %.40q in %q", r.line, l.statuses[off].in(r.cells), l.statuses[off].header, away.in(r.cells), absence)
		}
	}
	if rows > 0 {
		l.note("%s; such people (%d) are taken to be on leave, and keep or get an account. If they have left, use %s", example, rows, flag(fieldIgnore, absence))
	}
}

// tally counts the rows for each of a column's values.
func (l *layout) tally(c column) map[string]int {
	counts := map[string]int{}
	for _, r := range l.rows.all() {
		if value := c.in(r.cells); r.problem == "" && !placeholder(value) {
			counts[value]++
		}
	}
	return counts
}

// readStatuses judges each value of a column by the company it keeps.
func (l *layout) readStatuses(c column) statusColumn {
	counts := l.tally(c)
	var rows, codes, understood, active, hours int
	for value, n := range counts {
		status := codedStatus(c, value)
		rows, codes, understood = rows+n, codes+n*count(isCode(value)), understood+n*count(status != "" || c.sense == yesIsLeave)
		active, hours = active+n*count(status == employee.Active), hours+n*count(strings.EqualFold(value, "f") || strings.EqualFold(value, "p"))
	}
	flagged := c.sense >= yesIsActive || c.sense == hint
	// T is also written for temporary, and 0 is one of many numbers.
	codesCount := 2*codes >= rows && 5*understood >= 4*rows && (active > 0 || flagged || len(counts) > 1)
	s := statusColumn{column: c, says: make(map[string]saying, len(counts))}
	for value := range counts {
		w := saying{status: codedStatus(c, value)}
		_, boolean := truth[strings.ToLower(value)]
		switch {
		case isCode(value) && !codesCount:
			if w.status.Off() && (active > 0 || hours == 0) {
				w.doubt = fmt.Sprintf("%q in %q may mean that they have left, but the column's values as a whole are no statuses; write them as words, or if they are none, use %s", value, c.header, flag(fieldIgnore, c.header))
			}
			w.status = ""
		case boolean && c.chosen && c.field != fieldStatus && !flagged:
			w = saying{doubt: fmt.Sprintf("it cannot be told whether %q in %q means a leaver; use %s or %s", value, c.header, flag(fieldActive, c.header), flag(fieldLeft, c.header))}
		case employee.Departing(value):
			w.doubt = fmt.Sprintf("the status is %q, and no end date says whether they have left yet", value)
		case w.status == "" && active > 0 && 2*understood >= rows && !employee.Working(value):
			w.doubt = fmt.Sprintf("%.40q in %q is not known as a status, and no end date says whether they have left", value, c.header)
		}
		s.says[value] = w
	}
	if c.sense == yesIsActive && len(counts) == 1 && counts["X"]+counts["x"] > 0 {
		s.says[""] = saying{doubt: fmt.Sprintf("%q has no mark, and no end date says whether they have left", c.header)}
	}
	return s
}

// codedStatus is what a value would mean if its column's codes were statuses.
func codedStatus(c column, value string) employee.Status {
	value = strings.ToLower(value)
	yes, boolean := truth[value]
	if (c.sense >= yesIsActive || c.sense == hint) && slices.Contains([]string{"t", "f", "s", "o"}, value) { // true, false, sí, oui
		yes, boolean = value != "f", true
	}
	switch {
	case !boolean || value == "x" && c.sense == plain:
		if utf8.RuneCountInString(value) == 1 {
			return letterCodes[value]
		}
		return employee.StatusOf(value)
	case c.sense == yesIsLeave:
		return map[bool]employee.Status{true: employee.OnLeave}[yes]
	case c.sense == yesIsTerminated && yes:
		return employee.Terminated
	case yes == (c.sense == yesIsInactive || c.sense == yesIsTerminated || c.sense == hint):
		return employee.Inactive
	}
	return employee.Active
}

const maxWordsNoted = 20

func (l *layout) noteUnknown(s statusColumn) {
	counts := l.tally(s.column)
	var unknown []string
	for _, value := range slices.Sorted(maps.Keys(counts)) {
		if w := s.says[value]; len(unknown) < maxWordsNoted && w.status == "" && !employee.Departing(value) && !employee.TakesBack(value) && s.actions[value] == noAction && s.sense != yesIsLeave {
			unknown = append(unknown, fmt.Sprintf("%.40q (%d)", value, counts[value]))
		}
	}
	if len(unknown) > 0 {
		l.note("in %q, these are not known as a status, so only the dates count for them: %s", s.header, strings.Join(unknown, ", "))
	}
}

// status returns what a row's columns say together, beside the marks in said.
// If an end date does not settle it, doubt and conflict say what is unclear.
func (l *layout) status(cells []string, said []string) (status employee.Status, doubt, conflict string) {
	var off, active *statusColumn
	for i := range l.statuses {
		s := &l.statuses[i]
		w := s.says[s.in(cells)]
		// Not to be disabled says nothing against a column that has more to say.
		if w.status == employee.Active && s.sense == yesIsInactive && len(l.statuses) > 1 {
			continue
		}
		if said = append(said, string(w.status)); w.doubt != "" {
			doubt = w.doubt
		}
		if w.status.Off() {
			off = s
		} else if w.status == employee.Active {
			active = s
		}
	}
	if _, away := l.absent(cells); away && employee.StatusOf(said...) == employee.Inactive {
		return employee.OnLeave, "", ""
	}
	if status = employee.StatusOf(said...); status.Off() || status == employee.OnLeave {
		return status, "", ""
	}
	if off != nil && active != nil {
		return status, "", fmt.Sprintf("%q and %q disagree on who has left; choose with %s or %s", off.header, active.header, flag(fieldStatus, off.header), flag(fieldStatus, active.header))
	}
	for _, s := range l.rivalStatuses {
		if s.says[s.in(cells)].status.Off() && status != employee.Onboarding {
			how := settleBy(fieldStatus, s.column)
			if s.field != fieldStatus && s.sense >= yesIsActive {
				how = fmt.Sprintf("if yes means a leaver, use %s; if it means the opposite, %s; and otherwise %s", flag(fieldLeft, s.header), flag(fieldActive, s.header), flag(fieldIgnore, s.header))
			}
			return status, "", fmt.Sprintf("%q looks like a status, and shows leavers that no other column does; %s", s.header, how)
		}
	}
	for _, s := range l.rivalActions {
		if s.actions[s.in(cells)].isLeaving() && status != employee.Onboarding {
			return status, "", fmt.Sprintf("%q looks like a status, and shows leavers that no other column does; %s", s.header, s.settle)
		}
	}
	return status, doubt, ""
}
