package roster

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/proof"
)

// takeDates finds the columns of an employment's start and end.
func (l *layout) takeDates() {
	for _, field := range []string{fieldStart, fieldEnd} {
		found := slices.DeleteFunc(l.candidates(field), func(c column) bool {
			values := l.sample(c)
			return !c.named && len(values) > 0 && !mostly(values, isDate)
		})
		definite := len(found) > 0 && found[0].sense != vague
		found = slices.DeleteFunc(found, func(c column) bool {
			switch {
			case c.sense != vague || c.chosen:
			case l.isAnothers(c) && definite:
				l.note("%q was taken to be that of an absence or the like, and left out", c.header)
				return true
			case l.isAnothers(c) && field == fieldEnd:
				l.doubt("%q may be the end of an absence or the like, and not of the employment; %s", c.header, settleBy(field, c))
			}
			// The start of a later contract would hide the end of the employment.
			return c.sense == vague && !c.named && definite && field == fieldStart
		})
		for i, c := range found {
			if c.sense == expected && c.chosen { // whoever names it as the end means that
				found[i].sense = plain
			}
		}
		l.take(field, found)
	}
	rivals := func(field string) []column {
		return l.free(func(c column) bool {
			// Those who have chosen a column have seen the others that are commonly headed so.
			alike := c.field == field || field == fieldEnd && (c.sense == yesIsTerminated || c.sense == yesIsInactive)
			return alike && !l.isTaken(c) && !c.named && (field == fieldEnd && !l.isAnothers(c) || field == fieldStart && c.sense != vague) && mostly(l.sample(c), isDate)
		})
	}
	l.rivalStarts, l.rivalEnds = rivals(fieldStart), rivals(fieldEnd)
	l.rehires = l.free(func(c column) bool { return c.key == "rehired" || c.key == "isrehire" })
	l.rescinds = l.free(func(c column) bool { return c.key == "hirerescinded" || c.key == "rescinded" })
	l.absences = l.free(func(c column) bool { return c.field == "" && words().absence.MatchString(c.key) })
}

// isAnothers reports whether a column's neighbours show that its header, which names no employment, is about something else.
func (l *layout) isAnothers(c column) bool {
	if c.sense != vague && (c.sense != hint || !strings.HasPrefix(c.key, "expir")) {
		return false
	}
	before := slices.DeleteFunc(slices.Clone(l.columns[max(c.index-2, 0):c.index]), func(near column) bool { return near.field == fieldStart && near.sense == vague })
	return len(before) > 0 && words().side.MatchString(before[len(before)-1].key) || slices.ContainsFunc(l.columns[max(c.index-2, 0):min(c.index+3, len(l.columns))], func(near column) bool {
		return near.sense != yesIsLeave && words().absence.MatchString(near.key)
	})
}

// absent returns the column that names a row's leave of absence, if any.
func (l *layout) absent(cells []string) (column, bool) {
	for _, c := range l.absences {
		if value := c.in(cells); value != "" && employee.StatusOf(value) == employee.OnLeave {
			return c, true
		}
	}
	return column{}, false
}

// start is the latest of a row's starts, which is a rehire's.
func (l *layout) start(r row, dates *calendar) (latest employee.Date, err error) {
	for _, c := range l.fields[fieldStart] {
		if c.skips(r.cells) {
			continue
		}
		date, err := dates.in(r, c, "")
		if err != nil {
			return employee.Date{}, err
		}
		latest = proof.Later(latest, date)
	}
	return latest, nil
}

var endKinds = map[sense]proof.Kind{plain: proof.Termination, lastDay: proof.LastWorked, vague: proof.ContractEnd, expected: proof.Expected}

// ends reports each of a row's ends. conflict is set if it cannot be told whether a column is one at all.
func (l *layout) ends(r row, dates *calendar, status employee.Status) (ends []proof.End, conflict string, err error) {
	var blank, only *column // a termination's column that is blank, and a vaguer one that has a date
	terminated := false
	for i := range l.fields[fieldEnd] {
		c := &l.fields[fieldEnd][i]
		if c.skips(r.cells) {
			continue
		}
		date, err := dates.in(r, *c, status)
		switch {
		case err != nil:
			return nil, "", err
		case c.sense == plain && date.IsSet():
			terminated = true
		case c.sense == plain:
			blank = c
		case date.IsSet() && !c.chosen && c.sense == vague:
			only = c
		}
		kind := endKinds[c.sense]
		if c.chosen && l.lastDayAlone() && status != employee.OnLeave { // whoever names it as the only end means that
			kind = proof.Termination
		}
		ends = append(ends, proof.End{Kind: kind, Date: date})
	}
	if l.workday {
		ends = append(ends, proof.End{Kind: proof.Termination})
	}
	if blank != nil && only != nil && !terminated && !status.Off() {
		conflict = fmt.Sprintf("%q has dates where %q has none; if both end an employment, use %s %s, and if not, %s",
			only.header, blank.header, flag(fieldEnd, blank.header), flag(fieldEnd, only.header), flag(fieldIgnore, only.header))
	}
	return ends, conflict, nil
}

// lastDayAlone reports whether the source's only end is a last day of work.
func (l *layout) lastDayAlone() bool {
	ends := l.fields[fieldEnd]
	return !l.workday && len(ends) == 1 && ends[0].sense == lastDay
}

func (l *layout) noteLastDayAlone() {
	if ends := l.fields[fieldEnd]; l.lastDayAlone() && !ends[0].chosen && len(l.statuses) > 0 {
		l.note("%q is the only end, and a leave of absence has one too, so for someone who is active or inactive it is a review once it has passed; if it always ends the employment, use %s",
			ends[0].header, flag(fieldEnd, ends[0].header))
	}
}

// rivalDates says which column that was not taken would change whether someone has left, if any.
func (l *layout) rivalDates(r row, dates *calendar, taken employee.Record) string {
	latest := func(c column) time.Time {
		readings := dates.read(c.in(r.cells))
		return proof.Later(readings.dayFirst, readings.monthFirst).Day
	}
	ended := taken.Ends()
	for _, c := range l.rivalEnds {
		if day := latest(c); !ended && !taken.Status.Off() && !day.IsZero() && !day.Before(taken.Start.Day) {
			return fmt.Sprintf("%q looks like an end of employment; %s", c.header, l.settleBeside(fieldEnd, c))
		}
	}
	for _, c := range l.rehires {
		if ended && !taken.Status.Off() && truth[strings.ToLower(c.in(r.cells))] {
			return fmt.Sprintf("%q says yes of someone whose end is after their start; export the rehire date, or use %s", c.header, flag(fieldIgnore, c.header))
		}
	}
	if c, away := l.absent(r.cells); away && ended && taken.Status == "" && strings.HasSuffix(c.key, "baja") {
		return fmt.Sprintf("%q says that an end is the start of an absence; export only terminations, or use %s", c.header, flag(fieldIgnore, c.header))
	}
	for _, c := range l.rivalStarts {
		if ended && latest(c).After(taken.End.Day) {
			return fmt.Sprintf("%q looks like the date of a rehire; %s", c.header, l.settleBeside(fieldStart, c))
		}
	}
	return ""
}

// settleBeside is settleBy for a field that goes on using its other columns.
func (l *layout) settleBeside(field string, c column) string {
	flags := ""
	for _, taken := range l.fields[field] {
		flags += flag(field, taken.header) + " " //nolint:modernize // there are one or two
	}
	return fmt.Sprintf("take it with %s%s, or leave it out with %s", flags, flag(field, c.header), flag(fieldIgnore, c.header))
}
