package roster

import (
	"fmt"
	"slices"
	"strings"

	"github.com/helixprov/helixprov/internal/rule/employee"
	"github.com/helixprov/helixprov/internal/rule/names"
)

// onePerPerson leaves one usable record for each id, in the place of the first.
func onePerPerson(records []employee.Record) []employee.Record {
	first := make(map[string]int, len(records))
	repeats := map[int][]employee.Record{}
	kept := records[:0]
	for _, r := range records {
		if i, seen := first[r.ID]; seen && r.ID != "" {
			repeats[i] = append(repeats[i], r)
			continue
		}
		first[r.ID], kept = len(kept), append(kept, r)
	}
	var spoilt []employee.Record
	for i, others := range repeats {
		rows := append([]employee.Record{kept[i]}, others...)
		latest, problem := latestEmployment(rows)
		if kept[i] = latest; problem == "" {
			continue
		}
		for j := range rows {
			if rows[j].Problem == "" {
				rows[j].Problem = problem
			}
		}
		kept[i], spoilt = rows[0], append(spoilt, rows[1:]...)
	}
	slices.SortFunc(spoilt, func(a, b employee.Record) int { return a.Line - b.Line })
	return append(kept, spoilt...)
}

// latestEmployment picks among one person's rows, or says why it cannot.
func latestEmployment(rows []employee.Record) (employee.Record, string) {
	over := func(r employee.Record) bool { return r.End.IsSet() || r.Status.Off() }
	latest := slices.MaxFunc(rows, func(a, b employee.Record) int { return a.Start.Day.Compare(b.Start.Day) })
	for _, r := range rows {
		switch {
		case r.Problem != "":
			return latest, fmt.Sprintf("line %d is about the same person, and cannot be read", r.Line)
		case same(r, latest):
		case twoPeople(r, latest, over(r)):
			return latest, fmt.Sprintf("lines %d and %d have one id, and seem to be two people", min(r.Line, latest.Line), max(r.Line, latest.Line))
		case r.Start == latest.Start || !r.Start.IsSet() && !over(r):
			return latest, fmt.Sprintf("lines %d and %d are about the same person and differ, and neither has the later start", min(r.Line, latest.Line), max(r.Line, latest.Line))
		case over(latest) && (!over(r) || latest.End.IsSet() && r.End.Day.After(latest.End.Day)):
			return latest, fmt.Sprintf("line %d ends this person's latest employment, but the one on line %d goes on", latest.Line, r.Line)
		}
	}
	for _, r := range rows {
		switch {
		case r.Start == latest.Start:
		case !r.End.IsSet() && !r.Status.Off(): // it goes on until the latest begins
			latest.Previous = employee.Date{}
			return latest, ""
		case r.End.Day.After(latest.Previous.Day):
			latest.Previous = r.End
		}
	}
	return latest, ""
}

// twoPeople allows a rehire another family name and another address, but not another first name too.
func twoPeople(earlier, latest employee.Record, ended bool) bool {
	a, b := names.Name{First: earlier.FirstName, Last: earlier.LastName}, names.Name{First: latest.FirstName, Last: latest.LastName}
	moved := earlier.Email != "" && latest.Email != "" && !strings.EqualFold(earlier.Email, latest.Email)
	switch {
	case !a.Complete() || !b.Complete():
		return moved && !ended
	case names.Agree(a, b):
		return false
	case !moved && earlier.Email != "":
		return !names.Related(a, b)
	}
	return !ended || !names.Agree(names.Name{First: a.First, Last: b.Last}, b)
}

func same(a, b employee.Record) bool {
	return a.Email == b.Email && a.FirstName == b.FirstName && a.LastName == b.LastName && a.Status == b.Status &&
		a.Start == b.Start && a.End == b.End && slices.Equal(a.Attributes.Values, b.Attributes.Values)
}
